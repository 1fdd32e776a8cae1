import { blankLine, type NewFile } from '@fortlift/engine';
import type { FortranSymbol } from '@fortlift/semantics';
import { foreignHeaderOf, type ForeignHeader } from '@fortlift/syntax';
import { namesIn } from '../shared/entries';
import { blocksTouched, holdsCode, isIncludeLine, type Contents } from './contents';
import type { Draft, Outcome } from './decide';
import { implicitRules, usesFor } from './module';

/*
 * A header that is not ours is never copied. But a module cannot see the constants of its users, so where one needs
 * them, a module of three lines includes the header, and stands for it from then on.
 */

export interface ForeignFacts extends Pick<ForeignHeader, 'owner' | 'reason' | 'versions'> {
  /** Whether a USE of a module that includes the header gives this unit just what the line gives it. */
  canWrap: boolean;
  /** Whether a COMMON block of the project's own takes a bound, a length or a kind from it. */
  sizesCommon: boolean;
}

function sizesCommon({ unit, constants }: Contents): boolean {
  const own = [...unit.scope.commons.values()].filter(({ statements }) => !statements.some(foreignHeaderOf));
  const reached = new Set<FortranSymbol | undefined>(own.flatMap(({ members }) => members));
  for (const symbol of reached) {
    if (!symbol) continue;
    if (constants.has(symbol)) return true;
    for (const part of [symbol.bounds, symbol.typeSpec, symbol.value, ...symbol.declarations])
      for (const name of part ? namesIn(part.statement, part.node) : []) reached.add(unit.lookup(name));
  }
  return false;
}

export function foreignFactsOf(contents: Contents): ForeignFacts | undefined {
  const { line, unit, rules, locals, functions, other } = contents;
  const { foreign, items } = line.included;
  if (!foreign) return undefined;
  const { owner, reason, versions, doubts } = foreign;
  const isPlain = rules.length + locals.size + functions.length === 0 && !other;
  const isSure = doubts.length === 0 || !unit.scope.opaque;
  const hasInner = items.some((item) => isIncludeLine(item) && holdsCode(item));
  const canWrap = owner !== 'library' && isPlain && isSure && !hasInner && blocksTouched(contents).size === 0;
  return { owner, reason, versions, canWrap, sizesCommon: sizesCommon(contents) };
}

/** The module that includes a foreign header. */
export function wrapperFor({ line }: Contents, { module }: Outcome, draft: Draft): NewFile {
  // Another version may leave a name to the implicit rules that this one lacks.
  const isComplete = draft.hasImplicitNames || line.included.foreign?.doubts.length === 0;
  return {
    stem: draft.stem,
    items: [
      ...draft.preamble.map((directive) => ({ directive })),
      ...(draft.preamble.length > 0 ? [blankLine] : []),
      `module ${module}`,
      ...usesFor(draft.needs),
      ...(isComplete ? implicitRules(draft) : []),
      line.kind === 'directive' ? { directive: line.text } : line.text,
      `end module ${module}`,
    ],
  };
}
