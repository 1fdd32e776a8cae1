import type { Random } from './random';

/** These change only how a program is printed, so a failing case can do without them one at a time. */
export const FORM_FEATURES = [
  'several-files',
  'odd-blanks',
  'continuation',
  'comments',
  'card-numbers',
  'lower-case',
] as const;

export const CODE_FEATURES = [
  'goto-idioms',
  'tangles',
  'arithmetic-if',
  'computed-goto',
  'assigned-goto',
  'old-loops',
  'real-loops',
  'common',
  'repartition',
  'type-overlay',
  'common-walk',
  'equivalence',
  'data',
  'include',
  'aliasing',
  'constant-actuals',
  'scalar-for-array',
  'short-dummy',
  'callbacks',
  'entry',
  'alternate-return',
  'statement-functions',
  'specific-intrinsics',
  'hollerith',
  'characters',
  'implicit-rules',
  'star-kinds',
  'colliding-names',
  'conditionals',
  'recursion',
  'large-locals',
] as const;

/** Each stands for compiler flags that change what the code means. */
export const FLAG_FEATURES = ['wide-reals', 'wide-integers', 'static-locals', 'stack-locals'] as const;

export type Feature = (typeof FORM_FEATURES | typeof CODE_FEATURES | typeof FLAG_FEATURES)[number];

/** These index past a declared bound on purpose, as old code does; a bounds check would stop them. */
export const PAST_BOUNDS: readonly Feature[] = ['common-walk', 'short-dummy'];

const COUNTS_BYTES: readonly Feature[] = ['type-overlay', 'hollerith', 'star-kinds'];

/** What is no longer well defined under a feature's flags. */
const RULES_OUT: Partial<Record<Feature, readonly Feature[]>> = {
  'wide-reals': [...COUNTS_BYTES, 'specific-intrinsics'],
  'wide-integers': [...COUNTS_BYTES, 'assigned-goto'],
  'static-locals': ['stack-locals'],
  'stack-locals': ['large-locals'],
};

/** Features hide each other's faults (one withheld rewrite blocks the next), so programs range from plain to dense. */
export function chooseFeatures(random: Random): Set<Feature> {
  const density = random.pick([20, 40, 60, 85]);
  const features = new Set<Feature>([
    ...[...FORM_FEATURES, ...CODE_FEATURES].filter(() => random.chance(density)),
    ...FLAG_FEATURES.filter(() => random.chance(15)),
  ]);
  for (const feature of features) for (const other of RULES_OUT[feature] ?? []) features.delete(other);
  return features;
}
