import { convert, fixed } from '../shared/testing';
import { kinds } from './kinds';

const respelled = async (code, options?) =>
  (await convert([kinds], { 'a.f90': `${code}\nend\n` }, options)).text
    .split('\n')
    .slice(0, -2)
    .map((line) => line.trim());

test.each([
  ['real*8 x', 'real(real64) x'],
  ['real(kind=4) :: x', 'real(real32) :: x'],
  ['complex*8 z', 'complex(real32) z'],
  ['double complex z', 'complex(real64) z'],
  ['logical*1 l', 'logical(int8) l'],
  ['implicit integer*2 (k)', 'implicit integer(int16) (k)'],
  ['real function f*8(x)', 'real(real64) function f(x)'],
  ['character*(*), s', 'character(len=*) s'],
  ['real*10 x', 'real(10) x'],
  ['x = real(i, 8) + int(y, kind=2) + cmplx(a, 8)', 'x = real(i, real64) + int(y, kind=int16) + cmplx(a, 8)'],
  ['x = 1d0 + .5d-3 + 0.1 + 2_8', 'x = 1.0_real64 + 0.5e-3_real64 + 0.1 + 2_int64'],
])('respells %s', async (before, after) => {
  expect(await respelled(before)).toContain(after);
});

test('splits a declaration by length', async () => {
  expect(await respelled('character*4 a, b*2, c(3)*2')).toEqual([
    'character(len=4) :: a',
    'character(len=2) :: b, c(3)',
  ]);
});

test('follows flags that widen double precision', async () => {
  expect(await respelled('double precision x\nx = 1d0', { fflags: '-fdefault-real-8' })).toEqual([
    'use, intrinsic :: iso_fortran_env, only: real128',
    'real(real128) x',
    'x = 1.0_real128',
  ]);
});

test('renames a constant whose name is taken', async () => {
  expect(await respelled('real*8 real64')).toEqual([
    'use, intrinsic :: iso_fortran_env, only: real64_kind => real64',
    'real(real64_kind) real64',
  ]);
});

test('imports once for a module, and again in an interface body', async () => {
  const lines = await respelled(
    'module m\ninterface\nreal*8 function f()\nend\nend interface\ncontains\nreal*8 function g()\nend function',
  );
  expect(lines.filter((line) => line.includes('iso_fortran_env'))).toHaveLength(2);
  expect(lines.join()).not.toMatch(/private|=>/);
});

test('keeps the import private where a user of the module has such a name', async () => {
  expect(await respelled('module m\nreal*8 x\nend\nuse m\nreal64 = 1')).toContain('private :: real64');
});

test('imports nothing that is there already', async () => {
  expect(await respelled('use iso_fortran_env\nreal*8 x')).toEqual(['use iso_fortran_env', 'real(real64) x']);
});

test('leaves macros alone', async () => {
  const source = '#define T real*8\n#define ONE 1d0\nT x\nx = ONE\nend\n';
  expect((await convert([kinds], { 'a.F90': source })).text).toBe(source);
});

test('stays within the margin of fixed form, and in its case', async () => {
  const { text } = await convert([kinds], {
    'a.f': fixed('PROGRAM P', `X = ${Array(10).fill('1D0').join(' + ')}`, 'END'),
  });
  expect(text).toContain('      USE, INTRINSIC :: iso_fortran_env');
  expect(Math.max(...text.split('\n').map((line) => line.length))).toBeLessThanOrEqual(72);
  expect(text.match(/1\.0_real64/g)).toHaveLength(10);
});
