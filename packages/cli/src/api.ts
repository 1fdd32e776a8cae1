import { readBuildFiles } from '@fortlift/builds';
import * as engine from '@fortlift/engine';
import type { Codemod, LoadedProject, LoadOptions, Plan } from '@fortlift/engine';
import { readStaged, undoWithCommits } from '@fortlift/git';
import { summaryText, textStyle } from '@fortlift/report';
import { codemods as builtIn } from '@fortlift/transforms';
import { assertKnownCodemods, workerFile } from './planning';

export { defineCodemod, insertAfter, insertBefore, remove, replace, splice, UserError } from '@fortlift/engine';
export { walk } from '@fortlift/syntax';
export { typeOf } from '@fortlift/semantics';
export type {
  Codemod,
  Diagnostic,
  Edit,
  FileChange,
  LoadedProject,
  LoadOptions,
  Plan,
  RewriteContext,
} from '@fortlift/engine';

/** The built-in codemods, in the order in which they run. */
export const codemods: readonly Codemod[] = builtIn;

/** Finds the project that `options.paths` belong to. The options are the shared flags, in camel case. */
export async function loadProject(options?: LoadOptions): Promise<LoadedProject> {
  const snapshot = options?.staged ? (await readStaged(options, true)).snapshots[0] : undefined;
  return engine.loadProject(options, snapshot, readBuildFiles);
}

/**
 * Works out what the codemods would do, and writes nothing but the cache. With a codemod of your own among them, it
 * runs on one thread and without the cache.
 */
export async function planProject(project: LoadedProject, using: readonly Codemod[] = codemods): Promise<Plan> {
  assertKnownCodemods([...project.settings.only, ...project.settings.skip], [...builtIn, ...using]);
  // Threads and the cache know the built-in codemods only.
  const standard = using.length === builtIn.length && using.every((codemod, index) => codemod === builtIn[index]);
  const settings = standard ? project.settings : { ...project.settings, jobs: 1, cache: false };
  const options = { listChanges: true, reparse: true, workerFile: standard ? workerFile : undefined };
  const plan = await engine.planProject({ ...project, settings }, using, options);
  return engine.withSettingsMoved(engine.withLinksMoved(plan, project), project);
}

/** A patch that `git apply` takes, with paths from the project's root. Bytes, since each file keeps its encoding. */
export function renderPatch(plan: Plan): Uint8Array {
  return Buffer.concat([...engine.patchPieces(plan)]);
}

/** What would change and what is withheld, as plain text. */
export function renderSummary(plan: Plan): string {
  return summaryText(plan, textStyle(plan.root, plan.root, false), { written: false, verbose: true });
}

/** Writes the plan in place, whole or not at all, and keeps a backup. Build files are left as they are. */
export function applyPlan(plan: Plan): Promise<void> {
  return engine.applyPlan(plan);
}

/** Takes back the last plan that was applied to the project in `root`. */
export async function undo(root: string): Promise<void> {
  await undoWithCommits(root);
}
