import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { confinedTo, type Content, digest, readContent, temporaryName, writeTemporary } from './files';
import { damaged, dropRun, markFinished, readJournal, recordedRuns } from './journal';
import { withLock } from './lock';
import { stateName } from './state';

export interface UndoResult {
  restored: number;
  removed: number;
}

/** Takes back the last `apply` in `root`, finished or not. It refuses if that would lose a later edit. */
export async function undoLastApply(root: string): Promise<UndoResult> {
  const lastRun = (): string => {
    const run = recordedRuns(root).at(-1);
    if (!run) throw new UserError(`nothing to undo in ${root}`);
    return run;
  };
  lastRun();
  return withLock(root, () => undoRun(root, lastRun()));
}

/** Each step can be repeated, so an undo that is itself interrupted is finished by the next. */
export function undoRun(root: string, run: string): UndoResult {
  const journal = readJournal(run);
  const resolve = confinedTo(root);
  if (!existsSync(path.join(run, 'backup'))) throw damaged(run);
  const backup = readFileSync(path.join(run, 'backup'));
  const toRestore: [string, Content][] = [];
  const toRemove: string[] = [];
  const edited: string[] = [];
  let offset = 0;
  for (const { path: name, before, after } of journal.entries) {
    const file = resolve(name);
    const old = before && { ...before, bytes: backup.subarray(offset, (offset += before.size)) };
    if (old && digest(old.bytes) !== old.sha256) throw damaged(run);
    const present = readContent(file);
    const now = present && digest(present.bytes);
    if (now === before?.sha256) continue;
    if (now && now !== after?.sha256) edited.push(name);
    else if (old) toRestore.push([file, old]);
    else toRemove.push(file);
  }
  if (edited.length > 0) {
    const more = edited.length > 10 ? `, and ${edited.length - 10} more` : '';
    throw new UserError(
      `nothing was undone, because these files were edited after the apply: ${edited.slice(0, 10).join(', ')}${more}`,
      'move them out of the way, and run `fortlift undo` again',
    );
  }

  markFinished(run, false);
  // Removals come first, to make room on a full disk.
  for (const entry of journal.entries) rmSync(temporaryName(resolve(entry.path)), { force: true });
  for (const file of toRemove) rmSync(file);
  for (const [file, content] of toRestore) {
    mkdirSync(path.dirname(file), { recursive: true });
    writeTemporary(file, content);
    renameSync(temporaryName(file), file);
  }
  for (const folder of journal.newFolders.map(resolve).reverse()) {
    if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  }
  dropRun(run);
  return { restored: toRestore.length, removed: toRemove.length };
}

/** The project with the latest `apply`, among those that hold `folder` and those a few levels under it. */
export async function findLastApplied(folder: string): Promise<string | undefined> {
  const { default: glob } = await import('fast-glob');
  const options = { cwd: folder, onlyDirectories: true, deep: 6, followSymbolicLinks: false, suppressErrors: true };
  const below = glob.sync(`**/${stateName}`, { ...options, ignore: ['**/node_modules/**', '**/.git/**'] });
  const roots = below.map((state) => path.join(folder, state, '..'));
  for (let above = folder; above !== path.dirname(above);) {
    above = path.dirname(above);
    if (recordedRuns(above).length === 0) continue;
    roots.push(above);
    break;
  }
  const time = (root: string): number => {
    const run = recordedRuns(root).at(-1);
    return run ? statSync(path.join(run, 'journal.json')).mtimeMs : 0;
  };
  // A folder's own run comes first: `undo DIR` must mean DIR.
  return time(folder) ? folder : roots.filter(time).sort((a, b) => time(b) - time(a))[0];
}
