import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { includeToModule } from './include-to-module';

/** Runs alone and with all the others, and gives what it makes alone. */
async function check(sources, options = {}) {
  await convertAndRun(codemods, sources, options);
  return convertAndRun([includeToModule], sources, options);
}

const grid = fixed(
  'C The grid.',
  'IMPLICIT REAL*8 (A-H,O-Z)',
  "INCLUDE 'size.h'",
  'C Its fields.',
  'COMMON /GRID/ U(NX), DX',
  'COMMON /STEPS/ NSTEP',
  'EXTERNAL TOTAL',
);
const size = fixed('PARAMETER (NX = 3, THIRD = 1D0/3) ! sizes');
const main = fixed(
  'PROGRAM HEAT',
  "INCLUDE 'grid.inc' ! all shared data",
  'SAVE /GRID/',
  'HALF = 0.1D0',
  'U(NX) = HALF*THIRD',
  'PRINT *, TOTAL()',
  'END',
);
const total = fixed(
  'FUNCTION TOTAL()',
  'IMPLICIT REAL*8 (A-H,O-Z)',
  'COMMON /GRID/ V(4)',
  'TOTAL = V(3) + V(4)',
  'END',
);

test('nested includes become modules, and includers keep the rules and use only what they mention', async () => {
  const { files, withheld } = await check({ 'grid.inc': grid, 'size.h': size, 'main.f': main, 'total.f': total });
  expect(Object.keys(files).sort()).toEqual(['grid_inc.f', 'main.f', 'size_inc.f', 'total.f']);
  expect(files['grid_inc.f']).toMatch(/^C The grid.\n +MODULE grid_inc\n +USE size_inc, ONLY: NX\n[^]*C Its fields./);
  expect(files['main.f']).toMatch(
    /ONLY: U +! all shared data\n.*ONLY: NX, THIRD\n +IMPLICIT REAL\*8.*\n +EXTERNAL TOTAL/,
  );
  expect(withheld).toEqual([]);
});

test('BLOCK DATA and a unit with an EQUIVALENCE declare just the blocks that they add to', async () => {
  const { files } = await check({
    'grid.inc': fixed('PARAMETER (NX = 2)', 'INTEGER U, NSTEP', 'COMMON /GRID/ U(NX) /STEPS/ NSTEP'),
    'data.f': fixed('BLOCK DATA', "INCLUDE 'grid.inc'", 'DATA U /4, 5/', 'END'),
    'main.f': fixed(
      ...["INCLUDE 'grid.inc'", 'NSTEP = U(2)', 'CALL SHOW', 'END'],
      ...['SUBROUTINE SHOW', "INCLUDE 'grid.inc'", 'EQUIVALENCE (K, NSTEP)', 'PRINT *, K, U', 'END'],
    ),
  });
  expect(files['data.f']).toMatch(/ONLY: NX\n +INTEGER U\n +COMMON \/GRID\/ U\(NX\)\n/);
  expect(files['main.f']).toMatch(/ONLY: U\n +INTEGER NSTEP\n +COMMON \/STEPS\/ NSTEP\n/);
});

test('an include keeps its locals and statement functions, and a nested one that stays moves to the includer', async () => {
  const { files, withheld } = await check({
    'all.inc': fixed('COMMON /SUMS/ TOTAL', "INCLUDE 'work.inc'"),
    'work.inc': fixed('C The size.', 'INTEGER N, LEFT', 'PARAMETER (N = 2)', 'C Square.', 'SQ(X) = X*X'),
    'main.f': fixed("INCLUDE 'all.inc'", 'LEFT = N', 'TOTAL = SQ(3.)', 'PRINT *, LEFT, TOTAL', 'END'),
  });
  expect(files['work.inc']).toBe(fixed('C The size.', 'INTEGER LEFT', 'C Square.', 'SQ(X) = X*X'));
  expect(files['main.f']).toContain("INCLUDE 'work.inc'");
  expect(files['all.inc']).toBeUndefined();
  expect(withheld).toEqual(['include-to-module/statementFunction']);
});

test('blocks in OpenMP clauses are spelled out', async () => {
  const { files } = await check(
    {
      'own.inc': `${fixed('COMMON /OWN/ K, L')}C$OMP THREADPRIVATE(/OWN/)\n`,
      'main.f': fixed(
        ...["INCLUDE 'own.inc'", 'K = 2', 'N = 0', 'C$OMP PARALLEL NUM_THREADS(2) COPYIN(/OWN/) REDUCTION(+:N)'],
        ...['N = N + K', 'C$OMP END PARALLEL', 'PRINT *, N', 'END'],
      ),
    },
    { builds: [['-fopenmp']] },
  );
  expect(files['main.f']).toContain('COPYIN(K, L)');
});

