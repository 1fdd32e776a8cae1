import { freeForm } from '../free-form/free-form';
import { convert, fixed } from '../shared/testing';
import { layout } from './layout';

const laidOut = async (...lines) => (await convert([freeForm, layout], { 'a.f': fixed(...lines) })).text;

test.each([
  ['IF(X.LT.0..OR..NOT.L)GOTO10', 'if (x < 0. .or. .not. l) go to 10'],
  ['CALL F( A( I+1, J ),-B*C,X * Y )', 'call f(a(i + 1, j), -b*c, x*y)'],
  ["WRITE(6,FMT='(A)')'Mixed Case',(V(I),I=1,N)", "write (6, fmt='(A)') 'Mixed Case', (v(i), i = 1, n)"],
  ['X=-Y**2+1.5E3', 'x = -y**2 + 1.5e3'],
  ['COMMON/A/X,Y//Z', 'common /a/ x, y // z'],
  ['DATA A,B/2*0./', 'data a, b /2*0./'],
])('spells %s', async (statement, expected) => {
  expect((await laidOut(statement, 'END')).split('\n')[0]).toBe(expected);
});

test('indents constructs, names ENDs and parts procedures', async () => {
  const text = await laidOut(
    'SUBROUTINE S',
    'DO 1 I=1,2',
    'IF(L)THEN',
    'C    Yes.',
    'X=1',
    'ELSEIF(M)THEN',
    'ENDIF',
    '1 CONTINUE',
    'END',
    'BLOCKDATA',
    'END',
  );
  expect(text.split('\n')).toEqual([
    'subroutine s',
    '  do 1 i = 1, 2',
    '    if (l) then',
    '      ! Yes.',
    '      x = 1',
    '    else if (m) then',
    '    end if',
    '1 continue',
    'end subroutine s',
    '',
    'block data',
    'end block data',
    '',
  ]);
});

test('keeps comments aligned with each other', async () => {
  expect(await laidOut('C     Input', 'C       N  size', 'C', 'C     Output', 'C', 'END')).toBe(
    '! Input\n!   N  size\n!\n! Output\nend\n',
  );
});

test('joins what the margin broke, and keeps the lines of a formula', async () => {
  expect(await laidOut('CALL F(A,', '& B,', '& C)', 'X = A', '& + B', '& + C', 'END')).toBe(
    'call f(a, b, c)\nx = a &\n    + b &\n    + c\nend\n',
  );
});

test('keeps the case of names where the preprocessor runs', async () => {
  const { text } = await convert([freeForm, layout], { 'a.F': fixed('#define n 3', 'PRINT *, N, n', 'END') });
  expect(text).toContain('print *, N, n');
});

test('leaves a file that was in free form alone', async () => {
  expect((await convert([freeForm, layout], { 'a.f90': 'IF(A.EQ.B)STOP\nEND\n' })).text).toBe('IF(A.EQ.B)STOP\nEND\n');
});

test('spaces subscripts and argument lists each in one way', async () => {
  expect(await laidOut('REAL A(9, 9)', 'A(I + 1, J)=F(I+1,A(MAX(I, 1) , J)) / 2', 'END')).toBe(
    'real a(9,9)\na(i+1,j) = f(i + 1, a(max(i,1),j))/2\nend\n',
  );
});

test('breaks a line at its outermost operator, and never in a subscript', async () => {
  const term = 'LONGNAME(INDEX1+1,INDEX2+1)';
  const text = await laidOut(
    'REAL LONGNAME(9,9)',
    `X = (${term} + ${term})`,
    `& + (${term} + LONGNAME(INDEX1+1,`,
    '& INDEX2+1))',
    'END',
  );
  const sum = `(${term} + ${term})`.toLowerCase();
  expect(text).toContain(`x = ${sum} &\n    + ${sum}\n`);
});

test('keeps a comment above ELSE IF with that branch', async () => {
  expect(await laidOut('IF (A) THEN', 'X = 1', 'C Or else.', 'ELSE IF (B) THEN', 'X = 2', 'END IF', 'END')).toContain(
    '  x = 1\n! Or else.\nelse if (b) then\n',
  );
});
