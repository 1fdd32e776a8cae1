import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';

async function tidied(...lines) {
  const source = `subroutine s(x)\n${lines.join('\n')}\nend\n`;
  const { files } = await convert(codemods, { 'a.F90': source, 'a.inc': 'real idle\n' }, { only: ['unused'] });
  return files['a.F90'].split('\n').slice(1, -2);
}

test('unused names and formats go, with the old type of a function that is never called', async () => {
  const source = fixed(
    ...['REAL AREA, P, OLD', 'DIMENSION OLD(3)', 'DATA SPARE /1./', 'P = 2', 'PRINT 80, P'],
    ...['80 FORMAT (F4.1)', '90 FORMAT (F8.2)', 'END', 'FUNCTION AREA(S)', 'AREA = S', 'END'],
  );
  const { text } = await convertAndRun(codemods, { 'a.f': source }, { after: ['-Werror', '-Wunused'] });
  expect(text).not.toMatch(/old|spare|f8\.2/i);
});

test('so do imports, and the constants that only those names needed', async () => {
  const imports = 'use iso_fortran_env, only: int8, real32, real64';
  expect(await tidied(imports, 'integer, parameter :: n = 2', 'real(real32) w(n)', 'x = 1.0_real64')).toEqual([
    'use iso_fortran_env, only: real64',
    'x = 1.0_real64',
  ]);
});

test.each([
  ['a dummy', ['real x']],
  ['a member of a block', ['real y', 'common y']],
  ['a name with a comment', ['real y ! in metres']],
  ['what may link a BLOCK DATA', ['external tables']],
  ['a version text', ["character(9) :: id = '@(#) 1.2'"]],
  ['what an include declares', ["include 'a.inc'"]],
  ['a name in a branch that is not taken', ['real y', '#if 0', 'y = 1', '#endif']],
  ['a name in a directive', ['real y', '!f2py intent(hide) y']],
  ['a name in a D line', ['real y', '!D    print *, y']],
  ['a name that an inner procedure uses', ['real y', 'contains', 'subroutine t', 'y = 1', 'end subroutine']],
  ['a name that a missing include may use', ['real y', "include 'gone.inc'"]],
  ['a format that is assigned', ['assign 10 to k', '10 format (a)']],
])('%s stays', async (_, lines) => expect(await tidied(...lines)).toEqual(lines));

test('a format stays that a macro may name', async () => {
  const lines = ['#define FMT 90', 'write (6, FMT) x', '90 format (f8.2)'];
  expect(await tidied(...lines)).toEqual(lines);
});

test('a name stays that a compiler directive needs', async () => {
  const lines = ['integer old', '!GCC$ ATTRIBUTES DEPRECATED :: old'];
  expect(await tidied(...lines)).toEqual(lines);
});

test('a rename stays that hides a name of the module', async () => {
  const source = 'module q\nreal b\nend\nsubroutine s\nuse q, only: c => b\nuse q\nreal b\nb = 1\nend\n';
  expect((await convert(codemods, { 'a.f90': source }, { only: ['unused'] })).text).toContain('c => b');
});

test('a name that hides an intrinsic stays, so that a second run changes nothing', async () => {
  const { files } = await convert(codemods, { 'a.f': fixed('DIMENSION ABS(2)', 'PRINT *, IABS(-1)', 'END') });
  expect((await convert(codemods, files)).files).toEqual(files);
});
