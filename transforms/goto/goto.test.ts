import { doLoops } from '../do-loops/do-loops';
import { convert, fixed } from '../shared/testing';
import { convertBody } from '../test/flow';
import { goTo } from './goto';

jest.setTimeout(60_000);

const converted = (body: string) => convertBody([doLoops, goTo], ...body.split('; '));

test.each([
  ['a skipped statement', 'IF (I .GT. 0) GO TO 10; I = 1; 10 J = I', 'if (i <= 0) i = 1; j = i'],
  ['a test of reals', 'IF (X .GT. 0) GO TO 10; X = 1; 10 Y = X', 'if (.not. (x > 0)) x = 1; y = x'],
  [
    'an ELSE that spares a negation',
    'IF (X .GT. 0) GO TO 10; X = 1; GO TO 20; 10 X = 2; 20 Y = X',
    'if (x > 0) then; x = 2; else; x = 1; end if; y = x',
  ],
  [
    'a chain',
    'IF (I .NE. 1) GO TO 10; J = 1; GO TO 30; 10 IF (I .NE. 2) GO TO 20; J = 2; GO TO 30; 20 J = 3; 30 K = J',
    'if (i == 1) then; j = 1; else if (i == 2) then; j = 2; else; j = 3; end if; k = j',
  ],
  [
    'tests that can be joined',
    'IF (I .EQ. 0) GO TO 10; IF (J .EQ. 0) GO TO 10; K = 1; 10 L = K',
    'if (i /= 0 .and. j /= 0) k = 1; l = k',
  ],
  [
    'a test that protects the next',
    'IF (I .EQ. 0) GO TO 10; IF (J/I .EQ. 0) GO TO 10; K = 1; 10 L = K',
    'if (i /= 0) then; if (j/i /= 0) k = 1; end if; l = k',
  ],
  [
    'a loop with its test first',
    'REAL X(9); 10 IF (K .GE. N) GO TO 30; K = K + 1; IF (X(K)) 20, 10, 10; 20 X(K) = 0.0; GO TO 10; 30 RETURN',
    'real x(9); do while (k < n); k = k + 1; if (x(k) < 0) x(k) = 0.0; end do',
  ],
  ['a loop with its test last', '10 K = K + 1; IF (K .LT. 5) GO TO 10', 'do; k = k + 1; if (k >= 5) exit; end do'],
  [
    'a loop that is entered at its test',
    'GO TO 20; 10 K = K + 1; 20 IF (K .LT. 5) GO TO 10; J = K',
    'do while (k < 5); k = k + 1; end do; j = k',
  ],
  [
    'jumps out of an inner loop',
    'DO 20 I = 1, 3; DO 10 J = 1, 3; IF (J .GT. I) GO TO 20; 10 CONTINUE; K = I; 20 CONTINUE',
    'i_loop: do i = 1, 3; do j = 1, 3; if (j > i) cycle i_loop; end do; k = i; end do i_loop',
  ],
  [
    'a search',
    'INTEGER I, K; DO 10 I = 1, 3; IF (I .EQ. K) GO TO 20; 10 CONTINUE; I = 0; 20 K = I; K = K + 1',
    'integer i, k; search: block; do i = 1, 3; if (i == k) exit search; end do; i = 0; end block search; k = i; k = k + 1',
  ],
  [
    'a computed GO TO',
    'GO TO (10, 20, 20, 20, 30), K; 10 J = 1; GO TO 40; 20 J = 2; GO TO 40; 30 J = 3; 40 L = J',
    'select case (k); case (2:4); j = 2; case (5); j = 3; case default ! 1, or any other value; j = 1; end select; l = j',
  ],
  [
    'the jumps that an alternate return leaves',
    'SELECT CASE (K); CASE (1); GO TO 10; END SELECT; J = 0; GO TO 20; 10 J = 1; 20 L = J',
    'select case (k); case (1); j = 1; case default; j = 0; end select; l = j',
  ],
  [
    'comments',
    'IF (I .GT. 0) GO TO 10; C small; J = 1; GO TO 20 ! done; C large; 10 J = 2; C both; 20 K = J',
    'if (i <= 0) then; ! small; j = 1; ! done; else; ! large; j = 2; end if; ! both; k = j',
  ],
  [
    'an arm that does nothing',
    'LOGICAL A, B; IF (A) GO TO 20; IF (B) GO TO 10; J = 1; GO TO 20; 10 J = 2; 20 K = J',
    'logical a, b; if (.not. a) then; if (b) then; j = 2; else; j = 1; end if; end if; k = j',
  ],
  ['leftovers', '10 I = 1; 20 CONTINUE; RETURN; 30 FORMAT (I3)', 'i = 1; 30 format (i3)'],
])('structures %s', async (_, before, after) => {
  const { code, withheld } = await converted(before);
  expect(code).toBe(after);
  expect(withheld).toEqual([]);
});

