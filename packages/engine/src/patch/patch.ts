import path from 'node:path';
import type { FileChange, FileVersion, Plan } from '../plan';
import { contains, gitTop, lstatIfPresent, relativePath } from '../project/paths';
import { binaryPatch, isBinary } from './binary';
import { unifiedHunks } from './hunks';

const nothing = new Uint8Array();

/**
 * The folder that paths in a patch must start from, for `git apply` to take it in `cwd`. Inside a repository git
 * reads them from the top, wherever it is run.
 */
export function patchBase(plan: Plan, cwd: string): string {
  const base = gitTop(cwd) ?? cwd;
  const reachable = (file?: FileVersion): boolean => !file || contains(base, path.join(plan.root, file.path));
  return contains(base, plan.root) || plan.changes.every(({ before, after }) => reachable(before) && reachable(after))
    ? base
    : (gitTop(plan.root) ?? plan.root);
}

/** A git patch of the plan, one piece for each file. Paths start from `base`. */
export function* patchPieces(plan: Plan, base: string = plan.root): Generator<Buffer> {
  const prefix = contains(base, plan.root) ? relativePath(base, plan.root) : undefined;
  const nameOf = (file: string): string =>
    prefix === undefined ? relativePath(base, path.join(plan.root, file)) : prefix ? `${prefix}/${file}` : file;
  for (const change of plan.changes) {
    const { before, after, codemods } = change;
    if (before?.link && after && before.path !== after.path) {
      // git does not take a link's rename without modes, and a deletion with a creation says the same.
      yield filePatch({ before, codemods }, plan.root, nameOf);
      yield filePatch({ after, codemods }, plan.root, nameOf);
    } else yield filePatch(change, plan.root, nameOf);
  }
}

function filePatch({ before, after }: FileChange, root: string, nameOf: (file: string) => string): Buffer {
  const oldName = nameOf((before ?? after)?.path ?? '');
  const newName = nameOf((after ?? before)?.path ?? '');
  const [oldBytes, newBytes] = [before?.bytes ?? nothing, after?.bytes ?? nothing];
  const same = Buffer.compare(oldBytes, newBytes) === 0;
  if (before && after && same && oldName === newName) return Buffer.alloc(0);

  let header = `diff --git ${quote(`a/${oldName}`)} ${quote(`b/${newName}`)}\n`;
  if (!before) header += `new file mode ${after?.link ? '120000' : '100644'}\n`;
  else if (!after) header += `deleted file mode ${gitMode(root, before)}\n`;
  else if (oldName !== newName) header += `rename from ${quote(oldName)}\nrename to ${quote(newName)}\n`;
  if (same) return Buffer.from(header);
  if (isBinary(oldBytes) || isBinary(newBytes)) return Buffer.from(header + binaryPatch(before?.bytes, after?.bytes));
  header += `--- ${before ? label(`a/${oldName}`) : '/dev/null'}\n+++ ${after ? label(`b/${newName}`) : '/dev/null'}\n`;
  return Buffer.concat([Buffer.from(header), unifiedHunks(oldBytes, newBytes)]);
}

function gitMode(root: string, file: FileVersion): string {
  if (file.link) return '120000';
  return (lstatIfPresent(path.join(root, file.path))?.mode ?? 0) & 0o100 ? '100755' : '100644';
}

/** A tab ends a name that has blanks in it. */
function label(name: string): string {
  return quote(name) + (name.includes(' ') ? '\t' : '');
}

/** C-style quoting, as git does it. */
function quote(name: string): string {
  if (!/[^ -~]|["\\]/.test(name)) return name;
  const escaped = Buffer.from(name)
    .toString('latin1')
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `"${escaped}"`;
}
