import { accessSync, constants, existsSync, mkdirSync, renameSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { errorMessage, UserError } from '../errors';
import type { Plan } from '../plan';
import { relativePath } from '../project/paths';
import {
  confinedTo,
  type Content,
  digest,
  publishNew,
  readContent,
  sameContent,
  temporaryName,
  writeTemporary,
} from './files';
import { assertNotInterrupted, beginRun, type Journal, type JournalEntry, markFinished } from './journal';
import { withLock } from './lock';
import { readOnly } from './state';
import { undoRun } from './undo';

/** What happens at one path. A rename is two of these. */
interface Step {
  path: string;
  file: string;
  before?: Content;
  after?: Content;
}

/**
 * Writes a plan in place. The old contents are saved first, then every new file is written under a temporary name,
 * and only then does any name change. A failure rolls back; after a kill, `undo` does.
 */
export async function applyPlan(plan: Pick<Plan, 'root' | 'changes'>, commits?: Journal['commits']): Promise<void> {
  if (plan.changes.length === 0) return;
  await withLock(plan.root, () => {
    assertNotInterrupted(plan.root);
    const steps = stepsOf(plan);
    const newFolders = checkFolders(steps);
    let run: string | undefined;
    try {
      run = beginRun(
        plan.root,
        {
          newFolders: newFolders.map((folder) => relativePath(plan.root, folder)),
          entries: steps.map(entryOf),
          commits,
        },
        steps.flatMap(({ before }) => (before ? [before.bytes] : [])),
      );
      for (const folder of newFolders) mkdirSync(folder);
      for (const { file, after } of steps) if (after) writeTemporary(file, after);
      for (const { file, before, after } of steps) if (after && !before) publishNew(file);
      for (const { file, before, after } of steps) if (after && before) renameSync(temporaryName(file), file);
      for (const { file, after } of steps) if (!after) unlinkSync(file);
      markFinished(run, true);
    } catch (error) {
      throw rolledBack(plan.root, run, error);
    }
  });
}

function rolledBack(root: string, run: string | undefined, cause: unknown): UserError {
  const message = `cannot write to ${root}: ${errorMessage(cause)}`;
  try {
    if (run) undoRun(root, run);
    return new UserError(message, 'every file is as it was');
  } catch {
    return new UserError(message, 'the files may be partly converted: remove the cause, then run `fortlift undo`');
  }
}

/** Holds the plan against the disk, which may have changed since the plan was made. */
function stepsOf(plan: Pick<Plan, 'root' | 'changes'>): Step[] {
  const resolve = confinedTo(plan.root);
  const steps = new Map<string, Step>();
  for (const { before } of plan.changes) {
    if (!before) continue;
    const file = resolve(before.path);
    const present = readContent(file);
    if (present?.link && !before.link) throw new UserError(`refusing to replace the symbolic link ${before.path}`);
    if (!present || !sameContent(present, before)) {
      throw new UserError(`${before.path} changed while fortlift was running; nothing was written`, 'run it again');
    }
    steps.set(before.path, { path: before.path, file, before: { ...present, bytes: before.bytes } });
  }
  for (const { before, after } of plan.changes) {
    if (!after) continue;
    const step = steps.get(after.path) ?? { path: after.path, file: resolve(after.path) };
    if (step.after) throw new Error(`the plan writes ${after.path} twice`);
    if (!step.before && readContent(step.file)) {
      throw new UserError(`${after.path} already exists; nothing was written`, 'move it out of the way');
    }
    const old = before && steps.get(before.path)?.before;
    step.after = { bytes: after.bytes, link: after.link, mode: old?.mode, owner: old?.owner };
    steps.set(after.path, step);
  }
  return [...steps.values()];
}

/** Refuses folders that cannot be written to, and gives those that must be made, outermost first. */
function checkFolders(steps: Step[]): string[] {
  const missing = new Set<string>();
  for (let folder of new Set(steps.map((step) => path.dirname(step.file)))) {
    for (; !existsSync(folder); folder = path.dirname(folder)) missing.add(folder);
    try {
      accessSync(folder, constants.W_OK);
    } catch {
      throw readOnly(folder);
    }
  }
  return [...missing].sort();
}

function entryOf({ path, before, after }: Step): JournalEntry {
  const entry: JournalEntry = { path, after: after && { sha256: digest(after.bytes) } };
  if (before) {
    const { bytes, ...attributes } = before;
    entry.before = { ...attributes, sha256: digest(bytes), size: bytes.length };
  }
  return entry;
}
