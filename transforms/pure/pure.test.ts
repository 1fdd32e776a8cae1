import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';

const lines = (text) => fixed(...text.split(/; |\n\s*/));
const pureIn = (text) =>
  [...text.matchAll(/^ *pure .*?(?:function|subroutine) (\w+)/gim)].map(([, name]) => name).sort();

test('purity follows the calls across files, through recursion and statement functions', async () => {
  const { text } = await convertAndRun(codemods, {
    'main.f': lines('COMMON G; G = 2; CALL TWICE(3., Y); CALL LOUD(Y); PRINT *, NEST(3); END'),
    'a.f': lines(`SUBROUTINE TWICE(X, Y); BOTH(V) = 2*AREA(V); Y = BOTH(X); END
      SUBROUTINE LOUD(X); CALL SHOW(X); END; SUBROUTINE SHOW(X); PRINT *, X; END`),
    'b.f': lines(`FUNCTION AREA(S); COMMON G; DATA HALF /0.5/; AREA = HALF*G*S; END
      RECURSIVE FUNCTION NEST(N) RESULT(M); M = 1; IF (N .GT. 0) M = 2*NEST(N - 1); END`),
  });
  expect(pureIn(text)).toEqual(['area', 'both', 'nest', 'twice']);
});

test.each([
  ['state', 'DATA N /0/; N = N + 1; F = N'],
  ['a value that has to stay a variable', 'DATA P /0.3/; F = X**P'],
  ['a large array that may be state', 'DIMENSION M(50000); M(INT(X)) = 1; F = M(1)'],
  ['a write to its argument', 'X = 1; F = X'],
  ['a write to a block', 'COMMON G; G = X; F = X'],
  ['a write to a block under another name', 'COMMON G(2); EQUIVALENCE (G(2), H); H = X; F = X'],
  ['a block that a callee writes', 'COMMON G; CALL SET(G); F = X'],
  ['a callee with no source', 'F = UNSEEN(1.)'],
  ['an internal file', 'CHARACTER*9 TEXT; WRITE (TEXT, *) X; F = 1'],
])('a function with %s is not pure', async (_, body) => {
  const { text } = await convert(codemods, {
    'a.f': lines(`FUNCTION F(X); ${body}; END; SUBROUTINE SET(X); X = 1; END`),
  });
  expect(pureIn(text)).toEqual(['set']);
});

test.each([
  [{ fflags: '-fno-automatic' }],
  [{ skip: ['constants'] }],
  [{ skip: ['data-to-initializer'] }],
  [{ skip: ['intent'] }],
  [{ skip: ['external-to-module'] }],
])('nor is one that needs what %j rules out', async (options) => {
  const { text } = await convert(codemods, { 'a.f': lines('FUNCTION F(X); DATA C /2./; F = C*X; END') }, options);
  expect(pureIn(text)).toEqual([]);
});

test('a comment that keeps a variable keeps its procedure and its callers impure', async () => {
  const source = 'FUNCTION F(X); C fortlift: skip constants; DATA C /2./; F = C*X; END; FUNCTION G(X); G = F(X); END';
  expect(pureIn((await convert(codemods, { 'a.f': lines(source) })).text)).toEqual([]);
});

test('so does DATA that a statement function holds in place', async () => {
  const source = 'PRINT *, F(1.); END; FUNCTION F(X); DATA C /2./; G(Y) = C*Y; F = G(X); END';
  const skip = ['implicit-none', 'statement-functions'];
  expect(pureIn((await convertAndRun(codemods, { 'a.f': lines(source) }, { skip })).text)).toEqual([]);
});
