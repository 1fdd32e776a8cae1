import { kinds } from '../kinds/kinds';
import { convert, fixed } from '../shared/testing';
import { convertAndRun, toStandard } from '../test/behaviour';
import { intrinsics } from './intrinsics';

const values = fixed(
  'DOUBLE PRECISION D, DSQRT',
  'COMPLEX(KIND(1D0)) Z',
  'INTEGER(8) BIG',
  'INTRINSIC DCMPLX, DIMAG, DREAL, DABS, DCONJG, ZEXP',
  'D = 1D0/3',
  'X = 0.7',
  'N = 16777217',
  'BIG = 5',
  'Z = DCMPLX(D, DSQRT(D))',
  'PRINT *, DCMPLX(X), DCMPLX(DFLOAT(N)), DREAL(DCONJG(Z))',
  'PRINT *, DIMAG(Z), CDABS(Z), DABS(-D), SNGL(D), FLOAT(N)',
  'PRINT *, AMAX0(N, 3), MAX1(X, 2.7), IDNINT(D), DINT(D + 1)',
  'PRINT *, DMAX1(X, D), MAX(BIG, 1), MOD(D, X), AMAX1(D, D)',
  'PRINT *, XOR(N, 5), LSHIFT(N, 2), RSHIFT(-N, 2), INT2(X)',
  'PRINT *, DERF(D), DLGAMA(D), LNBLNK("ab "), IARGC()',
  'END',
);

test.each([undefined, '-fdefault-real-8'])('results keep their kinds and values, with flags %s', async (fflags) => {
  const { withheld } = await convertAndRun(
    [intrinsics, kinds],
    { 'a.f': values },
    { ...toStandard, fflags, builds: [fflags ? [fflags] : []] },
  );
  expect(withheld).toEqual([]);
});

test('declarations follow the names', async () => {
  const { text } = await convert([intrinsics], { 'a.f': values });
  expect(text).toContain('DOUBLE PRECISION D\n');
  expect(text).toContain('INTRINSIC cmplx, aimag, real, abs, conjg\n');
  expect(text).toContain('Z = cmplx(D, sqrt(D), kind=kind(1d0))');
});

test('vendor subroutines take their standard forms', async () => {
  const source = fixed(
    'CHARACTER(8) S',
    'CALL GETARG(1, S)',
    "PRINT *, '[', S, ']'",
    "CALL GETENV('NOT_SET_ANYWHERE', S)",
    "CALL SYSTEM('echo hello; exit 127')",
    'CALL FLUSH(6)',
    'CALL FLUSH(17)',
    'N = 3',
    "IF (S .EQ. ' ') CALL EXIT(N)",
    'CALL EXIT',
    'END',
  );
  const { text } = await convertAndRun([intrinsics], { 'a.f': source }, toStandard);
  expect(text).toContain('FLUSH(17, IOSTAT=ignored_status)');
});

test.each([
  ['shadowed', ['SQRT = DSQRT(2D0)', 'END'], 'DSQRT'],
  ['shadowed', ['X = DGAMMA(2D0)', 'END', 'FUNCTION GAMMA(X)', 'GAMMA = X', 'END'], 'DGAMMA'],
  ['passed', ['INTRINSIC DSIN', 'CALL S(DSIN, DSIN(1D0))', 'END'], 'INTRINSIC DSIN\n      CALL S(DSIN, sin(1D0))'],
  ['mismatch', ['X = DMAX1(1.1, 1.0)', 'END'], 'DMAX1'],
  ['vendor', ['CALL SLEEP(1)', 'END'], 'SLEEP'],
  ['shadowed', ["INCLUDE 'missing.inc'", 'X = DSIGN(1D0, 2D0)', 'END'], 'DSIGN'],
])('withholds: %s', async (id, lines, left) => {
  const { text, withheld } = await convert([intrinsics], { 'a.f': fixed(...lines) });
  expect(withheld).toEqual([`intrinsics/${id}`]);
  expect(text).toContain(left);
});

test("the program's own procedures and arrays keep their names", async () => {
  const source = fixed('EXTERNAL DSQRT', 'DIMENSION FLOAT(2)', 'X = DSQRT(FLOAT(1))', 'END');
  expect((await convert([intrinsics], { 'a.f': source })).text).toBe(source);
});
