import { codemods } from '.';
import { fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

test('a callback that is named like an intrinsic is still the one that is called', async () => {
  const { withheld, printed } = await convertAndRun(codemods, {
    'main.f': fixed('EXTERNAL TAN', 'CALL EVAL(TAN)', 'END', 'SUBROUTINE EVAL(F)', 'PRINT *, F(2.)', 'END'),
    'tan.f': fixed('FUNCTION TAN(X)', 'TAN = 7*X', 'END'),
  });
  expect(printed[0]).toContain('14.0');
  expect(withheld).toContain('external-to-module/namesake');
});

test("a function that is named like a vendor's intrinsic keeps the meaning that each compiler gives it", async () => {
  const { text, withheld } = await convertAndRun(codemods, {
    'a.f': fixed('CALL S', 'END', 'SUBROUTINE S', 'PRINT *, RAND(7)', 'END', 'FUNCTION RAND(I)', 'RAND = I', 'END'),
  });
  expect(text).not.toContain('intrinsic');
  expect(withheld).toContain('external-to-module/vendorName');
});

test('alternate returns stay on both sides of a wrapper', async () => {
  const { text } = await convertAndRun(
    codemods,
    { 'a.f': fixed('CALL S(*10)', 'STOP 1', '10 PRINT *, 2', 'END', 'SUBROUTINE S(*)', 'RETURN 1', 'END') },
    { externalWrappers: true },
  );
  expect(text).toContain('call s_in_module(*1)');
});

test('a name from an include keeps its type under an implicit rule', async () => {
  const { text } = await convertAndRun(codemods, {
    'c.h': fixed('DOUBLE PRECISION M(2), N', 'COMMON /C/ M, N'),
    'a.f': fixed(
      'IMPLICIT INTEGER (A-Z)',
      "INCLUDE 'c.h'",
      'M = 1.5',
      'N = 2.5',
      'CALL SHOW',
      'END',
      'SUBROUTINE SHOW',
      'DOUBLE PRECISION P, Q(2)',
      'COMMON /C/ P, Q',
      'PRINT *, P, Q',
      'END',
    ),
  });
  expect(text).toContain('real(real64), pointer, contiguous :: m(:)');
});

test('a statement function that stays does not take on an intent', async () => {
  const { withheld } = await convertAndRun(
    codemods,
    {
      'a.f': fixed(
        'M = 1',
        'CALL S(M)',
        'PRINT *, M',
        'END',
        'SUBROUTINE S(N)',
        'KSQ(N) = N*N',
        'DO 10 I = 1, 3',
        '10 N = N + KSQ(I)',
        'END',
      ),
    },
    { skip: ['statement-functions'] },
  );
  expect(withheld).toContain('intent/borrowed');
});

test('a construct does not take the name of a procedure of its module', async () => {
  const { text } = await convertAndRun(codemods, {
    'a.f': fixed(
      'CALL FIND(2)',
      'CALL SEARCH',
      'END',
      'SUBROUTINE FIND(N)',
      'DO 10 I = 1, 3',
      'IF (I .EQ. N) GO TO 20',
      '10 CONTINUE',
      'I = 0',
      '20 PRINT *, I',
      'PRINT *, N',
      'PRINT *, I + N',
      'PRINT *, I - N',
      'END',
      'SUBROUTINE SEARCH',
      'END',
    ),
  });
  expect(text).toContain('i_search: block');
});

test('code that names the dummy of an ENTRY stays after it', async () => {
  const { withheld } = await convertAndRun(codemods, {
    'a.f': fixed(
      'CALL FIRST',
      'CALL LATER(4)',
      'END',
      'SUBROUTINE FIRST',
      'MODE = 0',
      '10 IF (MODE .NE. 0) GO TO 20',
      'PRINT *, MODE',
      'RETURN',
      'ENTRY LATER(K)',
      'MODE = 1',
      'GO TO 10',
      '20 PRINT *, K',
      'END',
    ),
  });
  expect(withheld).toContain('entry/remembered');
});

test('a dummy subroutine loses the type that a routine on its way gave it', async () => {
  const { text, withheld } = await convertAndRun(codemods, {
    'a.f': fixed(
      'EXTERNAL GREET',
      'CALL OUTER(GREET)',
      'END',
      'SUBROUTINE OUTER(F)',
      'DOUBLE PRECISION F',
      'EXTERNAL F',
      'CALL INNER(F)',
      'END',
      'SUBROUTINE INNER(F)',
      'CALL F',
      'END',
      'SUBROUTINE GREET',
      'PRINT *, 1',
      'END',
    ),
  });
  expect(text).not.toContain('real64');
  expect(withheld).toEqual([]);
});

test('a procedure that goes into a submodule is converted in full by the first run', async () => {
  const half = (own: string, other: string) =>
    fixed(
      `RECURSIVE SUBROUTINE ${own}(N)`,
      'DATA STEP /1.5/',
      'PRINT *, N*STEP',
      `IF (N .GT. 0) CALL ${other}(N - 1)`,
      'END',
    );
  const { text } = await convertAndRun(codemods, {
    'main.f': fixed('CALL PING(2)', 'END'),
    'ping.f': half('PING', 'PONG'),
    'pong.f': half('PONG', 'PING'),
  });
  expect(text).toContain('submodule');
  expect(text).not.toContain('data');
});
