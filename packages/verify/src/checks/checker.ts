import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execute, remove } from '@fortlift/builds';
import type { Evidence, Plan, Project } from '@fortlift/engine';
import { ConvertedSources } from '../converted-sources';
import { cluesIn } from '../narrow/clues';
import { gistOf, symptomOf } from '../narrow/reasons';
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

/** What the runs under the checks showed. */
export interface Checked {
  runs: Map<Trial, Observation>;
  overrun?: Failure;
  /** A check that ended a run for another reason, and what it said. */
  stop?: { check: Check; reason: string; report: string };
}

/** Runs converted code unoptimised, under the compiler's checks and with gcov. */
export class Checker {
  private readonly notes: string[] = [];
  private checks: Check[] = ['address', 'bounds'];
  private probe: Probe | undefined;
  private latest: { plan: Plan; checked: Checked | string } | undefined;
  private readonly logs: string;
  private readonly env: Record<string, string>;

  private constructor(
    private readonly project: Project,
    private readonly bench: Bench,
    private readonly compiler: Compiler,
    scratch: string,
  ) {
    this.logs = join(scratch, 'reports');
    const options = `halt_on_error=0:detect_leaks=0:detect_odr_violation=0:verify_asan_link_order=0:allocator_may_return_null=1`;
    this.env = { ASAN_OPTIONS: `${options}:print_legend=0:log_path='${join(this.logs, 'report')}'` };
    mkdirSync(this.logs);
  }

  /** Only gfortran has these checks. */
  static async open(project: Project, bench: Bench, compiler: Compiler, scratch: string): Promise<Checker> {
    const checker = new Checker(project, bench, compiler, scratch);
    writeFileSync(join(scratch, 'empty.f90'), 'end\n');
    const built = await execute(compiler.command, [...flagsFor.address, 'empty.f90', '-o', 'empty'], { cwd: scratch });
    const options = { cwd: scratch, env: checker.env, timeoutSeconds: 20 };
    if (built.status !== 0 || (await execute(join(scratch, 'empty'), [], options)).status !== 0)
      checker.drop('address', 'they do not work on this machine');
    return checker;
  }

  /** Undefined if the code does not build in this way. */
  async run(plan: Plan): Promise<Checked | undefined> {
    const checked = await this.attempt(plan);
    return typeof checked === 'string' ? undefined : checked;
  }

  /**
   * Runs a plan as far as it can be run, by dropping a check that the code cannot bear. Until the plan `passes` its
   * trials, a crash may be its own doing. `reports` are those of the checks that ended a run.
   */
  async runThrough(plan: Plan, passes: boolean): Promise<{ overrun?: Failure; reports: string }> {
    let reports = '';
    for (;;) {
      const checked = await this.attempt(plan);
      if (typeof checked === 'string') {
        const check = boundsStop(checked) ? 'bounds' : this.checks.at(0);
        if (!passes || !check || !this.checks.includes(check)) return { reports };
        this.drop(check, `the code does not build with them (${gistOf(checked)})`);
        continue;
      }
      const { overrun, stop } = checked;
      reports += stop?.report ?? '';
      if (overrun || !stop || (stop.check === 'address' && !passes)) return { overrun, reports };
      this.drop(stop.check, stop.reason);
    }
  }

  async evidence(plan: Plan): Promise<Pick<Evidence, 'checks' | 'coverage' | 'notes'>> {
    const checked = await this.attempt(plan);
    const none = (reason: string): Pick<Evidence, 'checks' | 'notes'> => ({
      checks: [],
      notes: [`No checks and no coverage: ${reason}.`],
    });
    if (typeof checked === 'string') return none(`the code does not build with their flags (${gistOf(checked)})`);
    const { command } = this.compiler;
    const name = basename(command).includes('gfortran') ? basename(command).replace('gfortran', 'gcov') : 'gcov';
    const gcov = command.includes('/') ? join(dirname(command), name) : name;
    const coverage = await coverageOf(this.probe!.folder(), gcov, new ConvertedSources(this.project, plan));
    if (!coverage) return none('they need gcov, and a build that finds gfortran on the PATH');
    const left = checked.overrun && `${symptomOf(checked.overrun)}, and keeping a block does not change that.`;
    return { checks: left ? [] : this.checks, coverage, notes: [...this.notes, ...(left ? [left] : [])] };
  }

  private drop(check: Check, reason: string): void {
    this.checks = this.checks.filter((other) => other !== check);
    this.notes.push(`No ${check} checks: ${reason}.`);
    this.probe = this.latest = undefined;
  }

  /** Gives the complaint, if the code does not build. */
  private async attempt(plan: Plan): Promise<Checked | string> {
    if (this.latest?.plan === plan) return this.latest.checked;
    if (this.probe) resetCounts(this.probe.folder());
    for (const name of readdirSync(this.logs)) remove(join(this.logs, name));
    this.probe ??= this.bench.withFlags([...always, ...this.checks.flatMap((check) => flagsFor[check])], this.env);
    const runs = await this.probe.run(plan);
    this.latest = { plan, checked: typeof runs === 'string' ? runs : this.read(runs, plan) };
    return this.latest.checked;
  }

  private read(runs: Checked['runs'], plan: Plan): Checked {
    const said = new Map([...runs].map(([{ subject }, run]) => [subject, saidBy(run)]));
    const logs = readdirSync(this.logs).map((name) =>
      readFileSync(join(this.logs, name)).toString('latin1', 0, largestLog),
    );
    const logger = new Set(runs.values()).size === 1 ? [...said.keys()][0] : 'A run';
    const sources = new ConvertedSources(this.project, plan);
    for (const [subject, text] of [...logs.map((log) => [logger, log]), ...said]) {
      const found = firstOverrun(text, sources);
      if (!found) continue;
      const difference = { where: found.at, before: found.variable, after: found.module };
      return {
        runs,
        overrun: { kind: 'overrun', subject, difference, clues: cluesIn(`${found.module} ${found.report}`, sources) },
      };
    }
    const bounds = this.checks.includes('bounds') && [...said.values()].map(boundsStop).find(Boolean);
    if (bounds) {
      const reason = `they stop the program${bounds.at && ` at ${bounds.at}`}, over an array that did not leave a block`;
      return { runs, stop: { check: 'bounds', reason, report: bounds.report } };
    }
    const crash = logs
      .map((log) => /ERROR: AddressSanitizer: (?!\S+-buffer-overflow)[^]*ABORTING/.exec(log)?.[0])
      .find(Boolean);
    return {
      runs,
      stop: crash
        ? { check: 'address', reason: 'the program does not run to its end under them', report: crash }
        : undefined,
    };
  }
}

/** A test runner may send a program's errors anywhere. */
function saidBy({ stdout, stderr, files }: Observation): string {
  const outputs = [stdout, ...files.values()].filter((bytes) => bytes?.includes('Fortran runtime error'));
  return [stderr, ...outputs.map((bytes) => bytes?.subarray(-largestLog).toString('latin1'))].join('\n');
}
