import { mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { Repository } from './repository';

export type Merged = { tree: string; conflicts?: undefined } | { tree?: undefined; conflicts: string[] };

/** Merges trees as `git cherry-pick` would, in a folder of its own. `git merge-tree` can do so only from git 2.40. */
export class TreeMerger {
  private readonly git: Repository;

  constructor(gitDir: string, folder: string) {
    const tree = path.join(folder, 'merge');
    this.git = new Repository(tree, { GIT_DIR: gitDir, GIT_WORK_TREE: tree, GIT_INDEX_FILE: `${tree}.index` });
  }

  async merge(base: string, ours: string, theirs: string): Promise<Merged> {
    if (base === ours) return { tree: theirs };
    if (base === theirs || ours === theirs) return { tree: ours };
    const { git } = this;
    for (const each of [git.top, `${git.top}.index`]) rmSync(each, { recursive: true, force: true });
    mkdirSync(git.top);
    await git.run(['read-tree', ours]);
    try {
      await git.run(['merge-recursive', base, '--', ours, theirs]);
      return { tree: await git.run(['write-tree']) };
    } catch (error) {
      const unmerged = await git.records('ls-files', '--unmerged', '-z');
      if (unmerged.length === 0) throw error;
      return { conflicts: [...new Set(unmerged.map((entry) => entry.slice(entry.indexOf('\t') + 1)))] };
    }
  }
}
