import { createHash } from 'node:crypto';
import { relativePath, UserError } from '@fortlift/engine';
import { type Convert, Converter } from './converter';
import { type Commit, commitsOf, copiesAmong } from './history';
import { type Recipe, recipesBetween } from './recipe';
import { type Conflict, Replay } from './replay';
import { Repository } from './repository';
import { TreeMerger } from './tree-merge';

export interface CarryRequest {
  /** The old-style branch, or any name of a commit. */
  branch: string;
  /** The branch to make or extend. A new one starts from HEAD. */
  target: string;
  cwd: string;
  /** Flags of this command line. They replace those that a series has recorded. */
  options: Recipe['options'];
  convert: Convert;
  /** An empty folder to work in. */
  scratch: string;
  onCarried(original: Commit, id: string): void;
}

/** Replays the commits that `target` lacks, up to the first that conflicts. */
export async function carryBranch(request: CarryRequest): Promise<{ carried: number; conflict?: Conflict }> {
  const git = Repository.around(request.cwd, 'carry');
  const source = await git.commitNamed(request.branch);
  if (!source) throw new UserError(`there is no branch or commit ${request.branch}`);
  const target = await Target.open(git, request);
  const fork = await git.attempt('merge-base', source, target.tip);
  if (!fork) throw new UserError(`${request.branch} has no history in common with the converted branch`);

  const recorded = await recipesBetween(git, source, target.tip);
  const first = recorded.at(0)?.base;
  // After a rebase of the series, the commit that it names is not the one that it stands on.
  const base = first && (await git.isAncestor(first, target.tip)) ? first : undefined;
  const recipes = recorded.length > 0 ? recorded : [{ folder: relativePath(git.top, request.cwd), options: {} }];
  const converter = new Converter(git, request.scratch, {
    convert: request.convert,
    recipes: recipes.map(({ folder, options }) => ({ folder, options: { ...options, ...request.options } })),
    base: base ?? fork,
    settled: [...recorded.map(({ commit }) => commit).reverse(), target.tip],
  });
  const merger = new TreeMerger(await git.run(['rev-parse', '--absolute-git-dir']), request.scratch);
  const commits = await commitsOf(git, source, target.tip);
  const copies = copiesAmong(commits, await commitsOf(git, target.tip, source, base ?? fork));
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const replay = new Replay({ git, converter, merger }, byId, copies, base, target.tip);

  const pending = replay.pending(source);
  let conflict: Conflict | undefined;
  try {
    if (pending.length > 0) await converter.open();
    for (const commit of pending) {
      const known = replay.made.length;
      const result = await replay.carry(commit, target.tip);
      if (typeof result !== 'string') {
        conflict = result;
        break;
      }
      await target.advance(result, commit.id);
      for (const { original, id } of replay.made.slice(known)) request.onCarried(original, id);
    }
  } finally {
    await converter.close();
  }
  await target.advance(target.tip);
  return { carried: replay.made.length, conflict };
}

/** The branch that takes the copies. */
class Target {
  private constructor(
    private readonly git: Repository,
    private readonly ref: string,
    /** A ref to the last original that was carried here from this branch. */
    private readonly mark: string,
    private readonly isCheckedOut: boolean,
    public tip: string,
    private exists: boolean,
  ) {}

  static async open(git: Repository, { branch, target }: CarryRequest): Promise<Target> {
    const ref = `refs/heads/${target}`;
    if ((await git.attempt('check-ref-format', '--branch', target)) !== target)
      throw new UserError(`"${target}" cannot be the name of a branch`);
    if ((await git.attempt('rev-parse', '--symbolic-full-name', branch)) === ref)
      throw new UserError(`--to must name another branch than ${branch}, which stays as it is`);
    const own = await git.commitNamed(ref);
    const tip = own ?? (await git.commitNamed('HEAD'));
    if (!tip) throw new UserError('carry needs a commit to start from', 'run it on the converted branch');
    const isCheckedOut = (await git.attempt('symbolic-ref', 'HEAD')) === ref;
    if (!isCheckedOut && (await git.run(['worktree', 'list', '--porcelain'])).split('\n').includes(`branch ${ref}`))
      throw new UserError(`${target} is checked out in another work tree`, 'run this there');

    const mark = `refs/fortlift/carried/${createHash('sha1').update(`${branch} ${target}`).digest('hex')}`;
    // An amended commit has its old author, date and message, and would pass for carried.
    if (own && /^\+/m.test((await git.attempt('cherry', branch, mark)) ?? '')) {
      throw new UserError(`${branch} was rewritten after it was carried to ${target}`, 'carry it to a new branch');
    }
    return new Target(git, ref, mark, isCheckedOut, tip, own !== undefined);
  }

  async advance(to: string, original?: string): Promise<void> {
    const { git } = this;
    if (this.isCheckedOut) await git.run(['merge', '--quiet', '--ff-only', to]);
    else await git.run(['update-ref', '-m', 'fortlift carry', this.ref, to, this.exists ? this.tip : '']);
    if (original) await git.run(['update-ref', this.mark, original]);
    else if (!this.exists) await git.run(['update-ref', '-d', this.mark]);
    [this.tip, this.exists] = [to, true];
  }
}
