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
] as const;

export type Feature = (typeof FORM_FEATURES)[number] | (typeof CODE_FEATURES)[number];

/** These index past a declared bound on purpose, as old code does; a bounds check would stop them. */
export const PAST_BOUNDS: readonly Feature[] = ['common-walk', 'short-dummy'];

/** Features hide each other's faults (one withheld rewrite blocks the next), so programs range from plain to dense. */
export function chooseFeatures(random: Random): Set<Feature> {
  const density = random.pick([20, 40, 60, 85]);
  return new Set([...FORM_FEATURES, ...CODE_FEATURES].filter(() => random.chance(density)));
}
