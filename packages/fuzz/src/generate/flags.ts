import type { Feature } from './features';
import type { Random } from './random';

/** The compiler flags that a program with these features is built with, and that fortlift is told. */
export function chooseFlags(random: Random, features: ReadonlySet<Feature>): string[] {
  const flags: Partial<Record<Feature, string[]>> = {
    'wide-reals': ['-fdefault-real-8', ...(random.chance(70) ? ['-fdefault-double-8'] : [])],
    'wide-integers': ['-fdefault-integer-8'],
    'static-locals': ['-fno-automatic'],
    'stack-locals': [random.pick(['-frecursive', '-fopenmp'])],
    // Otherwise the optimiser may cut short a loop that leaves its array.
    'common-walk': ['-fno-aggressive-loop-optimizations'],
  };
  return [...features].flatMap((feature) => flags[feature] ?? []);
}
