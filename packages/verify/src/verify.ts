import { withScratch } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import pLimit from 'p-limit';
import { commandTrial, type Commands } from './command-trial';
import { findCompiler, sortUserFlags } from './compiler';
import { CompilerTrials } from './compiler-trials';
import type { Outcome, Trial, TrialOptions } from './trial';

export interface VerifyOptions extends TrialOptions, Commands {
  /** The flags that the code is built with today. */
  fflags: string[];
  /** The ids of the codemods that made the plan, in their order. */
  codemods: string[];
  /** Plans again with these codemods only. */
  replan: (only: string[]) => Promise<Plan>;
  onProgress?: (step: string, done: number, total: number) => void;
}

export interface Verification {
  results: { subject: string; outcome: Outcome }[];
  /** What the user should know about how the code was built. */
  notes: string[];
}

/** Bisection costs several builds, and further differences mostly have the same cause. */
const mostBisections = 5;

/** The codemod with which a trial first fails, when they are added one by one. */
async function bisect(trial: Trial, codemods: string[], planFirst: (count: number) => Promise<Plan>): Promise<string> {
  let [passes, fails] = [0, codemods.length];
  while (fails - passes > 1) {
    const middle = (passes + fails) >> 1;
    if ((await trial.against(await planFirst(middle))).kind === 'different') fails = middle;
    else passes = middle;
  }
  return codemods[fails - 1];
}

async function runTrials(trials: Trial[], plan: Plan, jobs: number, options: VerifyOptions): Promise<Outcome[]> {
  const limit = pLimit(Math.max(1, jobs));
  let done = 0;
  const run = async (trial: Trial): Promise<Outcome> => {
    options.onProgress?.('Building and running', done, trials.length);
    const outcome = await trial.against(plan);
    done++;
    return outcome;
  };
  const outcomes = await Promise.all(trials.map((trial) => limit(run, trial)));

  const plans = new Map<number, Promise<Plan>>();
  const planFirst = (count: number): Promise<Plan> => {
    if (!plans.has(count)) plans.set(count, options.replan(options.codemods.slice(0, count)));
    return plans.get(count)!;
  };
  const differing = outcomes.filter((outcome) => outcome.kind === 'different').slice(0, mostBisections);
  for (const [n, outcome] of differing.entries()) {
    options.onProgress?.('Finding the codemod responsible', n, differing.length);
    outcome.codemod = await bisect(trials[outcomes.indexOf(outcome)], options.codemods, planFirst);
  }
  return outcomes;
}

/** Builds and runs a project with and without a plan's changes, in scratch folders, and compares. */
export function verifyPlan(project: Project, plan: Plan, options: VerifyOptions): Promise<Verification> {
  const { jobs } = project.settings;
  const resultsOf = async (trials: Trial[]): Promise<Verification['results']> =>
    (await runTrials(trials, plan, jobs, options)).map((outcome, n) => ({ subject: trials[n].subject, outcome }));

  return withScratch(async (scratch) => {
    if (options.build !== undefined || options.run !== undefined) {
      return { results: await resultsOf([commandTrial(project, plan, scratch, options)]), notes: [] };
    }
    const compiler = await findCompiler();
    const flags = await sortUserFlags(options.fflags, compiler, project.root);
    const trials = new CompilerTrials(project, plan, scratch, { ...options, compiler, flags, jobs });
    const results = await resultsOf(await trials.list());

    const notes = [`Built with ${[compiler.command, ...compiler.args, ...flags.compile].join(' ')}.`];
    const note = (words: Iterable<string>, sentence: (list: string) => string): void => {
      const list = [...words].sort();
      const more = list.length > 8 ? ` and ${list.length - 8} more` : '';
      if (list.length > 0) notes.push(sentence(list.slice(0, 8).join(' ') + more));
    };
    note(flags.dropped, (list) => `Not passed as written, since this compiler does not take them: ${list}`);
    note(trials.passedOver, (list) => `Not run, since these C programs do not build as they are: ${list}`);
    note(trials.original.legacyFlags, (list) => `The original needs ${list}.`);
    note(trials.rewritten(plan).legacyFlags, (list) => `The rewritten code needs ${list}.`);
    return { results, notes };
  });
}
