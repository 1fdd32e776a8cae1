import { codemods } from '.';
import { convert, fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

const lines = (text) =>
  text
    .split(/; |\n\s*/)
    .map((line) => (/^[#!]/.test(line) ? `${line}\n` : fixed(line)))
    .join('');
const converted = (text) => convert(codemods, { 'a.F': lines(text) });

test('no parenthesis goes round a macro for the sake of a part of it', async () => {
  const source = '#define G -1+K; #define N 2; PROGRAM P; K = 5; PRINT *, 2*G; PRINT *, K*-N; END';
  const { printed, text } = await convertAndRun(codemods, { 'a.F': lines(source) });
  expect(printed.join().match(/-?\d+/g)).toEqual(['3', '-10']);
  expect(text).toContain('(-N)');
});

test.each([
  [
    '#define TWICE(X) (3*(X))',
    'PROGRAM P; PRINT *, TWICE(2.0); END; #ifndef W; FUNCTION TWICE(X); TWICE = 2*X; END; #endif',
  ],
  ['#define V', 'SUBROUTINE S(K); #ifdef W; REAL*8 A; #endif; SAVE A; A = K; RETURN; ENTRY E(K); PRINT *, A/3; END'],
])('a second run changes nothing after %s', async (definition, code) => {
  const { files } = await converted(`#ifdef W; ${definition}; #endif; ${code}`);
  expect((await convert(codemods, files)).files).toEqual(files);
});

describe('a directive that gives attributes', () => {
  const source = (attributes) => `SUBROUTINE S(K, L); !DEC$ ATTRIBUTES ${attributes}; K = 1; L = K; END`;

  test.each([
    ['VALUE :: K', 1],
    ['C :: S', 0],
    ['DLLEXPORT :: S', 2],
  ])('%s leaves %d dummies to have an intent', async (attributes, count) => {
    const { text } = await converted(source(attributes));
    const named = [...text.matchAll(/intent\(\w+\) :: (.*)/g)].flatMap(([, list]) => list.split(','));
    expect(named).toHaveLength(count);
  });

  test.each([
    ['entry/unclear', 'SUBROUTINE S(K); !DEC$ ATTRIBUTES C :: E; K = 1; ENTRY E(K); K = 2; END'],
    ['alternate-return/stays', 'SUBROUTINE S(*); !DEC$ ATTRIBUTES C :: S; RETURN 1; END'],
  ])('gives %s', async (id, text) => expect((await converted(text)).withheld).toContain(id));
});

test.each([
  [
    'a label',
    '#define OUT 20; #define LAST 10; PROGRAM P; DO LAST I = 1, 3; IF (I .EQ. 2) GO TO OUT; 10 CONTINUE; 20 PRINT *, I; END',
  ],
  [
    'the label of END=',
    "#define EOF 20; PROGRAM P; CHARACTER T; T = ' '; I = 2; READ (T, *, END=EOF) I; I = 0; 20 PRINT *, I; END",
  ],
  ['a keyword of ours', '#define pure 2; PROGRAM P; PRINT *, N(pure); END; FUNCTION N(K); N = K; END'],
  ['an intent', '#define in 2; PROGRAM P; CALL S(in); END; SUBROUTINE S(K); PRINT *, K; END'],
  [
    'the rank of a dummy',
    'PROGRAM P; CALL S(2); END; SUBROUTINE S(K); #ifdef W; DIMENSION K(1); #endif; PRINT *, K; END',
  ],
  ['whether DATA is for a local', 'PROGRAM P; DATA K /2/; #ifdef W; COMMON /B/ K; #endif; PRINT *, K; END'],
  [
    'the length that a constant must fit',
    'PROGRAM P; #ifdef W; CHARACTER*8 C; #else; CHARACTER*2 C; #endif; DATA N /5/; IF (N .LE. LEN(C)) PRINT *, C(1:N); PRINT *, LEN(C); END',
  ],
])('the preprocessor may decide %s', async (_, source) => {
  const { printed } = await convertAndRun(codemods, { 'a.F': lines(source) });
  expect(printed.map(Number)).toEqual([2]);
});
