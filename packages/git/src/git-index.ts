import { existsSync } from 'node:fs';
import path from 'node:path';
import {
  git,
  gitRecords,
  isUnder,
  languageOf,
  type ListedFile,
  lstatIfPresent,
  type Snapshot,
  UserError,
} from '@fortlift/engine';
import { type Entry, linkMode, listTree, ownRepository, readBlobs, submoduleMode } from './blobs';

/** What the next commit holds. Paths start from the top of the work tree. */
export interface GitIndex {
  top: string;
  entries: Map<string, Entry>;
  /** The files that the commit changes. */
  changed: string[];
  /** The files whose copy in the work tree may be another. */
  differing: Set<string>;
  conflicts: string[];
}

type Listing = Pick<Snapshot, 'files' | 'overlay'>;

/** A file of unknown language may be an include, but not when it is as large as this. */
const largestInclude = 8 << 20;

export async function readIndex(top: string): Promise<GitIndex> {
  const [records, unstaged, changed] = await Promise.all([
    gitRecords(top, ['ls-files', '--stage', '-v', '-z']),
    gitRecords(top, ['diff-files', '--name-only', '--ignore-submodules', '-z']),
    gitRecords(top, ['diff', '--cached', '--name-only', '--no-renames', '--no-relative', '-z']),
  ]);
  const index: GitIndex = { top, entries: new Map(), changed, differing: new Set(unstaged), conflicts: [] };
  for (const record of records) {
    const tab = record.indexOf('\t');
    const [tag, mode, id, stage] = record.slice(0, tab).split(' ');
    const file = record.slice(tab + 1);
    index.entries.set(file, { path: file, mode, id });
    if (stage !== '0') index.conflicts.push(file);
    // Any tag but H means that git does not look at the work tree's copy, so it cannot vouch for it.
    if (tag !== 'H') index.differing.add(file);
  }
  return index;
}

/** The staged files under `folder`, with paths from there. */
export async function listIndex({ top, entries, differing, conflicts }: GitIndex, folder: string): Promise<Listing> {
  const conflict = conflicts.find((file) => isUnder(folder, file));
  if (conflict) throw new UserError(`${conflict} has a merge conflict`, 'resolve it, and stage the file');
  const inside = [...entries.values()].filter((entry) => isUnder(folder, entry.path));
  const fromFolder = (file: string): string => (folder ? file.slice(folder.length + 1) : file);
  return list(top, inside, differing, fromFolder, {});
}

async function list(
  top: string,
  entries: Entry[],
  differing: Set<string>,
  nameOf: (file: string) => string,
  variables: NodeJS.ProcessEnv,
): Promise<Listing> {
  const wanted = entries.filter(
    ({ path: file, mode }) =>
      differing.has(file) && mode !== linkMode && mode !== submoduleMode && mayBeRead(top, file),
  );
  const blobs = await readBlobs(top, wanted, variables);
  const overlay = new Map([...blobs].map(([file, bytes]) => [nameOf(file), bytes]));
  const files: ListedFile[] = [];
  for (const { path: file, mode, id } of entries) {
    const name = nameOf(file);
    if (mode !== submoduleMode) {
      // `apply` does not enter these folders, so the hook must not ask for changes there.
      const ignored = mode === linkMode || /(?:^|\/)(?:\.[^/]*|node_modules)\//.test(name);
      files.push({ path: name, contentId: id, ignored });
    } else if (existsSync(path.join(top, file, '.git'))) {
      const inner = await listSubmodule(path.join(top, file), id, name);
      for (const each of inner.files) files.push(each);
      for (const [each, bytes] of inner.overlay) overlay.set(each, bytes);
    }
  }
  return { files, overlay };
}

/** A submodule's code is linked with the rest, and may share its COMMON blocks. It counts as of the staged commit. */
async function listSubmodule(top: string, staged: string, name: string): Promise<Listing> {
  const ask = (...args: string[]): Promise<Buffer> => git(top, args, undefined, ownRepository);
  const commit = await ask('cat-file', '-e', staged).then(
    () => staged,
    () => 'HEAD',
  );
  const differing = (await ask('diff-index', '--name-only', '-z', commit, '--')).toString().split('\0');
  const entries = await listTree(top, commit, ownRepository);
  return list(top, entries, new Set(differing), (file) => `${name}/${file}`, ownRepository);
}

function mayBeRead(top: string, file: string): boolean {
  return languageOf(file) !== 'other' || (lstatIfPresent(path.join(top, file))?.size ?? 0) <= largestInclude;
}
