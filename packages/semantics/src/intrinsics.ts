/**
 * The type of an intrinsic function's result. `first` is that of its first argument, `widest` that of its widest one,
 * `part` that of the real part of its first argument; `double` and `doubleComplex` follow DOUBLE PRECISION.
 */
export type ResultRule =
  | 'first'
  | 'widest'
  | 'part'
  | 'integer'
  | 'real'
  | 'double'
  | 'complex'
  | 'doubleComplex'
  | 'logical'
  | 'character'
  | 'unknown';

export interface IntrinsicFunction {
  result: ResultRule;
  /** An inquiry does not read the value of its first argument. `other` covers those that return arrays. */
  behaviour: 'elemental' | 'inquiry' | 'scalar' | 'other';
  /** False for a vendor extension that gfortran knows. */
  standard: boolean;
}

const functions = new Map<string, IntrinsicFunction>();

function add(
  standard: boolean,
  behaviour: IntrinsicFunction['behaviour'],
  names: Partial<Record<ResultRule, string>>,
): void {
  for (const [result, list] of Object.entries(names) as [ResultRule, string][]) {
    for (const name of list.split(' ')) functions.set(name, { result, behaviour, standard });
  }
}

add(true, 'elemental', {
  first:
    'acos acosh adjustl adjustr aint alog alog10 anint asin asinh atan atan2 atanh bessel_j0 bessel_j1 bessel_y0 ' +
    'bessel_y1 ccos cexp clog conjg cos cosh csin csqrt dacos dasin datan datan2 dcos dcosh dexp dint dlog dlog10 ' +
    'dnint dshiftl dshiftr dsin dsinh dsqrt dtan dtanh erf erfc erfc_scaled exp fraction gamma hypot ibclr ibits ' +
    'ibset ishft ishftc log log10 log_gamma merge merge_bits nearest not rrspacing scale set_exponent shifta shiftl ' +
    'shiftr sign dsign isign sin sinh spacing sqrt tan tanh',
  widest: 'amod ddim dim dmod iand idim ieor ior max min mod modulo',
  part: 'abs aimag cabs dabs iabs',
  integer:
    'ceiling exponent floor iachar ichar idint idnint ifix index int leadz len_trim maskl maskr max0 max1 min0 min1 nint ' +
    'popcnt poppar scan trailz verify',
  real: 'amax0 amax1 amin0 amin1 float real sngl',
  double: 'dble dmax1 dmin1 dprod',
  complex: 'cmplx',
  logical: 'bge bgt ble blt btest is_iostat_end is_iostat_eor lge lgt lle llt logical out_of_range',
  character: 'achar char',
});
add(true, 'inquiry', {
  first: 'bit_size epsilon huge tiny new_line',
  integer:
    'digits kind lbound lcobound len maxexponent minexponent precision radix range rank shape size storage_size ' +
    'ubound ucobound coshape',
  logical: 'allocated associated extends_type_of is_contiguous present same_type_as',
});
add(true, 'scalar', {
  first: 'repeat trim',
  widest: 'dot_product',
  integer:
    'command_argument_count image_index num_images selected_char_kind selected_int_kind selected_real_kind team_number',
});
add(true, 'other', {
  first: 'cshift eoshift iall iany iparity maxval minval norm2 pack product reduce reshape spread sum transpose unpack',
  widest: 'matmul',
  integer: 'count failed_images findloc image_status maxloc minloc stopped_images this_image',
  logical: 'all any parity',
  unknown: 'bessel_jn bessel_yn get_team null transfer',
});
add(false, 'elemental', {
  first:
    'acosd algama asind atan2d atand besj0 besj1 besy0 besy1 ccotan cdcos cdexp cdlog cdsin cdsqrt cosd cotan cotand ' +
    'dacosd dacosh dasind dasinh datan2d datand datanh dbesj0 dbesj1 dbesy0 dbesy1 dconjg dcosd dcotan dcotand derf ' +
    'derfc dgamma dlgama dsind dtand lgamma lshift rshift sind tand zcos zcotan zexp zlog zsin zsqrt',
  widest: 'and or xor',
  part: 'cdabs dimag dreal imag imagpart realpart zabs',
  integer: 'lnblnk',
  double: 'dfloat',
  doubleComplex: 'dcmplx',
  logical: 'isnan',
  unknown: 'besjn besyn complex dbesjn dbesyn int2 int8 long short',
});
add(false, 'scalar', {
  integer:
    'access chdir chmod fget fgetc fnum fput fputc fstat getcwd getgid getpid getuid hostnm iargc ierrno irand kill ' +
    'link lstat mclock rename signal stat symlnk system time umask unlink',
  real: 'dtime etime ran rand secnds second',
  logical: 'isatty',
  character: 'ctime fdate ttynam',
  unknown: 'ftell loc malloc mclock8 time8',
});
add(false, 'inquiry', { unknown: 'sizeof' });

