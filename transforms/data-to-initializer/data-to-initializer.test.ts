import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { dataToInitializer } from './data-to-initializer';

const values = fixed(
  'PROGRAM SHOW',
  'DATA K /3/',
  'CALL TABLES',
  'CALL TABLES',
  'PRINT *, K',
  'END',
  'SUBROUTINE TABLES',
  'DOUBLE PRECISION MIXED(3), TENTH',
  'CHARACTER*4 WORDS(3), CUT*2',
  'DIMENSION M(2,0:2), ZEROS(50), PART(4), SPARSE(30)',
  'DIMENSION LOOP(2,2), ACROSS(2,2)',
  'PARAMETER (N = 2)',
  "DATA MIXED /1, 0.1, 0.1D0/, TENTH /0.1/, WORDS /'A', 'BCD', ''/",
  "DATA CUT /'XYZ'/, MASK /Z'FF'/, M /1, N*2, 3, 4, N/, ZEROS /50*0./",
  'DATA PART(2) /2./, SPARSE /29*0., 1./, A, B /2*1.5/',
  'DATA ((LOOP(I,J), I=1,2), J=1,2) /1, 2, 3, 4/',
  'DATA ((ACROSS(I,J), J=1,2), I=1,2) /1., 2., 3., 4./',
  'KOUNT = KOUNT + 1',
  'DATA KOUNT /10/',
  'DATA PART(3) /3./',
  'PRINT *, MIXED, TENTH, WORDS, CUT, MASK, M, ZEROS(50), PART(2:3)',
  'PRINT *, SPARSE(30), A, B, LOOP, ACROSS, KOUNT',
  'END',
);

test('values, conversions and padding stay exact', async () => {
  await convertAndRun([dataToInitializer], { 'main.f': values });
  const text = (await convertAndRun(codemods, { 'main.f': values })).text.replace(/&\n */g, '');
  expect(text).toContain('integer, parameter :: k = 3');
  expect(text).toContain('mixed(3) = [real(real64) :: 1, 0.1, 0.1_real64]');
  expect(text).toContain("words(3) = [character(len=3) :: 'A', 'BCD', '']");
  expect(text).toContain('m(2,0:2) = reshape([1, 2, 2, 3, 4, n], [2, 3])');
  expect(text).toContain('loop(2,2) = reshape([1, 2, 3, 4], [2, 2])');
  expect(text).toMatch(/save :: .*kount = 10/);
  expect(text).toMatch(/save :: .*part\(4\)/);
  expect(text).toMatch(/data part\(2\) ?\/2.\/, sparse[^]*across[^]*data part\(3\)[^]*kount = kount \+ 1/);
});

test('a declaration moves to the values that comments describe', async () => {
  const source = fixed(
    'SUBROUTINE S',
    'REAL X, W(3)',
    'C Weights.',
    'DATA W /1., ! left',
    '& 2., 3./',
    'X = W(1)',
    'END',
  );
  const { text } = await convert([dataToInitializer], { 's.f': source });
  expect(text).toMatch(/REAL :: X\nC Weights.\n +REAL, SAVE :: W\(3\) = \[1., +! left\n +& +2., 3.\]\n/);
});

test('COMMON, EQUIVALENCE and Hollerith keep their DATA', async () => {
  const source = fixed('COMMON /C/ A', 'EQUIVALENCE (B, K)', 'DATA A, B /1., 2./, L /4HTEXT/', 'END');
  expect((await convert([dataToInitializer], { 'main.f': source })).text).toBe(source);
});

const statics = fixed(
  ...['DO 10 I = 1, 3', '10 CALL STEP(I)', 'END'],
  'SUBROUTINE STEP(I)',
  'REAL FULL(2), HALF(2), WORK(I)',
  'IF (I.EQ.1) TOTAL = 5',
  'IF (I.EQ.1) HALF(2) = 7',
  'IF (I.EQ.1) BUMPED = 0',
  'DO 10 J = 1, 2',
  '10 FULL(J) = J',
  'CALL GIVE(GIVEN)',
  'CALL BUMP(BUMPED)',
  'WORK(1) = GIVEN',
  'TOTAL = TOTAL + FULL(2) + HALF(2) + WORK(1)',
  'PRINT *, TOTAL, BUMPED',
  'END',
  ...['SUBROUTINE GIVE(X)', 'X = 1', 'END', 'SUBROUTINE BUMP(X)', 'X = X + 1', 'END'],
);

test('under static locals, just those that may be read first are saved, and the flag is no longer needed', async () => {
  const options = { fflags: '-fno-automatic', before: ['-fno-automatic'], builds: [['-finit-real=nan']] };
  const { text } = await convertAndRun(codemods, { 'main.f': statics }, options);
  const saved = [...text.matchAll(/save :: (.*)/g)].flatMap(([, names]) => names.split(', '));
  expect(saved.sort()).toEqual(['bumped', 'half(2)', 'total']);
  expect((await convert([dataToInitializer], { 'main.f': statics })).text).toBe(statics);
});
