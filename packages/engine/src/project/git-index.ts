import path from 'node:path';
import { UserError } from '../errors';
import { git, gitRecords } from './git';
import { languageOf } from './languages';
import type { ListedFile } from './listing';
import type { Location } from './locate';
import { gitTop, isUnder, lstatIfPresent, relativePath } from './paths';

export interface IndexListing {
  files: ListedFile[];
  /** The staged content of the files whose copy in the work tree may differ. */
  overlay: Map<string, Uint8Array>;
  /** The files to judge: those that the next commit changes under the folders named, and the files named. */
  focus: string[];
}

/** A changed file of unknown language may be an include, but not when it is as large as this. */
const largestInclude = 8 << 20;

export async function readIndex({ root, targets }: Location): Promise<IndexListing> {
  const top = gitTop(root);
  if (!top) throw new UserError(`--staged needs a git repository, and ${root} is not in one`);
  const prefix = relativePath(top, root);
  const scope = ['--', prefix || '.'];
  const fromRoot = (file: string): string => (prefix ? file.slice(prefix.length + 1) : file);
  const [entries, unstaged, staged] = await Promise.all([
    gitRecords(top, ['ls-files', '--stage', '-v', '-z', ...scope]),
    gitRecords(top, ['diff-files', '--name-only', '--ignore-submodules', '-z', ...scope]),
    gitRecords(top, ['diff', '--cached', '--name-only', '--no-renames', '--no-relative', '-z', ...scope]),
  ]);

  const differing = new Set(unstaged.map(fromRoot));
  const changed = new Set(staged.map(fromRoot));
  const named = new Set(targets.map((target) => target.path));
  const folders = targets.filter((target) => target.isFolder);
  const files: ListedFile[] = [];
  const focus: string[] = [];
  const wanted: ListedFile[] = [];
  for (const entry of entries) {
    const tab = entry.indexOf('\t');
    const [tag, mode, contentId, stage] = entry.slice(0, tab).split(' ');
    const file: ListedFile = { path: fromRoot(entry.slice(tab + 1)), contentId };
    if (stage !== '0') throw new UserError(`${file.path} has a merge conflict`, 'resolve it, and stage the file');
    if (mode === '160000') continue;
    if (mode === '120000') {
      files.push({ path: file.path, ignored: true });
      continue;
    }
    files.push(file);
    const judged =
      named.has(file.path) || (changed.has(file.path) && folders.some((folder) => isUnder(folder.path, file.path)));
    if (judged) focus.push(file.path);
    // Any tag but H means that git does not look at the work tree's copy, so it cannot vouch for it.
    if ((differing.has(file.path) || tag !== 'H') && mayBeRead(root, file.path)) wanted.push(file);
  }
  return { files, focus, overlay: await readBlobs(top, wanted) };
}

function mayBeRead(root: string, file: string): boolean {
  return languageOf(file) !== 'other' || (lstatIfPresent(path.join(root, file))?.size ?? 0) <= largestInclude;
}

async function readBlobs(top: string, files: ListedFile[]): Promise<Map<string, Uint8Array>> {
  const blobs = new Map<string, Uint8Array>();
  if (files.length === 0) return blobs;
  const output = await git(top, ['cat-file', '--batch'], files.map((file) => `${file.contentId}\n`).join(''));
  let offset = 0;
  for (const file of files) {
    const start = output.indexOf('\n', offset) + 1;
    const size = Number(output.toString('latin1', offset, start).split(' ')[2]);
    if (Number.isNaN(size)) throw new UserError(`git has lost the staged content of ${file.path}`);
    // A copy, because sending a view to a thread would send all of the output with it.
    blobs.set(file.path, new Uint8Array(output.subarray(start, start + size)));
    offset = start + size + 1;
  }
  return blobs;
}
