import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { commandAfter } from '@fortlift/builds';
import type { ComparedRun, Evidence, Plan, Project } from '@fortlift/engine';
import { Checker } from './checks/checker';
import { falseClock } from './compare/false-clock';
import { ConvertedSources } from './converted-sources';
import { explain } from './explain';
import { cluesIn } from './narrow/clues';
import { digestOf, Memory } from './narrow/memory';
import { type Failure, Search } from './narrow/search';
import { doubtAbout } from './render';
import { findCompiler } from './trials/compiler';
import { type Bench, once } from './trials/trial';
import { openBench, type Result, tryAll, type VerifyOptions } from './verify';

export interface MigrateOptions extends VerifyOptions {
  /** The folder to work in. */
  scratch: string;
  /** Tells one version of the codemods from another. */
  program: Uint8Array | string;
}

/** Either the evidence for a conversion that does the same, or the results that stand in its way. */
export type Migration = { evidence: Evidence } | { results: Result[]; reason: string };

/** Each round mends all that it sees, so many rounds mean that the runs vary in ways that we cannot learn. */
const mostRounds = 8;
const largestInputRead = 1 << 20;

/** Tries a conversion, and takes back the smallest rewrites that make a difference until none is left. */
class Migrator {
  private checker: Checker | undefined;
  private results: Result[] = [];

  constructor(
    private readonly project: Project,
    private readonly bench: Bench,
    private readonly search: Search,
    private readonly options: MigrateOptions,
  ) {}

  async run(): Promise<Migration> {
    const { bench, search } = this;
    let narrowed = '';
    for (let round = 0; round < mostRounds; round++) {
      const plan = await search.plan();
      const failing = await this.tryPlan(plan);
      if (this.results.some(({ outcome }) => outcome.kind === 'unrepeatable'))
        return this.refusal('the original does not repeat itself');
      // Of the programs that we found by ourselves, some may need what we cannot know.
      const unchecked = this.results.filter(({ outcome }) => outcome.kind === 'unchecked').length;
      if (unchecked > 0 && (unchecked === this.results.length || this.options.runs.length > 0))
        return this.refusal('the results could not be compared');

      const unbuilt = failing.filter(({ failure }) => failure.kind === 'build');
      // The checks name a block at once, where a search would take many builds.
      const checked = unbuilt.length === 0 ? await this.check(plan, failing.length === 0) : undefined;
      if (checked?.overrun && (await this.mend(checked.overrun))) continue;
      if (failing.length === 0) return { evidence: await this.evidence(plan) };

      const chosen = unbuilt.length > 0 ? unbuilt : failing;
      const test = search.testOf(
        chosen.map(({ trial }) => trial),
        unbuilt.length > 0 ? 'build' : undefined,
      );
      // What the last search mended is back, so its rebuilds may have missed something.
      if (test.name === narrowed) {
        bench.distrustRebuilds();
        search.memory.clear();
      }
      narrowed = test.name;
      const { failure } = chosen[0];
      const clues = checked?.reports
        ? cluesIn(checked.reports, new ConvertedSources(this.project, plan), chosen[0].trial.sources)
        : failure.clues;
      if ((await search.narrow(test, { ...failure, clues })) === 'blameless')
        return this.refusal('a second build of the original differs as well, so no rewrite is to blame');
    }
    return this.refusal(`the results still differ after ${mostRounds} rounds of repairs`);
  }

  private refusal(reason: string): Migration {
    return { results: this.results, reason };
  }

  /** A plan passes only on a build that began from nothing. */
  private async tryPlan(plan: Plan): Promise<(Result & { failure: Failure })[]> {
    const { bench, options, search } = this;
    const repairs = search.causes.length > 0 ? `, with ${search.causes.length} taken back` : '';
    options.onStep?.(`Building and running the converted code${repairs}`);
    bench.startAfresh();
    this.results = await tryAll(bench, plan, options);
    return this.results.flatMap((result) => {
      const failure = search.failureOf(result.trial, result.outcome, plan);
      return failure ? [{ ...result, failure }] : [];
    });
  }

