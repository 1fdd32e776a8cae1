import {
  alignmentOf,
  bytesOf,
  rootName,
  typeOfSymbol,
  type FortranSymbol,
  type FortranType,
  type StorageArea,
} from '@fortlift/semantics';
import type { Expression } from '@fortlift/syntax';
import {
  constant,
  difference,
  formulaOf,
  formulaText,
  product,
  scaled,
  sum,
  valueOf,
  type Formula,
  type Speller,
} from './formula';

export interface Dimension {
  lower: Formula;
  upper: Formula;
}

/** Where a variable lies in an area of storage, and how it reads it. Plain data. */
export interface Placement {
  type: FortranType;
  /** The bytes in one element. */
  element: number;
  shape: Dimension[];
  /** In bytes, from the start of the area. */
  start: Formula;
  /** The value of `start`. */
  offset: number;
  bytes: number;
}

const ONE = constant(1);

export const extentOf = ({ lower, upper }: Dimension): Formula => sum(difference(upper, lower), ONE);

export const countOf = (shape: readonly Dimension[]): Formula => shape.map(extentOf).reduce(product, ONE);

export const endOf = ({ start, shape, element }: Placement): Formula => sum(start, scaled(countOf(shape), element));

/** How many elements apart two neighbours are in each dimension. */
export function stridesOf(shape: readonly Dimension[]): Formula[] {
  return shape.map((_, index) => countOf(shape.slice(0, index)));
}

export function boundsText(shape: readonly Dimension[], spell: Speller): string {
  const dimensions = shape.map(({ lower, upper }) =>
    valueOf(lower) === 1 ? formulaText(upper, spell) : `${formulaText(lower, spell)}:${formulaText(upper, spell)}`,
  );
  return shape.length > 0 ? `(${dimensions.join(', ')})` : '';
}

/** Whether the variables are all aligned if the area starts `shift` bytes after an address that suits every type. */
export const areAligned = (placements: readonly Placement[], shift = 0): boolean =>
  placements.every(({ type, offset }) => (offset + shift) % (alignmentOf(type) ?? 1) === 0);

export const typeKey = ({ type, element }: Placement): string => `${type.base} ${type.kind} ${element}`;

function dimensionsOf({ bounds, unit }: FortranSymbol): Dimension[] | undefined {
  const shape: Dimension[] = [];
  for (const item of bounds?.node.items ?? []) {
    const [low, high] = item.kind === 'range' ? [item.lower, item.upper] : [undefined, item];
    const [lower, upper] = [low ? formulaOf(low, unit) : ONE, high && formulaOf(high, unit)];
    if (!lower || !upper) return undefined;
    shape.push({ lower, upper });
  }
  return shape;
}

/** How many bytes into its variable an object of an EQUIVALENCE starts, leaving any substring aside. */
function distanceInto(reference: Expression, symbol: FortranSymbol, placement: Placement): Formula {
  const { shape, element } = placement;
  if (reference.kind !== 'apply') return {};
  if (reference.args.at(0)?.kind === 'range') return distanceInto(reference.target, symbol, placement);
  const strides = stridesOf(shape);
  const steps = reference.args
    .slice(0, shape.length)
    .map((subscript, index) =>
      product(difference(formulaOf(subscript, symbol.unit) ?? {}, shape[index].lower), strides[index]),
    );
  return scaled(sum(...steps), element);
}

/** Undefined unless every variable in the area has a known place and size. */
export function placementsOf({ slots }: StorageArea): Map<FortranSymbol, Placement> | undefined {
  const placements = new Map<FortranSymbol, Placement>();
  let next: Formula = {};
  for (const { symbol, offset, bytes, tie } of slots) {
    const type = typeOfSymbol(symbol);
    const [element, shape] = [bytesOf(type), dimensionsOf(symbol)];
    if (!type || !element || !shape || offset === undefined || bytes === undefined) return undefined;
    const placement: Placement = { type, element, shape, start: next, offset, bytes };
    const anchor = tie && symbol.unit.lookup(rootName(tie.other)?.name ?? '');
    const anchored = anchor && placements.get(anchor);
    if (tie && anchor && anchored) {
      const meeting = sum(anchored.start, distanceInto(tie.other, anchor, anchored));
      placement.start = difference(meeting, distanceInto(tie.own, symbol, placement));
    }
    // Padding and substrings make up the rest.
    placement.start = sum(placement.start, constant(offset - valueOf(placement.start)));
    if (!tie) next = endOf(placement);
    placements.set(symbol, placement);
  }
  return placements;
}