test('macros stay visible, and a conditional name is used under its condition', async () => {
  const { files } = await check(
    {
      'options.h': '#ifdef WIDE\n#define RL REAL*8\n#else\n#define RL REAL*4\n#endif\n',
      'state.h': fixed(
        ...['#define NMAX 3', 'RL T(NMAX)', 'COMMON /STATE/ T'],
        ...['#ifdef SALT', 'RL S', 'COMMON /SALTY/ S', '#endif'],
      ),
      'once.h': fixed('#ifndef ONCE_H', '#define ONCE_H', 'INTEGER M', 'PARAMETER (M = 7)', '#endif'),
      'main.F': fixed(
        ...['#include "options.h"', 'PROGRAM OCEAN', 'IMPLICIT NONE', '#include "state.h"'],
        ...['#include "once.h"', '#include "once.h"', 'T(NMAX) = 1D0/M'],
        ...['#ifdef SALT', 'S = T(NMAX)/3', 'PRINT *, S', '#endif', 'PRINT *, T(NMAX)', 'END'],
      ),
    },
    { builds: [[], ['-DWIDE', '-DSALT']] },
  );
  expect(files['state.h']).toBe('#define NMAX 3\n');
  expect(files['state_inc.F']).toMatch(/^#include "options.h"\n#include "state.h"\n/);
  expect(files['main.F']).toMatch(/#ifdef SALT\n +USE state_inc, ONLY: S\n#endif/);
  expect(files['once.h']).toBeUndefined();
});

test('includes of IMPLICIT rules or statement functions do not linger', async () => {
  const { files, text } = await convertAndRun(codemods, {
    'rules.h': fixed('C Double precision.', 'IMPLICIT REAL*8 (A-H,O-Z)'),
    'third.h': fixed('REAL*8 THIRD', 'THIRD(V) = V/3'),
    'main.f': fixed("INCLUDE 'rules.h'", "INCLUDE 'third.h'", 'X = THIRD(1D0)', 'PRINT *, X', 'END'),
  });
  expect(Object.keys(files)).toEqual(['main.f90']);
  expect(text).toContain('Double precision.');
});

test('an include that loses its last block goes, and a placeholder stays', async () => {
  const { files, text } = await convertAndRun(codemods, {
    'c.inc': fixed('PARAMETER (M = 3)', 'COMMON /C/ A(N,M)'),
    'local.inc': fixed('C For changes of your own.'),
    'main.f': fixed(
      'PARAMETER (N = 2)',
      "INCLUDE 'c.inc'",
      "INCLUDE 'local.inc'",
      'A(2,3) = 4',
      'PRINT *, A(2,3)',
      'END',
    ),
  });
  expect(Object.keys(files).filter((name) => name.endsWith('.inc'))).toEqual(['local.inc']);
  expect(text.match(/use c_inc/g)).toHaveLength(1);
});

const unit = (name, ...lines) => fixed(`SUBROUTINE ${name}`, ...lines, 'PRINT *, X', 'END');
const line = "INCLUDE 'a.inc'";

test.each([
  ['implicit', ['PARAMETER (X = 0.1D0)'], unit('A', line) + unit('B', 'IMPLICIT REAL*8 (X)', line)],
  ['includer', ['COMMON /C/ X(N)'], unit('A', 'PARAMETER (N = 2)', line)],
  ['local', ['REAL X'], unit('A(X)', line)],
  ['executable', ['PARAMETER (N = 2)', 'X = N'], unit('A', line)],
  ['redeclared', ['COMMON /C/ X'], unit('A', 'REAL*8 X', line)],
  ['unseen', ['PARAMETER (X = 1)'], unit('A', "INCLUDE 'lost.inc'", line)],
])('stays as it is, and says why: %s', async (reason, lines, source) => {
  const sources = { 'a.inc': fixed(...lines), 'a.f': source };
  const { files, withheld } = await convert([includeToModule], sources);
  expect(withheld).toEqual([`include-to-module/${reason}`]);
  expect(files).toEqual(sources);
});

test('stays where a source defines a macro for it, or an includer is outside the paths', async () => {
  const header = fixed('COMMON /C/ X(NX)');
  const source = (name) => `#define NX 2\n${unit(name, '#include "a.h"')}`;
  const sources = { 'a.h': header, 'a.F': source('A'), 'b.F': source('B') };
  expect((await convert([includeToModule], sources)).withheld).toEqual(['include-to-module/macro']);
  const plain = { 'a.inc': fixed('COMMON /C/ X'), 'a.f': unit('A', line), 'b.f': unit('B', line) };
  expect((await convert([includeToModule], plain, { paths: ['a.f', 'a.inc'] })).files).toEqual(plain);
});
