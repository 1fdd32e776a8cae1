import { setFlagsFromString } from 'node:v8';

/**
 * The first statements that are parsed stay alive in a cache, from which V8 wrongly learns to allocate all later ones
 * in the old generation. And a run is spread over so many functions that optimising each deeply costs more than it
 * saves. Together these take a third off the time for a large library.
 */
const FLAGS = [
  '--no-allocation-site-pretenuring',
  '--max-inlined-bytecode-size-cumulative=150',
  '--no-turbo-escape',
  '--no-turbo-loop-peeling',
  '--no-flush-bytecode',
  '--always-sparkplug',
];

/** V8 complains of flags that it does not know, so only the version that these were measured on gets them. */
const MEASURED_V8 = '11.';

export function tuneForLongRun(): void {
  if (process.versions.v8.startsWith(MEASURED_V8)) for (const flag of FLAGS) setFlagsFromString(flag);
}
