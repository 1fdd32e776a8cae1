import { insertAfter, splice, type Edit, type NewStatement } from '@fortlift/engine';
import { spellType, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Expression, Span, Statement } from '@fortlift/syntax';
import { namesIn } from '../entries';
import { placeAfter, placeOfDeclarations, type Place } from '../places';
import { flatText } from '../text';
import { elementText, pointerAssignment, startText, type Naming, type Overlay, type Subscript } from './overlay';
import { callKey, isElement, referencesIn, type Reference } from './references';
import { membersOf } from './usage';

/** A name that stops being a variable of its own, and stands for part of another. */
export type Alias = Part | Replaced;

/** Each reference to it gets other text. */
interface Replaced {
  symbol: FortranSymbol;
  replacement: (reference: Reference, subscripts: readonly string[]) => string;
}

export interface Part {
  symbol: FortranSymbol;
  overlay: Overlay;
  /** Asked for only if the name is needed. */
  naming: () => Naming;
  /** Whether it is a pointer already, which the unit imports. */
  isImported: boolean;
  /** Whether every reference to it becomes one to the base. */
  isDirect: boolean;
  /** The calls, by `callKey`, that get the base's element in its place: a pointer's cannot start an array. */
  calls: readonly string[];
}

export function subscriptOf(node: Expression, text: string): Subscript {
  const isPrimary = node.kind === 'name' || node.kind === 'apply' || node.kind === 'parenthesised';
  return { text, value: node.kind === 'integer' ? Number(node.digits) : undefined, isPrimary };
}

const spanOf = ({ subscripted, name }: Reference): Span => subscripted ?? name;

function isRedirected(reference: Reference, alias: Alias): boolean {
  if ('replacement' in alias) return true;
  const { isDirect, calls } = alias;
  const { argument, subscripted } = reference;
  return (
    isDirect || (argument !== undefined && (!subscripted || isElement(reference)) && calls.includes(callKey(argument)))
  );
}

/** Rewrites references, of which one may stand in the subscript of another, as references to their bases. */
function redirect(
  statement: Statement,
  references: readonly Reference[],
  aliases: ReadonlyMap<FortranSymbol, Alias>,
): Edit[] {
  const ordered = references.toSorted((a, b) => a.name.start - b.name.start);
  const outermostIn = ({ start, end }: Span): Reference[] => {
    let at = start;
    return ordered.filter((reference) => {
      const span = spanOf(reference);
      if (span.start < at || span.end > end) return false;
      at = span.end;
      return true;
    });
  };
  const textUnder = (span: Span): string => {
    let [text, at] = ['', span.start];
    for (const reference of outermostIn(span)) {
      text += flatText(statement, { start: at, end: reference.name.start }) + textOf(reference);
      at = spanOf(reference).end;
    }
    return text + flatText(statement, { start: at, end: span.end });
  };
  const textOf = (reference: Reference): string => {
    const { symbol, subscripted } = reference;
    const alias = aliases.get(symbol) as Alias;
    if ('replacement' in alias) return alias.replacement(reference, subscripted?.args.map(textUnder) ?? []);
    const { overlay, naming } = alias;
    if (!subscripted) return startText(overlay, naming());
    return elementText(
      overlay,
      subscripted.args.map((arg) => subscriptOf(arg, textUnder(arg))),
      naming(),
    );
  };
  return outermostIn({ start: 0, end: statement.text.length }).map((one) =>
    splice(statement, spanOf(one), textOf(one)),
  );
}

/** The author's words for a type, where they stand on their own. */
export function typeText({ typeSpec, declarations, unit }: FortranSymbol, { type }: Overlay['part']): string {
  const isPlain =
    typeSpec &&
    type.base !== 'character' &&
    declarations.every(({ node }) => !node.star) &&
    namesIn(typeSpec.statement, typeSpec.node).length === 0;
  return isPlain ? flatText(typeSpec.statement, typeSpec.node) : spellType(type, unit.flags);
}

function pointerDeclarations(pointers: readonly Part[]): NewStatement[] {
  const statements: NewStatement[] = [];
  let lastHead = '';
  for (const { symbol, overlay } of pointers) {
    const { shape } = overlay.part;
    const head = `${typeText(symbol, overlay.part)}, pointer${shape.length > 0 ? ', contiguous' : ''}`;
    const entity = symbol.spelling + (shape.length > 0 ? `(${shape.map(() => ':').join(',')})` : '');
    const last = statements.at(-1);
    if (last && head === lastHead && last.text.length < 72) last.text += `, ${entity}`;
    else statements.push({ text: `${head} :: ${entity}` });
    lastHead = head;
  }
  return statements;
}

/** NAMELIST needs its variables declared first. */
function placeOfPointers(unit: Unit): Place {
  const { specification } = unit.scope;
  if (!specification.some(({ node }) => node.kind === 'namelist')) return placeOfDeclarations(unit);
  const last = specification.findLastIndex(({ node }) => /^(?:use|import|implicit)$/.test(node.kind));
  return placeAfter(unit, specification[last], specification.at(last + 1) ?? unit.end);
}

/** Makes statements run first, whichever way the unit is entered. */
export function atEachEntry(unit: Unit, statements: readonly string[]): Edit[] {
  const { execution } = unit.scope;
  const first = execution.at(0) ?? unit.contains ?? unit.end;
  const before = unit.items.slice(0, unit.items.indexOf(first));
  const previous = before.findLast(
    (item): item is Statement => item.kind === 'statement' && !item.dead && item.node.kind !== 'include',
  );
  const entries = execution.filter(({ node }) => node.kind === 'entry');
  return [placeAfter(unit, previous, first)(statements), ...entries.map((entry) => insertAfter(entry, statements))];
}

export interface AliasEdits {
  /** They rewrite references. */
  splices: Edit[];
  /** They declare and set pointers, and have to follow any that add USE statements. */
  insertions: Edit[];
  /** The aliases that some reference still names. */
  named: Set<Alias>;
}

/** Makes the names of a unit stand for parts of their bases. Their old declarations are the caller's to remove. */
export function aliasEdits(holder: Unit, all: readonly Alias[]): AliasEdits {
  const aliases = new Map(all.map((alias) => [alias.symbol, alias]));
  const named = new Set<Alias>();
  const splices: Edit[] = [];
  for (const unit of all.length > 0 ? membersOf(holder) : []) {
    for (const statement of unit.statements) {
      const redirected = referencesIn(statement, unit, (symbol) => aliases.has(symbol)).filter((reference) => {
        const alias = aliases.get(reference.symbol) as Alias;
        if (isRedirected(reference, alias)) return true;
        named.add(alias);
        return false;
      });
      if (redirected.length > 0) splices.push(...redirect(statement, redirected, aliases));
    }
  }
  const pointers = all.filter((alias): alias is Part => named.has(alias) && 'overlay' in alias && !alias.isImported);
  if (pointers.length === 0) return { splices, insertions: [], named };
  const assignments = pointers.map(({ symbol, overlay, naming }) =>
    pointerAssignment(symbol.spelling, overlay, naming()),
  );
  return {
    splices,
    insertions: [placeOfPointers(holder)(pointerDeclarations(pointers)), ...atEachEntry(holder, assignments)],
    named,
  };
}
