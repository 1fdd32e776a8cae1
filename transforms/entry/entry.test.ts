import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { entry } from './entry';

const sets = [
  ['alone', [entry]],
  ['with all', codemods],
] as const;

describe.each(sets)('%s', (_, set) => {
  test('entries share saved state, COMMON, formats and a jump back', async () => {
    const source = fixed(
      'SUBROUTINE START(N0)',
      'IMPLICIT DOUBLE PRECISION (T)',
      "INCLUDE 'sizes.inc'",
      'DIMENSION HIST(MOST), X(2), PAIR(2)',
      'COMMON /C/ KALLS',
      'EQUIVALENCE (PAIR(2), LAST)',
      'SAVE TOTAL, HIST, PAIR',
      'DATA N, STEP /0, 0.5/, ONLY /7./',
      'HALF(V) = V*STEP',
      'TOTAL = N0 + ONLY',
      'KALLS = 0',
      'C Count the call.',
      '10 KALLS = KALLS + 1',
      'PRINT 90, TOTAL',
      'RETURN',
      'C Adds a value.',
      'ENTRY ADD(X) ! two of them',
      'N = N + 1',
      'LAST = N',
      'HIST(N) = HALF(X(2))',
      'TOTAL = TOTAL + HIST(N)',
      'GO TO 10',
      'ENTRY SHOW',
      'PRINT 90, (HIST(I), I = 1, LAST)',
      '90 FORMAT (9F8.2)',
      'END',
      'PROGRAM P',
      'COMMON /C/ KALLS',
      'CALL START(1)',
      'CALL ADD([1., 2.])',
      'CALL ADD([3., 4.])',
      'CALL SHOW',
      'PRINT *, KALLS',
      'END',
    );
    const { text } = await convertAndRun(set, { 'sizes.inc': fixed('PARAMETER (MOST = 4)'), 'a.f': source });
    expect(text).toMatch(/Adds a value.\s+subroutine add\(x\) +! two of them/i);
    expect(text).not.toMatch(/\bentry\b/i);
  });

  test('function entries of one type are one variable', async () => {
    const source = fixed(
      'REAL*8 FUNCTION F(X)',
      'REAL*8 G, X',
      'X = X + 1',
      'ENTRY G(X)',
      'F = 2*X',
      'G = G + 1',
      'RETURN',
      'ENTRY K',
      'K = 3',
      'END',
      'REAL*8 F, G, X',
      'X = 1',
      'Y = F(X)',
      'PRINT *, Y, G(X), K()',
      'END',
    );
    expect((await convertAndRun(set, { 'a.f': source })).withheld).toEqual([]);
  });

  test('a large shared body becomes one worker', async () => {
    const steps = Array.from({ length: 14 }, (_, n) => `A(N) = A(N)*SCALE + ${n}`);
    const source = fixed(
      'FUNCTION FULL(A, N, EXTRA)',
      'DIMENSION A(N)',
      'SCALE = EXTRA',
      'GO TO 10',
      'ENTRY PLAIN(A, N)',
      'SCALE = 1',
      'IF (N .EQ. 1) GO TO 20',
      '10 CONTINUE',
      ...steps,
      '20 FULL = A(N)',
      'END',
      'DIMENSION A(2)',
      'A = 1',
      'X = FULL(A, 2, 0.5)',
      'Y = PLAIN(A, 2)',
      'PRINT *, X, Y, PLAIN(A, 1)',
      'END',
    );
    const { text } = await convertAndRun(set, { 'a.f': source });
    expect(text.match(/\+ 13/g)).toHaveLength(1);
    expect(text).toMatch(/call full_shared\(2, /i);
  });
});

test('with static locals, only those that carry a value are shared', async () => {
  const source = fixed(
    'SUBROUTINE BUMP',
    'T = 2',
    'K = K + T',
    'RETURN',
    'ENTRY TELL',
    'T = K',
    'K = 0',
    'PRINT *, T',
    'END',
    'CALL BUMP',
    'CALL TELL',
    'END',
  );
  const { text } = await convertAndRun(
    [entry],
    { 'a.f': source },
    { fflags: '-fno-automatic', builds: [['-fno-automatic']] },
  );
  expect(text.match(/use bump_state, only: K\n/gi)).toHaveLength(2);
});

test('entries of a module procedure take the internal procedures and interfaces that they use', async () => {
  const source = `module m
  implicit none
contains
  subroutine put(x)
    interface
      real function twice(y)
        real :: y
      end function
    end interface
    real :: x
    real, save :: kept
    kept = twice(x)
    return
  entry show
    call say
  contains
    ! Prints it.
    subroutine say
      print *, kept
    end subroutine
  end subroutine put
end module
real function twice(y)
  twice = 2*y
end function
use m
call put(2.)
call show
end
`;
  const { text, withheld } = await convertAndRun([entry], { 'a.f90': source });
  expect(withheld).toEqual([]);
  expect(text.match(/end interface|Prints it|end subroutine \w+/g)).toEqual([
    'end interface',
    'end subroutine put',
    'Prints it',
    'end subroutine show',
  ]);
});

test('an include that declares dummies and state is divided', async () => {
  const files = {
    'd.inc': fixed('INTEGER X, Y, KEPT', 'SAVE KEPT'),
    'a.F': fixed(
      'SUBROUTINE PUT(X)',
      "INCLUDE 'd.inc'",
      '#ifdef TWICE',
      'KEPT = 2*X',
      '#else',
      'KEPT = X',
      '#endif',
      'RETURN',
      'ENTRY GET(Y)',
      'Y = KEPT',
      'END',
      'CALL PUT(4)',
      'CALL GET(I)',
      'PRINT *, I',
      'END',
    ),
  };
  const { text } = await convertAndRun([entry], files, { builds: [[], ['-DTWICE']] });
  expect(text.match(/#ifdef/g)).toHaveLength(1);
});

test.each([
  ['remembered', ['SUBROUTINE SET(A)', 'RETURN', 'ENTRY GET(B)', 'B = A', 'END']],
  ['punned', ['FUNCTION BITS(X)', 'ENTRY IBITS(X)', 'BITS = X', 'END']],
  ['unclear', ['SUBROUTINE A', "INCLUDE 'missing.inc'", 'ENTRY B', 'END']],
  ['state', ['SUBROUTINE A', 'SAVE L', 'ASSIGN 1 TO L', 'RETURN', 'ENTRY B', 'GO TO L', '1 END']],
])('withholds: %s', async (id, lines) => {
  const { text, withheld } = await convert([entry], { 'a.f': fixed(...lines) });
  expect(withheld).toEqual([`entry/${id}`]);
  expect(text).toBe(fixed(...lines));
});
