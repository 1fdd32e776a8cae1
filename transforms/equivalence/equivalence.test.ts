import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { equivalence } from './equivalence';

const styled = codemods.filter(({ id }) => ['equivalence', 'implicit-none', 'free-form', 'layout'].includes(id));
const run = (...lines: string[]) => convertAndRun(styled, { 'p.f': fixed(...lines) }, { builds: [['-O2']] });

test('names of one type become pointers, and their DATA and calls go to the array', async () => {
  const { text } = await run(
    'DIMENSION S(6), V(2), G(2,0:1)',
    'EQUIVALENCE (S(1), X), (S(2), V), (G, S(3))',
    'DATA X /1./, V /2., 3./, (G(2,J), J = 0, 1) /4., 6./, G(1,1) /5./',
    'CALL TWICE(G(1,1))',
    'CALL TWICE(X)',
    'PRINT *, X, V, G',
    'END',
    'SUBROUTINE TWICE(A)',
    'DIMENSION A(2)',
    'A = 2*A',
    'END',
  );
  expect(text).toContain('g(1:2,0:1) => s(3:6)');
  expect(text).toContain('print *, s(1), v, g');
  expect(text).toMatch(/call twice\(s\(5\)\)\s+call twice\(s\(1\)\)/);
});

test('arrays that only partly overlap get a new one, which keeps their SAVE through every entry', async () => {
  const { text } = await convertAndRun([equivalence], {
    'p.f': fixed(
      'CALL SET',
      'CALL SHOW',
      'END',
      'SUBROUTINE SET',
      'INTEGER A(3), B(3)',
      'SAVE B',
      'EQUIVALENCE (A(3), B(1))',
      'B = 2',
      'A = 1',
      'RETURN',
      'ENTRY SHOW',
      'PRINT *, A, B',
      'END',
    ),
  });
  expect(text).toMatch(/target, save :: a_storage\(5\)/i);
});

test('a matrix in another shape needs no new array', async () => {
  const { text } = await run(
    'DIMENSION A(2,3), B(3,2)',
    'EQUIVALENCE (A, B)',
    'A = 0',
    'B(3,1) = 1',
    'PRINT *, A',
    'END',
  );
  expect(text).toContain('b(1:3,1:2) => a\n');
});

test('characters become substrings', async () => {
  const { text } = await run(
    'CHARACTER LINE*6, HEAD*2, C(6)',
    'EQUIVALENCE (LINE, C), (LINE(3:4), HEAD)',
    "LINE = 'abcdef'",
    'I = 4',
    "C(I) = '*'",
    'PRINT *, LINE, HEAD',
    'END',
  );
  expect(text).toContain("line(i:i) = '*'");
  expect(text).not.toContain('equivalence');
});

test('a constant bit pattern becomes TRANSFER', async () => {
  const { text } = await run(
    'INTEGER ONE(4), NAN(4)',
    'DOUBLE PRECISION D(2)',
    'EQUIVALENCE (D(1), ONE(1)), (D(2), NAN(1))',
    'DATA ONE(1), ONE(2) /0, 1072693248/',
    'DATA NAN(1), NAN(2) /5, 2146959360/',
    "PRINT '(2Z17)', D",
    'END',
  );
  expect(text).toContain('d = transfer([one(1:2), nan(1:2)], d)');
});

test('the parts of a complex become designators', async () => {
  const { text } = await run(
    'COMPLEX Z, W(2)',
    'DIMENSION R(6)',
    'EQUIVALENCE (Z, R), (W, R(3))',
    'Z = (1, 2)',
    'W = 0',
    'R(6) = R(1)',
    'PRINT *, R(2), W',
    'END',
  );
  expect(text).toContain('w(2)%im = z%re');
});

test('a part that a scalar dummy hands on as an array keeps its set', async () => {
  const source =
    fixed('COMPLEX Z(2)', 'REAL P(4)', 'EQUIVALENCE (Z, P)', 'Z = (3, 4)', 'CALL RELAY(P(3))', 'PRINT *, Z', 'END') +
    fixed('SUBROUTINE RELAY(A)', 'CALL COPY(A)', 'END', 'SUBROUTINE COPY(A)', 'REAL A(2)', 'A(2) = A(1)', 'END');
  expect((await convert([equivalence], { 'p.f': source })).withheld).toEqual(['equivalence/types']);
});

test('a scalar keeps its name where an internal procedure hides its array', async () => {
  const { text } = await run(
    ...['DIMENSION S(2)', 'EQUIVALENCE (S(2), X)', 'S = 1', 'CALL T', 'PRINT *, S', 'CONTAINS'],
    ...['SUBROUTINE T', 'REAL S(2)', 'S = 5', 'X = S(1)', 'END SUBROUTINE', 'END'],
  );
  expect(text).toContain('x => s(2)');
});

test('a set of which one name is used just goes', async () => {
  const { text } = await run('EQUIVALENCE (X, I)', 'X = 1', 'PRINT *, X', 'END');
  expect(text).not.toMatch(/equivalence|pointer/);
});

test.each([
  ['types', fixed('EQUIVALENCE (X, I)', 'X = 1', 'PRINT *, I', 'END')],
  ['use', fixed('EQUIVALENCE (I, J)', 'C$OMP PARALLEL PRIVATE(I, J)', 'I = J', 'C$OMP END PARALLEL', 'END')],
  ['common', fixed('COMMON X', 'EQUIVALENCE (X, Y)', 'Y = X', 'END')],
  ['module', fixed('MODULE M', 'EQUIVALENCE (X, Y)', 'END')],
  ['conditional', fixed('PROGRAM P', '#ifdef SMALL', 'EQUIVALENCE (X, Y)', '#endif', 'Y = X', 'END')],
])('withholds: %s', async (reason, source) => {
  const { withheld, text } = await convert([equivalence], { 'p.F': source });
  expect(withheld).toEqual([`equivalence/${reason}`]);
  expect(text).toBe(source);
});
