import type { BuildFlags } from '@fortlift/syntax';

export type BaseType = 'integer' | 'real' | 'complex' | 'logical' | 'character' | 'derived' | 'hollerith' | 'boz';

/** Plain data, so that summaries can hold it. */
export interface FortranType {
  base: BaseType;
  /** Bytes, of each part for a complex. Undefined where it is not known, or depends on the configuration. */
  kind: number | undefined;
  /** Of a character or Hollerith value: `'*'` if assumed, undefined if not a known constant. */
  length?: number | '*';
  /** Of a derived type. */
  name?: string;
}

export function defaultType(base: BaseType, flags: BuildFlags): FortranType {
  if (base === 'character') return { base, kind: 1, length: 1 };
  if (base === 'real' || base === 'complex') return { base, kind: flags.realBytes };
  return { base, kind: base === 'integer' || base === 'logical' ? flags.integerBytes : undefined };
}

/** The type that a name has where no IMPLICIT statement says otherwise. */
export const baseByLetter = (name: string): 'integer' | 'real' => (/^[i-n]/.test(name) ? 'integer' : 'real');

/** A type whose kind is written out, as the flags change it. */
export function promoted(type: FortranType, { promotions }: BuildFlags): FortranType {
  const kind = promotions?.[`${type.base === 'complex' ? 'real' : type.base}:${type.kind}`];
  return kind ? { ...type, kind } : type;
}

/** Whether two types are known to have the same base and kind. Lengths do not count. */
export function sameType(first: FortranType | undefined, second: FortranType | undefined): boolean {
  if (!first || !second || first.base !== second.base) return false;
  return first.base === 'derived' ? first.name === second.name : first.kind !== undefined && first.kind === second.kind;
}

/** The bytes that one element takes. */
export function bytesOf(type: FortranType | undefined): number | undefined {
  if (type?.base === 'character' || type?.base === 'hollerith')
    return typeof type.length === 'number' ? type.length : undefined;
  if (type?.kind === undefined) return undefined;
  const bytes = type.kind === 10 ? 16 : type.kind;
  return type.base === 'complex' ? 2 * bytes : bytes;
}

/** A type as a declaration spells it, with a plain number for a kind that is not the default one. */
export function spellType(type: FortranType, flags: BuildFlags): string {
  if (type.base === 'derived') return `type(${type.name ?? '*'})`;
  if (type.base === 'character') return `character(len=${type.length ?? '*'})`;
  const isDefault = type.kind === undefined || type.kind === defaultType(type.base, flags).kind;
  return isDefault ? type.base : `${type.base}(${type.kind})`;
}
