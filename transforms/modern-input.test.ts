import { codemods } from '.';
import { fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

const free = (...lines: string[]) => ({ 'a.f90': `${lines.join('\n')}\n` });

test('a name that a construct declares again keeps its own type outside', async () => {
  const { text, withheld } = await convertAndRun(
    codemods,
    free(
      'common /c/ m',
      'i = 7',
      'm = 1',
      'block',
      '  real :: i, k, m',
      '  i = 2.5; k = 1.5; m = 0.5',
      '  print *, i, k, m',
      'end block',
      'k = 9',
      'associate (n => 2.0)',
      '  print *, n',
      'end associate',
      'n = 5',
      'print *, i/2, k/2, n/2, m',
      'end',
    ),
  );
  expect(text).toContain('implicit none');
  expect(withheld).toEqual(['common-to-module/hidden']);
});

test('the counter of a constructor is not shared with procedures or users', async () => {
  const { text } = await convertAndRun(
    codemods,
    free(
      'module tables',
      '  type box',
      '    integer :: sides(2) = [(m, m = 3, 4)]',
      '  end type',
      '  integer, parameter :: squares(3) = [(j*j, j = 1, 3)]',
      'end module',
      'use tables',
      'type(box) b',
      'integer :: l(2) = [(i, i = 5, 6)]',
      'call outer',
      'print *, l, squares, b',
      'contains',
      'subroutine inner',
      '  i = 99',
      'end subroutine',
      'subroutine outer',
      '  i = 1',
      '  call inner',
      '  print *, i',
      'end subroutine',
      'end',
    ),
  );
  expect(text).toContain('integer, private :: j');
});

test('the counter of DATA, which compilers share or do not, stays undeclared', async () => {
  const { withheld } = await convertAndRun(
    codemods,
    free(
      'dimension l(2)',
      'data (l(i), i = 1, 2) /5, 6/',
      'call show',
      'contains',
      'subroutine show',
      '  print *, (l(i), i = 1, 2)',
      'end subroutine',
      'end',
    ),
  );
  expect(withheld).toContain('implicit-none/counter');
});

test('FORALL and constructor indices are not reported as unset', async () => {
  const { diagnostics } = await convertAndRun(
    codemods,
    free('real a(3)', 'forall (i = 1:3) a(i) = i', 'print *, a, [(j, j = 1, 2)]', 'end'),
  );
  expect(diagnostics.filter(({ kind }) => kind === 'finding')).toEqual([]);
});

test('enumerators, rules under IMPLICIT NONE, renames and intrinsics as targets', async () => {
  const { text } = await convertAndRun(
    codemods,
    free(
      'module m',
      '  implicit none',
      '  real :: k = 1.5',
      'contains',
      '  function half(x)',
      '    implicit real(8) (h, t, x)',
      '    half = x/2',
      '    return',
      '  entry third(x)',
      '    third = x/3',
      '  end function',
      'end module',
      'use m',
      'use m, only: other => k',
      'procedure(real), pointer :: p',
      'enum, bind(c)',
      '  enumerator :: red = 1, green',
      'end enum',
      'p => cos',
      'k = 7',
      'print *, half(3d0), third(3d0), p(0.0), green, k/2, other',
      'end',
    ),
  );
  expect(text).toContain('intrinsic :: cos');
});

test('an operator that the program extends is not taken for a vendor form', async () => {
  const { text } = await convertAndRun(
    codemods,
    free(
      'module ops',
      '  interface operator(.or.)',
      '    module procedure add',
      '  end interface',
      'contains',
      '  integer function add(i, j)',
      '    integer, intent(in) :: i, j',
      '    add = i + j',
      '  end function',
      'end module',
      'use ops',
      'print *, 3 .or. 1',
      'end',
    ),
  );
  expect(text).toContain('3 .or. 1');
});

test('the specifics of a generic stay callable through it', async () => {
  const { withheld } = await convertAndRun(
    codemods,
    free(
      'module m',
      '  interface pick',
      '    module procedure held, pointed, jumps',
      '  end interface',
      '  interface random_number',
      '    module procedure count_up',
      '  end interface',
      'contains',
      '  subroutine held(x)',
      '    integer, allocatable :: x',
      '  end subroutine',
      '  subroutine pointed(x)',
      '    integer, pointer :: x',
      '  end subroutine',
      '  subroutine jumps(r, *)',
      '    return 1',
      '  end subroutine',
      '  subroutine count_up(n)',
      '    print *, n',
      '  end subroutine',
      '  subroutine draw(r)',
      '    call random_number(r)',
      '  end subroutine',
      'end module',
      'use m',
      'call draw(r)',
      'call pick(r, *10)',
      'stop 3',
      '10 print *, r < 1',
      'end',
    ),
  );
  expect(withheld).toEqual(expect.arrayContaining(['alternate-return/stays', 'intent/interface']));
});

test('an array function that reads the array which it is assigned to sees the old values', async () => {
  await convertAndRun(
    codemods,
    free(
      'module state',
      '  real :: v(2) = [1, 2]',
      'end module',
      'function swapped()',
      '  use state',
      '  real swapped(2)',
      '  swapped(1) = v(2); swapped(2) = v(1)',
      'end',
      'use state',
      'common /c/ w(2)',
      'interface',
      '  function swapped()',
      '    real swapped(2)',
      '  end function',
      'end interface',
      'w = v',
      'v = swapped()',
      'w = turned()',
      'print *, v, w',
      'contains',
      'function turned()',
      '  common /c/ u(2)',
      '  real turned(2)',
      '  turned(1) = u(2); turned(2) = u(1)',
      'end function',
      'end',
    ),
  );
});

test('components of arrays, and sections of components, can be passed to a module procedure', async () => {
  const { withheld } = await convertAndRun(
    codemods,
    free(
      'module shapes',
      '  type point',
      '    real x, path(3, 2)',
      '  end type',
      'end module',
      'use shapes',
      'type(point) p(2)',
      'p = point(0.0, 0.0)',
      'call fill(p%x, 2)',
      'call fill(p(1)%path(:, 2), 3)',
      'call fill(p(1:2)%path(1, 1), 2)',
      'print *, p',
      'end',
      'subroutine fill(x, n)',
      '  real x(n)',
      '  x = x + n',
      'end',
    ),
  );
  expect(withheld).toEqual([]);
});

test('a main program may start with a directive', async () => {
  await convertAndRun(
    codemods,
    free('!$omp parallel num_threads(1)', 'n = 1', '!$omp end parallel', 'print *, n', 'end'),
    {
      builds: [['-fopenmp']],
    },
  );
});

test('a character function whose length comes from its own USE, a handler, and the bound of a pointee', async () => {
  const { text } = await convertAndRun(
    codemods,
    {
      'a.f': fixed(
        'MODULE SIZES',
        'PARAMETER (MOST = 4)',
        'END',
        'CHARACTER*4 WORD',
        'EXTERNAL CATCH',
        'INTEGER*2 ZERO',
        'CHARACTER*9 ARG',
        'ZERO = 0',
        'CALL GETARG(ZERO + ZERO, ARG)',
        'CALL SIGNAL(2, CATCH)',
        'N = 3',
        'CALL VIEW(N)',
        'PRINT *, WORD(), N',
        'WRITE (*, *) 2HOK',
        'END',
        'CHARACTER*(MOST) FUNCTION WORD()',
        'USE SIZES',
        "WORD = 'ABCDEF'",
        'END',
        'SUBROUTINE CATCH',
        'END',
        'SUBROUTINE VIEW(N)',
        'POINTER (IP, A(N))',
        'N = 1',
        'END',
      ),
    },
    { builds: [['-fcray-pointer']] },
  );
  expect(text).toContain('character(len=most) :: word');
  expect(text).toContain('integer, intent(inout) :: n');
});

test('flags that replace written kinds, or end a string with its line', async () => {
  const flags = ['-freal-4-real-8', '-fno-pad-source'];
  const { printed } = await convertAndRun(
    codemods,
    {
      'a.f': fixed(
        'REAL*4 A, B',
        'COMMON /C/ A, B',
        'A = 1',
        'B = 2',
        'CALL SHOW',
        "PRINT *, 'AB",
        "&CD'",
        'END',
        'SUBROUTINE SHOW',
        'REAL*8 X(2)',
        'COMMON /C/ X',
        'PRINT *, X',
        'END',
      ),
    },
    { builds: [flags], fflags: flags.join(' ') },
  );
  expect(printed[0]).toContain('ABCD');
});

test('logical operators on integers of two kinds', async () => {
  const { text } = await convertAndRun(
    codemods,
    { 'a.f': fixed('INTEGER*2 J', 'J = 6', 'I = 3', 'PRINT *, I .AND. J', 'END') },
    {
      before: ['-fdec'],
      after: ['-std=f2018'],
    },
  );
  expect(text).toContain('iand(i, int(j))');
});
