import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execute, remove } from '@fortlift/builds';
import type { Coverage, Evidence, Plan, Project } from '@fortlift/engine';
import { ConvertedSources } from '../converted-sources';
import { cluesIn } from '../narrow/clues';
import { gistOf } from '../narrow/reasons';
import type { Failure } from '../narrow/search';
import type { Compiler } from '../trials/compiler';
import type { Observation } from '../trials/observe';
import type { Bench, Probe, Trial } from '../trials/trial';
import { coverageOf, resetCounts } from './coverage';
import { boundsStop, firstOverrun } from './overruns';

type Check = Evidence['checks'][number];

const flagsFor: Record<Check, string[]> = {
  // Old code overruns its locals too, and did so before: that must neither stop the run nor count.
  address: ['-fsanitize=address', '-fsanitize-recover=address', '--param=asan-stack=0'],
  bounds: ['-fcheck=bounds'],
};
const always = ['-O0', '-g1', '--coverage'];
const largestLog = 16 << 20;

/** What a run under the checks showed. */
export interface Checked {
  runs: Map<Trial, Observation>;
  overrun?: Failure;
}

/** Runs converted code unoptimised, under the compiler's checks and with gcov. A check that the code cannot bear is dropped. */
export class Checker {
  readonly notes: string[] = [];
  private probe: Probe | undefined;
  private latest: { plan: Plan; checked: Checked | undefined } | undefined;
  private readonly logs: string;
  private readonly env: Record<string, string>;

  private constructor(
    private readonly project: Project,
    private readonly bench: Bench,
    private readonly compiler: Compiler,
    scratch: string,
    public checks: Check[],
  ) {
    this.logs = join(scratch, 'reports');
    const options = `halt_on_error=0:detect_leaks=0:detect_odr_violation=0:verify_asan_link_order=0:allocator_may_return_null=1`;
    this.env = { ASAN_OPTIONS: `${options}:print_legend=0:log_path='${join(this.logs, 'report')}'` };
    mkdirSync(this.logs);
  }

  /** Only gfortran has these checks. */
  static async open(project: Project, bench: Bench, compiler: Compiler, scratch: string): Promise<Checker> {
    const checker = new Checker(project, bench, compiler, scratch, ['address', 'bounds']);
    writeFileSync(join(scratch, 'empty.f90'), 'end\n');
    const built = await execute(compiler.command, [...flagsFor.address, 'empty.f90', '-o', 'empty'], { cwd: scratch });
    const options = { cwd: scratch, env: checker.env, timeoutSeconds: 20 };
    if (built.status !== 0 || (await execute(join(scratch, 'empty'), [], options)).status !== 0)
      checker.drop('address', 'they do not work on this machine');
    return checker;
  }

  /** Undefined if the code cannot be built in this way. */
  async run(plan: Plan): Promise<Checked | undefined> {
    if (this.latest?.plan !== plan) this.latest = { plan, checked: await this.attempt(plan) };
    return this.latest.checked;
  }

  /** For a look at another plan, once the coverage has been read. What `run` gave last stays at hand. */
  aside(plan: Plan): Promise<Checked | undefined> {
    return this.attempt(plan);
  }

  async coverage(plan: Plan): Promise<Coverage | undefined> {
    if (!(await this.run(plan)) || !this.probe) return undefined;
    const { command } = this.compiler;
    const name = basename(command).includes('gfortran') ? basename(command).replace('gfortran', 'gcov') : 'gcov';
    const gcov = command.includes('/') ? join(dirname(command), name) : name;
    return coverageOf(this.probe.folder(), gcov, new ConvertedSources(this.project, plan));
  }

  private drop(check: Check, reason: string): void {
    this.checks = this.checks.filter((other) => other !== check);
    this.notes.push(`No ${check} checks: ${reason}.`);
    this.probe = undefined;
  }

  private async attempt(plan: Plan): Promise<Checked | undefined> {
    if (this.probe) resetCounts(this.probe.folder());
    for (const name of readdirSync(this.logs)) remove(join(this.logs, name));
    this.probe ??= this.bench.withFlags([...always, ...this.checks.flatMap((check) => flagsFor[check])], this.env);
    const runs = await this.probe.run(plan);
    const logged = readdirSync(this.logs).map((name) =>
      readFileSync(join(this.logs, name)).toString('latin1', 0, largestLog),
    );
    const texts = new Map(
      typeof runs === 'string' ? [] : [...runs].map(([trial, run]) => [trial.subject, saidBy(run)]),
    );
    const sources = new ConvertedSources(this.project, plan);
    for (const [subject, text] of [
      ...texts,
      ...logged.map((log) => [texts.size === 1 ? [...texts.keys()][0] : 'A run', log]),
    ]) {
      const found = firstOverrun(text, sources);
      if (!found || typeof runs === 'string') continue;
      const difference = { where: found.at, before: found.variable, after: found.module };
      return {
        runs,
        overrun: { kind: 'overrun', subject, difference, clues: cluesIn(`${found.module} ${found.report}`, sources) },
      };
    }
    const obstacle =
      typeof runs === 'string' ? this.buildObstacle(runs) : this.runObstacle([...texts.values()], logged);
    if (!obstacle) return typeof runs === 'string' ? undefined : { runs };
    this.drop(...obstacle);
    return this.attempt(plan);
  }

  private buildObstacle(error: string): [Check, string] | undefined {
    const reason = `the code does not build with them (${gistOf({ where: '', before: '', after: error })})`;
    const check =
      boundsStop(error) && this.checks.includes('bounds') ? 'bounds' : /asan|sanitiz/i.test(error) && 'address';
    if (check && this.checks.includes(check)) return [check, reason];
    this.notes.push(`No checks and no coverage: ${reason}.`);
    return undefined;
  }

  private runObstacle(texts: string[], logged: string[]): [Check, string] | undefined {
    const stop = this.checks.includes('bounds') && texts.map(boundsStop).find(Boolean);
    if (stop) return ['bounds', `they stop the program at ${stop}, for a reason that the conversion has no part in`];
    const isFatal = logged.some((log) => /ABORTING|DEADLYSIGNAL|CHECK failed/.test(log));
    return isFatal && this.checks.includes('address')
      ? ['address', 'the program does not run to its end under them']
      : undefined;
  }
}

/** A test runner may send a program's errors anywhere. */
function saidBy({ stdout, stderr, files }: Observation): string {
  const outputs = [stdout, ...files.values()].filter((bytes) => bytes?.includes('Fortran runtime error'));
  return [stderr, ...outputs.map((bytes) => bytes?.subarray(-largestLog).toString('latin1'))].join('\n');
}
