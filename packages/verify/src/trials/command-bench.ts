import { join } from 'node:path';
import { complaint } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import { Baseline, type Rerun } from '../compare/baseline';
import { withoutRunners } from '../compare/runner-output';
import { compilerError } from './build-products';
import { flagShims } from './flag-shims';
import type { Observation, RunOptions } from './observe';
import { ProjectCopy } from './project-copy';
import { type Commands, Session } from './session';
import { Site } from './site';
import {
  type Bench,
  noLongerBuilds,
  once,
  type Outcome,
  type Probe,
  slowdownOfChecks,
  type Trial,
  type TrialOptions,
  withoutChanges,
} from './trial';

const shellCannotRun: (number | string)[] = [126, 127];

/** Builds and runs with the project's own commands. */
export class CommandBench implements Bench {
  readonly trials: Trial[];
  readonly jobs = 1;
  private readonly site: Site;
  private readonly original: Session;
  private readonly converted: Session;
  private readonly checked: Session[] = [];
  private readonly passes = new Map<string, Promise<Observation[]>>();
  private readonly leftOut = new Set<string>();

  constructor(
    private readonly project: Project,
    plan: Plan,
    scratch: string,
    private readonly options: Commands & TrialOptions,
  ) {
    const { build = '', runs, isBuilt } = options;
    const unchanged = withoutChanges(plan);
    this.site = new Site(scratch, isBuilt ? 'original' : undefined);
    [this.original, this.converted] = [this.session('original'), this.session('converted')];
    if (isBuilt) this.original.copy.adopt((this.original.plan = unchanged));
    const whyUnbuilt = async (): Promise<string | undefined> => {
      const error = await this.original.build(unchanged);
      return error === undefined ? undefined : `the original does not build\n${error}`;
    };
    this.trials = runs.map((subject, index) => {
      const baseline = once(async () => (await whyUnbuilt()) ?? this.baselineOf(index));
      return {
        subject,
        baseline,
        against: async (other, buildOnly) => {
          const before = await baseline();
          return this.attempt(other, index, buildOnly && this.original.building.size === 0 ? undefined : before);
        },
      };
    });
    if (runs.length === 0)
      this.trials.push({ subject: build, against: async (other) => this.attempt(other, 0, await whyUnbuilt()) });
  }

  get builds(): number {
    return [this.converted, ...this.checked].reduce((sum, session) => sum + session.builds, 0);
  }

  startAfresh(): void {
    this.converted.plan = undefined;
    this.converted.copy.forget();
  }

  distrustRebuilds(): void {
    this.site.mustStartClean = true;
  }

  withFlags(flags: string[], env: Record<string, string>): Probe {
    const name = `checked-${this.checked.length}`;
    const session = this.session(name, { ...env, ...flagShims(join(this.site.scratch, `bin-${name}`), flags) });
    this.checked.push(session);
    const folder = (): string => (this.site.enter(name), this.site.root);
    const run: Probe['run'] = async (plan) => {
      const error = await session.build(plan);
      if (error !== undefined) return error;
      await session.rewind();
      const runs = new Map<Trial, Observation>();
      for (const index of this.options.runs.keys())
        runs.set(
          this.trials[index],
          this.comparable(await session.run(index, (n) => this.patience(n, slowdownOfChecks)), index),
        );
      return runs;
    };
    return { folder, run };
  }

  notes(): string[] {
    return [...this.leftOut].map((what) => `Not compared: ${what}.`);
  }

  private session(name: string, env?: Record<string, string>): Session {
    // Tests that run side by side finish in any order.
    const serial = { CTEST_PARALLEL_LEVEL: '1', MESON_TESTTHREADS: '1' };
    return new Session(
      this.project,
      new ProjectCopy(this.project, this.site, name, { ...serial, ...env }),
      this.site,
      this.options,
    );
  }

  private async patience(index: number, factor = 1): Promise<RunOptions> {
    const baseline = await this.trials[index].baseline?.();
    const building = Math.ceil(this.original.building.get(index) ?? 0);
    return typeof baseline === 'object' ? { timeoutSeconds: factor * (baseline.patience + 10 * building) } : {};
  }

  private comparable(observed: Observation, index: number): Observation {
    const { run, leftOut } = withoutRunners(observed, this.original.building.has(index));
    for (const what of leftOut) this.leftOut.add(what);
    return run;
  }

  /** All the commands, run in order on the original. Each pass is made once, for all the trials. */
  private pass(name: string, env?: Record<string, string>): Promise<Observation[]> {
    const make = async (): Promise<Observation[]> => {
      const isFirst = this.passes.size === 0;
      if (!isFirst) await this.original.rewind();
      const optionsOf = async (n: number): Promise<RunOptions> => (isFirst ? {} : { env, ...(await this.patience(n)) });
      const runs: Observation[] = [];
      for (const n of this.options.runs.keys())
        runs.push(this.comparable(await this.original[isFirst ? 'settledRun' : 'run'](n, optionsOf), n));
      return runs;
    };
    if (!this.passes.has(name)) this.passes.set(name, make());
    return this.passes.get(name)!;
  }

  private async baselineOf(index: number): Promise<Baseline | string> {
    const first = (await this.pass('first'))[index];
    if (first.cutShort) return `the original ${first.cutShort}`;
    if (shellCannotRun.includes(first.status)) return `the command does not start\n${complaint(first)}`;
    let repeats = 0;
    const rerun: Rerun = async (env) => (await this.pass(env ? 'false clock' : `repeat ${repeats++}`, env))[index];
    return new Baseline(first, rerun, this.options);
  }

  private async attempt(plan: Plan, index: number, baseline: Baseline | string | undefined): Promise<Outcome> {
    if (typeof baseline === 'string') return { kind: 'unchecked', reason: baseline };
    const error = await this.converted.build(plan);
    if (error !== undefined) return noLongerBuilds('the build', error);
    if (!baseline) return { kind: 'built' };
    const run = await this.converted.settledRun(index, (n) => this.patience(n));
    const isBuildFailure =
      run.status !== 0 && compilerError.test(run.stderr) && !compilerError.test(baseline.first.stderr);
    return isBuildFailure ? noLongerBuilds('the build', complaint(run)) : baseline.judge(this.comparable(run, index));
  }
}
