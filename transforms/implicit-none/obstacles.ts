import { baseByLetter, countersIn, effectsOf, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { given, guardAt, implies, not, or, under, type Statement } from '@fortlift/syntax';
import { sharedCounter } from '../shared/counters';
import { namesIn } from '../shared/entries';
import { lengthNeedsBody } from '../shared/headers';
import { canMoveHeaderType } from './header-type';

export interface Obstacle {
  messageId: 'unseen' | 'irregular' | 'conditionalRule' | 'maybeMacro' | 'undeclarable' | 'counter';
  at: Statement;
  data: Record<string, string>;
}

/** A name that is read but never given a value may be a macro that the build defines. */
function neverSet(unit: Unit, candidates: FortranSymbol[]): FortranSymbol | undefined {
  const unset = new Set(
    candidates.filter(
      (symbol) =>
        symbol.category === 'variable' &&
        !symbol.isDummy &&
        !symbol.isResult &&
        symbol.declarations.length === 0 &&
        !symbol.initialised &&
        !symbol.equivalenced,
    ),
  );
  for (const scope of unset.size > 0 ? [unit, ...unit.children] : []) {
    for (const statement of scope.statements) {
      const { node } = statement;
      // The dummies of statement functions and the counters of implied loops are set without being written.
      if (
        node.kind === 'data' ||
        node.kind === 'namelist' ||
        (node.kind === 'assignment' && scope.scope.specification.includes(statement)) ||
        statement.text.includes('[') ||
        statement.text.includes('(/')
      ) {
        for (const { name } of statement.syntax.names) unset.delete(scope.lookup(name) ?? candidates[0]);
      }
      for (const { symbol, mode } of effectsOf(statement, scope).accesses) if (mode !== 'read') unset.delete(symbol);
    }
  }
  return [...unset].at(0);
}

/** A name that takes its type from the implicit rules where no declaration can give it one. */
function undeclarable(unit: Unit, rules: readonly Statement[]): Obstacle | undefined {
  const found = (at: Statement, name: string): Obstacle => ({ messageId: 'undeclarable', at, data: { name } });
  const { symbols } = unit.scope;
  if (unit.host && !unit.isInterfaceBody && lengthNeedsBody(unit) && !canMoveHeaderType(unit))
    return found(unit.start, `the length of ${unit.name}`);
  for (const rule of rules) {
    const name = namesIn(rule, rule.node).find((one) => symbols.get(one)?.category === 'variable');
    if (name) return found(rule, name);
  }
  for (const statement of unit.definitions.flat()) {
    const name = countersIn(statement).find((counter) => unit.lookup(counter)?.isImplicitlyTyped);
    if (name) return found(statement, name);
  }
  for (const { calledAs, typeSpec, spelling } of symbols.values())
    if (calledAs === 'function' && typeSpec?.node.keyword === 'procedure' && !typeSpec.node.inner)
      return found(typeSpec.statement, spelling);
  return undefined;
}

/** Why a unit cannot have IMPLICIT NONE, if it cannot. */
export function obstacleIn(unit: Unit): Obstacle | undefined {
  const { scope, start } = unit;
  const rules = unit.statements.filter(({ node }) => node.kind === 'implicit' && node.rules.length > 0);
  if (scope.implicitNone && rules.length === 0) return undefined;
  if (scope.opaque) return { messageId: 'unseen', at: start, data: { reason: scope.opaque } };
  if (unit.irregular) return { messageId: 'irregular', at: start, data: {} };
  const conditional = rules.find((rule) => rule.guard !== start.guard || rule.sentinel !== '');
  if (conditional) return { messageId: 'conditionalRule', at: conditional, data: {} };
  const stuck = undeclarable(unit, rules);
  if (stuck) return stuck;
  for (const at of scope.specification) {
    const name = sharedCounter(at, unit);
    if (name) return { messageId: 'counter', at, data: { name } };
  }
  const suspect =
    start.macros &&
    neverSet(
      unit,
      [...scope.symbols.values()].filter((symbol) => symbol.isImplicitlyTyped),
    );
  return suspect && { messageId: 'maybeMacro', at: suspect.first, data: { name: suspect.spelling } };
}

/** Declarations for the names that one preprocessor branch declares and another leaves to the implicit rules. */
export function fallbacksOf(
  unit: Unit,
  typeText: (symbol: FortranSymbol) => string | undefined,
): (string | { directive: string })[] {
  if (!unit.start.macros || unit.scope.implicitNone) return [];
  return [...unit.scope.symbols.values()].flatMap((symbol) => {
    const guards = symbol.declarations.flatMap(({ statement }) =>
      statement.node.kind === 'declaration' ? [statement.guard] : [],
    );
    const needsType =
      symbol.category === 'variable' || symbol.category === 'parameter' || symbol.calledAs === 'function';
    if (guards.length === 0 || !needsType || guards.includes(unit.start.guard)) return [];
    const declared = or(...guards);
    const isCovered = (statement: Statement): boolean =>
      statement.syntax.names.every(
        ({ name, start }) => name !== symbol.name || implies(guardAt(statement, start), declared),
      );
    if ([unit.start, ...unit.statements].every(isCovered)) return [];
    const type = typeText(symbol) ?? baseByLetter(symbol.name);
    return under(not(given(declared, unit.start.guard)), [`${type} :: ${symbol.spelling}`]);
  });
}
