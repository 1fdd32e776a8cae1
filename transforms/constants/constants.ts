import { codeUnits, defineCodemod, type Edit } from '@fortlift/engine';
import { addTo, callGraphOf, type FortranSymbol } from '@fortlift/semantics';
import type { Declaration, Statement } from '@fortlift/syntax';
import { candidatesIn, identityOf, isOnlyRead, type Candidate } from '../shared/constants';
import { dropEntities } from '../shared/declarations';
import { entriesOf, redeclare } from '../shared/entries';
import { flatText, listed } from '../shared/text';

/** By the identity of the unit. */
type Facts = [unit: string, Candidate[]][];
type Decision = Map<string, string[]>;

function headOfConstant(statement: Statement, { type, attributes }: Declaration): string {
  const kept = attributes.filter(({ name }) => name !== 'save').map((attribute) => flatText(statement, attribute));
  return [flatText(statement, type), 'parameter', ...kept].join(', ');
}

function editsFor(symbols: readonly FortranSymbol[]): Edit[] {
  const byStatement = new Map<Statement, string[]>();
  for (const { name, declarations } of symbols)
    for (const { statement } of declarations) addTo(byStatement, statement, name);
  return [...byStatement].flatMap(([statement, names]) => {
    const { node } = statement;
    if (node.kind === 'attributeStatement' && node.attribute.name === 'save')
      return dropEntities(statement, ({ name }) => names.includes(name.name));
    if (node.kind !== 'declaration') return [];
    const entries = entriesOf(statement, node);
    for (const entry of entries) if (names.includes(entry.name)) entry.head = headOfConstant(statement, node);
    return redeclare(statement, node, entries);
  });
}

/**
 * Makes a named constant of a local whose initial value nothing can change.
 *
 * A compiler works out expressions of constants by itself, and not always to the same bits as the program did. So a
 * variable stays one where it would be the exponent of a real, the argument of a function such as `exp`, or part of
 * complex arithmetic, and where a compiler would then object: to an overflow, a subscript out of bounds, a format. It
 * also stays where it is passed to a procedure that may change it, or that has no source.
 *
 * This is a tidy-up: it runs in the files that other codemods change, or everywhere with `--only`, and never fails `check`.
 *
 * ```fortran
 *       DATA HALF, CALLS /0.5, 0./
 *       CALLS = CALLS + HALF
 * ```
 *
 * becomes
 *
 * ```fortran
 * real, parameter :: half = 0.5
 * real, save :: calls = 0.
 * calls = calls + half
 * ```
 */
export const constants = defineCodemod<Facts, Decision, 'constant'>({
  id: 'constants',
  summary: 'Makes a `parameter` of each initial value that nothing can change.',
  isTidyUp: true,
  messages: { constant: { text: 'PARAMETER says that nothing changes {names}' } },

  summarise(context) {
    const facts = codeUnits(context.model).flatMap((unit): Facts => {
      const candidates = [...candidatesIn(unit, context).values()];
      return candidates.length > 0 ? [[identityOf(unit, unit.start.line), candidates]] : [];
    });
    return facts.length > 0 ? facts : undefined;
  },

  decide({ facts, link, settings }) {
    const namesOf = (candidates: readonly Candidate[], path: string): string[] =>
      candidates.flatMap((one) => (isOnlyRead(one, path, callGraphOf(link, settings)) ? [one.name] : []));
    return new Map(
      [...facts].map(([path, units]) => [path, new Map(units.map(([unit, found]) => [unit, namesOf(found, path)]))]),
    );
  },

  rewrite(context) {
    for (const unit of context.decision ? codeUnits(context.model) : []) {
      const names = context.decision?.get(identityOf(unit, unit.start.line)) ?? [];
      // What is still in DATA stays a variable.
      const symbols = names.flatMap((name) => unit.scope.symbols.get(name) ?? []).filter(({ value }) => value);
      if (symbols.length === 0) continue;
      context.change('constant', symbols[0].first, editsFor(symbols), {
        names: listed(symbols.map(({ spelling }) => spelling)),
      });
    }
  },
});
