import { newStatement } from '../items';
import { parseStatement } from '.';

function parse(text: string, unitExpected = false) {
  const statement = newStatement(text, 'free', 'a.f90', 1, 1);
  parseStatement(statement, { unitExpected, backslash: false });
  return statement;
}

/** By the kind of node that they give. Statements are divided by a bar or a line break. */
const valid = {
  assignment: `x = 1 | do 10 i = 1.5 | if(i) = 2 | real x = 3 | format(i) = 1 | end = 0 | a(i)(1:2) = 'x' | a%b(1)%c = 2
    x[1] = y[2,3]%z | call = 1 | a(:) = b(::2) | f() = 1 | r.f.g = s.h | data(1) = 2 | a$b = c_d | read(1) = 2
    x = 1.eq.2 | x = 1.e5 + .5d-3 - 1q0 + 1._dp + 2_8 | x = (1., -2.) | x = (a, b) | x = a**-b*-c | x = .not..not.a
    x = a.myop.b | x = .inv.a | x = 'it''s' // "a""b" | x = 'abc'(1:2) | x = ucs4_'a' | x = 1_'a' | x = .true._1
    x = z'ff' + 'ff'x + o"17" + b'1' | x = 4ha,b) | x = [integer :: ] | x = (/ (i, i = 1, 9, 2) /) | x = (/ a/b /)
    x = [character(len=3) :: 'a'] | x = [real(8) :: 1, 2] | x = t(k=4)(1, 2) | x = z%re | x = a <> b | x = %loc(y)
    x = a[1, stat=s] | x = f(a, dim=1) | x = [(a(i), b(i), i = 1, n)] | x = [t :: t(1)] | x = a(i)[j]%b(:)
    x = (/ 1 /) // a | where = 1 | type%x = 1 | x = [((i*j, i = 1, 2), j = 1, 2)] | x = a == b .neqv. c >= d`,
  pointerAssignment: 'p => q | p(1:) => q | p(1:2, 1:n) => q | a%p => null()',
  call: `call s | call s() | call s(*10, &20, $30) | call s(%val(i), %ref(c)) | call a%b(1)%c(x) | call s(a=1)
    call k<<<grid, block, 0, stream>>>(a) | call k<<<dim3(1,2,1), 32>>>(a) | call s(3habc) | call a[1]%b
    call s(a(1:n:2), (/1/)) | call s(a, , b) | call s(a,) | call k<<<*, *>>>`,
  if: `if (a) x = 1 | if (a) go to 10 | if (a) call s | if (a) then = 1 | if (a) if (x) 1, 2, 3 | if (a) stop
    if (a) where (m) b = 1 | if (a) error stop | if (a) end file 5 | if (a) type *, x | if (a) cycle outer`,
  ifThen: 'if (a) then | name: if (a) then',
  elseIf: 'else if (a) then | elseif (a) then name',
  else: 'else | else name',
  arithmeticIf: 'if (x - 1) 10, 20, 30',
  do: `do | do 10 i = 1, n | do 10, i = 1, n, 2 | do10e1=1,2 | do while (a) | do 10 while (a) | do 10, while (a)
    do, i = 1, 2 | outer: do | do 10 | do concurrent (i = 1:n, j = 1:m:2, a(i) > 0) | do concurrent (integer :: i = 1:n)
    do concurrent (i = 1:n) local(a) local_init(b) shared(c) default(none) | do concurrent (i = 1:n) reduce(+:s)
    do whilex = 1, 2 | do 10 x = 1.0, 2.0, 0.1`,
  goto: 'go to 10 | goto 1 0',
  computedGoto: 'go to (1, 2), i | go to (1, 2) i + 1',
  assignedGoto: 'go to i | go to i, (1, 2) | go to i (1)',
  assign: 'assign 10 to i',
  continue: 'continue',
  return: 'return | return 1 | return i + 1',
  stop: "stop | stop 1 | stop 'a' | stop i, quiet=.true. | stop, quiet=q",
  errorStop: "error stop | error stop 'a'",
  pause: "pause | pause 12 | pause 'a'",
  exit: 'exit | exit outer',
  cycle: 'cycle',
  where: 'where (a > 0) a = 1',
  whereConstruct: 'where (a > 0) | w: where (a)',
  elseWhere: 'elsewhere | else where (a) w',
  forall: 'forall (i = 1:n) a(i) = 0 | forall (i = 1:n, j = 1:n, i /= j) | forall (i = 1:n) p(i)%q => r',
  selectCase: 'select case (i) | s: selectcase (c(1:1))',
  selectType: 'select type (x) | select type (p => x%y)',
  selectRank: 'select rank (x)',
  case: `case (1) | case (:0, 2:3, 9:) | case default | case ('a') s | type is (integer) | type is (real(8))
    type is (character(len=*)) | type is (t(k=4)) | class is (t) | class default | rank (2) | rank (*) | rank default`,
  associate: 'associate (a => b, c => d + 1)',
  block: 'block | b: block',
  critical: 'critical | critical (stat=s)',
  changeTeam: 'change team (t) | change team (t, a[*] => b, stat=s)',
  action: `allocate (a(n), b(0:m), stat=s) | allocate (real(8) :: a(n)) | allocate (character(len=n) :: c)
    allocate (t :: x) | allocate (a, source=b) | allocate (a(n)[*]) | allocate (a[2, 0:*]) | deallocate (a, stat=s)
    nullify (p, q%r) | sync all | sync all (stat=s) | sync images (*) | sync memory | sync team (t) | lock (l[1])
    unlock (l) | event post (e[2]) | event wait (e, until_count=2) | form team (1, t) | fail image
    unlock 1 | define file 1 (100, 20, u, n)`,
  io: `read (5, 10) a | read (5, *, end=9, err=8) (a(i), i = 1, n) | read 10, a | read *, a | read (u) | read fmt, a
    read (5'n) a | read (5, nml=g) | read (unit=5, fmt='(i3)', rec=1) a | read '(a)', c | read (c(1:2), *) i
    write (*, *) | write (6, 10), a | write (6, *) ((a(i,j), i = 1, 2), j = 1, 2) | write (6, '(a)', advance='no') c
    write (6, *) (a) | write (6, *) (a + b)*2 | write (6, *) (a, b, c) | print * | print 10 | print *, 'a' | print g
    print '(a)' // c, a | print *, (a, b), ((c, d), i = 1, 2) | print ('(a)'), c
    type 10, a | type *, a | accept *, a | punch 10, a | encode (8, 10, b) a | decode (8, 10, b, err=9) a
    open (1, file='a', readonly, shared) | open (newunit=u) | close (1, dispose='delete') | inquire (iolength=n) a
    inquire (file='a', exist=e) | rewind 1 | rewind (1) | rewind n + 1 | rewind (n) + 1 | backspace (1, err=9)
    end file 1 | endfile (1) | flush 6 | flush (6) | wait (1) | find (1'n) | rewrite (1) a | delete (1)`,
  format: `format () | format (i3, 2x, f8.2, 1pe12.4e3, 3(a, /), t10, tl2, sp, bn, :) | format (3ha,b, 'c''d')
    format (i3$) | format (a, \\) | format (i<n>, <m>f8.2) | format (*(g0, 1x)) | format (dt'a'(1, 2), rn, dc)
    format (es10.3, en10.3, ex10.3, z8.8, o3, b8, l1, q) | format (-2pf8.2) | format (1x3habc2i3) | format (i, f, x)`,
  program: 'program p',
  module: 'module m | module procedures',
  submodule: 'submodule (m) s | submodule (m:p) s',
  blockData: 'block data | blockdata b',
  subroutine: `subroutine s | subroutine s() | subroutine s(a, *, b) | recursive subroutine s(a) | subroutine s(a, &, $)
    pure elemental subroutine s(a) | impure elemental subroutine s(a) | subroutine s(a) bind(c, name='x')
    module subroutine s(a) | non_recursive subroutine s | attributes(global) subroutine k(a) | subroutine s bind(c)
    attributes(global) launch_bounds(256, 2) subroutine k(a) | attributes(global) cluster_dims(2, 1, 1) subroutine k`,
  function: `function f() | function f | real function f(x) | real*8 function f(x) | real function f*8(x)
    character*(*) function f(x) | character(len=n) function f(n) | double precision function f(x)
    type(t) function f(x) result(r) | integer(8) pure function f(x) bind(c) result(r) | class(t) function f()
    attributes(host, device) real function f(x) | module function f(x) | character*8 function d1(x)`,
  entry: 'entry e | entry e() | entry e(a, *) | entry e(a) result(r)',
  end: `end | end program | end subroutine s | endfunction | end module m | end block data b | end do | enddo outer
    end if | end select | end where | end forall | end associate | end block | end critical | end team (stat=s) t
    end type t | end interface operator(+) | end enum | end procedure p | end structure | end union | end map
    end submodule | end block database`,
  interface: `interface | interface g | interface operator(.x.) | interface assignment(=) | abstract interface
    interface read(formatted) | interface operator(==) | interface operator(/)`,
  moduleProcedure: 'module procedure a, b | module procedure :: a',
  use: `use m | use m, only: | use m, only: a, b => c, operator(+), assignment(=) | use, intrinsic :: iso_c_binding
    use :: m, a => b | use m, operator(.a.) => operator(.b.) | use, non_intrinsic :: m | use m, only_a => b`,
  import: 'import | import :: a, b | import a | import, none | import, all | import, only: a',
  implicit: `implicit none | implicit none (type, external) | implicit real*8 (a-h, o-z), integer (i-n)
    implicit character*8 (c) | implicit real(8) (a-h) | implicit double precision (a-z, $) | implicit type(t) (t)
    implicit character*(n) (c) | implicit undefined (a-z) | implicit complex*16 (z), byte (b) | implicit none ()`,
  declaration: `integer i | real*8 a(10), b*4 | real*8 d1 | real a*8(10) | character*8, a | character a*(*), b(2)*3
    character*(n + 1) a | character(8) a | character(len=:), allocatable :: a | character(kind=1, len=*) a
    double precision d | doublecomplex z | byte b | logical*1 l | integer i/1/, a(3)/3*0/ | real :: a = 1, b(2) = [1, 2]
    real, dimension(:, :), pointer, contiguous :: p => null() | real(kind(1d0)), intent(in out) :: a(0:*)
    real a(..) | real a[*] | real, codimension[2, *] :: a | type(t) x | type(t(4, n=2)) :: x | type(*), dimension(..) :: a
    class(*), allocatable :: a | type(real(8)) x | real, device, allocatable :: a(:) | real, shared :: s(*)
    integer, value :: n | integer(c_int), bind(c, name='n') :: n | integer, kind :: k = 4 | integer, len :: n
    procedure(f), pointer :: p => null() | procedure() p | procedure :: a => b | procedure(real) f | procedure a
    procedure, pass(self), non_overridable :: a | procedure(i), deferred, nopass :: a | enumerator :: a = 1, b
    record /s/ r, q(2) | record /s/ r, /t/ q | integer functional | real realm | integer %fill | real, automatic :: a`,
  attributeStatement: `dimension a(2), b(0:n, *) | parameter (a = 1, b = 2*a) | parameter n = 5 | save | save a, /c/
    external f | intrinsic sin | intent(in) a | intent(in out) :: a | optional a | pointer :: p(:) | target a(2)
    allocatable a(:) | volatile a | value a | asynchronous a | contiguous a | codimension a[*] | protected a
    private | public :: a, operator(+), assignment(=) | bind(c) :: a, /c/ | automatic a | static a | virtual a(9)
    attributes(device) :: a | pointer p`,
  common: 'common a, b(2) | common /c/ a /d/ b | common /c/ a, // b | common // a | common /c/ a, /c/ b',
  namelist: 'namelist /g/ a, b /h/ c',
  equivalence: 'equivalence (a, b(1)), (c(1:2), d, e) | equivalence (a, b) (c, d)',
  data: `data a /1/ | data a, b /2*0./, c /'x'/ | data a /1/ b /2/ | data (a(i), i = 1, 3) /n*-1.5/ | data z /(1., 2.)/
    data a /4ha/b,/ | data i /z'ff'/ | data c(1:2) /'ab'/ | data l /.true./ | data t /t(1, 2)/ | data a%b /null()/
    data ((a(i,j), i = 1, j), j = 1, 2) /3*0/ | data (a(i), integer :: i = 1, 3) /3*0/ | data a /2*4habcd/ | data l /.t./`,
  crayPointer: 'pointer (p, a) | pointer (p, a(n)), (q, b)',
  typeDefinition:
    'type t | type :: t | type, extends(a), public :: t | type, bind(c) :: t | type t(k, n) | type, abstract :: t',
  structure: 'structure /s/ | structure /s/ a, b(2) | structure a',
  binding: 'generic :: g => a, b | generic, public :: operator(+) => a | generic :: write(formatted) => w | final :: f',
  include: `include 'a.inc' | include "a.inc"`,
  contains: 'contains',
  sequence: 'sequence',
  enum: 'enum, bind(c)',
  union: 'union',
  map: 'map',
  options: 'options /extend_source',
};

