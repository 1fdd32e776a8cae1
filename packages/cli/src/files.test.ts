import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixedForm, fortlift, git, makeTree, readTree } from '../test/fortlift';

const clean = `C     Caf\u00e9.\n${fixedForm('PROGRAM P', 'N = 1', "PRINT *, 'd\u00e9j\u00e0', N", 'END')}`;
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

/** Saving the input in one of these ways must give the clean file's output, saved in the same way. */
const ways: Record<string, (text: string) => string | Buffer> = {
  crlf: (text) => text.replaceAll('\n', '\r\n'),
  bom: (text) => `\uFEFF${text}`,
  'utf-16le': utf16,
  'utf-16be': (text) => utf16(text).swap16(),
  'utf-16 with crlf': (text) => utf16(text.replaceAll('\n', '\r\n')),
  'latin-1': (text) => Buffer.from(text, 'latin1'),
  'code page 437': (text) => Buffer.from(text.replaceAll('\u00e9', '\x82').replaceAll('\u00e0', '\x85'), 'latin1'),
};

describe('files as people have them', () => {
  const files = {
    'clean/a.f': clean,
    ...Object.fromEntries(Object.entries(ways).map(([name, save]) => [`${name}/a.f`, save(clean)])),
    'mixed/a.f': clean.replace('P\n', 'P\r\n'),
    'ctrl-z/a.f': `${clean}\x1a`,
    'no final newline/a.f': clean.trimEnd(),
    'form feed/a.f': clean.replace('\n', '\n\f\n'),
    'upper/A.FOR': clean,
    'empty/a.f': '',
    'free in f/a.f': 'program p\n  n = 1 + &\n    2\n  print *, n\nend\n',
    'fixed in f90/a.f90': clean,
    'case/a.f': fixedForm('PROGRAM P', "INCLUDE 'SIZES.INC'", 'PRINT *, KASE', 'END'),
    'case/sizes.inc': fixedForm('PARAMETER (KASE = 3)'),
    'cards/a.f': clean.replace(/^ .*/gm, (line) => (line.includes("'") ? line : `${line.padEnd(72)}PRG00010`)),
  };
  const [applied, patched] = [makeTree(files), makeTree(files)];
  const output = (path) => readFileSync(join(applied, path));
  beforeAll(() => expect(fortlift(applied, 'apply')).toMatchObject({ status: 0 }));

  test('a clean file is converted', () => {
    expect(output('clean/a.f90').toString()).toMatch(
      /^! +Caf\u00e9\.\nprogram p\n[^]*integer :: n\n[^]*'d\u00e9j\u00e0'/,
    );
  });

  test.each(Object.keys(ways))('%s is kept', (name) => {
    const expected = Buffer.from(ways[name](output('clean/a.f90').toString()));
    expect(output(`${name}/a.f90`).toString('latin1')).toBe(expected.toString('latin1'));
  });

  test.each([
    'mixed/a.f90',
    'ctrl-z/a.f90',
    'no final newline/a.f90',
    'upper/A.F90',
    'fixed in f90/a.f90',
    'cards/a.f90',
  ])('%s reads as the clean file', (path) => {
    expect(output(path).toString().replaceAll('\r', '')).toBe(output('clean/a.f90').toString());
  });

  test('a form feed becomes a blank line', () => {
    expect(output('form feed/a.f90').toString()).toBe(output('clean/a.f90').toString().replace('\n', '\n\n'));
  });

  test('free form in a .f file, and an include of another case, are understood', () => {
    expect(output('free in f/a.f90').toString()).toContain('integer :: n');
    expect(output('case/a.f90').toString()).toContain('implicit none');
  });

  test('git applies the patch for all of them', () => {
    git(patched, ['apply'], fortlift(patched, 'diff').bytes);
    expect(readTree(patched)).toEqual(readTree(applied));
  });
});

describe('input past all real use is refused by name, and left as it is', () => {
  const levels = (count, line) => Array.from({ length: count }, (_, n) => line(n));
  const files = {
    'binary.f': Buffer.from(levels(4096, (n) => (n * 37) % 256)),
    'cycle.f': fixedForm("INCLUDE 'cycle.inc'", 'END'),
    'cycle.inc': fixedForm("INCLUDE 'cycle.inc'"),
    'deep.f': fixedForm("INCLUDE 'deep0.inc'", 'END'),
    ...Object.fromEntries(levels(300, (n) => [`deep${n}.inc`, fixedForm(`INCLUDE 'deep${n + 1}.inc'`)])),
    'macros.F90': `${levels(60, (n) => `#define M${n} M${n + 1}+M${n + 1}\n`).join('')}x = M0\nend\n`,
    'nested.f90': `x = ${'('.repeat(100_000)}1${')'.repeat(100_000)}\nend\n`,
  };
  const root = makeTree(files);
  const original = readTree(root);
  let result;
  beforeAll(() => (result = fortlift(root, 'apply')));

  test.each([
    ['binary', /binary/],
    ['cycle', /itself|cycle/],
    ['deep', /deep/],
    ['macros', /macro/],
    ['nested', /nest|deep/],
  ])('%s', (name, cause) => {
    expect(new RegExp(`^${name}.*: error: (.*)`, 'm').exec(result.stderr)?.[1] ?? result.stderr.toUpperCase()).toMatch(
      cause,
    );
  });

  test('with status 2', () => expect([result.status, readTree(root)]).toEqual([2, original]));
});