test.each([
  ['tangled', 'IF (I .GT. 0) GO TO 20; 10 I = I + 1; J = I; 20 I = I*2; IF (I .LT. 9) GO TO 10; K = I'],
  ['uncaught', 'WRITE (3, *, ERR=10) I; J = I; 10 K = J'],
  ['uncaught', 'INTEGER TRIM; READ (*, *, END=10) TRIM; J = TRIM; 10 K = J'],
  ['barrier', 'IF (I .GT. 0) GO TO 10; ENTRY E; I = 1; 10 J = I; K = J; L = K; M = L'],
])('keeps and reports a jump that is %s', async (reason, before) => {
  expect(new Set((await converted(before)).withheld)).toEqual(new Set([`goto/${reason}`]));
});

test('names constructs for what they do, never by a number', async () => {
  const search = (label) =>
    `DO ${label} I = 1, 3; IF (I .EQ. K) GO TO ${label + 1}; ${label} CONTINUE; I = 0; ${label + 1} K = I`;
  const { code } = await converted(`${[10, 20, 30].map(search).join('; ')}; L = K; M = L; N = M`);
  expect(code.match(/\w+(?=: block)/g)).toEqual(['search', 'i_search', 'second_search']);
});

test('leaves the jumps that would take a tower of blocks', async () => {
  const { code, withheld } = await converted(
    'DO 5 I = 1, 3; IF (I .EQ. K) GO TO 10; IF (I .EQ. L) GO TO 20; IF (I .EQ. M) GO TO 30; 5 CONTINUE; CALL A; ' +
      '10 CALL B; CALL B; 20 CALL C; CALL C; 30 CALL D; CALL D; CALL D; CALL D',
  );
  expect(code.match(/: block/g)?.length ?? 0).toBeLessThanOrEqual(1);
  expect(withheld).toContain('goto/deep');
});

test('tests a lone END= with one function for all the READs of a unit', async () => {
  const { code } = await converted('10 READ (*, *, END=20) I; READ (*, *, END=20) J; GO TO 10; 20 K = J');
  const read = (item) =>
    `read (*, *, iostat=io_status, iomsg=io_message) ${item}; if (read_ended(io_status, io_message)) exit`;
  expect(code).toContain(`do; ${read('i')}; ${read('j')}; end do; k = j; contains`);
  expect(code.match(/end function/g)).toHaveLength(1);
});

test('copies a short tail where that spares a third block', async () => {
  const { code, withheld } = await converted(
    'IF (I) 30, 10, 30; 10 J = 1; IF (K) 50, 40, 50; 30 L = L + 1; PRINT *, L; IF (I) 40, 60, 50; ' +
      '40 M = M + 1; PRINT *, M; GO TO 60; 50 N = N + 1; PRINT *, N; 60 CALL A; CALL B; CALL C; CALL D',
  );
  expect(code.match(/: block/g)).toHaveLength(1);
  expect(withheld).toEqual([]);
});

test('leaves a lone END= in a file that is in free form already', async () => {
  const text = 'subroutine s(i)\n  read (*, *, end=10) i\n  i = 2\n10 i = 1\nend\n';
  expect((await convert([goTo], { 'a.f90': text })).text).toBe(text);
});

test('a statement that passes a DO variable is not moved into its loop', async () => {
  const { code } = await converted(
    'DO 10 I = 1, 3; IF (I .EQ. K) GO TO 20; 10 CONTINUE; K = 0; RETURN; 20 CALL NEXT(I); K = I',
  );
  expect(code).toMatch(/end do.*call next/);
});

test('makes no block where a missing include may declare its names', async () => {
  const { code, withheld } = await converted(
    "INCLUDE 'gone.h'; DO 10 I = 1, 3; IF (I .EQ. K) GO TO 20; 10 CONTINUE; I = 0; 20 K = I; L = K; M = L; N = M; J = N",
  );
  expect(code).not.toContain('block');
  expect(withheld).toContain('goto/unknownNames');
});

test('indents free form as its author does, and touches nothing else', async () => {
  const lines = (...all: string[]) => `${all.join('\n')}\n`;
  const { text } = await convert([goTo], {
    'a.f90': lines(
      'subroutine s(i)',
      '    i=i+ 1',
      '    if (i>0) goto 10',
      '    ! why',
      '    i = 1 + &',
      '        i',
      '10  i = 2',
      'end',
    ),
  });
  expect(text).toBe(
    lines(
      'subroutine s(i)',
      '    i=i+ 1',
      '    if (i<=0) then',
      '        ! why',
      '        i = 1 + &',
      '            i',
      '    end if',
      '    i = 2',
      'end',
    ),
  );
});

test('a chain of two thousand tests becomes one construct', async () => {
  const tests = Array.from({ length: 2000 }, (_, at) => [
    `${at + 1} IF (K .NE. ${at}) GO TO ${at + 2}`,
    `J = ${at}`,
    'GO TO 9999',
  ]);
  const { text } = await convert([goTo], { 'a.f': fixed(...tests.flat(), '2001 J = -1', '9999 PRINT *, J', 'END') });
  expect(text).not.toMatch(/go to/i);
  expect(text.match(/end if/gi)).toHaveLength(1);
});
