import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { convertBody } from '../test/flow';
import { doLoops } from './do-loops';

const code = async (...lines: string[]) => (await convertBody([doLoops], ...lines)).code;

test('every kind of end becomes END DO', async () => {
  expect(await code('DO 10, I = 1, 2', 'DO 10 J = 1, 2', '10 K = I', 'DO 20 WHILE (K .GT. 0)', '20 CONTINUE')).toBe(
    'do i = 1, 2; do j = 1, 2; k = i; end do; end do; do while (k > 0); end do',
  );
});

test('a label stays where something jumps to it', async () => {
  expect(await code('DO 10 I = 1, 2', 'IF (I .EQ. 1) GO TO 10', 'K = 1', '10 CONTINUE')).toBe(
    'do i = 1, 2; if (i == 1) go to 10; k = 1; 10 end do',
  );
});

test('a jump to a shared end from the outer loop is reported, and goes on with that loop', async () => {
  const { code, diagnostics } = await convertBody(
    [doLoops],
    ...['DO 10 I = 1, 3', 'IF (I .EQ. 2) GO TO 10', 'DO 10 J = 1, 2', '10 CONTINUE'],
  );
  expect(code).toBe('do i = 1, 3; if (i == 2) go to 10; do j = 1, 2; end do; 10 end do');
  expect(diagnostics.map(({ messageId }) => messageId)).toContain('intoLoop');
});

test('real loops make the same trips with the same values', async () => {
  const source = fixed(
    'DOUBLE PRECISION D, E',
    'DO 10 X = 0.0, 1.0, 0.1',
    "10 PRINT '(Z9)', X",
    'DO 20 Y = 0.0, 0.9, 0.3',
    '20 PRINT *, Y',
    'DO 30 Z = 1.0, 0.5',
    "30 PRINT *, 'never'",
    'S = -0.7',
    'E = 0.1D0',
    'DO 40 X = X + 2, X - E, S',
    'S = 5',
    'IF (X .GT. 3) CYCLE',
    'IF (X .GT. 2) GO TO 40',
    'PRINT *, X',
    '40 CONTINUE',
    'DO D = 3, 1, -0.3',
    'PRINT *, D',
    'END DO',
    'DO 50 I = -1.9, 3.9, 2.5',
    '50 PRINT *, I',
    'PRINT *, X, Y, Z, D, I',
    'END',
  );
  const { withheld } = await convertAndRun(
    [doLoops],
    { 'a.f': source },
    { builds: [[], ['-O2']], after: ['-std=f2018'] },
  );
  expect(withheld).toEqual([]);
});

test('a real loop stays where FLOOR is taken, or its variable is private to a thread', async () => {
  for (const line of ['FLOOR = 1', 'C$OMP BARRIER']) {
    const { code, withheld } = await convertBody([doLoops], line, 'DO 10 X = 1.0, 2.0', '10 CONTINUE');
    expect(code).toContain('do x = 1.0, 2.0; end do');
    expect(withheld).toEqual(['do-loops/realControl']);
  }
});

test('a loop with a head in each preprocessor branch stays', async () => {
  const source = fixed('#ifdef A', 'DO 10 I = 1, 2', '#else', 'DO 10 I = 1, 3', '#endif', '10 CONTINUE', 'END');
  const { text, withheld } = await convert([doLoops], { 'a.F': source });
  expect(text).toBe(source);
  expect(withheld).toEqual(['do-loops/branches']);
});
