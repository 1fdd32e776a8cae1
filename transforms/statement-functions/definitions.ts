import { addTo, intrinsicFunctions, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Apply, Expression, Statement } from '@fortlift/syntax';

export interface Reference {
  statement: Statement;
  node: Apply;
}

export interface Definition {
  symbol: FortranSymbol;
  statement: Statement;
  target: Apply;
  value: Expression;
  /** The host's symbols of the same names, which give the types. */
  dummies: FortranSymbol[];
  /** All else that the expression names. */
  free: FortranSymbol[];
  references: Reference[];
}

function define(statement: Statement, unit: Unit, references: Map<string, Reference[]>): Definition[] {
  const { node } = statement;
  if (node.kind !== 'assignment' || node.target.kind !== 'apply' || node.target.target.kind !== 'name') return [];
  const symbol = unit.lookup(node.target.target.name);
  if (!symbol) return [];
  const dummies = node.target.args.flatMap((arg) => (arg.kind === 'name' ? (unit.lookup(arg.name) ?? []) : []));
  const named = statement.syntax.names.flatMap(({ name, start }) =>
    start < node.value.start ? [] : (unit.lookup(name) ?? []),
  );
  const free = [...new Set(named)].filter((one) => !dummies.includes(one));
  return [
    {
      symbol,
      statement,
      target: node.target,
      value: node.value,
      dummies,
      free,
      references: references.get(symbol.name) ?? [],
    },
  ];
}

export function definitionsIn(unit: Unit): Definition[] {
  const statements = unit.scope.specification.filter(({ node }) => node.kind === 'assignment');
  if (statements.length === 0) return [];
  const references = new Map<string, Reference[]>();
  for (const scope of [unit, ...unit.children]) {
    for (const statement of scope.statements) {
      for (const node of statement.syntax.applications) {
        if (node.kind !== 'apply' || node.target.kind !== 'name' || node.start === statement.node.start) continue;
        const symbol = scope.lookup(node.target.name);
        if (symbol?.category === 'statementFunction' && symbol.unit === unit)
          addTo(references, symbol.name, { statement, node });
      }
    }
  }
  return statements.flatMap((statement) => define(statement, unit, references));
}

/** What a function's expression names, with what the statement functions in it name. */
export function allFree(definition: Definition, all: readonly Definition[]): FortranSymbol[] {
  const found = new Set(definition.free);
  for (const symbol of found)
    for (const inner of symbol.category === 'statementFunction' ? all : [])
      if (inner.symbol === symbol) for (const one of inner.free) found.add(one);
  return [...found];
}

export function isPure(symbol: FortranSymbol): boolean {
  if (symbol.category === 'intrinsic') {
    const entry = intrinsicFunctions.get(symbol.name);
    return entry !== undefined && (entry.standard || entry.behaviour === 'elemental');
  }
  const prefixes = symbol.procedure?.signature?.prefixes.map(({ name }) => name) ?? [];
  if (symbol.isProcedure)
    return prefixes.includes('pure') || (prefixes.includes('elemental') && !prefixes.includes('impure'));
  return symbol.category !== 'unknown' && !symbol.has('volatile');
}

/** Whether the expression hands a dummy to a function that may change it. */
export function isHandedOn({ statement, value }: Definition, dummy: FortranSymbol, unit: Unit): boolean {
  const isDummy = (arg: Expression): boolean =>
    arg.kind === 'apply'
      ? isDummy(arg.target)
      : arg.kind === 'keyword'
        ? isDummy(arg.value)
        : arg.kind === 'name' && arg.name === dummy.name;
  return statement.syntax.applications.some(({ target, args, start }) => {
    const callee = target.kind === 'name' && start >= value.start ? unit.lookup(target.name) : undefined;
    return callee !== undefined && !isPure(callee) && callee.rank === 0 && args.some(isDummy);
  });
}

export const isCharacter = (symbol: FortranSymbol): boolean => typeOfSymbol(symbol)?.base === 'character';

/** Whether the unit's statement functions matter to what is decided about includes, shared storage or calls. */
export function isEntangled(unit: Unit): boolean {
  const isShared = (name: string): boolean => {
    const symbol = unit.lookup(name);
    return (
      symbol !== undefined &&
      (symbol.common !== undefined || symbol.equivalenced || (symbol.isProcedure && symbol.category !== 'intrinsic'))
    );
  };
  return unit.scope.specification.some(
    ({ node, parent, syntax }) =>
      node.kind === 'assignment' && (parent !== unit.end.parent || syntax.names.some(({ name }) => isShared(name))),
  );
}
