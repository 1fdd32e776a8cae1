import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun, toStandard } from '../test/behaviour';
import { statementFunctions } from './statement-functions';

const sets = [
  ['alone', [statementFunctions]],
  ['with all', codemods],
] as const;

test.each(sets)('conversions, lengths and copies stay, %s', async (_, set) => {
  const source = fixed(
    'PROGRAM P',
    'IMPLICIT DOUBLE PRECISION (D)',
    'CHARACTER TAG*7, S*5',
    'REAL Y, TWICE',
    'INTEGER ROUND',
    'C Rounds to the nearest.',
    'ROUND(Y) = Y + 0.5 ! half up',
    'D(X) = X*SHIFT +',
    '&  ROUND(X)',
    "TAG(S) = S // '|'",
    'G(Y) = TWICE(Y)',
    'SHIFT = 0.1',
    'X = 4',
    "PRINT *, D(1.6), TAG('ab'), TAG('abcdefg')",
    'Z = G(X)',
    'PRINT *, Z, X',
    'IF (X .GT. 0) GO TO 9',
    'PRINT *, 0',
    '9 END',
    'FUNCTION TWICE(X)',
    'X = 2*X',
    'TWICE = X',
    'END',
  );
  const { text } = await convertAndRun(set, { 'a.f': source }, { ...toStandard, builds: [['-O2']] });
  expect(text).toMatch(/Rounds to the nearest.\s+pure integer function round\(y\)/i);
  expect(text).toMatch(/\n +real function g\(y\)\s+real, value :: y/i);
  expect(text).toContain('! half up');
  expect(text).not.toMatch(/TAG\*7|REAL Y|INTEGER ROUND|:: (?:tag|round)/);
});

test.each(sets)('each includer gets the functions that it uses, %s', async (_, set) => {
  const { text } = await convertAndRun(set, {
    'f.inc': fixed('REAL SQ, CUBE, T', 'SQ(T) = T*T', 'CUBE(T) = T*SQ(T)'),
    'b.f': fixed('SUBROUTINE S', "INCLUDE 'f.inc'", 'PRINT *, SQ(3.)', 'END'),
    'a.f': fixed('PROGRAM P', "INCLUDE 'f.inc'", 'PRINT *, CUBE(2.)', 'CALL S', 'END'),
  });
  expect(
    text
      .match(/pure real function \w+/gi)
      ?.map((header) => header.slice(19).toLowerCase())
      .sort(),
  ).toEqual(['cube', 'sq', 'sq']);
});

test('in an internal procedure, the function goes beside it', async () => {
  const source = `program p
  f = 2
  call inner(3.)
contains
  subroutine inner(a)
    real :: f
    f(x) = a*x
    g(x) = f(x) + 1
    print *, g(2.)
  end subroutine
end
`;
  const { text } = await convertAndRun([statementFunctions], { 'a.f90': source });
  expect(text).toContain('g = inner_f(x, a) + 1');
  expect(text).toContain('print *, g(2., a)');
});

test('a function under a preprocessor condition stays under it', async () => {
  const source = fixed(
    'PROGRAM P',
    '#ifdef BIG',
    'F(X) = 100*X',
    '#else',
    'F(X) = X',
    '#endif',
    'PRINT *, F(2.)',
    'END',
  );
  const { withheld } = await convertAndRun([statementFunctions], { 'a.F': source }, { builds: [[], ['-DBIG']] });
  expect(withheld).toEqual([]);
});

test('a function that reads what a thread may own stays', async () => {
  const source = fixed(
    'F(X) = X*I',
    'G(X) = X',
    'C$OMP PARALLEL DO',
    'DO I = 1, 2',
    'PRINT *, F(1.), G(1.)',
    'END DO',
    'END',
  );
  const { text, withheld } = await convert([statementFunctions], { 'a.f': source }, { fflags: '-fopenmp' });
  expect(withheld).toEqual(['statement-functions/threads']);
  expect(text).toContain('F(X) = X*I');
  expect(text).toContain('FUNCTION G(X)');
});

test('keeps a function whose types come from an IMPLICIT that only some builds have', async () => {
  const source = fixed('#ifdef WIDE', 'IMPLICIT REAL*8 (A-H)', '#endif', 'F(A) = A/3', 'B = 1', 'PRINT *, F(B)', 'END');
  expect((await convert([statementFunctions], { 'a.F': source })).withheld).toEqual(['statement-functions/unclear']);
});
