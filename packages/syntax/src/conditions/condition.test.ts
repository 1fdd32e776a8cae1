import fc from 'fast-check';
import { defaultFlags } from '../flags';
import { decide } from '../preprocess/evaluate';
import { always, and, conditionOf, excludes, given, implies, macrosTested, never, not, or } from './condition';
import { under } from './print';

const when = (text: string) => conditionOf('if', text);
const [a, b] = ['A', 'B'].map((macro) => conditionOf('ifdef', macro));

test('the spelling of a test makes no difference', () => {
  expect(when('( defined  A )')).toBe(a);
  expect(when('! defined( A )')).toBe(conditionOf('ifndef', 'A'));
  expect(when('defined A && (defined B)')).toBe(and(a, b));
  expect(not(not(when('N > 2 || M')))).toBe(when('(N > 2) || (M)'));
});

test.each([
  ['defined A && defined B', 'defined A || defined C', true],
  ['!(defined A || defined B)', '!defined B', true],
  ['defined A || defined B', 'defined A', false],
  ['N == 3', 'N > 2 && defined N', true],
  ['N < 3', 'defined N', false],
  ['!N == 1', 'N != 1', false],
  ['A ? B : C && D', 'D', false],
])('%s implies %s: %s', (first, second, expected) => {
  expect(implies(when(first), when(second))).toBe(expected);
});

test('two values of one macro exclude each other', () => {
  expect(excludes(when('N == 1'), when('N == 2'))).toBe(true);
  expect(excludes(when('N == 1'), when('M == 2'))).toBe(false);
});

test('alternatives are simplified', () => {
  expect(or(a, and(not(a), b), and(not(a), not(b)))).toBe(always);
  expect(or(and(a, b), and(a, not(b)))).toBe(a);
  expect(or(a, and(not(a), b))).toBe(when('defined A || defined B'));
  expect(or()).toBe(never);
  expect(given(and(a, b), a)).toBe(b);
  expect(macrosTested(when('defined A && N > 2'))).toEqual(['A', 'N']);
});

test.each([
  [a, '#ifdef A'],
  [not(a), '#ifndef A'],
  [not(and(a, b)), '#if !(defined(A) && defined(B))'],
  [and(not(a), when('N > 2 || defined B')), '#if !defined(A) && ((N > 2) || defined(B))'],
])('prints %j', (condition, directive) => {
  expect(under(condition, ['x'])).toEqual([{ directive }, 'x', { directive: '#endif' }]);
});

test('or, not and implies agree with evaluation in every configuration', () => {
  const { text } = fc.letrec<{ text: string }>((tie) => ({
    text: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('defined A', 'defined N', 'N', 'N == 1', 'N > 1', '0'),
      tie('text').map((inner) => `!(${inner})`),
      fc.tuple(tie('text'), fc.constantFrom('&&', '||'), tie('text')).map((parts) => `(${parts.join(' ')})`),
    ),
  }));
  const builds = [[], [['A', '1']]].flatMap((first) =>
    [[], [['N', '0']], [['N', '1']], [['N', '2']], [['N', '-1']]].map((second) => {
      const defines = Object.fromEntries([...first, ...second]) as Record<string, string>;
      return { ...defaultFlags, defines, undefines: ['A', 'N'].filter((macro) => !(macro in defines)) };
    }),
  );
  fc.assert(
    fc.property(text.map(when), text.map(when), (first, second) => {
      const expected = builds.map((flags) => !decide(first, flags) || decide(second, flags));
      expect(builds.map((flags) => decide(or(not(first), second), flags))).toEqual(expected);
      expect(implies(first, second)).toBe(!expected.includes(false));
    }),
  );
});
