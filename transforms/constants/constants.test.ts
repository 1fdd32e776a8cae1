import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';

const lines = (text) => fixed(...text.split(/; |\n\s*/));
const constantsIn = (text) =>
  [...text.matchAll(/parameter :: (.*)/g)].flatMap(([, list]) => list.match(/\w+(?=(\(.*?\))? = )/g));

test('what nothing changes becomes a constant, and the rest keeps its value and its bits', async () => {
  const source = `CALL S; CALL S; END
    SUBROUTINE S; DIMENSION TAB(3); CHARACTER*4 WORD; SAVE HALF, CALLS
    DATA HALF, CALLS, POWER, ZERO /0.5, 0., 0.3, 0./; DATA TAB /1., 2., 3./, WORD /'AB'/, KEPT, SEEN /1, 2./
    CALLS = CALLS + HALF; IF (CALLS .LT. 0) CALLS = 1/ZERO; CALL BUMP(KEPT); CALL SHOW(SEEN, TAB)
    PRINT *, CALLS**POWER, WORD, KEPT; END
    SUBROUTINE BUMP(K); K = K + 1; END; SUBROUTINE SHOW(X, T); DIMENSION T(3); PRINT *, X, T; END`;
  const { text } = await convertAndRun(codemods, { 'a.f': lines(source) }, { builds: [['-O0'], ['-O2']] });
  expect(constantsIn(text).sort()).toEqual(['half', 'seen', 'tab', 'word']);
  expect(text).not.toMatch(/save.*half/);
});

test.each([
  ['a callee with no source', 'CALL UNSEEN(C)'],
  ['a callee that changes an expression', 'CALL T(-C); END; SUBROUTINE T(X); X = 1'],
  ['a callee that takes an array', 'CALL T(C); END; SUBROUTINE T(X); DIMENSION X(1); PRINT *, X'],
  ['an optimiser that would carry it into a library function', 'X = C; PRINT *, C, EXP(X)'],
  ['a branch that is not taken', '#if 0;  C = 2; #endif; PRINT *, C'],
])('a variable stays one for %s', async (_, code) => {
  const { text } = await convert(codemods, { 'a.F': lines(`DATA C /1.5/; ${code}; END`) });
  expect(text).toMatch(/real :: c(\(1\))? = 1.5/i);
});

describe('a file that is modern already', () => {
  const modern = { 'a.f90': 'program p\n  implicit none\n  real :: c = 1.5\n  print *, c\nend program p\n' };
  test('is left alone', async () => expect((await convert(codemods, modern)).files).toEqual(modern));

  test('unless the tidy-up is named', async () =>
    expect((await convert(codemods, modern, { only: ['constants'] })).text).toContain('real, parameter :: c = 1.5'));
});

test('the bound of a section stays a variable, as a compiler would check the shape', async () => {
  const source = 'REAL A(4), B(2); DATA N /3/; A = 1; B = 2; IF (N .EQ. 2) A(1:N) = B; PRINT *, A; END';
  expect(constantsIn((await convertAndRun(codemods, { 'a.f': lines(source) })).text)).toEqual([]);
});

test('a variable whose name also counts in DATA becomes a constant in the first run', async () => {
  const source = 'DIMENSION A(2); DATA I /7/; DATA (A(I), I = 1, 2) /1., 2./; PRINT *, A, I; END';
  expect(constantsIn((await convertAndRun(codemods, { 'a.f': lines(source) })).text)).toContain('i');
});
