import type { SetAside } from '@fortlift/engine';
import type { Observation } from '../trials/observe';
import type { Outcome, TrialOptions } from '../trials/trial';
import { Comparison, type Difference } from './compare';

/** Runs the original again, with these variables set. */
export type Rerun = (env?: Record<string, string>) => Promise<Observation>;

/** Each difference in a new place earns another run of the original, up to this many in all. */
const mostRepeats = 5;
/** A false clock that changes more than this has changed the program's course, as by ending a timed loop. */
const largestShareOfClocks = 0.25;
const smallOutput = 2000;

/** What the original does in one run, against which the converted code is judged. */
export class Baseline {
  private readonly repeats: Observation[] = [];
  private readonly confirmed = new Set<string>();
  private comparison: Comparison;
  private hasTriedClock = false;
  private runs = 1;

  constructor(
    readonly first: Observation,
    private readonly rerun: Rerun,
    private readonly options: TrialOptions,
  ) {
    this.comparison = new Comparison(first, [], options.ignore);
  }

  /** Long enough for a slow run on a busy machine, so that code that no longer ends does not stall a search. */
  get patience(): number {
    return Math.min(this.options.timeoutSeconds ?? Infinity, Math.ceil(30 + 10 * this.first.seconds));
  }

  get setAside(): SetAside[] {
    return this.comparison.setAside;
  }

  /** Compares two runs as it would compare with the original. */
  differenceBetween(before: Observation, after: Observation): Difference | undefined {
    return this.comparison.firstDifference(before, after);
  }

  async judge(after: Observation): Promise<Outcome> {
    const { first, options } = this;
    const differ = (): Difference | undefined => this.differenceBetween(first, after);
    if (this.repeats.length === 0 && (options.tolerance || differ())) await this.repeat();
    let difference = differ();
    while (difference && options.tolerance && (await this.lookAgain(difference))) difference = differ();
    if (!difference) {
      const { stdout, files, status, stderr } = first;
      const seconds = {
        before: Math.min(first.seconds, this.repeats.at(0)?.seconds ?? Infinity),
        after: after.seconds,
      };
      const { setAside, runs } = this;
      return { kind: 'same', stdoutBytes: stdout.length, files: files.size, status, stderr, seconds, setAside, runs };
    }
    const noise = this.repeats
      .map((repeat) => this.differenceBetween(first, repeat))
      .find((each) => each?.where === difference.where);
    return noise
      ? { kind: 'unrepeatable', difference: noise }
      : { kind: 'different', difference, message: after.stderr };
  }

  /** Whether there was more to learn about a place in which the converted code differs. */
  private async lookAgain({ where }: Difference): Promise<boolean> {
    const isContent = /, (line|byte) \d+$/.test(where);
    if (isContent && !this.hasTriedClock) {
      this.hasTriedClock = true;
      const env = await this.options.tolerance?.falseClock();
      if (env) {
        await this.repeat(env);
        return true;
      }
    }
    if (!isContent || this.confirmed.has(where) || this.runs > mostRepeats) return false;
    this.confirmed.add(where);
    await this.repeat();
    return true;
  }

  private async repeat(env?: Record<string, string>): Promise<void> {
    const { first, options } = this;
    const run = await this.rerun(env);
    this.runs++;
    const comparison = new Comparison(first, options.tolerance ? [...this.repeats, run] : [], options.ignore);
    if (env && !this.isSameCourse(run, comparison)) return;
    this.repeats.push(run);
    this.comparison = comparison;
  }

  private isSameCourse(run: Observation, comparison: Comparison): boolean {
    const { first } = this;
    const known = new Map(this.setAside.map(({ where, share }) => [where, share]));
    const isModest = ({ where, share }: SetAside): boolean =>
      share - (known.get(where) ?? 0) <= largestShareOfClocks ||
      (where === 'stdout' ? first.stdout : (first.files.get(where) ?? [])).length <= smallOutput;
    return !comparison.firstDifference(first, run) && comparison.setAside.every(isModest);
  }
}
