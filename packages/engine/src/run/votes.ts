import type { Codemod } from '../codemod/codemod';
import type { Vote } from './rewrite';

/**
 * Each includer rewrites its includes for itself, and an include is written only if all come to the same text. Gives the
 * first codemod over which they differ, if there is one.
 */
export function firstDispute(ballots: readonly Vote['steps'][], codemods: readonly Codemod[]): string | undefined {
  const hashAfter = (steps: Vote['steps'], id: string): string | undefined => steps.find(([step]) => step === id)?.[1];
  return codemods.find(({ id }) => ballots.some((steps) => hashAfter(steps, id) !== hashAfter(ballots[0], id)))?.id;
}
