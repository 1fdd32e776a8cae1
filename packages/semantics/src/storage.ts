import type { Expression } from '@fortlift/syntax';
import { elementCount, evaluateInteger, shapeOf } from './constants';
import { addTo } from './collections';
import { rootName } from './references';
import type { FortranSymbol } from './scope/symbol';
import type { Unit } from './scope/unit';
import { bytesOf, type FortranType } from './types';
import { typeOfSymbol } from './typing';

/** Where a variable lies in a stretch of storage, in bytes. Undefined where that is not a known constant. */
export interface Slot {
  symbol: FortranSymbol;
  offset: number | undefined;
  bytes: number | undefined;
  /** For what EQUIVALENCE puts here: a reference to it, and one to an earlier slot's variable, that start together. */
  tie?: { own: Expression; other: Expression };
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

/** What the address of a variable of this type is a multiple of, as gfortran and flang lay out COMMON by default. */
export function alignmentOf(type: FortranType | undefined): number | undefined {
  return type?.kind === 10 ? 16 : type?.kind;
}

type Ties = Map<FortranSymbol, { symbol: FortranSymbol; own: Expression; other: Expression }[]>;

function tiesOf(unit: Unit): Ties {
  const ties: Ties = new Map();
  const tie = (other: Expression, own: Expression): void => {
    const [from, symbol] = [other, own].map((item) => unit.lookup(rootName(item)?.name ?? ''));
    if (from && symbol) addTo(ties, from, { symbol, own, other });
  };
  for (const { node } of unit.scope.specification) {
    for (const { items } of node.kind === 'equivalence' ? node.sets : []) {
      for (const item of items.slice(1)) {
        tie(items[0], item);
        tie(item, items[0]);
      }
    }
  }
  return ties;
}

/** A variable at offset 0, then all that EQUIVALENCE ties to it and that is not placed yet. */
function segmentOf(first: FortranSymbol, ties: Ties, placed: Set<FortranSymbol>): Slot[] {
  const slots: Slot[] = [{ symbol: first, offset: 0, bytes: sizeOf(first) }];
  placed.add(first);
  for (const { symbol: from, offset } of slots) {
    for (const { symbol, own, other } of ties.get(from) ?? []) {
      if (placed.has(symbol)) continue;
      placed.add(symbol);
      const [there, here] = [byteOffset(other, first.unit), byteOffset(own, first.unit)];
      const isKnown = offset !== undefined && there !== undefined && here !== undefined;
      slots.push({
        symbol,
        offset: isKnown ? offset + there - here : undefined,
        bytes: sizeOf(symbol),
        tie: { own, other },
      });
    }
  }
  return slots;
}

/**
 * Where gfortran puts a segment that could start at `next`. It pads once for each variable that would be misaligned
 * there, so a member with an EQUIVALENCE may lie further on than the same member without.
 */
function alignedStart(segment: readonly Slot[], next: number): number | undefined {
  const inOrder = segment.toSorted((a, b) => (a.offset ?? 0) - (b.offset ?? 0) || (a.bytes ?? 0) - (b.bytes ?? 0));
  let padding = 0;
  for (const { symbol, offset = 0 } of inOrder) {
    const at = next + offset;
    if (at === 0) continue;
    const alignment = alignmentOf(typeOfSymbol(symbol));
    if (alignment === undefined) return undefined;
    if (at % alignment !== 0) padding += alignment - ((((at + padding) % alignment) + alignment) % alignment);
  }
  return next + padding;
}

function shifted(segment: Slot[], by: number | undefined): Slot[] {
  for (const slot of segment)
    slot.offset = by === undefined || slot.offset === undefined ? undefined : slot.offset + by;
  return segment;
}

function layOut(members: readonly FortranSymbol[], ties: Ties, placed: Set<FortranSymbol>, isPacked: boolean): Slot[] {
  for (const member of members) placed.add(member);
  let next: number | undefined = 0;
  const segments = members.map((member) => {
    const segment = segmentOf(member, ties, placed);
    const [{ offset, bytes }] = shifted(segment, next === undefined || isPacked ? next : alignedStart(segment, next));
    next = offset === undefined || bytes === undefined ? undefined : offset + bytes;
    return segment;
  });
  return [...segments.map(([member]) => member), ...segments.flatMap((segment) => segment.slice(1))];
}

/** Every COMMON block of the unit, then every set of equivalenced locals, whose lowest offset is 0. */
export function storageOf(unit: Unit): StorageArea[] {
  const ties = tiesOf(unit);
  const placed = new Set<FortranSymbol>();
  const areas: StorageArea[] = [...unit.scope.commons.values()].map(({ name, members }) => ({
    common: name,
    slots: layOut(members, ties, placed, unit.flags.packedCommons ?? false),
  }));
  for (const symbol of ties.keys()) {
    if (placed.has(symbol)) continue;
    const slots = segmentOf(symbol, ties, placed);
    const lowest = slots.reduce((least, { offset }) => Math.min(least, offset ?? 0), 0);
    areas.push({ common: undefined, slots: shifted(slots, -lowest) });
  }
  return areas;
}
