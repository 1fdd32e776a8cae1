import { stages, type Codemod } from '../codemod/codemod';
import type { Diagnostic, Graph, Plan, PlanOptions } from '../plan';
import type { Project } from '../project';
import { Linked } from './decide';
import { tidy } from './diagnostics';
import { ProjectFiles } from './files';
import { outlinesOf, sumOf, type Census } from './outline';
import { assertParses } from './reparse';
import { runOf } from './session';
import { runStage } from './stage';
import { Summaries } from './summaries';
import { Threads } from './threads';
import { Workspace } from './workspace';

export { serveWorker } from './session';

/** `workerFile` must call `serveWorker` with these codemods. Without one, all runs on this thread. */
export async function planProject(
  project: Project,
  codemods: readonly Codemod[],
  options: PlanOptions & { workerFile?: string } = {},
): Promise<Plan> {
  const threads = new Threads(project, codemods, options.workerFile);
  try {
    return await plan(project, codemods, options, threads);
  } finally {
    await threads.close();
  }
}

async function plan(
  project: Project,
  codemods: readonly Codemod[],
  options: PlanOptions,
  threads: Threads,
): Promise<Plan> {
  const run = runOf(
    project.settings,
    codemods,
    codemods.map(({ id }) => id),
  );
  const workspace = new Workspace(new ProjectFiles(project));
  const progress = (step: string, total: number) => (done: number) => options.onProgress?.(step, done, total);
  const summaries = new Summaries((tasks) =>
    threads.map(tasks, (session, batch) => session.summarise(batch), progress('reading', tasks.length)),
  );
  await summaries.update(workspace.sources, new Set());
  const before = summaries.done.map(({ census }) => census);
  const diagnostics = [...summaries.done, ...summaries.broken.map(([, result]) => result)].flatMap(
    (result) => result.diagnostics,
  );
  const brokenBefore = summaries.broken.length;

  let linked = new Linked(summaries, workspace, run);
  for (const [index, stage] of stages.entries()) {
    if (index > 0 && linked.sources.size === 0) break;
    const changed = await runStage({
      stage,
      codemods: run.codemods.filter((codemod) => (codemod.stage ?? 'procedures') === stage),
      linked,
      summaries,
      workspace,
      options,
      diagnostics,
      rewrite: (tasks) =>
        threads.map(tasks, (session, batch) => session.rewrite(batch), progress('rewriting', tasks.length)),
    });
    if (stage === 'procedures') break;
    await threads.enter(stages[index + 1], workspace.overlay);
    if (changed.size === 0) continue;
    await summaries.update([...linked.sources.keys(), ...workspace.overlay.companions.keys()], changed);
    assertNoneBroken(summaries, brokenBefore, changed);
    linked = new Linked(summaries, workspace, run);
  }

  if (options.reparse) reparse(workspace);
  const after = summaries.done.flatMap(({ census }) => (workspace.printed.has(census.path) ? [] : [census]));
  for (const { census } of workspace.printed.values()) if (census) after.push(census);
  after.sort((a, b) => (a.path < b.path ? -1 : 1));
  const editable = new Set([...workspace.printed.values()].map(({ path }) => path));
  const inPaths = (censuses: Census[]): Census[] =>
    censuses.filter(({ path }) => editable.has(path) || workspace.isEditable(path));
  return {
    root: project.root,
    changes: workspace.changes(),
    diagnostics: tidy(diagnostics.filter((diagnostic) => isReported(diagnostic, workspace, options))),
    sources: { before: outlinesOf(before), after: outlinesOf(after) },
    totals: { before: sumOf(inPaths(before)), after: sumOf(inPaths(after)) },
    renamedSymbols: workspace.renamedSymbols,
  };
}

/** What is wrong outside the paths that the user named shows in the reasons for withholding, and not by itself. */
function isReported({ place }: Diagnostic, workspace: Workspace, { focus }: PlanOptions): boolean {
  return focus ? focus.includes(place.file) : (workspace.files.get(place.file)?.editable ?? true);
}

function assertNoneBroken(summaries: Summaries, expected: number, changed: ReadonlySet<string>): void {
  const { broken } = summaries;
  if (broken.length <= expected) return;
  const [path, { diagnostics }] = broken.find(([one]) => changed.has(one)) ?? broken[0];
  throw new Error(
    `our own rewrite of ${path} cannot be read back: line ${diagnostics[0].place.line}: ${diagnostics[0].message}`,
  );
}

function reparse(workspace: Workspace): void {
  const printed = [...workspace.printed];
  const sources = printed.flatMap(([origin, { census, ...file }]) =>
    census ? [{ ...file, origin: workspace.overlay.companions.get(origin) ?? origin }] : [],
  );
  const written = new Map(printed.map(([, { path, bytes }]) => [path, bytes]));
  assertParses(sources, written, workspace.files, (path) => workspace.flagsOf(path));
}

export function buildGraph(_project: Project): Promise<Graph> {
  return Promise.reject(new Error('not written yet'));
}
