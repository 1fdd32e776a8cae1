import { meaningOf } from './compiler-flags';
import { distinctMeanings } from './merge';

const merged = (...lines: string[]) =>
  distinctMeanings(
    lines.map((line) => meaningOf(line.split(' '))),
    'fixed',
  );

test('flags that have a setting which is safe for all ways leave one way', () => {
  expect(merged('-Ia -DA -DB=2 -ffixed-form -std=legacy', '-Ib -DA -save -fopenmp -cpp')).toMatchObject([
    {
      includeDirs: ['a', 'b'],
      defines: { A: '1' },
      builtMacros: { B: '2' },
      staticLocals: true,
      threaded: true,
      stackLimit: 32768,
    },
  ]);
});

test.each([
  ['-r8', '-O2', 2],
  ['-r8', '-fdefault-real-8 -fdefault-double-8', 1],
  ['-DK=4', '-DK=8', 2],
  ['-d-lines', '-O2', 2],
])('%s beside %s: %i', (first, second, count) => expect(merged(first, second)).toHaveLength(count));
