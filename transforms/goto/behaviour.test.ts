import { doLoops } from '../do-loops/do-loops';
import { implicitNone } from '../implicit-none/implicit-none';
import { fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { goTo } from './goto';

const source = (...parts: string[]) => fixed(...parts.flatMap((part) => part.split('; ')));
const strict = { after: ['-std=f2018', '-Werror'] };
const both = [doLoops, goTo];

test('an arithmetic IF evaluates once, and a NaN takes its third branch', async () => {
  const triples = ['1, 2, 3', '2, 1, 3', '3, 2, 1', '1, 1, 2', '1, 2, 2', '1, 2, 1', '2, 2, 1', '2, 1, 2', '1, 1, 1'];
  const routines = triples.map(
    (labels, at) => `SUBROUTINE S${at}(X); IF (F(X)) ${labels}; 1 PRINT *, 1; 2 PRINT *, 2; 3 PRINT *, 3; END`,
  );
  const { text } = await convertAndRun(
    both,
    {
      'a.f': source(
        'REAL X(4); DATA X /-1, 0, 1, 0/; X(4) = X(2)/X(2); DO 10 I = 1, 4',
        ...triples.map((_, at) => `CALL S${at}(X(I))`),
        '10 CONTINUE; END',
        ...routines,
        "FUNCTION F(X); PRINT *, 'f'; F = X; END",
      ),
    },
    { after: ['-std=f2008'] },
  );
  expect(text).not.toMatch(/go to|\) \d+,/i);
});

test('computed and assigned GO TO, and assigned formats', async () => {
  await convertAndRun(
    both,
    {
      'a.f': source(
        'DO 30 I = 0, 3; GO TO (10, 20), I; PRINT *, 0; 10 PRINT *, 1; 20 GO TO (30), NEXT(); 30 CONTINUE',
        'K = 7; ASSIGN 90 TO M; ASSIGN 40 TO K; GO TO 60; 40 ASSIGN 91 TO M; ASSIGN 50 TO K; GO TO 60',
        '50 PRINT *, K, NEXT(); STOP; 60 PRINT M, I; I = I*2; GO TO K; 90 FORMAT (I3); 91 FORMAT (I9); END',
        'FUNCTION NEXT(); SAVE N; DATA N /0/; N = N + 1; NEXT = N; END',
      ),
    },
    strict,
  );
});

test('status labels, and an error that nothing catches still stops the program', async () => {
  const { text, printed } = await convertAndRun(
    both,
    {
      'a.f': source(
        "10 READ (*, *, ERR=20, END=30) N; PRINT *, N; GO TO 10; 20 PRINT *, 'bad'; GO TO 10",
        "30 OPEN (3, FILE='none', STATUS='OLD', ERR=40); PRINT *, 'open'; 40 CALL BAD('x'); END",
        "SUBROUTINE BAD(T); CHARACTER T; READ (T, *, END=10) N; PRINT *, 'read'; 10 END",
      ),
    },
    { input: '1\nx\n2\n' },
  );
  expect(text).not.toMatch(/err=|end=/i);
  expect(printed[0]).toContain('exit status 2');
});

test('the end of the input still stops a READ that has only ERR=', async () => {
  const { text, printed } = await convertAndRun(
    both,
    { 'a.f': source("10 READ (*, *, ERR=20) N; PRINT *, N; GO TO 10; 20 PRINT *, 'bad'; GO TO 10; END") },
    { input: '1\nx\n2\n' },
  );
  expect(text).not.toMatch(/err=|go to/i);
  expect(printed[0]).toMatch(/bad\s+2\s+exit status 2/);
});

test('jumps into an IF, to END IF, and out of and back into a loop', async () => {
  await convertAndRun(
    both,
    {
      'a.f': source(
        'DO 20 I = 1, 4; IF (I .EQ. 1) GO TO 10; IF (I .EQ. 2) GO TO 15; IF (I .EQ. 3) THEN; PRINT *, 1',
        '10 PRINT *, 2; ELSE; PRINT *, 3; 15 END IF; 20 CONTINUE',
        'N = -2; DO 40 I = 9, 1, N; IF (I .EQ. 5) GO TO 50; PRINT *, 4; IF (I .EQ. 3) GO TO 50; 30 PRINT *, I; 40 CONTINUE',
        'PRINT *, I; STOP; 50 PRINT *, 5; N = 1; GO TO 30; END',
      ),
    },
    strict,
  );
});

test('names that only a block uses stay those of the unit', async () => {
  const { text } = await convertAndRun(both, {
    'a.f': source(
      'REAL F, ABS; DO 10 I = 1, 3; Y = ABS(F(1.0)); DATA K /2/; IF (I .EQ. K) GO TO 20; 10 CONTINUE; Y = 0',
      '20 PRINT *, I; PRINT *, Y; END; FUNCTION F(X); F = X + 1; END',
    ),
  });
  expect(text).toMatch(/block/i);
});

test('works on labelled loops that do-loops has not converted', async () => {
  const { text } = await convertAndRun([goTo], {
    'a.f': source(
      'K = 0; DO 20 I = 1, 3; DO 20 J = 1, 3; IF (I .EQ. J) GO TO 20; K = K + I; 20 K = K + 1',
      'DO 30 I = 1, 3; IF (I .EQ. 2) GO TO 30; K = K*2; 30 CONTINUE; PRINT *, K; END',
    ),
  });
  expect(text).not.toMatch(/go to/i);
  expect(text).toContain('DO 20 J');
});

test('every preprocessor configuration, include and OpenMP build behaves as before', async () => {
  await convertAndRun(
    both,
    {
      'a.F': source(
        "DO 30 I = 1, 4; IF (I .EQ. 1) GO TO 10; #ifdef A; IF (I .EQ. 2) GO TO 30; #endif; INCLUDE 'step.inc'",
        '10 PRINT *, I; C$    IF (I .EQ. 3) GO TO 30; CALL S(I); 30 CONTINUE; END',
        'SUBROUTINE S(I); IF (I .EQ. 1) GO TO 30; #ifdef A; IF (I .EQ. 3) THEN; #else; IF (I .GT. 1) THEN; #endif',
        'IF (I - 3) 10, 20, 25; 10 PRINT *, -1; 20 PRINT *, -2; 25 END IF; PRINT *, -3; 30 END',
      ),
      'step.inc': source('IF (I .EQ. 4) GO TO 77; PRINT *, 0; 77 CONTINUE'),
    },
    { builds: [[], ['-DA', '-fopenmp']] },
  );
});

test('names that only a block uses are declared outside an include that others share', async () => {
  const search =
    'DO 10 I = 1, 3; IF (I .EQ. K) GO TO 20; 10 CONTINUE; I = 0; 20 PRINT *, I; PRINT *, K; PRINT *, I; PRINT *, K; END';
  const { text } = await convertAndRun([...both, implicitNone], {
    'a.f': source("INCLUDE 'k.inc'; CALL S", search),
    'b.f': source("SUBROUTINE S; INCLUDE 'k.inc'; X = 1", search.replaceAll(/\bI\b/g, 'J')),
    'k.inc': source('INTEGER K; DATA K /2/'),
  });
  expect(text).not.toMatch(/go to/i);
});
