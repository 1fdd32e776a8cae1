import type { Plan, SetAside } from '@fortlift/engine';
import type { Baseline } from '../compare/baseline';
import type { Difference } from '../compare/compare';
import type { Observation, RunOptions } from './observe';

export type Outcome =
  /** `status` and `stderr` are the original's: two runs that fail early in the same way prove little. */
  | {
      kind: 'same';
      stdoutBytes: number;
      files: number;
      status: number | string;
      stderr: string;
      seconds: { before: number; after: number };
      setAside: SetAside[];
      /** How often the original was run. */
      runs: number;
    }
  /** It builds before and after; nothing was run. */
  | { kind: 'built' }
  /** `message` is what the compiler or the program said, which may tell where the fault is. */
  | { kind: 'different'; difference: Difference; message: string; isBuildFailure?: true }
  /** The original differs from itself, so the rewrite cannot be blamed. */
  | { kind: 'unrepeatable'; difference: Difference }
  /** The original does not build or finish, so there is nothing to compare with. */
  | { kind: 'unchecked'; reason: string };

/** One thing that must stay the same, which can be tried against any plan. */
export interface Trial {
  subject: string;
  /** The sources that it can depend on, where that is known. */
  sources?: string[];
  /** With `buildOnly` it may stop once the code is built. */
  against(plan: Plan, buildOnly?: boolean): Promise<Outcome>;
  /** What the original does, or why that is not known. Absent where nothing is run. */
  baseline?(): Promise<Baseline | string>;
}

/** The trials of a project, and the way in which it is built for them. */
export interface Bench {
  trials: Trial[];
  /** How many trials may be under way at once. */
  jobs: number;
  /** How often converted code has been built, in whole or in part. */
  readonly builds: number;
  /** Makes sure that the next trial rests on no earlier build. */
  startAfresh(): void;
  /** Builds from nothing from now on. */
  distrustRebuilds(): void;
  /** A second bench, on which the converted code is built with more flags, and run with more variables set. */
  withFlags(flags: string[], env: Record<string, string>): Probe;
  /** What the user should know about how the code was built. */
  notes(): string[];
}

export interface Probe {
  /** Where its objects are. */
  folder(): string;
  /** The run of each trial, or why it does not build. */
  run(plan: Plan): Promise<Map<Trial, Observation> | string>;
}

export interface TrialOptions extends RunOptions {
  /** Lines of output to leave out of the comparison. */
  ignore: RegExp[];
  /** Present if what varies by itself is to be set aside, and not reported. */
  tolerance?: { falseClock(): Promise<Record<string, string> | undefined> };
}

/** Checks and the lack of optimisation slow a run down by up to this much more than `Baseline.patience` allows. */
export const slowdownOfChecks = 6;

export function noLongerBuilds(where: string, error: string): Outcome {
  return {
    kind: 'different',
    difference: { where, before: 'builds', after: error },
    message: `${where}\n${error}`,
    isBuildFailure: true,
  };
}

export function withoutChanges(plan: Plan): Plan {
  return { ...plan, changes: [], sources: { before: plan.sources.before, after: plan.sources.before } };
}

export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
