import { codemods } from '.';
import { convert, fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

const main = fixed('PROGRAM P', 'REAL*8 X', 'COMMON /SIZES/ N', 'X = 1D0/3', 'N = 2', 'CALL SHOW(X)', 'END');
const show = fixed(
  'SUBROUTINE SHOW(WP)',
  'REAL*8 WP',
  'COMMON /SIZES/ N',
  'IF (N .GT. 1 .AND. WP .GT. 0D0) PRINT *, WP',
  'END',
);
const styled = (...lines) => ({ 'main.f': main, 'show.f': show, 'fortlift.toml': `[style]\n${lines.join('\n')}\n` });

test('names the working precision in one module, and keeps clear of a variable of that name', async () => {
  const { files } = await convertAndRun(codemods, styled('precision = "wp"'));
  expect(files['working_precision.f90']).toContain('integer, parameter, public :: wp = real64');
  expect(files['main.f90']).toMatch(/use working_precision, only: wp\n[^]*real\(wp\) :: x\n[^]*1\.0_wp\/3/);
  expect(files['show.f90']).toContain('only: wp_kind => wp');
});

test("takes the project's own kinds module, if its constant is the 8-byte kind", async () => {
  const own = (kind) => ({
    ...styled('precision = "dp"', 'kinds-module = "prec"'),
    'prec.f90': `module prec\n  implicit none\n  integer, parameter :: dp = ${kind}\nend module prec\n`,
  });
  expect((await convert(codemods, own('8'))).files['main.f90']).toContain('use prec, only: dp');
  const narrow = await convert(codemods, own('4'));
  expect(narrow.files['main.f90']).toContain('real(real64) :: x');
  expect(narrow.withheld).toEqual(['kinds/precision']);
});

test('follows the indent, the keyword case and the names of modules', async () => {
  const { files } = await convert(
    codemods,
    styled('indent = 4', 'keyword-case = "upper"', 'procedure-module = "m_{name}"', 'common-module = "{name}_data"'),
  );
  expect(files['show.f90']).toMatch(/^MODULE m_show\n[^]*\n {8}USE sizes_data, ONLY: n\n/);
  expect(files['show.f90']).toContain(
    '        IF (n > 1 .AND. wp > 0.0_real64) PRINT *, wp\n    END SUBROUTINE show\n',
  );
});

test('breaks lines at the width', async () => {
  const long = fixed('PRINT *, 1000001, 1000002, 1000003, 1000004, 1000005, 1000006,', '& 1000007, 1000008', 'END');
  const { files } = await convert(codemods, { 'a.f': long, 'fortlift.toml': '[style]\nline-width = 60\n' });
  expect(Math.max(...files['a.f90'].split('\n').map((line) => line.length))).toBeLessThanOrEqual(60);
});

test.each([
  ['indent = 0', /"indent" under \[style\] must be from 1 to 8/],
  ['line-width = 200', /from 60 to 132/],
  ['keyword-case = "title"', /"lower" or "upper"/],
  ['precision = "8"', /a Fortran name/],
  ['common-module = "data"', /with \{name\} and an underscore/],
  ['indnet = 2', /unknown key "indnet"/],
])('refuses %s', async (line, message) => {
  await expect(convert(codemods, styled(line))).rejects.toThrow(message);
});

test('a licence stays at the top of its file, and a description with its procedure', async () => {
  const text = fixed(
    'C Copyright 1984 A Laboratory.',
    'C',
    'C No warranty.',
    'C',
    'C Does nothing.',
    'SUBROUTINE S',
    'END',
  );
  const { files } = await convert(codemods, { 'a.f': text });
  expect(files['a.f90']).toMatch(/^! Copyright 1984 A Laboratory.\n!\n! No warranty.\n\nmodule a_mod\n/);
  expect(files['a.f90']).toMatch(/contains\n {2}! Does nothing.\n {2}(pure )?subroutine s/);
});

test('converting in steps gives the same text as converting at once', async () => {
  const sources = {
    'a.f': fixed(
      'CALL S(1)',
      'END',
      'SUBROUTINE S(I)',
      'IF (I .EQ. 1) GO TO 20',
      'PRINT *, I',
      'PRINT *, -I',
      '20 END',
    ),
  };
  const first = await convert(codemods, sources, { only: ['free-form', 'layout'] });
  expect((await convert(codemods, first.files)).files).toEqual((await convert(codemods, sources)).files);
});
