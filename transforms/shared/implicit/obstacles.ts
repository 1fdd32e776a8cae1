import {
  baseByLetter,
  countersIn,
  declaredType,
  effectsOf,
  typelessValueOf,
  type FortranSymbol,
  type Unit,
} from '@fortlift/semantics';
import { always, macrosTested, under, type Statement } from '@fortlift/syntax';
import { sharedCounter } from '../counters';
import { namesIn } from '../entries';
import { lengthNeedsBody } from '../headers';
import { canMoveHeaderType } from './header-type';

export interface Obstacle {
  messageId:
    | 'unseen'
    | 'foreign'
    | 'f2py'
    | 'irregular'
    | 'conditionalRule'
    | 'maybeMacro'
    | 'undeclarable'
    | 'counter'
    | 'conditional'
    | 'typeless';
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

function sometimesUntyped({ scope }: Unit): FortranSymbol[] {
  const needsType = ({ category, calledAs }: FortranSymbol): boolean =>
    /^(?:variable|parameter|statementFunction)$/.test(category) ||
    (calledAs === 'function' && category !== 'intrinsic');
  return [...scope.symbols.values()].filter((symbol) => symbol.untypedWhere !== undefined && needsType(symbol));
}

/** A name for which no declaration would be right in every configuration. */
function conditionalName(unit: Unit): FortranSymbol | undefined {
  const { macros } = unit.start;
  if (!macros) return undefined;
  const changed = new Set(
    unit.items.flatMap((item) =>
      item.kind === 'directive' && /^(?:define|undef)$/.test(item.name) ? (/^\w+/.exec(item.argument) ?? []) : [],
    ),
  );
  // A function is declared without parentheses, and a macro with parameters leaves that alone.
  const isReplaced = ({ spelling, isProcedure }: FortranSymbol): boolean =>
    (macros.get(spelling) ?? unit.end.macros?.get(spelling))?.some(({ parameters }) => !parameters || !isProcedure) ??
    false;
  return (
    // Entries stay for such a name, and a second run would split them if it had a declaration.
    sometimesUntyped(unit).find(
      ({ untypedWhere = always }) =>
        unit.entries.length > 0 || macrosTested(untypedWhere).some((one) => changed.has(one)),
    ) ?? [...unit.scope.symbols.values()].find((symbol) => symbol.isImplicitlyTyped && isReplaced(symbol))
  );
}

/** A USE in one branch and a declaration in another leave IMPLICIT NONE no place that all configurations read. */
function crossedUse({ scope: { specification }, items, start }: Unit): Statement | undefined {
  const index = specification.findLastIndex(({ node }) => node.kind === 'use');
  const [use, next] = [
    specification[index],
    specification.slice(index + 1).find(({ node }) => node.kind !== 'include'),
  ];
  if (index < 0 || use.guard === start.guard) return undefined;
  const earlier = specification.slice(0, index).some(({ node }) => node.kind !== 'use' && node.kind !== 'include');
  const between = next ? items.slice(items.indexOf(use), items.indexOf(next)) : [start];
  return earlier || !between.some(({ guard }) => guard === start.guard) ? use : undefined;
}

/** A foreign header that has implicit rules or relies on them, or of which another version may. */
function implicitHeader({ items, scope }: Unit): string | undefined {
  const untyped = [...scope.symbols.values()].filter(({ isImplicitlyTyped }) => isImplicitlyTyped);
  const relying = [
    ...untyped.flatMap(({ declarations }) => declarations.map(({ statement }) => statement)),
    ...scope.specification.filter(({ node }) => node.kind === 'implicit'),
  ];
  const varying = items.flatMap((item) =>
    item.kind !== 'comments' && item.included?.foreign?.doubts.length ? item.included.path : [],
  );
  return relying.find(({ parent }) => parent?.included?.foreign)?.file ?? varying.at(0);
}

/** f2py guesses at callbacks, alternate returns and lists of several blocks from the implicit rules, and guesses otherwise from declarations. */
function confusesF2py(unit: Unit): boolean {
  const dummies = unit.signature?.dummies ?? [];
  const isCallback = (symbol: FortranSymbol | undefined): boolean =>
    !!symbol?.isProcedure && symbol.calledAs !== 'subroutine';
  return (
    dummies.some((dummy) => dummy.kind !== 'name' || isCallback(unit.lookup(dummy.name))) ||
    unit.statements.some(({ node }) => node.kind === 'common' && node.groups.length > 1)
  );
}

/** Why a unit cannot have IMPLICIT NONE, if it cannot. */
export function obstacleIn(unit: Unit): Obstacle | undefined {
  const { scope, start } = unit;
  const rules = unit.statements.filter(({ node }) => node.kind === 'implicit' && node.rules.length > 0);
  if (scope.implicitNone && rules.length === 0) return undefined;
  if (scope.opaque) return { messageId: 'unseen', at: start, data: { reason: scope.opaque } };
  if (unit.flags.readByF2py && confusesF2py(unit)) return { messageId: 'f2py', at: start, data: {} };
  const header = implicitHeader(unit);
  if (header) return { messageId: 'foreign', at: start, data: { name: header } };
  if (unit.irregular) return { messageId: 'irregular', at: start, data: {} };
  const conditional = rules.find((rule) => rule.guard !== start.guard || rule.sentinel !== '');
  if (conditional) return { messageId: 'conditionalRule', at: conditional, data: {} };
  const use = crossedUse(unit);
  if (use) return { messageId: 'irregular', at: use, data: {} };
  const varying = conditionalName(unit);
  if (varying) return { messageId: 'conditional', at: varying.first, data: { name: varying.spelling } };
  const typeless = [...scope.symbols.values()].find(
    (symbol) => !symbol.typed && typelessValueOf(symbol) && declaredType(symbol)?.kind === undefined,
  );
  if (typeless) return { messageId: 'typeless', at: typeless.first, data: { name: typeless.spelling } };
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
  return sometimesUntyped(unit).flatMap((symbol) =>
    under(symbol.untypedWhere ?? always, [`${typeText(symbol) ?? baseByLetter(symbol.name)} :: ${symbol.spelling}`]),
  );
}
