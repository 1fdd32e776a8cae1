import type { Random } from './random';

export type NumericType = 'integer' | 'real' | 'double';
export type Type = NumericType | 'logical' | 'character';
export const NUMERIC_TYPES: readonly NumericType[] = ['integer', 'real', 'double'];

export interface Bound {
  low: number;
  extent: number;
}

export interface Variable {
  name: string;
  type: Type;
  bounds: Bound[];
  readOnly?: boolean;
  /** Other names reach its storage, so passing it could make an alias. */
  shared?: boolean;
  /** Declared with `*` for its bound or length. */
  assumed?: boolean;
}

export const CHARACTER_LENGTH = 6;

export function vector(extent: number, low = 1): Bound[] {
  return [{ low, extent }];
}

export function sizeOf(bounds: Bound[]): number {
  return bounds.reduce((size, bound) => size * bound.extent, 1);
}

export function declarator({ name, bounds, assumed }: Variable): string {
  const ranges = bounds.map(({ low, extent }) => (low === 1 ? `${extent}` : `${low}:${low + extent - 1}`));
  return bounds.length ? `${name}(${assumed ? '*' : ranges.join(',')})` : name;
}

/** The element at a zero-based offset in storage order; for a scalar, its name. */
export function elementAt({ name, bounds }: Variable, offset: number): string {
  const subscripts = bounds.map(
    ({ low, extent }, n) => low + (Math.floor(offset / sizeOf(bounds.slice(0, n))) % extent),
  );
  return bounds.length ? `${name}(${subscripts.join(',')})` : name;
}

export function elements(variable: Variable): string[] {
  return Array.from({ length: sizeOf(variable.bounds) }, (_, offset) => elementAt(variable, offset));
}

/** Some shape with that many elements. */
export function shapeOf(random: Random, size: number): Bound[] {
  if (size === 1) return [];
  const low = random.pick([1, 1, 1, 0, -2]);
  return size % 2 === 0 && size > 2 && random.chance(40) ? [...vector(2), ...vector(size / 2, low)] : vector(size, low);
}

const STRINGS = ['ABC', 'a b c', "IT''S", 'GO TO 10', 'x!y&z', 'END;"Q"', '1.EQ.2', '  lead', 'REAL*8 D1'];

/** Unsigned, and below 100. Most real values are inexact in binary, so that a change of kind shows. */
export function literal(random: Random, type: Type): string {
  const whole = random.int(0, 30);
  const fraction = random.int(1, 99);
  switch (type) {
    case 'integer':
      return `${whole}`;
    case 'real':
      return random.pick([`${whole}.${fraction}`, `${whole}.`, `.${fraction}`, `${fraction}E-1`, `${whole}.1E0`]);
    case 'double':
      return random.pick([`${whole}.${fraction}D0`, `${whole}.D0`, `${fraction}D-1`, `.${fraction}D+1`]);
    case 'logical':
      return random.pick(['.TRUE.', '.FALSE.']);
    case 'character':
      return `'${random.pick(STRINGS)}'`;
  }
}

export function dataStatement(random: Random, variable: Variable): string {
  const size = sizeOf(variable.bounds);
  const value = (): string => literal(random, variable.type);
  const values = (count: number): string => Array.from({ length: count }, value).join(', ');
  return random.oneOf(
    () => `DATA ${variable.name} /${values(size)}/`,
    size > 1 && ((): string => `DATA ${variable.name} /${value()}, ${size - 1}*${value()}/`),
    size > 1 && ((): string => `DATA ${random.shuffled(elements(variable)).join(', ')} /${values(size)}/`),
  );
}
