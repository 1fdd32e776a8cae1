import type { Export, Category } from './symbol';
import type { ModuleInterface } from './unit';

/** Libraries whose includes and modules declare nothing but names with a prefix of their own. */
const PREFIXED: [file: RegExp, names: RegExp][] = [
  [/^(?:mpif\.h|mpiof\.h|mpi|mpi_f08)$/, /^p?mpi[a-z]?_/],
  [/^omp_lib(?:\.h|_kinds)?$/, /^(?:omp_|openmp_version$)/],
  [/^openacc(?:_lib\.h)?$/, /^(?:acc_|openacc_version$)/],
  [/^ieee_(?:arithmetic|exceptions|features)$/, /^ieee_/],
  [/^netcdf$/, /^nf90_/],
  [/^netcdf\.inc$/, /^(?:nf_|nc[a-z]{3,6}$)/],
  [/^fftw3\.f$/, /^fftw_/],
];

/** The names that a well-known include or module provides, if it is one. */
export function libraryNames(includeOrModule: string): RegExp | undefined {
  const base = includeOrModule.slice(includeOrModule.lastIndexOf('/') + 1).toLowerCase();
  return PREFIXED.find(([file]) => file.test(base))?.[1];
}

function intrinsicModule(name: string, constants: string, others: string): ModuleInterface {
  const entry = (member: string, category: Category, constant?: number): [string, Export] => {
    const type = category === 'parameter' ? { base: 'integer' as const, kind: 4 } : undefined;
    return [
      member,
      {
        module: name,
        name: member,
        category,
        type,
        shape: [],
        constant,
        attributes: [],
        common: undefined,
        equivalenced: false,
      },
    ];
  };
  const known = constants.split(' ').map((pair) => entry(pair.split('=')[0], 'parameter', Number(pair.split('=')[1])));
  const exports = Object.fromEntries([...known, ...others.split(' ').map((other) => entry(other, 'unknown'))]);
  return { name, exports, privates: {}, overloads: [], opaque: undefined };
}

export const intrinsicModules: ReadonlyMap<string, ModuleInterface> = new Map(
  [
    intrinsicModule(
      'iso_fortran_env',
      'int8=1 int16=2 int32=4 int64=8 real32=4 real64=8 real128=16 input_unit=5 output_unit=6 error_unit=0 ' +
        'iostat_end=-1 iostat_eor=-2 character_storage_size=8 file_storage_size=8',
      'atomic_int_kind atomic_logical_kind character_kinds compiler_options compiler_version current_team event_type ' +
        'initial_team integer_kinds iostat_inquire_internal_unit lock_type logical_kinds numeric_storage_size ' +
        'parent_team real_kinds stat_failed_image stat_locked stat_locked_other_image stat_stopped_image ' +
        'stat_unlocked stat_unlocked_failed_image team_type',
    ),
    intrinsicModule(
      'iso_c_binding',
      'c_signed_char=1 c_short=2 c_int=4 c_long_long=8 c_int8_t=1 c_int16_t=2 c_int32_t=4 c_int64_t=8 c_float=4 ' +
        'c_double=8 c_float_complex=4 c_double_complex=8 c_bool=1 c_char=1',
      'c_long c_size_t c_intptr_t c_intmax_t c_ptrdiff_t c_long_double c_long_double_complex c_float128 ' +
        'c_float128_complex c_int128_t c_int_least128_t c_int_fast128_t c_int_least8_t c_int_least16_t c_int_least32_t c_int_least64_t c_int_fast8_t ' +
        'c_int_fast16_t c_int_fast32_t c_int_fast64_t c_null_char c_alert c_backspace c_form_feed c_new_line ' +
        'c_carriage_return c_horizontal_tab c_vertical_tab c_ptr c_funptr c_null_ptr c_null_funptr c_associated ' +
        'c_f_pointer c_f_procpointer c_funloc c_loc c_sizeof',
    ),
  ].map((module) => [module.name, module]),
);
