import { withoutBreaks, type Expression } from '@fortlift/syntax';
import { once } from '../collections';
import type { CallSite } from '../flow/accesses';
import { actionOf } from '../flow/constructs';
import { isRecursive, isSaved } from '../lifetime/duration';
import { isVariable, rootName, withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { byteOffset, storageOf } from '../storage';

/**
 * Storage that more than one name may reach: `module%name`, `unit%name`, or `/block/` with a range of bytes such as
 * `@8:16` where that is known. `module%` stands for all of a module's variables that may overlap. '' is no cell.
 */
export type Cell = string;

/** Where COMMON and EQUIVALENCE put the variables of a unit. */
const laidOut = once((unit: Unit) => {
  const cells = new Map<FortranSymbol, Cell>();
  for (const { common, slots } of storageOf(unit)) {
    const area = common === undefined ? `${unit.key}%${slots[0].symbol.name}` : `/${common}/`;
    for (const { symbol, offset, bytes } of slots) {
      // An array of one element is a window on all that follows.
      const end = symbol.rank > 0 && (bytes ?? 0) <= 8 ? '' : (offset ?? NaN) + (bytes ?? NaN) || '';
      cells.set(symbol, `${area}@${offset ?? 0}:${end}`);
    }
  }
  return cells;
});

/** What each pointer is first pointed at by the unit's own code. */
const pointees = once((unit: Unit) => {
  const targets = new Map<FortranSymbol | undefined, FortranSymbol | undefined>();
  for (const { node } of unit.scope.execution.toReversed()) {
    const action = actionOf(node);
    if (action.kind !== 'pointerAssignment') continue;
    const [pointer, target] = [action.target, action.value].map((side) => unit.lookup(rootName(side)?.name ?? ''));
    if (target?.category === 'variable' && (target.imported ?? !target.has('pointer'))) targets.set(pointer, target);
  }
  return targets;
});

function holderOf(symbol: FortranSymbol): FortranSymbol {
  return (symbol.has('pointer') && !symbol.imported && pointees(symbol.unit).get(symbol)) || symbol;
}

export function cellOf(variable: FortranSymbol): Cell {
  const symbol = holderOf(variable);
  const { unit, imported, name } = symbol;
  if (symbol.category !== 'variable') return '';
  if (imported ?? (unit.kind === 'module' || unit.kind === 'submodule')) {
    const { common, equivalenced, attributes } = imported ?? symbol;
    if (common !== undefined) return `/${common}/`;
    const mayOverlap = equivalenced || attributes.includes('target') || attributes.includes('pointer');
    return `${imported?.module ?? unit.name}%${mayOverlap ? '' : (imported?.name ?? name)}`;
  }
  if (symbol.common !== undefined || symbol.equivalenced) return laidOut(unit).get(symbol) ?? '';
  const isReached = unit.children.length > 0 || (isRecursive(unit) && isSaved(symbol));
  return isReached ? `${unit.key}%${name}` : '';
}

export const areaOfCell = (cell: Cell): string => cell.split('@')[0];

export function doCellsOverlap(first: Cell, second: Cell): boolean {
  if (!first || areaOfCell(first) !== areaOfCell(second)) return false;
  const [[from, to], [otherFrom, otherTo]] = [first, second].map((cell) => {
    const [start, end] = (cell.split('@').at(1) ?? ':').split(':');
    return [Number(start), end ? Number(end) : Infinity];
  });
  return from < otherTo && otherFrom < to;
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
    if (holderOf(first) !== holderOf(second) && !(isTied && doCellsOverlap(cellOf(first), cellOf(second))))
      return false;
    const [left, right] = [values[one], values[other]];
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
