import { defineCodemod } from '@fortlift/engine';
import { convert, fixed } from '../shared/testing';
import { freeForm } from './free-form';

const run = (sources, options?) => convert([freeForm], sources, options);

test('keeps columns and case, and mends blanks', async () => {
  const { files } = await run({ 'a.f': fixed('C Note', 'INTEGERI J', 'DO10IJ=1,1 0', '10 X = 1 +', '&  2', 'E N D') });
  expect(files).toEqual({
    'a.f90': '! Note\n      INTEGER IJ\n      DO 10 IJ=1,10\n   10 X = 1 + &\n        2\n      END\n',
  });
});

test('keeps the preprocessor in the suffix, and line ends', async () => {
  const { files } = await run({ 'A.FOR': '      END\r\n', 'b.fpp': '      END' });
  expect(files).toEqual({ 'A.F90': '      END\r\n', 'b.F90': '      END\n' });
});

test('does not turn a comment into a directive', async () => {
  const { text } = await run({ 'a.f': 'C$ price\n       !$omp barrier\nCDIR$ IVDEP\n      END\n' });
  expect(text).toBe('! $ price\n       ! $omp barrier\n!DIR$ IVDEP\n      END\n');
});

test('keeps a change mark past the margin as a comment', async () => {
  const { text } = await run({ 'a.f': `      X = 1\n${'      Y = 2'.padEnd(72)}JB0794\n      END\n` });
  expect(text).toContain('Y = 2  ! JB0794\n');
});

test('splits a string that is too long for a line', async () => {
  const lines = ["S = '".padEnd(66, 'a'), `&${'b'.repeat(66)}`, `&${'c'.repeat(60)}'`];
  const { text } = await run({ 'a.f': fixed(...lines, 'END') });
  expect(text.split('\n').every((line) => line.length <= 132)).toBe(true);
  expect(text.replace(/&\n *&/g, '')).toContain(`'${'a'.repeat(61)}${'b'.repeat(66)}${'c'.repeat(60)}'`);
});

test('ends a statement whose last line is conditional', async () => {
  const { text } = await run({ 'a.F': fixed('COMMON /C/ A', '#ifdef B', '& , B', '#endif', 'END') });
  expect(text).toMatch(/A &\n#ifdef B\n +, B &\n#endif\n +;\n/);
});

describe('includes', () => {
  const includer = fixed('SUBROUTINE S', "INCLUDE 'c.inc'", 'END');

  test('are converted with their includers', async () => {
    const { files } = await run({ 'a.f': includer, 'c.inc': fixed('C Note', 'COMMON X') });
    expect(files['c.inc']).toBe('! Note\n      COMMON X\n');
  });

  test('hold back all includers if one may not be edited', async () => {
    const sources = { 'a.f': includer, 'b.f': includer, 'c.inc': fixed('C Note', 'COMMON X') };
    const { files, withheld } = await run(sources, { exclude: ['b.f'] });
    expect([files, withheld]).toEqual([sources, ['free-form/shared']]);
  });

  test('hold back nobody if they read the same in both forms', async () => {
    const { files } = await run(
      { 'a.f': includer, 'b.f': includer, 'c.inc': '      COMMON X\n' },
      { exclude: ['b.f'] },
    );
    expect(Object.keys(files).sort()).toEqual(['a.f90', 'b.f', 'c.inc']);
  });

  test('hold back their includer if they are missing, unless they are a known library', async () => {
    const { withheld, files } = await run({ 'a.f': includer, 'b.f': includer.replace('c.inc', 'mpif.h') });
    expect([withheld, Object.keys(files).sort()]).toEqual([['free-form/missing'], ['a.f', 'b.f90']]);
  });
});

test('never takes the name of another file', async () => {
  const { withheld } = await run({ 'a.f': fixed('END'), 'a.f90': 'subroutine s\nend\n' });
  expect(withheld).toEqual(['free-form/clash']);
});

test('leaves a file in which a macro is part of a number', async () => {
  const { withheld } = await run({ 'a.F': fixed('#define _d D', 'X = 1. _d 0', 'END') });
  expect(withheld).toEqual(['free-form/pasted']);
});

test('converts a file that is split from one that an include holds, unless it has the include too', async () => {
  const split = defineCodemod({
    id: 'split',
    summary: '',
    messages: { split: { text: '' } },
    rewrite(context) {
      if (context.model.document.path !== 'a.f') return;
      const [line] = context.model.document.items;
      context.createFile({ stem: 'plain', items: ['subroutine plain', 'end'] });
      context.createFile({ stem: 'held', items: ['subroutine held', "include 'c.inc'", 'end'] });
      context.change('split', line, []);
    },
  });
  const sources = { 'a.f': fixed("INCLUDE 'c.inc'", 'END'), 'c.inc': fixed('C Note', 'COMMON X') };
  const { files } = await convert([freeForm, split], sources, { exclude: ['c.inc'] });
  expect(Object.keys(files).sort()).toEqual(['a.f', 'c.inc', 'held.f', 'plain.f90']);
});
