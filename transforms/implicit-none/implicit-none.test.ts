import { convert } from '../shared/testing';
import { implicitNone } from './implicit-none';

const run = (sources, options?) => convert([implicitNone], sources, options);
async function declared(code, name = 'a.f90') {
  const { text } = await run({ [name]: `${code.replaceAll('; ', '\n')}\n` });
  expect((await run({ [name]: text })).text).toBe(text);
  return text
    .trim()
    .split('\n')
    .map((line) => line.trim())
    .join('; ');
}

test.each([
  [
    'follows the implicit rules',
    'subroutine s(x); implicit real*8 (x), character*2 (c); c = char(i); end',
    'subroutine s(x); implicit none; real*8 :: x; character*2 :: c; integer :: i; c = char(i); end',
  ],
  [
    'merges attributes',
    'program p; real a; save a; dimension a(2); parameter (k = 1); end',
    'program p; implicit none; real, save :: a(2); integer, parameter :: k = 1; end',
  ],
  [
    'declares a bound before its array',
    'subroutine s(a, n); real a(n); integer n; end',
    'subroutine s(a, n); implicit none; integer :: n; real :: a(n); end',
  ],
  [
    'lets an array wait for its PARAMETER',
    'program p; real a; parameter (n = 2); dimension a(n); end',
    'program p; implicit none; integer, parameter :: n = 2; real :: a(n); end',
  ],
  [
    'moves bounds out of COMMON',
    'program p; common /c/ a(2), k; end',
    'program p; implicit none; real :: a(2); integer :: k; common /c/ a, k; end',
  ],
  [
    'keeps a comment with its name',
    'program p; integer n, & ! rows; m ! columns; parameter (n = 1); end',
    'program p; implicit none; integer :: m  ! columns; integer, parameter :: n = 1  ! rows; end',
  ],
  [
    'goes below the comment on the routine, and above the one on its first statement',
    'subroutine s(x); ! Does little.; !; ! Local.; real y; end',
    'subroutine s(x); ! Does little.; implicit none; real :: x; !; ! Local.; real :: y; end',
  ],
  [
    "does not declare the host's names again",
    'program p; k = 1; contains; subroutine s; j = k; end subroutine; end',
    'program p; implicit none; integer :: k; k = 1; contains; subroutine s; integer :: j; j = k; end subroutine; end',
  ],
])('%s', async (_, before, after) => {
  expect(await declared(before)).toBe(after);
});

test('gives a type to a function that is only passed on', async () => {
  expect(await declared('subroutine a(f); external f; call b(f); end; subroutine b(g); x = g(); end')).toContain(
    'real, external :: f',
  );
});

test('does not call a function without source external, as it may be an intrinsic elsewhere', async () => {
  expect(await declared('x = qext(1.) + own(); end; function own(); end')).toMatch(
    /real :: x, qext; real, external :: own/,
  );
});

test('declares a name in the branches that do not', async () => {
  expect(await declared('program p\n#ifdef W\nreal*8 x\n#endif\nx = 1; end', 'a.F90')).toContain(
    '#ifndef W; real :: x; #endif',
  );
});

test.each([
  ['unseen', 'a.f90', "include 'absent.inc'\nx = 1\nend\n"],
  ['conditionalRule', 'a.F90', 'program p\n#ifdef W\nimplicit real*8 (x)\n#endif\nx = 1\nend\n'],
  ['maybeMacro', 'a.F90', 'print *, NCELL\nend\n'],
])('withholds: %s', async (reason, name, source) => {
  const { withheld, text } = await run({ [name]: source });
  expect([withheld, text]).toEqual([[`implicit-none/${reason}`], source]);
});

describe('an include', () => {
  const user = (name, extra = '') => `subroutine ${name}\n${extra}include 'c.inc'\nend\n`;

  test('gets the declarations that all includers agree on', async () => {
    const { files } = await run({ 'a.f90': user('a') + user('b'), 'c.inc': 'common /c/ x\n' });
    expect(files['c.inc']).toBe('real :: x\ncommon /c/ x\n');
  });

  test('that ends in DATA gets none of the names of its includer', async () => {
    const { files } = await run({
      'a.f90': "subroutine a\ninclude 'c.inc'\ny = 1\nend\n",
      'c.inc': 'save x\ndata x, k /1, 2/\n',
    });
    expect(files['c.inc']).toBe('real, save :: x\ninteger :: k\ndata x, k /1, 2/\n');
    expect(files['a.f90']).toMatch(/include 'c.inc'\n *real :: y\n/);
  });

  test('stays if they disagree, now and in the next run', async () => {
    const { files } = await run({
      'a.f90': user('a'),
      'b.f90': user('b', 'implicit integer (x)\n'),
      'c.inc': 'real y\ncommon /c/ x, y\n',
    });
    expect(files['c.inc']).toBe('real y\ncommon /c/ x, y\n');
    expect(files['a.f90']).toContain('real :: x');
    expect(files['b.f90']).toContain('integer :: x');
    expect((await run(files)).files).toEqual(files);
  });
});
