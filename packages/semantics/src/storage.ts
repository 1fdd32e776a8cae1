import type { Expression } from '@fortlift/syntax';
import { elementCount, evaluateInteger, shapeOf } from './constants';
import { rootName } from './references';
import type { FortranSymbol } from './scope/symbol';
import type { Unit } from './scope/unit';
import { bytesOf } from './types';
import { typeOfSymbol } from './typing';

/** Where a variable lies in a stretch of storage, in bytes. Undefined where that is not a known constant. */
export interface Slot {
  symbol: FortranSymbol;
  offset: number | undefined;
  bytes: number | undefined;
}

/** A COMMON block as one unit sees it, or a set of locals that EQUIVALENCE ties together. */
export interface StorageArea {
  /** The block's name, '' for blank COMMON; undefined for locals. */
  common: string | undefined;
  /** The members of the block in order, then what is equivalenced to them. */
  slots: Slot[];
}

export function sizeOf(symbol: FortranSymbol): number | undefined {
  const element = bytesOf(typeOfSymbol(symbol));
  const count = elementCount(symbol);
  return element === undefined || count === undefined ? undefined : element * count;
}

/** The place of an array element in storage order, from 0. A single subscript counts through all dimensions. */
export function elementIndex(symbol: FortranSymbol, subscripts: readonly (number | undefined)[]): number | undefined {
  const shape = shapeOf(symbol);
  let index = 0;
  let stride: number | undefined = 1;
  for (const [dimension, subscript] of subscripts.entries()) {
    const { lower, upper } = shape.at(dimension) ?? {};
    if (subscript === undefined || lower === undefined || stride === undefined) return undefined;
    index += (subscript - lower) * stride;
    stride = upper === undefined ? undefined : stride * (upper - lower + 1);
  }
  return index;
}

/** How many bytes into its variable an element or substring with constant subscripts starts. */
export function byteOffset(reference: Expression, unit: Unit): number | undefined {
  if (reference.kind === 'name') return 0;
  const symbol = unit.lookup(rootName(reference)?.name ?? '');
  if (reference.kind !== 'apply' || !symbol) return undefined;
  const base = byteOffset(reference.target, unit);
  const first = reference.args.at(0);
  if (first?.kind === 'range') {
    const lower = first.lower ? evaluateInteger(first.lower, unit) : 1;
    return base === undefined || lower === undefined ? undefined : base + lower - 1;
  }
  const index = elementIndex(
    symbol,
    reference.args.map((arg) => evaluateInteger(arg, unit)),
  );
  const element = index === 0 ? 0 : bytesOf(typeOfSymbol(symbol));
  return index === undefined || element === undefined ? undefined : index * element;
}

/** Members are aligned to their own size, as gfortran and flang do by default. */
function layOut(members: readonly FortranSymbol[]): Slot[] {
  let next: number | undefined = 0;
  return members.map((symbol) => {
    const type = typeOfSymbol(symbol);
    const alignment = type?.kind === 10 ? 16 : type?.kind;
    const offset =
      next === 0 ? 0 : next === undefined || !alignment ? undefined : Math.ceil(next / alignment) * alignment;
    const bytes = sizeOf(symbol);
    next = offset === undefined || bytes === undefined ? undefined : offset + bytes;
    return { symbol, offset, bytes };
  });
}

type Ties = Map<FortranSymbol, { other: FortranSymbol; distance: number | undefined }[]>;

function tiesOf(unit: Unit): Ties {
  const ties: Ties = new Map();
  const tie = (from: FortranSymbol, other: FortranSymbol, distance: number | undefined): void => {
    const known = ties.get(from) ?? [];
    known.push({ other, distance });
    ties.set(from, known);
  };
  for (const { node } of unit.statements) {
    for (const set of node.kind === 'equivalence' ? node.sets : []) {
      const [first, ...others] = set.items.map((item) => ({
        symbol: unit.lookup(rootName(item)?.name ?? ''),
        at: byteOffset(item, unit),
      }));
      for (const { symbol, at } of others) {
        if (!symbol || !first.symbol) continue;
        const distance = at === undefined || first.at === undefined ? undefined : first.at - at;
        tie(first.symbol, symbol, distance);
        tie(symbol, first.symbol, distance === undefined ? undefined : -distance);
      }
    }
  }
  return ties;
}

/** Every COMMON block of the unit, then every set of equivalenced locals, whose lowest offset is 0. */
export function storageOf(unit: Unit): StorageArea[] {
  const ties = tiesOf(unit);
  const placed = new Set<FortranSymbol>();
  const withTied = (slots: Slot[]): Slot[] => {
    for (const { symbol } of slots) placed.add(symbol);
    for (const { symbol, offset } of slots) {
      for (const { other, distance } of ties.get(symbol) ?? []) {
        if (placed.has(other)) continue;
        placed.add(other);
        slots.push({
          symbol: other,
          offset: offset === undefined || distance === undefined ? undefined : offset + distance,
          bytes: sizeOf(other),
        });
      }
    }
    return slots;
  };
  const areas: StorageArea[] = [...unit.scope.commons.values()].map((block) => ({
    common: block.name,
    slots: withTied(layOut(block.members)),
  }));
  for (const symbol of ties.keys()) {
    if (placed.has(symbol)) continue;
    const slots = withTied(layOut([symbol]));
    const lowest = slots.reduce((least, { offset }) => Math.min(least, offset ?? 0), 0);
    for (const slot of slots) if (slot.offset !== undefined) slot.offset -= lowest;
    areas.push({ common: undefined, slots });
  }
  return areas;
}