  private async check(plan: Plan, passes: boolean): Promise<{ overrun?: Failure; reports: string } | undefined> {
    const { bench, project, options } = this;
    const compiler = await findCompiler().catch(() => undefined);
    if (compiler?.family !== 'gnu' || !bench.trials.some((trial) => trial.baseline)) return undefined;
    this.checker ??= await Checker.open(project, bench, compiler, options.scratch);
    options.onStep?.('Building and running it under address and bounds checks, and with gcov');
    return this.checker.runThrough(plan, passes);
  }

  /** Whether a block could be found that ends the overrun. */
  private async mend(overrun: Failure): Promise<boolean> {
    const run = async (plan: Plan): Promise<Failure | undefined> => (await this.checker?.run(plan))?.overrun;
    return (
      (await this.search.narrow({ name: 'overruns', concerns: ({ common }) => common !== undefined, run }, overrun)) ===
      'repaired'
    );
  }

  private async evidence(plan: Plan): Promise<Evidence> {
    const { bench, checker, options, project, search } = this;
    const { checks = [], coverage, notes = [] } = (await checker?.evidence(plan)) ?? {};
    const repairs = await explain(search, bench, checker, options);
    const runs = this.results.flatMap(({ trial: { subject }, outcome }): ComparedRun[] => {
      if (outcome.kind !== 'same') return [];
      const { status, stdoutBytes, files, runs: originalRuns, seconds, setAside } = outcome;
      return [{ subject, status, stdoutBytes, files, originalRuns, seconds, setAside, doubt: doubtAbout(outcome) }];
    });
    for (const { trial, outcome } of this.results)
      if (outcome.kind === 'unchecked')
        notes.push(`Not checked: ${trial.subject}, since ${outcome.reason.split('\n')[0]}.`);
    if (!checker && runs.length > 0) notes.push('No checks and no coverage: they need gfortran.');
    const { build } = options;
    const compiled = project.record?.configurations
      .find(({ command }) => command === build)
      ?.compiles.map(({ source }) => source);
    const changed = new Set(plan.changes.map(({ before }) => before?.path));
    for (const path of compiled ?? []) changed.delete(path);
    const unbuilt = compiled && !coverage ? plan.sources.before.filter(({ path }) => changed.has(path)) : [];
    if (unbuilt.length > 0)
      notes.push(`This build does not compile ${unbuilt.length} of the converted files, such as ${unbuilt[0].path}.`);
    const buildAfter = build && commandAfter(project, plan, build);
    return {
      build,
      buildAfter: buildAfter === build ? undefined : buildAfter,
      builds: bench.builds,
      runs,
      repairs,
      checks,
      coverage,
      notes: [...bench.notes(), ...notes],
    };
  }
}

/** Stands for all that the verdict of a trial depends on, but for the tools. */
function inputsOf({ root, files, settings }: Project, options: MigrateOptions): string {
  const contents = files.map(({ path }) => {
    const { size = 0, mtimeMs } = statSync(join(root, path), { throwIfNoEntry: false }) ?? {};
    return digestOf(path, size > 0 && size <= largestInputRead ? readFileSync(join(root, path)) : `${size} ${mtimeMs}`);
  });
  const { program, build, runs, ignore, stdin = '' } = options;
  const flags = files.map((file) => [file.editable, options.flagsOf(file.path)]);
  return digestOf(
    JSON.stringify([build, runs, ignore.map(String), { ...settings, jobs: 0 }, flags]),
    program,
    stdin,
    ...contents,
  );
}

/** Finds the repairs under which a conversion does the same as the original. It writes nothing but what it has learnt. */
export async function migratePlan(project: Project, plan: Plan, given: MigrateOptions): Promise<Migration> {
  const options = {
    ...given,
    levels: ['-O0', '-O2'],
    tolerance: { falseClock: once(() => falseClock(given.scratch)) },
  };
  const memory = new Memory<Failure>({ root: project.root, inputs: inputsOf(project, options) });
  if (memory.size > 0) options.onStep?.(`Going on from an earlier run, which made ${memory.size} trials`);
  const bench = await openBench(project, plan, options.scratch, options);
  const migration = await new Migrator(project, bench, new Search(project, plan, options, memory), options).run();
  memory.clear();
  return migration;
}
