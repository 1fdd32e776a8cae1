import type { Plan } from '@fortlift/engine';
import { firstDifference, type Difference } from './compare';
import type { Observation, RunOptions } from './observe';

export type Outcome =
  /** `status` and `stderr` are the original's: two runs that fail early in the same way prove little. */
  | { kind: 'same'; stdoutBytes: number; files: number; status: number | string; stderr: string }
  /** It builds before and after; nothing was run. */
  | { kind: 'built' }
  | { kind: 'different'; difference: Difference; codemod?: string }
  /** The original differs from itself, so the rewrite cannot be blamed. */
  | { kind: 'unrepeatable'; difference: Difference }
  /** The original does not build or finish, so there is nothing to compare with. */
  | { kind: 'unchecked'; reason: string };

/** One thing that must stay the same, which can be tried against any plan. */
export interface Trial {
  subject: string;
  against(plan: Plan): Promise<Outcome>;
}

export interface TrialOptions extends RunOptions {
  /** Lines of output to leave out of the comparison. */
  ignore: RegExp[];
}

export function noLongerBuilds(where: string, error: string): Outcome {
  return { kind: 'different', difference: { where, before: 'builds', after: error } };
}

/** Compares two runs. Before it reports a difference, it makes sure that the original repeats itself. */
export async function compareRuns(
  before: Observation,
  after: Observation,
  runOriginalAgain: () => Promise<Observation>,
  ignore: RegExp[],
): Promise<Outcome> {
  const difference = firstDifference(before, after, ignore);
  if (!difference) {
    const { stdout, files, status, stderr } = before;
    return { kind: 'same', stdoutBytes: stdout.length, files: files.size, status, stderr };
  }
  const noise = firstDifference(before, await runOriginalAgain(), ignore);
  return noise?.where === difference.where
    ? { kind: 'unrepeatable', difference: noise }
    : { kind: 'different', difference };
}

export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
