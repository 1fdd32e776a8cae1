import { withScratch } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import pLimit from 'p-limit';
import { type Cause, Search, type SearchOptions } from './narrow/search';
import { CommandBench } from './trials/command-bench';
import { compilerBench, type CompilerOptions } from './trials/compiler-bench';
import type { Commands } from './trials/session';
import type { Bench, Outcome, Trial } from './trials/trial';

export interface VerifyOptions extends CompilerOptions, Commands, SearchOptions {
  onProgress?: (step: string, done: number, total: number) => void;
}

export interface Result {
  trial: Trial;
  outcome: Outcome;
}

export interface Verification {
  results: Result[];
  /** What to take back, so that nothing differs. */
  causes: Cause[];
  /** What the user should know about how the code was built. */
  notes: string[];
}

/** The project's own commands if it has any, else the compiler alone. */
export async function openBench(project: Project, plan: Plan, scratch: string, options: VerifyOptions): Promise<Bench> {
  const hasCommands = options.build !== undefined || options.runs.length > 0;
  return hasCommands
    ? new CommandBench(project, plan, scratch, options)
    : compilerBench(project, plan, scratch, options);
}

export function tryAll({ trials, jobs }: Bench, plan: Plan, { onProgress }: VerifyOptions): Promise<Result[]> {
  let done = 0;
  const run = async (trial: Trial): Promise<Result> => {
    onProgress?.('Building and running', done, trials.length);
    const outcome = await trial.against(plan);
    done++;
    return { trial, outcome };
  };
  const limit = pLimit(Math.max(1, jobs));
  return Promise.all(trials.map((trial) => limit(run, trial)));
}

/** Builds and runs a project with and without a plan's changes, in scratch folders, and compares. */
export function verifyPlan(project: Project, plan: Plan, options: VerifyOptions): Promise<Verification> {
  return withScratch(async (scratch) => {
    const bench = await openBench(project, plan, scratch, options);
    const results = await tryAll(bench, plan, options);
    const notes = bench.notes();
    const search = new Search(project, plan, options);
    const differing = results.filter(({ outcome }) => outcome.kind === 'different');
    const failure = differing.length > 0 && search.failureOf(differing[0].trial, differing[0].outcome, plan);
    const test = search.testOf(differing.map(({ trial }) => trial));
    if (failure && (await search.narrow(test, failure)) === 'blameless')
      notes.push('No rewrite is to blame: a second build of the original differs as well.');
    return { results, causes: search.causes, notes };
  });
}
