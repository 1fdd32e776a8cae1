import path from 'node:path';
import { fittedPlan, readBuildFiles } from '@fortlift/builds';
import {
  type Codemod,
  didYouMean,
  lastConstraints,
  type LoadedProject,
  loadProject,
  type LoadOptions,
  type Plan,
  type PlanOptions,
  planProject,
  type Snapshot,
  UserError,
  withConstraints,
  withLinksMoved,
} from '@fortlift/engine';
import { printable, summaryText } from '@fortlift/report';
import { checks, codemods, quickChecks } from '@fortlift/transforms';
import { withProgress } from './progress';
import { styleFor, tell } from './terminal';
import { tuneForLongRun } from './tuning';

/** The bundle puts the worker's entry beside this one. */
export const workerFile = path.join(__dirname, 'worker.js');

export function assertKnownCodemods(ids: string[], available: readonly Codemod[] = codemods): void {
  const known = available.map(({ id }) => id);
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown !== undefined)
    throw new UserError(`unknown codemod "${unknown}"`, didYouMean(unknown, known, 'the codemods'));
}

/** Loads the project that a command line names, and passes on its warnings. */
export async function openProject(options: LoadOptions, snapshot?: Snapshot): Promise<LoadedProject> {
  const project = await loadProject(options, snapshot, readBuildFiles);
  const { only, skip, repairs = [] } = project.settings;
  assertKnownCodemods([...only, ...skip, ...repairs.flatMap(({ codemod }) => codemod ?? [])]);
  project.warnings.forEach(warn);
  // The hook speaks only when something is wrong.
  for (const note of snapshot ? [] : project.notes) tell(`note: ${printable(note)}\n`);
  return project;
}

export function warn(warning: string): void {
  tell(`${styleFor(process.stderr, '.').colors.yellow('warning')}: ${printable(warning)}\n`);
}

export interface PlanningOptions extends PlanOptions {
  /** Look for every kind of finding, and not just those that cost no time. */
  allFindings?: boolean;
}

/** Plans the rewrites of the built-in codemods, and the edits that keep the project's build working. */
export async function makePlan(
  project: LoadedProject,
  { allFindings, ...options }: PlanningOptions = {},
): Promise<Plan> {
  if (!options.focus) tuneForLongRun();
  const using = [...(allFindings ? checks : quickChecks), ...codemods];
  const heldBack: PlanOptions['heldBack'] = new Map();
  const planFor = async (fitted: LoadedProject): Promise<Plan> =>
    withLinksMoved(
      await withProgress((onProgress) => planProject(fitted, using, { workerFile, onProgress, heldBack, ...options })),
      project,
    );
  return options.focus ? planFor(withConstraints(project, lastConstraints(project))) : fittedPlan(project, planFor);
}

export function hasErrors(plan: Plan): boolean {
  return plan.diagnostics.some(({ kind }) => kind === 'error');
}

/** Prints the summary, and sets the exit status that goes with it. */
export function conclude(plan: Plan, written: boolean, verbose = false): void {
  plan.warnings?.forEach(warn);
  tell(summaryText(plan, styleFor(process.stderr, plan.root), { written, verbose }));
  for (const command of written ? (plan.newCommands?.values() ?? []) : [])
    tell(`From now on, build with: ${printable(command)}\n`);
  if (hasErrors(plan)) process.exitCode = 2;
}
