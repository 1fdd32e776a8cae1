import { UserError } from '@fortlift/engine';
import type { Converter } from './converter';
import type { Commit } from './history';
import type { Repository } from './repository';
import type { TreeMerger } from './tree-merge';

export interface Conflict {
  commit: Commit;
  files: string[];
  /** A commit with the same change in modern text, for `git cherry-pick`. */
  pick: string;
}

interface Tools {
  git: Repository;
  converter: Converter;
  merger: TreeMerger;
}

/** Makes modern copies of old-style commits. */
export class Replay {
  /** The copies that this run has made and kept. */
  readonly made: { original: Commit; id: string }[] = [];
  private isChecked = false;

  constructor(
    private readonly tools: Tools,
    /** The commits that the converted branch lacks, by id. */
    private readonly commits: Map<string, Commit>,
    /** For each of those that was carried, its copy. */
    private readonly copies: Map<string, string>,
    /** The commit that was converted, where that is known. */
    private readonly base: string | undefined,
    /** Where a side branch starts that forks before these commits. */
    private readonly start: string,
  ) {}

  /** The first parents of `tip`, oldest first, from where they were last carried. */
  pending(tip: string): Commit[] {
    const line: Commit[] = [];
    for (let next = this.commits.get(tip); next && !this.copies.has(next.id); next = this.commits.get(next.parents[0]))
      line.push(next);
    return line.reverse();
  }

  /** Gives the commit that takes the place of `onto`. */
  async carry(commit: Commit, onto: string): Promise<string | Conflict> {
    const { git, merger } = this.tools;
    const [, ...merged] = commit.parents;
    const sides = merged.filter((parent) => this.pending(parent).length > 0);
    if (merged.length > 0 && sides.length === 0 && !(await this.settlesConflicts(commit))) return onto;

    const [before, after] = await this.convertedChange(commit, onto);
    const { tree, conflicts } = await merger.merge(before, await git.treeOf(onto), after);
    if (conflicts) {
      const parent = await git.commit(before, [], `The parent of ${commit.id}, converted\n`);
      return { commit, files: conflicts, pick: await git.commit(after, [parent], commit.message, commit.author) };
    }
    const parents = [onto];
    for (const side of sides) parents.push(...(await this.carrySide(side)));
    const id = await git.commit(tree, [...new Set(parents)], commit.message, commit.author);
    this.copies.set(commit.id, id);
    this.made.push({ original: commit, id });
    return id;
  }

  /** The merge has all that a merged branch changed. So if its own commits conflict, only they are left out. */
  private async carrySide(tip: string): Promise<string[]> {
    const line = this.pending(tip);
    const kept = this.made.length;
    let onto = this.copies.get(line[0]?.parents[0]) ?? this.start;
    for (const commit of line) {
      const result = await this.carry(commit, onto);
      if (typeof result !== 'string') {
        for (const { original } of this.made.splice(kept)) this.copies.delete(original.id);
        return [];
      }
      onto = result;
    }
    return [onto];
  }

  private async settlesConflicts({ id }: Commit): Promise<boolean> {
    return (await this.tools.git.run(['diff-tree', '--cc', '--no-commit-id', id])) !== '';
  }

  /**
   * The trees before and after a commit, both converted. Each is first merged with the code that was converted, so
   * that names and modules are chosen as they were then, and a change reaches the files that its author never had.
   */
  private async convertedChange(commit: Commit, onto: string): Promise<string[]> {
    const { git, converter } = this.tools;
    const parent = commit.parents.at(0);
    const own = [parent ? await git.treeOf(parent) : await git.run(['mktree'], ''), commit.tree];
    const [before, after] = [parent && (await this.withBase(parent)), await this.withBase(commit.id)];
    const trees = before && after ? [before, after] : own;
    const converted = [await converter.treeFor(trees[0]), await converter.treeFor(trees[1])];
    if (!this.isChecked) await this.assertConverted(onto, trees[0], converted[0]);
    return converted;
  }

  private async withBase(commit: string): Promise<string | undefined> {
    const { git, merger } = this.tools;
    const fork = this.base && (await git.attempt('merge-base', this.base, commit));
    if (!this.base || !fork) return undefined;
    return (await merger.merge(await git.treeOf(fork), await git.treeOf(this.base), await git.treeOf(commit))).tree;
  }

  private async assertConverted(onto: string, old: string, converted: string): Promise<void> {
    this.isChecked = true;
    const lostIn = (tree: string): Promise<string[]> =>
      this.tools.git.records('diff-tree', '-r', '--name-only', '--no-renames', '--diff-filter=D', '-z', old, tree);
    const [renamed, gone] = [await lostIn(converted), new Set(await lostIn(onto))];
    if (renamed.length === 0 || renamed.some((file) => gone.has(file))) return;
    throw new UserError(
      `the branch to carry onto is not converted: it still has ${renamed[0]}`,
      'commit the conversion, and run this on the branch that has it',
    );
  }
}
