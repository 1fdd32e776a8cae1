import { withoutBreaks, type Expression } from '@fortlift/syntax';
import { once } from '../collections';
import { elementCount } from '../constants';
import type { CallSite } from '../flow/accesses';
import { actionOf } from '../flow/constructs';
import { isRecursive, isSaved } from '../lifetime/duration';
import { isVariable, meaningOf, rootName, withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { byteOffset, storageOf } from '../storage';
import { bytesOf } from '../types';
import { typeOf } from '../typing';

/** Bytes that more than one name may reach. Plain data. */
export interface Cell {
  /** `/block/`, `module%name` or `unit%name`. */
  area: string;
  from: number;
  /** Undefined where it may run to the end of the area. */
  to: number | undefined;
}

export const keyOfCell = ({ area, from, to }: Cell): string => `${area} ${from} ${to}`;

export function doCellsOverlap(first: Cell | undefined, second: Cell | undefined): boolean {
  if (!first || first.area !== second?.area) return false;
  return first.from < (second.to ?? Infinity) && second.from < (first.to ?? Infinity);
}

/** The place of a cell whose area lies at `outer`. */
export function within(outer: Cell, { from, to }: Omit<Cell, 'area'>): Cell {
  return { area: outer.area, from: outer.from + from, to: to === undefined ? outer.to : outer.from + to };
}

const isModule = ({ kind }: Unit): boolean => kind === 'module' || kind === 'submodule';
const areaOfName = ({ unit, name, imported }: FortranSymbol): string =>
  imported ? `${imported.module}%${imported.name}` : `${isModule(unit) ? unit.name : unit.key}%${name}`;

/** Where COMMON and EQUIVALENCE put the variables of a unit. */
const laidOut = once((unit: Unit) => {
  const cells = new Map<FortranSymbol, Cell>();
  for (const { common, slots } of storageOf(unit)) {
    const area = common === undefined ? `${areaOfName(slots[0].symbol)}%` : `/${common}/`;
    for (const { symbol, offset, bytes } of slots) {
      // An array of one element is a window on all that follows.
      const isClosed = offset !== undefined && bytes !== undefined && (symbol.rank === 0 || elementCount(symbol) !== 1);
      cells.set(symbol, { area, from: offset ?? 0, to: isClosed ? offset + bytes : undefined });
    }
  }
  return cells;
});

/** What each pointer of a unit is first pointed at, by its declaration or by the unit's own code. */
const pointees = once((unit: Unit) => {
  const targets = new Map<FortranSymbol | undefined, Expression>();
  for (const symbol of unit.scope.symbols.values())
    if (symbol.has('pointer') && symbol.value) targets.set(symbol, symbol.value.node);
  for (const { node } of unit.scope.execution.toReversed()) {
    const action = actionOf(node);
    if (action.kind === 'pointerAssignment')
      targets.set(unit.lookup(rootName(action.target)?.name ?? ''), action.value);
  }
  return targets;
});

/** The variable that a pointer is a view of, with the part of it that is meant. Else the variable itself. */
function viewed(symbol: FortranSymbol): { holder: FortranSymbol; part?: Expression } {
  const part = symbol.has('pointer') && !symbol.imported ? pointees(symbol.unit).get(symbol) : undefined;
  const holder = part && symbol.unit.lookup(rootName(part)?.name ?? '');
  return holder?.category === 'variable' ? { holder, part } : { holder: symbol };
}

/** Where an element with constant subscripts lies in its array. */
function elementOf(reference: Expression | undefined, unit: Unit): Omit<Cell, 'area'> | undefined {
  if (reference?.kind !== 'apply' || meaningOf(reference, unit) !== 'element') return undefined;
  const [from, bytes] = [byteOffset(reference, unit), bytesOf(typeOf(reference, unit))];
  return from === undefined || bytes === undefined ? undefined : { from, to: from + bytes };
}

function wholeCell(symbol: FortranSymbol): Cell | undefined {
  const { unit, imported } = symbol;
  if (!imported && (symbol.common !== undefined || symbol.equivalenced)) return laidOut(unit).get(symbol);
  const isShared = imported !== undefined || isModule(unit) || unit.children.length > 0;
  const isReached = isShared || (isRecursive(unit) && isSaved(symbol));
  return isReached ? { area: areaOfName(symbol), from: 0, to: undefined } : undefined;
}

/** The cell of a variable, or of one element of it. Undefined where no other procedure has a name for it. */
export function cellOf(symbol: FortranSymbol, reference?: Expression, unit = symbol.unit): Cell | undefined {
  const { holder, part } = viewed(symbol);
  const whole = holder.category === 'variable' ? wholeCell(holder) : undefined;
  const element = whole && (part ? elementOf(part, symbol.unit) : elementOf(reference, unit));
  return element ? within(whole, element) : whole;
}

/** For the variables of a module that lie in other storage: the area that their users know, and where that is. */
export function placesIn(unit: Unit): [area: string, Cell][] {
  return [...(isModule(unit) ? unit.scope.symbols.values() : [])].flatMap((symbol): [string, Cell][] => {
    const cell = symbol.imported ? undefined : cellOf(symbol);
    return cell && cell.area !== areaOfName(symbol) ? [[areaOfName(symbol), cell]] : [];
  });
}

/**
 * The arguments of a call that it shows to overlap, as pairs of positions: they start at one place, or one is a whole
 * variable in which the other lies. Two parts of an array that start at different places are taken to be apart.
 */
export function overlapsIn({ statement, node }: CallSite, unit: Unit): number[] | undefined {
  const values = node.args.map(withoutKeyword);
  const symbols = values.map((value) => unit.lookup(rootName(value)?.name ?? ''));
  const textOf = ({ start, end }: Expression): string =>
    withoutBreaks(statement.text.slice(start, end)).replace(/\s/g, '').toLowerCase();
  const overlap = (one: number, other: number, first: FortranSymbol, second: FortranSymbol): boolean => {
    const isTied = first.equivalenced && second.equivalenced && !first.imported;
    if (viewed(first).holder !== viewed(second).holder && !(isTied && doCellsOverlap(cellOf(first), cellOf(second))))
      return false;
    const [left, right] = [values[one], values[other]];
    const [here, there] = [first, second].map((symbol) => elementOf(viewed(symbol).part, symbol.unit));
    if (here && there) return here.from === there.from;
    if (!isVariable(left, unit) || !isVariable(right, unit)) return false;
    if (left.kind === 'name' || right.kind === 'name') return true;
    return (
      first === second &&
      (textOf(left) === textOf(right) || (byteOffset(left, unit) ?? NaN) === byteOffset(right, unit))
    );
  };
  const pairs: number[] = [];
  symbols.forEach((first, one) => {
    for (let other = one + 1; first && other < symbols.length; other++) {
      const second = symbols[other];
      if (second && overlap(one, other, first, second)) pairs.push(one, other);
    }
  });
  return pairs.length > 0 ? pairs : undefined;
}
