import { git, UserError } from '@fortlift/engine';

/** One line of `ls-files --stage` or `ls-tree`. The path starts from the top of the work tree. */
export interface Entry {
  path: string;
  mode: string;
  id: string;
}

export const linkMode = '120000';
export const submoduleMode = '160000';

/** In a hook, git's variables name the outer repository, and would override the folder of a submodule. */
export const ownRepository = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

export async function listTree(top: string, tree: string, variables = {}): Promise<Entry[]> {
  const listing = await git(top, ['ls-tree', '-r', '-z', tree], undefined, variables);
  return Array.from(listing.toString().matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g), ([, mode, id, path]) => ({
    path,
    mode,
    id,
  }));
}

/** The content of each entry, by path. */
export async function readBlobs(top: string, entries: Entry[], variables = {}): Promise<Map<string, Uint8Array>> {
  const blobs = new Map<string, Uint8Array>();
  if (entries.length === 0) return blobs;
  const output = await git(top, ['cat-file', '--batch'], entries.map(({ id }) => `${id}\n`).join(''), variables);
  let offset = 0;
  for (const { path } of entries) {
    const start = output.indexOf('\n', offset) + 1;
    const size = Number(output.toString('latin1', offset, start).split(' ')[2]);
    if (Number.isNaN(size)) throw new UserError(`git has lost the content of ${path}`);
    // A copy, because sending a view to a thread would send all of the output with it.
    blobs.set(path, new Uint8Array(output.subarray(start, start + size)));
    offset = start + size + 1;
  }
  return blobs;
}
