import { bytesOf, evaluateInteger, shapeOf, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Apply, Call } from '@fortlift/syntax';
import { added, amount, multiplied, Ranges, type Amount } from '../shared/storage/ranges';
import { noteHighest } from '../shared/storage/usage';

/** How far a procedure is seen to reach through an array dummy. Plain data. */
export interface ArrayReach {
  /** The bytes in an element; 0 for those of the actual argument. */
  element: number;
  /** From 0. */
  highest: Amount[];
  /** Whether it may reach elements that `highest` does not tell of. */
  isOpen: boolean;
  passedTo: { callee: string; module: string | undefined; position: number }[];
}

/** For a scalar, its bytes, or 0 if it takes those of the actual argument. */
export type DummyReach = number | ArrayReach;

/** The last element that the bounds allow, from 0. Undefined where they leave that open. */
function declaredHighest({ bounds, unit }: FortranSymbol, ranges: Ranges): Amount | undefined {
  let count: Amount | undefined = amount(1);
  for (const item of bounds?.node.items ?? []) {
    if (item.kind === 'assumedRank' || (item.kind === 'range' && !item.upper)) return amount(-1);
    const [lower, upper] =
      item.kind === 'range' ? [item.lower && evaluateInteger(item.lower, unit), item.upper] : [1, item];
    if (lower === undefined || !upper) return undefined;
    count = multiplied(count, added(ranges.of(upper).high, amount(1 - lower)));
  }
  return added(count, amount(-1));
}

/** Notes what one reference or call does with the dummies that are followed. */
function follow(node: Apply | Call, unit: Unit, ranges: Ranges, followed: ReadonlyMap<string, ArrayReach>): void {
  const { target, args } = node;
  if (target.kind !== 'name') return;
  const [reach, symbol] = [followed.get(target.name), unit.lookup(target.name)];
  if (reach && symbol && args.length === 1) {
    const high = added(ranges.of(args[0]).high, amount(-(shapeOf(symbol)[0].lower ?? 1)));
    if (high) noteHighest(reach.highest, high);
    else reach.isOpen = true;
  }
  if (!symbol?.isProcedure || symbol.category === 'intrinsic') return;
  args.forEach((arg, position) => {
    const root = arg.kind === 'apply' ? arg.target : arg;
    const passed = root.kind === 'name' ? followed.get(root.name) : undefined;
    const callee = symbol.imported?.name ?? symbol.name;
    if (passed) passed.isOpen = true;
    if (passed && !passed.passedTo.some((one) => one.callee === callee && one.position === position))
      passed.passedTo.push({ callee, module: symbol.imported?.module, position });
  });
}

/** For a procedure and each of its entries, by name: the reach of each dummy. */
export function reachesOf(unit: Unit): [string, DummyReach[]][] {
  const ranges = new Ranges(unit);
  const followed = new Map<string, ArrayReach>();
  const reachOf = (symbol: FortranSymbol | undefined): DummyReach => {
    if (symbol?.category !== 'variable') return 0;
    const element = bytesOf(typeOfSymbol(symbol)) ?? 0;
    if (symbol.rank === 0) return element;
    const declared = declaredHighest(symbol, ranges);
    const last = symbol.bounds?.node.items.at(-1);
    // Old code writes `x(1)`, and at times `x(2)`, for `x(*)`.
    const isNominal = last?.kind === 'integer' && Number(last.digits) <= 2;
    const isFollowed = symbol.rank === 1 && (!declared || isNominal);
    const reach = {
      element,
      highest: declared ? [declared] : [],
      isOpen: !isFollowed && (!declared || isNominal),
      passedTo: [],
    };
    if (!isFollowed) return reach;
    if (!followed.has(symbol.name)) followed.set(symbol.name, reach);
    return followed.get(symbol.name) ?? reach;
  };
  const reaches = [unit.start, ...unit.entries].flatMap(({ node }): [string, DummyReach[]][] =>
    'dummies' in node
      ? [[node.name.name, node.dummies.map((dummy) => (dummy.kind === 'name' ? reachOf(unit.lookup(dummy.name)) : 0))]]
      : [],
  );
  if (unit.children.length > 0) for (const reach of followed.values()) reach.isOpen = true;
  for (const statement of followed.size > 0 ? unit.scope.execution : []) {
    ranges.enter(statement);
    for (const node of statement.syntax.applications) follow(node, unit, ranges, followed);
  }
  return reaches;
}

/** Notes, for each procedure that a unit calls, the largest integer constant that it passes at each position. */
export function noteConstantArguments(unit: Unit, largest: Map<string, number[]>): void {
  for (const { syntax } of unit.scope.execution) {
    for (const { kind, target, args } of syntax.applications) {
      if (target.kind !== 'name' || (kind !== 'call' && unit.lookup(target.name)?.category !== 'external')) continue;
      args.forEach((arg, position) => {
        const isConstant =
          arg.kind === 'integer' || (arg.kind === 'name' && unit.lookup(arg.name)?.category === 'parameter');
        const value = isConstant ? (evaluateInteger(arg, unit) ?? 0) : 0;
        if (value < 2) return;
        const known = largest.get(target.name) ?? args.map(() => 0);
        known[position] = Math.max(known[position] ?? 0, value);
        largest.set(target.name, known);
      });
    }
  }
}
