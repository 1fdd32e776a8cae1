import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';

const ids = ['include-to-module', 'common-to-module', 'implicit-none', 'free-form', 'layout'];
const styled = codemods.filter(({ id }) => ids.includes(id));
const sub = (name: string, ...lines: string[]) => fixed(`SUBROUTINE ${name}`, ...lines, 'END');

test('a scalar over an element becomes that element, also where its array is part of another', async () => {
  const { text } = await convertAndRun(
    styled,
    {
      'p.f':
        fixed('COMMON /W/ ALL(8)', 'ALL = 1', 'CALL S', 'PRINT *, ALL', 'END') +
        sub(
          'S',
          'COMMON /W/ A(2), G(2,3)',
          'EQUIVALENCE (G(1,2), SPAN), (A(2), AREA)',
          'AREA = 5',
          'SPAN = AREA + 1',
          'CALL TWO(SPAN)',
        ) +
        sub('TWO(X)', 'DIMENSION X(2)', 'X(2) = X(1)'),
    },
    { builds: [['-O2']] },
  );
  expect(text).toMatch(/! a\(2\) is area, g\(1,2\) is span\n/);
  expect(text).toMatch(/g\(1,2\) = a\(2\) \+ 1\n +call two\(\w+\(5\)\)/);
  expect(text).not.toMatch(/:: .*(?:span|area)/);
});

describe('scratch space', () => {
  const fill = (name: string) => ['DO 1 I = 1, 3', `1 ${name}(I) = I`];
  const wire = sub('WIRE', 'COMMON VOLTS(3)', ...fill('VOLTS'), 'CALL SHOW');
  const show = sub('SHOW', 'COMMON VOLTS(3)', 'PRINT *, VOLTS');
  const cell = (...lines: string[]) => sub('CELL', 'INTEGER CHARGE', 'COMMON CHARGE(3)', ...lines, 'PRINT *, CHARGE');
  const main = (...calls: string[]) => fixed('CALL WIRE', 'CALL CELL', ...calls, 'END');

  test('is divided among groups that set all that they read', async () => {
    const { text, withheld } = await convertAndRun(styled, { 'p.f': main() + wire + show + cell(...fill('CHARGE')) });
    expect(withheld).toEqual([]);
    expect(text).not.toMatch(/equivalence|=>/);
  });

  test.each([
    ['one reads what it finds', main() + wire + show + cell('CHARGE(1) = 0')],
    ['a reader is also called from outside its group', main('CALL SHOW') + wire + show + cell(...fill('CHARGE'))],
    ['one runs while another has values there', main() + wire + show + cell(...fill('CHARGE'), 'CALL WIRE')],
  ])('stays shared where %s', async (_, source) => {
    expect((await convert(styled, { 'p.f': source })).withheld).toEqual(['common-to-module/overlay']);
  });
});

test('units that have nothing to do with each other borrow no name', async () => {
  const { text } = await convert(styled, {
    'p.f':
      sub('ONE', 'COMMON /W/ VOLTS, AMPS(2)', 'PRINT *, VOLTS, AMPS') +
      sub('TWO', 'COMMON /W/ CHARGE, K, L', 'PRINT *, CHARGE, K, L'),
  });
  expect(text).toContain('volts => w_real_1');
  expect(text).toContain('charge => w_real_1');
});

test('a heading moves with the USE that replaces its statements', async () => {
  const heads = [
    'IMPLICIT NONE',
    'C     Shared state.',
    "INCLUDE 'c.inc'",
    'C     Limits.',
    'COMMON /LIM/ TOP',
    'REAL TOP',
  ];
  const { text } = await convert(styled, {
    'c.inc': fixed('REAL W', 'COMMON /BOX/ W'),
    's.f': sub('S', ...heads, 'C     Work.', 'REAL Y', 'Y = W + TOP'),
  });
  expect(text).toMatch(/! Shared state.\n +use c_inc, only: w\n +! Limits.\n +use lim_common, only: top\n/);
  expect(text).toMatch(/! Work.\n +real :: y/);
});

test('a block that other units declare too is not named for an include', async () => {
  const { files } = await convertAndRun(styled, {
    'one.inc': fixed('COMMON /BOX/ W'),
    'two.inc': fixed('COMMON /SYS/ NIN /OWN/ K'),
    'p.f': fixed("INCLUDE 'one.inc'", "INCLUDE 'two.inc'", 'W = 1', 'NIN = 2', 'K = 3', 'CALL S', 'PRINT *, K', 'END'),
    's.f': sub('S', 'COMMON /BOX/ W /SYS/ NIN', 'PRINT *, W, NIN'),
  });
  expect(files['s.f90']).toContain('use box_common, only: w');
  expect(files['s.f90']).toContain('use sys_common, only: nin');
  expect(files['two_inc.f90']).toContain('integer :: k');
});