export const intrinsicFunctions: ReadonlyMap<string, IntrinsicFunction> = functions;

/** Vendor functions that change an argument. */
export const writingFunctions: ReadonlySet<string> = new Set(
  'dtime etime fget fgetc fstat getcwd hostnm loc lstat stat'.split(' '),
);

/** Where the KIND argument of a conversion stands, counted from 0. */
export const kindPositions: Readonly<Partial<Record<string, number>>> = {
  aint: 1,
  anint: 1,
  ceiling: 1,
  cmplx: 2,
  floor: 1,
  iachar: 1,
  ichar: 1,
  index: 3,
  int: 1,
  len: 1,
  len_trim: 1,
  logical: 1,
  nint: 1,
  real: 1,
  size: 2,
};

/** For each intrinsic subroutine, what it does to each argument in turn: `r` reads it, `w` may set it, `b` does both. */
export const intrinsicSubroutines: ReadonlyMap<string, string> = new Map(
  (
    'abort: alarm:rrw atomic_add:brw atomic_and:brw atomic_cas:bwrrw atomic_define:wrw atomic_or:brw atomic_ref:wrw ' +
    'atomic_xor:brw backtrace: chdir:rw chmod:rrw co_broadcast:brww co_max:brww co_min:brww co_reduce:brrww co_sum:brww ' +
    'cpu_time:w ctime:rw date_and_time:wwww dtime:ww etime:ww event_query:rww execute_command_line:rrbww exit:r fdate:w ' +
    'fget:ww fgetc:rww flush:r fput:rw fputc:rrw free:b fseek:rrrw fstat:rww ftell:rw gerror:w get_command:www ' +
    'get_command_argument:rwww get_environment_variable:rwwwr getarg:rw getcwd:ww getenv:rw getlog:w gmtime:rw ' +
    'hostnm:ww idate:w itime:w kill:rrw link:rrw lstat:rww ltime:rw move_alloc:bbww mvbits:rrrbr perror:r ' +
    'random_init:rr random_number:w random_seed:wrw rename:rrw second:w signal:rrw sleep:r srand:r stat:rww ' +
    'symlnk:rrw system:rw system_clock:www ttynam:rw umask:rw unlink:rw'
  )
    .split(' ')
    .map((entry) => entry.split(':') as [string, string]),
);

/** As in `intrinsicSubroutines`, for an argument that is given by its keyword. */
export function roleOfKeyword(subroutine: string, keyword: string): string {
  const roles = intrinsicSubroutines.get(subroutine) ?? 'b';
  if (subroutine === 'execute_command_line') return { command: 'r', wait: 'r', exitstat: 'b' }[keyword] ?? 'w';
  if (!roles.includes('r')) return roles.includes('b') ? 'b' : 'w';
  if (!/^(?:get_|random_seed)/.test(subroutine)) return keyword === 'stat' || keyword === 'status' ? 'w' : 'b';
  return /^(?:number|name|trim_name|put)$/.test(keyword) ? 'r' : 'w';
}
