import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ComparedRun, Evidence, MadeRepair, Plan, Project } from '@fortlift/engine';
import { Checker } from './checks/checker';
import { falseClock } from './compare/false-clock';
import { explain } from './explain';
import { digestOf, Memory } from './narrow/memory';
import { Blameless, type Failure, Search } from './narrow/search';
import { doubtAbout } from './render';
import { commandAfter } from './trials/command-after';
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
      if (this.results.every(({ outcome }) => outcome.kind === 'unchecked') && this.results.length > 0)
        return this.refusal('there is no run of the original to compare with');

      const unbuilt = failing.filter(({ failure }) => failure.kind === 'build');
      // The checks name a block at once, where a search would take many builds.
      if (unbuilt.length === 0 && (await this.mendOverruns(plan))) continue;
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
      try {
        await search.narrow(test, chosen[0].failure);
      } catch (error) {
        if (!(error instanceof Blameless)) throw error;
        return this.refusal('a second build of the original differs as well, so no rewrite is to blame');
      }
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

  /** Whether a block had to be taken back. */
  private async mendOverruns(plan: Plan): Promise<boolean> {
    const { bench, project, options, search } = this;
    const compiler = await findCompiler().catch(() => undefined);
    if (compiler?.family !== 'gnu' || !bench.trials.some((trial) => trial.baseline)) return false;
    const checker = (this.checker ??= await Checker.open(project, bench, compiler, options.scratch));
    options.onStep?.('Building and running it under address and bounds checks, and with gcov');
    const overrun = (await checker.run(plan))?.overrun;
    if (!overrun) return false;
    const run = async (other: Plan): Promise<Failure | undefined> => (await checker.run(other))?.overrun;
    try {
      return await search.narrow({ name: 'overruns', concerns: ({ common }) => common !== undefined, run }, overrun);
    } catch (error) {
      if (!(error instanceof Blameless)) throw error;
      const { where, before } = error.failure.difference;
      checker.notes.push(`The checks report an access outside ${before} in ${where}, also with every block kept.`);
      return false;
    }
  }

  private async evidence(plan: Plan): Promise<Evidence> {
    const { bench, checker, options, search } = this;
    const coverage = await checker?.coverage(plan);
    const repairs: MadeRepair[] = [];
    for (const cause of search.causes) repairs.push(await explain(cause, search, bench, checker, options));
    const runs = this.results.flatMap(({ trial: { subject }, outcome }): ComparedRun[] => {
      if (outcome.kind !== 'same') return [];
      const { status, stdoutBytes, files, runs: originalRuns, seconds, setAside } = outcome;
      return [{ subject, status, stdoutBytes, files, originalRuns, seconds, setAside, doubt: doubtAbout(outcome) }];
    });
    const unchecked = this.results.flatMap(({ trial, outcome }) =>
      outcome.kind === 'unchecked' ? `Not checked: ${trial.subject}, since ${outcome.reason.split('\n')[0]}.` : [],
    );
    const { build } = options;
    const buildAfter = build && commandAfter(this.project, plan, build);
    const unreached = checker && !coverage && checker.notes.every((note) => !note.startsWith('No checks'));
    return {
      build,
      buildAfter: buildAfter === build ? undefined : buildAfter,
      builds: bench.builds,
      runs,
      repairs,
      checks: coverage && checker ? checker.checks : [],
      coverage,
      notes: [
        ...bench.notes(),
        ...unchecked,
        ...new Set(checker?.notes),
        ...(unreached
          ? ['No checks and no coverage: they need gcov, and a build that finds gfortran on the PATH.']
          : []),
        ...(!checker && runs.length > 0 ? ['No checks and no coverage: they need gfortran.'] : []),
      ],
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