const cases = Object.entries(valid).map(([kind, texts]) => [kind, texts.split(/ \| |\n +/)] as const);

test.each(cases)('%s', (kind, texts) => {
  const wrong = texts.map((text) => [text, parse(text).node] as const).filter(([, node]) => node.kind !== kind);
  expect(wrong.map(([text, node]) => `${text}: ${'message' in node ? node.message : node.kind}`)).toEqual([]);
});

test('the tokens cover every character that is not a blank', () => {
  const uncovered = cases
    .flatMap(([, texts]) => texts)
    .filter((text) => {
      const { tokens } = parse(text).syntax;
      const covered = tokens.flatMap((start, index) => (index % 3 === 0 ? text.slice(start, tokens[index + 1]) : []));
      return covered.join('').replaceAll(' ', '') !== text.replaceAll(' ', '');
    });
  expect(uncovered).toEqual([]);
});

test('without blanks, only the place tells a function from an array', () => {
  expect(parse('REALFUNCTIONF(N)', true).node.kind).toBe('function');
  expect(parse('REALFUNCTIONF(N)').node.kind).toBe('declaration');
});

test.each([
  ['x = ', 4, 'expected an expression'],
  ['x = (1 + 2', 11, "expected ')'"],
  ["x = 'abc", 5, "expected a closing '"],
  ['x = 9habc', 5, 'expected 9 characters after the H'],
  ['x = a(1 + 2', 12, "expected ',' or ')'"],
  ['call', 5, 'expected a name'],
  ['go to', 6, 'expected a statement label'],
  ['if (a)', 7, 'expected a statement'],
  ['if (a) 1, 2', 12, 'expected three labels'],
  ['assign 10 i', 11, "expected 'TO'"],
  ['print 10 a', 10, "expected ','"],
  ['read (5, 10 a', 13, "expected ',' or ')'"],
  ['format (i3', 11, "expected ')'"],
  ['format (i3, #)', 13, 'expected an edit descriptor'],
  ['data a /1', 10, "expected ',' or '/'"],
  ['integer a,', 11, 'expected a name'],
  ['continue 3', 10, 'expected the end of the statement'],
  ['frobnicate', 1, 'expected a statement'],
  [`x = ${'('.repeat(5000)}`, expect.any(Number), expect.stringContaining('levels of nesting')],
])('invalid statement %#', (text, column, message) => {
  const { node } = parse(text);
  expect({ ...node, column: node.start + 1 }).toMatchObject({ kind: 'invalid', column, message });
});
