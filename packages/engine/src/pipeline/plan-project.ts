import { readFileSync } from 'node:fs';
import { Memo } from '../cache/memo';
import { type Entries, Results } from '../cache/results';
import { Shortcut } from '../cache/shortcut';
import { CacheFile, canonical, digest } from '../cache/store';
import type { Codemod } from '../codemod/codemod';
import type { Diagnostic, Plan, PlanOptions } from '../plan';
import type { Project } from '../project';
import { unmatchedSymbols } from '../project/unmatched';
import { tidy } from '../codemod/diagnostics';
import { ProjectFiles } from '../read/files';
import { ENCLOSING_MODULE } from '../read/loader';
import { noTotals, outlinesOf, sumOf, type Inventory } from '../summarise/outline';
import { aroundFailures } from './failures';
import { Pipeline } from './pipeline';
import { assertOutputParses } from './reparse';
import { runOf, TaskRunner } from '../threads/task-runner';
import { Threads } from '../threads/threads';
import { planForEachBuild } from './variants';
import { Workspace } from './workspace';

export { serveWorker } from '../threads/task-runner';

/**
 * `workerFile` must call `serveWorker` with these codemods. Without one, all runs on this thread, and nothing is
 * cached: that file's content is what tells one version of the codemods from another.
 */
export function planProject(
  project: Project,
  codemods: readonly Codemod[],
  options: PlanOptions & { workerFile?: string } = {},
): Promise<Plan> {
  return aroundFailures(project, async (attempt) => {
    const results = resultsFor(attempt, codemods, options.workerFile);
    const plan = await planForEachBuild(attempt, options, (built, asked) =>
      planOnce(built, codemods, results, { ...options, ...asked }),
    );
    results?.save();
    return plan;
  });
}

/** The plans for the several ways of a build share their results, with or without a cache on disk. */
function resultsFor(project: Project, codemods: readonly Codemod[], workerFile?: string): Results | undefined {
  const signature = signatureOf(project, codemods, workerFile);
  // Commands that run different checks keep apart, so that neither evicts the other.
  const name = `tasks-${codemods.filter((codemod) => codemod.reportsOnly).length}`;
  const file = signature ? new CacheFile<Entries>(project.root, name, signature) : undefined;
  const isShared = project.files.some(({ variants }) => variants);
  return file || isShared ? new Results(file, isShared) : undefined;
}

async function planOnce(
  project: Project,
  codemods: readonly Codemod[],
  results: Results | undefined,
  options: PlanOptions & { workerFile?: string },
): Promise<Plan> {
  const { focus, workerFile } = options;
  const ids = codemods.map(({ id }) => id);
  const run = runOf(project.settings, codemods, ids);
  const workspace = new Workspace(new ProjectFiles(project));
  const isIndexed = project.files.some((file) => file.contentId !== undefined);
  const signature = focus && isIndexed ? signatureOf(project, codemods, workerFile) : undefined;
  const shortcut = signature ? new Shortcut(project, signature) : undefined;
  if (shortcut && focus) {
    const runner = new TaskRunner(codemods);
    runner.open(project, ids);
    const diagnostics = shortcut.take(focus, runner, options.listChanges ?? false);
    if (diagnostics) return diagnosticsOnly(project, reported(diagnostics, workspace, focus));
  }

  const memo = results && new Memo(workspace, results);
  const threads = new Threads(project, codemods, workerFile);
  const pipeline = new Pipeline(run, workspace, threads, memo, options);
  try {
    await pipeline.complete();
    if (options.reparse) await assertOutputParses(workspace, threads);
  } finally {
    await threads.close();
  }
  shortcut?.save(pipeline.decisions(), workspace.overlay.neighbours, [
    ...new Set(pipeline.original.flatMap(({ summary }) => summary.includes)),
  ]);
  const diagnostics = reported(pipeline.diagnostics, workspace, focus);
  return focus ? diagnosticsOnly(project, diagnostics) : fullPlan(pipeline, workspace, diagnostics);
}

/** Undefined where nothing is to be cached. */
function signatureOf(project: Project, offered: readonly Codemod[], workerFile?: string): string | undefined {
  const { settings } = project;
  if (!settings.cache || !workerFile) return undefined;
  const { codemods } = runOf(
    settings,
    offered,
    offered.map(({ id }) => id),
  );
  const { externalWrappers, keepSymbols, f2pySources, interfaceFiles, repairs, style } = settings;
  const described = canonical([
    project.linkSets,
    codemods.map(({ id }) => id),
    externalWrappers,
    keepSymbols,
    f2pySources,
    interfaceFiles,
    repairs,
    style,
  ]);
  return digest(
    readFileSync(workerFile),
    process.version,
    described,
    ...interfaceFiles.map((path) => new ProjectFiles(project).read(path)),
  );
}

/** What is wrong outside the paths that the user named shows in the reasons for withholding, and not by itself. */
function reported(diagnostics: Diagnostic[], { files }: Workspace, focus: string[] | undefined): Diagnostic[] {
  return tidy(
    diagnostics.filter(({ place }) => (focus ? focus.includes(place.file) : (files.get(place.file)?.editable ?? true))),
  );
}

function diagnosticsOnly({ root }: Project, diagnostics: Diagnostic[]): Plan {
  const totals = { before: noTotals(), after: noTotals() };
  return { root, changes: [], diagnostics, sources: { before: [], after: [] }, totals, renamedSymbols: 0 };
}

function fullPlan({ original, summaries }: Pipeline, workspace: Workspace, diagnostics: Diagnostic[]): Plan {
  const isCompiled = ({ defines }: Inventory): boolean => !defines.includes(ENCLOSING_MODULE);
  const before = original.map(({ inventory }) => inventory).filter(isCompiled);
  const rewritten = [...workspace.printed.values()].flatMap(({ inventory }) => inventory ?? []);
  const untouched = summaries.done.flatMap(({ inventory }) =>
    workspace.printed.has(inventory.path) ? [] : [inventory],
  );
  const after = [...untouched.filter(isCompiled), ...rewritten].sort((a, b) => (a.path < b.path ? -1 : 1));
  const isEditable = ({ path }: Inventory): boolean => workspace.isEditable(path);
  return {
    root: workspace.files.project.root,
    changes: workspace.changes(),
    diagnostics,
    sources: { before: outlinesOf(before), after: outlinesOf(after) },
    totals: { before: sumOf(before.filter(isEditable)), after: sumOf([...untouched.filter(isEditable), ...rewritten]) },
    renamedSymbols: workspace.renamedSymbols,
    warnings: unmatchedSymbols(
      workspace.files.project.settings.keepSymbols,
      original.map(({ summary }) => summary),
    ),
  };
}
