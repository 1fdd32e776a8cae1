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
