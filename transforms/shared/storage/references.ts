import { withoutKeyword, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Apply, Call, Name, Statement, StatementNode } from '@fortlift/syntax';

/** A call that gets a variable as an actual argument. */
export interface Argument {
  node: Call | Apply;
  callee: FortranSymbol | undefined;
  /** -1 after a keyword. */
  position: number;
}

/** One place where code names a variable. */
export interface Reference {
  statement: Statement;
  unit: Unit;
  symbol: FortranSymbol;
  name: Name;
  /** For an array: the element or section. */
  subscripted: Apply | undefined;
  hasSubstring: boolean;
  /** Where it is the whole of an argument to a procedure that is not intrinsic. */
  argument: Argument | undefined;
}

const isRanged = (node: Apply): boolean => node.args.some(({ kind }) => kind === 'range');

export const isElement = ({ subscripted }: Reference): boolean => subscripted !== undefined && !isRanged(subscripted);

/** Names a call and a position in its arguments. */
export const callKey = ({ callee, position }: Argument): string =>
  `${callee?.imported?.name ?? callee?.name ?? ''} ${position}`;

const isSectionAt = ({ syntax }: Statement, start: number): boolean =>
  syntax.applications.some(
    (one) => one.kind === 'apply' && one.start === start && one.target.kind === 'name' && isRanged(one),
  );

/** Whether a name is one that the statement declares, lays out or gives a first value. */
function isDeclaredBy(node: StatementNode, { start }: Name, symbol: FortranSymbol, statement: Statement): boolean {
  if (node.kind === 'common' || node.kind === 'equivalence') return true;
  if (node.kind === 'data') return symbol.initialised && !(symbol.rank > 0 && isSectionAt(statement, start));
  return (
    (node.kind === 'declaration' || node.kind === 'attributeStatement') &&
    symbol.declarations.some((one) => one.statement === statement && one.node.name.start === start)
  );
}

function argumentsIn(statement: Statement, unit: Unit): Map<number, Argument> {
  const found = new Map<number, Argument>();
  for (const node of statement.syntax.applications) {
    const callee = node.target.kind === 'name' ? unit.lookup(node.target.name) : undefined;
    const isCall = node.kind === 'call' || callee?.isProcedure || callee?.category === 'unknown';
    if (!isCall || callee?.category === 'intrinsic') continue;
    node.args.forEach((arg, index) => {
      const value = withoutKeyword(arg);
      if (value.kind === 'name' || value.kind === 'apply')
        found.set(value.start, { node, callee, position: value === arg ? index : -1 });
    });
  }
  return found;
}

/** The references in one statement to the symbols that are wanted. */
export function referencesIn(
  statement: Statement,
  unit: Unit,
  wanted: (symbol: FortranSymbol) => boolean,
): Reference[] {
  const { node, syntax } = statement;
  const references: Reference[] = [];
  let args: Map<number, Argument> | undefined;
  for (const name of syntax.names) {
    const symbol = unit.lookup(name.name);
    if (!symbol || !wanted(symbol) || isDeclaredBy(node, name, symbol, statement)) continue;
    args ??= argumentsIn(statement, unit);
    const applied = syntax.applications.filter((one): one is Apply => one.kind === 'apply' && one.start === name.start);
    const subscripted = symbol.rank > 0 ? applied.find(({ target }) => target.kind === 'name') : undefined;
    const hasSubstring = applied.some(
      (one) => one !== subscripted && (symbol.rank === 0 || one.target.kind !== 'name'),
    );
    references.push({ statement, unit, symbol, name, subscripted, hasSubstring, argument: args.get(name.start) });
  }
  return references;
}
