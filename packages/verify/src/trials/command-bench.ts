import { join } from 'node:path';
import { commandAfter, complaint } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import { Baseline, type Rerun } from '../compare/baseline';
import { builds, withoutRunners } from '../compare/runner-output';
import { flagShims } from './flag-shims';
import type { Observation, RunOptions } from './observe';
import { ProjectCopy, Site } from './project-copy';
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

/** Shell commands, run at the root of a copy of the project. */
export interface Commands {
  build?: string;
  /** In order: each finds what those before it wrote. */
  runs: string[];
  /** Whether `build` has already been run on the original, in the folder `project` of the scratch folder. */
  isBuilt?: boolean;
}

const shellCannotRun: (number | string)[] = [126, 127];
const compilerError = /^(Fatal )?Error: |undefined reference to|No rule to make target/m;

/** One copy of the project, and how far its runs have come. */
class Session {
  /** How often it has been built. */
  builds = 0;
  plan: Plan | undefined;
  /** The commands that have built something as they ran. */
  readonly building = new Set<number>();
  private failure: string | undefined;
  private runs: Observation[] = [];

  constructor(
    private readonly project: Project,
    readonly copy: ProjectCopy,
    private readonly site: Site,
    private readonly options: Commands & RunOptions,
  ) {}

  /** Gives the complaint, if it does not build. */
  async build(plan: Plan): Promise<string | undefined> {
    if (plan === this.plan) return this.failure;
    const { build } = this.options;
    const failure = await this.copy.build(plan, build && commandAfter(this.project, plan, build));
    this.builds++;
    [this.plan, this.runs, this.failure] = [plan, [], failure && complaint(failure)];
    return this.failure;
  }

  /** The next run begins with the first command again. */
  async rewind(): Promise<void> {
    const { plan } = this;
    this.runs = [];
    if (!plan || !this.site.mustStartClean) return this.copy.tidy();
    this.plan = undefined;
    await this.build(plan);
  }

  /** Makes the runs up to this one, unless they have been made. */
  async run(index: number, optionsOf: (index: number) => Promise<RunOptions>): Promise<Observation> {
    while (this.runs.length <= index) {
      const n = this.runs.length;
      const command = commandAfter(this.project, this.plan!, this.options.runs[n]);
      this.runs.push(await this.copy.run(command, { ...this.options, ...(await optionsOf(n)) }));
    }
    return this.runs[index];
  }

  /** A command that builds as it runs, as `make check` does, is judged by a second run, which has less to build. */
  async settledRun(index: number, optionsOf: (index: number) => Promise<RunOptions>): Promise<Observation> {
    const isNew = this.runs.length <= index;
    const first = await this.run(index, optionsOf);
    if (!isNew || !builds(first)) return first;
    this.building.add(index);
    if (first.cutShort || this.site.mustStartClean) return first;
    const earlier = this.runs;
    await this.rewind();
    const second = await this.run(index, optionsOf);
    if (second.status === first.status) return second;
    this.site.mustStartClean = true;
    this.runs = earlier;
    return first;
  }
}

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
    const isKnown = typeof baseline === 'object' && !this.original.building.has(index);
    return isKnown ? { timeoutSeconds: factor * baseline.patience } : {};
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
