import { intrinsicFunctions } from '@fortlift/semantics';

/** The type that a specific function's arguments have. `any` is for those that take several. */
export type Takes = 'integer' | 'real' | 'double' | 'complex' | 'doubleComplex' | 'any';

export interface Specific {
  generic: string;
  takes: Takes;
  /** A conversion that the generic's result needs. */
  then?: 'int' | 'real';
  /** Whether the generic needs to be told the kind of DOUBLE PRECISION. */
  isDouble?: boolean;
}

const table = new Map<string, Specific>();

/** Each name is `specific:generic`, or a generic name that the specific has `prefix` before. */
function add(takes: Takes, prefix: string, names: string, more: Partial<Specific> = {}): void {
  for (const entry of names.split(' ')) {
    const [first, generic] = entry.split(':') as [string, string?];
    table.set(generic ? first : prefix + first, { generic: generic ?? first, takes, ...more });
  }
}

add('integer', 'i', 'abs dim sign max0:max min0:min');
add('integer', '', 'amax0:max amin0:min', { then: 'real' });
add('real', 'a', 'log log10 mod amax1:max amin1:min algama:log_gamma');
add('real', '', 'max1:max min1:min', { then: 'int' });
add(
  'double',
  'd',
  'abs acos acosh asin asinh atan atan2 atanh cos cosh dim erf erfc exp gamma log log10 mod sign sin sinh sqrt tan tanh ' +
    'dint:aint dnint:anint idnint:nint dmax1:max dmin1:min dlgama:log_gamma ' +
    'dbesj0:bessel_j0 dbesj1:bessel_j1 dbesjn:bessel_jn dbesy0:bessel_y0 dbesy1:bessel_y1 dbesyn:bessel_yn',
);
add('complex', 'c', 'abs cos exp log sin sqrt');
add('doubleComplex', 'cd', 'abs cos exp log sin sqrt dconjg:conjg dimag:aimag');
add('doubleComplex', 'z', 'abs cos exp log sin sqrt');
add(
  'any',
  '',
  'float:real sngl:real ifix:int idint:int imag:aimag imagpart:aimag realpart:real lgamma:log_gamma lnblnk:len_trim ' +
    'besj0:bessel_j0 besj1:bessel_j1 besjn:bessel_jn besy0:bessel_y0 besy1:bessel_y1 besyn:bessel_yn ' +
    'lshift:shiftl rshift:shifta iargc:command_argument_count',
);
add('any', '', 'dfloat:real dreal:real dcmplx:cmplx', { isDouble: true });

export const specifics: ReadonlyMap<string, Specific> = table;

/** These take integers or logicals; only the first have a function in the standard. */
export const bitwise: ReadonlyMap<string, string> = new Map([
  ['and', 'iand'],
  ['or', 'ior'],
  ['xor', 'ieor'],
]);

/** Conversions to an integer of so many bytes. */
export const sizedIntegers: ReadonlyMap<string, number> = new Map([
  ['int2', 2],
  ['short', 2],
  ['long', 4],
  ['int8', 8],
]);

/** Generic functions whose arguments must agree in kind, though compilers widen the narrower. */
export const sameKinds: ReadonlySet<string> = new Set(['max', 'min', 'mod', 'modulo', 'dim']);

export const standardSubroutines: ReadonlySet<string> = new Set(
  (
    'atomic_add atomic_and atomic_cas atomic_define atomic_or atomic_ref atomic_xor co_broadcast co_max co_min co_reduce ' +
    'co_sum cpu_time date_and_time event_query execute_command_line get_command get_command_argument ' +
    'get_environment_variable move_alloc mvbits random_init random_number random_seed system_clock'
  ).split(' '),
);

/** Whether it is a vendor's function that has no standard form. */
export function staysVendor(name: string): boolean {
  const hasStandardForm = specifics.has(name) || bitwise.has(name) || sizedIntegers.has(name);
  return intrinsicFunctions.get(name)?.standard === false && !hasStandardForm;
}
