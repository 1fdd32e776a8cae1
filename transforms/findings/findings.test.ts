import { checks } from '.';
import { convert, fixed } from '../shared/testing';

/** Each finding as `id line`, with the line of the other place. */
async function findings(sources, options = {}) {
  const { diagnostics, files } = await convert(checks, sources, options);
  expect(files).toEqual(sources);
  return diagnostics.map(({ id, place, related = [] }) =>
    [id, place.line, ...related.map((one) => one.place.line)].join(' '),
  );
}
const inFile = (lines, options = {}) => findings({ 'a.f': fixed(...lines) }, options);

const scale = ['SUBROUTINE SCALE(X, Y)', 'X = 2*Y', 'END'];

test.each([
  [['CALL SCALE(A, 1)', 'END', ...scale], ['argument-mismatch 1 3']],
  [['CALL SCALE(A)', 'END', ...scale], ['argument-mismatch 1 3']],
  [['CALL SCALE(A, 1.)', 'END', ...scale], []],
  [['A = 1', 'CALL SCALE(A, A)', 'END', ...scale], ['aliased-arguments 2 4']],
  [['REAL A(2)', 'A(2) = 1', 'CALL SCALE(A(1), A(2))', 'END', ...scale], []],
  [['PRINT *, F()', 'END', 'REAL*8 FUNCTION F()', 'F = 1', 'END'], ['result-mismatch 1 3']],
  [['REAL A(2)', 'CALL S(A)', 'END', 'SUBROUTINE S(A)', 'REAL A(:)', 'A = 1', 'END'], ['missing-interface 2 4']],
])('calls: %j', async (lines, expected) => expect(await inFile(lines)).toEqual(expected));

test.each([
  ['COMMON /C/ X, Y, Z', ['common-layout 5 1']],
  ['COMMON /C/ X, K', ['common-layout 5 1']],
  ['COMMON /C/ Y, X', ['common-layout 5 1']],
  ['COMMON /C/ V(2)', []],
])('layouts: %s', async (other, expected) => {
  expect(await inFile(['COMMON /C/ X, Y', 'CALL S', 'END', 'SUBROUTINE S', other, 'END'])).toEqual(expected);
});

test('unrelated programs may lay a block out differently', async () => {
  expect(await findings({ 'a.f': fixed('COMMON /C/ X', 'END'), 'b.f': fixed('COMMON /C/ K, L', 'END') })).toEqual([]);
});

test('a local hides shared data', async () => {
  const forgotten = ['COMMON /C/ RATE', 'CALL S', 'PRINT *, RATE', 'END', 'SUBROUTINE S', 'RATE = 2', 'END'];
  expect(await inFile(forgotten)).toEqual(['hidden-data 6 1']);
  const module = ['MODULE M', 'REAL T', 'CONTAINS', 'SUBROUTINE S', 'REAL T', 'T = 1', 'END SUBROUTINE', 'END'];
  expect(await inFile(module)).toEqual(['hidden-data 5 2']);
});

const latch = ['LOGICAL NEW', 'DATA NEW /.TRUE./', 'IF (NEW) THEN', 'NEW = .FALSE.', 'K = 1', 'END IF', 'N = K'];

test.each([
  [['N = K'], ['unset-variable 2']],
  [['DO 1 I = 1, N', '1 K = K + I', 'N = K'], ['unset-variable 3 3']],
  [['DO 1 I = 1, N', '1 K = I', 'N = K'], []],
  [['IF (N.GT.0) K = 1', 'IF (N.GT.0) N = K'], []],
  [['CALL GET(K)', 'N = K'], []],
  [latch, ['unsaved-local 8 6']],
  [['SAVE K', ...latch], []],
  [['IF (N.EQ.1) K = 0', 'K = K + 1', 'N = K'], ['unsaved-local 3 2']],
  [['K = N', 'RETURN', 'ENTRY T(N)', 'N = K'], ['unsaved-local 5 2']],
])('values: %j', async (lines, expected) =>
  expect(await inFile(['SUBROUTINE S(N)', ...lines, 'END'])).toEqual(expected),
);

test('static locals keep their values', async () => {
  expect(await inFile(['SUBROUTINE S(N)', ...latch, 'END'], { fflags: '-fno-automatic' })).toEqual([]);
});

test('a literal loses digits in a double, unless it is exact or the flags make it one', async () => {
  const program = (value) => ['REAL*8 PI', `PI = ${value}`, 'PRINT *, PI', 'END'];
  expect(await inFile(program('3.14159265358979'))).toEqual(['lost-digits 2 1']);
  expect(await inFile(program('3.25'))).toEqual([]);
  expect(await inFile(program('3.14159265358979'), { fflags: '-fdefault-real-8' })).toEqual([]);
});

test('code past column 72 is cut off, and a tag there is not code', async () => {
  const program = (tail) => ['X = 1'.padEnd(66) + tail, 'PRINT *, X', 'END'];
  expect(await inFile(program('+ 2.5'))).toEqual(['cut-off 1']);
  expect(await inFile(program('JS 3/89'))).toEqual([]);
});

test('what an intrinsic or a specifier sets is not unset', async () => {
  const declarations = ['REAL, ALLOCATABLE :: W(:)', 'CHARACTER*9 WORD', 'INTEGER STAMP(8)'];
  const setters = ['ALLOCATE (W(2), STAT=I)', 'CALL GETARG(1, WORD)', 'CALL DATE_AND_TIME(VALUES=STAMP)'];
  expect(await inFile([...declarations, ...setters, 'PRINT *, I, WORD, STAMP', 'END'])).toEqual([]);
});

test('a table that is kept under another name needs SAVE too', async () => {
  const declarations = ['SUBROUTINE S(KEY, X)', 'REAL T(2)', 'EQUIVALENCE (T(2), HI)', 'DATA LAST /-1/'];
  const code = ['IF (KEY .EQ. LAST) GO TO 20', 'LAST = KEY', 'DO 10 I = 1, 2', '10 T(I) = KEY', '20 X = HI', 'END'];
  expect(await inFile([...declarations, ...code])).toEqual(['unsaved-local 9 8']);
});

test('a loop that sets a variable after a latch is taken to run', async () => {
  const latch = ['SUBROUTINE S(N, X)', 'LOGICAL FIRST', 'DATA FIRST /.TRUE./', 'IF (FIRST) X = 0', 'FIRST = .FALSE.'];
  expect(await inFile([...latch, 'DO 10 I = 1, N', '10 C = I', 'X = C', 'END'])).toEqual([]);
});
