import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codemods } from '.';
import { convert, fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

test('one conversion is right in every configuration', async () => {
  const folder = join(__dirname, '../corpus/preprocessor-branches');
  const names = readdirSync(folder).filter((name) => /\.[Fh]$/.test(name));
  const sources = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
  const builds = [['-O2'], ['-O2', '-DSALT', '-DSINGLE'], ['-O2', '-DHEAT']];
  const { text, printed } = await convertAndRun(codemods, sources, { builds });
  expect(new Set(printed).size).toBe(3);
  expect(text).toMatch(/WORD, intent\(inout\) :: lost\n#ifdef HEAT/i);
  expect(text).toMatch(/SQUARE\(.*\(NCELL\)\)/);
});

const branches = fixed(
  ...['SUBROUTINE STEP(X)', '#ifdef DAMPED', 'X = X/2', '#endif', 'PRINT *, X', 'END'],
  ...['PROGRAM RUN', 'Y = 3', 'CALL STEP(Y)', 'PRINT *, Y', 'END'],
);

test.each([
  [{}, 'inout', [[], ['-DDAMPED']]],
  [{ define: ['DAMPED'] }, 'inout', [['-DDAMPED']]],
  [{ undefine: ['DAMPED'] }, 'in', [[]]],
])('-D and -U narrow the configurations, and the branch stays: %j', async (options, intent, builds) => {
  const { text } = await convertAndRun(codemods, { 'main.F': branches }, { ...options, builds });
  expect(text.toLowerCase()).toContain(`intent(${intent}) :: x`);
  expect(text).toMatch(/#ifdef DAMPED\n *x = x\/2\n#endif/i);
});

test('a header with an include guard may include itself', async () => {
  const header = fixed('#ifndef A_H', '#define A_H', '#include "a.h"', '#define N 2', '#endif');
  const main = fixed('#include "a.h"', '#include "a.h"', 'PRINT *, N', 'END');
  expect((await convertAndRun(codemods, { 'a.h': header, 'main.F': main })).text).toContain('print *, N');
});

test('a macro that grows without bound is an error, and the file stays as it is', async () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} (M${n}+M${n})`);
  const sources = { 'main.F': fixed('#define M0 X', ...doubling, 'Y = M40', 'END') };
  const { files, diagnostics } = await convert(codemods, sources);
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('expands without bound')]);
  expect(files).toEqual(sources);
});

test('a sentence that is there to stop a build is no error', async () => {
  const source = fixed('#ifdef OLD', 'This option is no longer supported', '#endif', 'PRINT *, 1', 'END');
  const { diagnostics, text } = await convert(codemods, { 'main.F': source });
  expect(diagnostics.filter(({ kind }) => kind === 'error')).toEqual([]);
  expect(text).toContain('This option is no longer supported');
});

test('a double that a filter of the build completes keeps its blanks', async () => {
  const source = fixed('REAL*8 Z', 'PARAMETER (Z = 0.5 _d -3)', 'IF (Z.GT.0. _d 0) PRINT *, Z', 'END');
  const { text } = await convert(codemods, { 'main.F': source });
  expect(text).toMatch(/z = 0\.5 _d -3\n.*z > 0\. _d 0\)/i);
});
