import { elementCount, elementIndex, evaluateInteger, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { dataTargets } from '@fortlift/semantics';
import type { DataSet, DataValue, Expression, Statement } from '@fortlift/syntax';
import { flatText } from './text';

/** `count` elements in a row that get one value. */
export interface Run {
  value: DataValue;
  count: number;
}

/** All that one DATA statement gives to a variable, where it fills that in storage order. */
export interface Filling {
  symbol: FortranSymbol;
  /** Its objects in each of the statement's sets. */
  objects: Map<DataSet, Expression[]>;
  runs: Run[];
}

/** Larger tables are not spelled out to see what they cover. */
const MAX_ELEMENTS = 2000;

type Counters = ReadonlyMap<string, number>;

function valueWith(expression: Expression, counters: Counters, unit: Unit): number | undefined {
  return (expression.kind === 'name' ? counters.get(expression.name) : undefined) ?? evaluateInteger(expression, unit);
}

/** The places in storage order of the elements that an object names, or undefined if it is more than that. */
function elementsOf(object: Expression, symbol: FortranSymbol, counters: Counters): number[] | undefined {
  const { unit } = symbol;
  if (object.kind === 'apply' && object.target.kind === 'name' && object.args.length === symbol.rank) {
    const subscripts = object.args.map((arg) => valueWith(arg, counters, unit));
    const index = object.target.name === symbol.name ? elementIndex(symbol, subscripts) : undefined;
    return index === undefined ? undefined : [index];
  }
  if (object.kind !== 'impliedDo' || object.control.step) return undefined;
  const [from, to] = [object.control.from, object.control.to].map((bound) => valueWith(bound, counters, unit));
  if (from === undefined || to === undefined) return undefined;
  const elements: number[] = [];
  for (let counter = from; counter <= to; counter++) {
    const inner = new Map(counters).set(object.control.variable.name, counter);
    for (const item of object.items) {
      const found = elementsOf(item, symbol, inner);
      if (!found || elements.push(...found) > MAX_ELEMENTS) return undefined;
    }
  }
  return elements;
}

/** `DATA A /N*0/` for `A(N)` fills it, whatever N is. */
function isSpread(statement: Statement, { objects, values }: DataSet, { bounds }: FortranSymbol): boolean {
  const [{ repeat }] = values;
  if (objects.length > 1 || objects[0].kind !== 'name' || values.length > 1 || !repeat) return false;
  const written = flatText(statement, repeat).toLowerCase();
  return bounds?.node.items.length === 1 && flatText(bounds.statement, bounds.node.items[0]).toLowerCase() === written;
}

/** The first `count` values, which leave `runs`. */
function take(runs: Run[], count: number): Run[] | undefined {
  const taken: Run[] = [];
  for (let missing = count; missing > 0;) {
    const run = runs.at(-1);
    if (!run) return undefined;
    const part = Math.min(missing, run.count);
    if (part > 0) taken.push({ value: run.value, count: part });
    missing -= part;
    run.count -= part;
    if (run.count === 0) runs.pop();
  }
  return taken;
}

/** Each object of a set with its elements (none if it is a whole variable) and values. */
function paired(
  statement: Statement,
  set: DataSet,
  unit: Unit,
): { object: Expression; symbol: FortranSymbol; elements: number[] | undefined; runs: Run[] }[] | undefined {
  const counts = set.values.map(({ repeat }) => (repeat ? evaluateInteger(repeat, unit) : 1));
  const left = set.values.map((value, index) => ({ value, count: counts[index] ?? NaN })).reverse();
  const pairs = [];
  for (const object of set.objects) {
    const symbol = unit.lookup(dataTargets([object]).at(0)?.name ?? '');
    if (!symbol) return undefined;
    if (isSpread(statement, set, symbol)) return [{ object, symbol, elements: undefined, runs: left }];
    const elements = object.kind === 'name' ? undefined : elementsOf(object, symbol, new Map());
    const count = object.kind === 'name' ? elementCount(symbol) : elements?.length;
    const runs = count && !counts.includes(undefined) ? take(left, count) : undefined;
    if (!runs) return undefined;
    pairs.push({ object, symbol, elements, runs });
  }
  return left.length === 0 ? pairs : undefined;
}

/** The variables that a DATA statement fills completely and in order. */
export function fillingsOf(statement: Statement, sets: readonly DataSet[], unit: Unit): Filling[] {
  const fillings = new Map<FortranSymbol, Filling>();
  const filled = new Map<FortranSymbol | undefined, number>();
  for (const set of sets) {
    const pairs = paired(statement, set, unit);
    for (const { name } of pairs ? [] : dataTargets(set.objects)) filled.set(unit.lookup(name), NaN);
    for (const { object, symbol, elements, runs } of pairs ?? []) {
      const filling = fillings.get(symbol) ?? { symbol, objects: new Map<DataSet, Expression[]>(), runs: [] };
      fillings.set(symbol, filling);
      filling.objects.set(set, [...(filling.objects.get(set) ?? []), object]);
      filling.runs = filling.runs.concat(runs);
      const start = filled.get(symbol) ?? 0;
      const isNext = elements ? elements.every((index, offset) => index === start + offset) : start === 0;
      filled.set(symbol, isNext ? start + (elements?.length ?? Infinity) : NaN);
    }
  }
  const isFull = ({ symbol }: Filling): boolean =>
    filled.get(symbol) === Infinity || (filled.get(symbol) ?? NaN) === elementCount(symbol);
  return [...fillings.values()].filter(isFull);
}
