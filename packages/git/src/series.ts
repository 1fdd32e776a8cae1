import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import {
  applyPlan,
  lastJournal,
  type Plan,
  type Project,
  relativePath,
  undoLastApply,
  type UndoResult,
  UserError,
} from '@fortlift/engine';
import { recipeLine } from './recipe';
import { nulTerminated, Repository } from './repository';
import { assertCommitted, SeriesBuilder, type SeriesCommit } from './series-builder';
import { Staging } from './staging';

/** One commit: it takes the project to what its plan makes of the original. */
export interface SeriesStep {
  message: string;
  /** Whether program units change places in it. That gets a commit of its own. */
  movesUnits?: boolean;
  /** Whether it changes the case or the blanks of nearly every line. */
  laysOut?: boolean;
  plan(): Promise<Plan>;
}

export interface Series {
  steps: SeriesStep[];
  /** The plan of the last step. */
  rewrites: Plan;
  /** That plan with files that nobody had written before, such as a fresh build, and the message for these. */
  final: Plan;
  finalMessage: string;
  /** Where the command ran, and its paths and flags. */
  cwd: string;
  options: Record<string, unknown>;
}

export const ignoreRevs = '.git-blame-ignore-revs';

const indentMessage =
  'Indent the new modules and constructs\n\nOnly blanks and unused labels change, at the left margin.\n';

async function assertIdle(git: Repository): Promise<string> {
  const gitDir = await git.run(['rev-parse', '--absolute-git-dir']);
  const busy = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply', 'index.lock'];
  const marker = busy.find((name) => existsSync(path.join(gitDir, name)));
  if (marker) throw new UserError(`git is in the middle of something (${marker} exists)`, 'finish or abort that first');
  return gitDir;
}

/** The mode of each file that git tracks and that has no uncommitted change. */
async function cleanFiles(git: Repository): Promise<Map<string, string>> {
  const entries = await git.records('ls-files', '--stage', '-z');
  const clean = new Map(entries.map((entry) => [entry.slice(entry.indexOf('\t') + 1), entry.slice(0, 6)]));
  const status = await git.records('status', '--porcelain', '-z', '--no-renames', '--untracked-files=no');
  for (const record of status) clean.delete(record.slice(3));
  return clean;
}

async function assertListIsCommitted(git: Repository): Promise<void> {
  if (await git.run(['status', '--porcelain', '--ignored', '--untracked-files=all', '--', ignoreRevs]))
    throw new UserError(`${ignoreRevs} is not committed as it stands; nothing was written`, 'commit or stash it');
}

function listToIgnore(top: string, commits: SeriesCommit[]): Buffer {
  const file = path.join(top, ignoreRevs);
  const old = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  const gap = old.length === 0 ? '' : old.at(-1) === 10 ? '\n' : '\n\n';
  return Buffer.concat([old, Buffer.from(gap + commits.map(({ id, subject }) => `# ${subject}\n${id}\n`).join(''))]);
}

/** Refuses a plan that could not be committed. A command that has long work to do first can ask early. */
export async function assertCanCommit({
  root,
  changes,
}: Plan): Promise<{ git: Repository; gitDir: string; base: string; clean: Map<string, string> }> {
  const git = Repository.around(root, '--commit');
  const base = await git.commitNamed('HEAD');
  if (!base) throw new UserError('--commit needs a commit to start from', 'commit the original code first');
  if (!(await git.attempt('var', 'GIT_COMMITTER_IDENT')))
    throw new UserError('git does not know who you are', 'set user.name and user.email with git config');
  const [gitDir, clean] = [await assertIdle(git), await cleanFiles(git)];
  assertCommitted(changes, (file) => clean.has(relativePath(git.top, path.join(root, file))));
  await assertListIsCommitted(git);
  return { git, gitDir, base, clean };
}

/**
 * Commits each step and writes the last. All commits are made first and the branch moves last, so a failure leaves
 * the branch where it was. Uncommitted work on other files stays as it is.
 */
export async function commitSeries(project: Project, series: Series): Promise<SeriesCommit[]> {
  const { git, gitDir, base, clean } = await assertCanCommit(series.final);
  const staging = new Staging(gitDir);
  try {
    const builder = new SeriesBuilder(project, git.top, clean, staging);
    await staging.start(base);
    for (const step of series.steps) {
      const { changes } = await step.plan();
      await (step.laysOut ? builder.layOut(changes, step.message) : builder.advance(changes, step.message, step));
    }
    await builder.layOut(series.rewrites.changes, indentMessage);
    const rewriting = [...builder.commits];
    await builder.advance(series.final.changes, series.finalMessage, { layout: 'all' });
    if (rewriting.length > 0) {
      await staging.write([{ path: ignoreRevs, bytes: listToIgnore(git.top, rewriting), executable: false }]);
      const recipe = recipeLine({ base, folder: relativePath(git.top, series.cwd), options: series.options });
      const advice = `To use the list: git config blame.ignoreRevsFile ${ignoreRevs}`;
      await builder.commit(`Let git blame look past the conversion\n\n${advice}\n\n${recipe}\n`, true);
    }
    const head = builder.commits.at(-1)?.id;
    if (!head) return [];
    await applyPlan(series.final, { base, head });
    await moveBranch(git, base, head, 'fortlift apply --commit');
    return builder.commits;
  } finally {
    staging.close();
  }
}

/** Brings the branch and the index in step with the project's files, which are written already. */
async function moveBranch(git: Repository, from: string, to: string, reason: string): Promise<void> {
  const changed = await git.records('diff-tree', '-r', '--name-only', '--no-renames', '-z', from, to);
  // The list lies at the top, which may be outside the project, so git writes it.
  if (changed.includes(ignoreRevs)) await git.run(['restore', `--source=${to}`, '--staged', '--worktree', ignoreRevs]);
  await git.run(['update-ref', '-m', reason, 'HEAD', to, from]);
  await git.run(['reset', '--quiet', '--pathspec-from-file=-', '--pathspec-file-nul'], nulTerminated(changed));
}

/** Takes back the last `apply` in `root`, with its commits if it made any. */
export async function undoWithCommits(root: string): Promise<UndoResult & { commits: number }> {
  const series = lastJournal(root)?.commits;
  const git = series && Repository.around(root, 'undoing --commit');
  if (!git || !(await git.isAncestor(series.head, 'HEAD'))) return { ...(await undoLastApply(root)), commits: 0 };
  const { base, head } = series;
  if ((await git.commitNamed('HEAD')) !== head) {
    throw new UserError(
      'nothing was undone, because there are commits on top of the conversion',
      `to take it back in new commits: git revert ${base.slice(0, 12)}..${head.slice(0, 12)}`,
    );
  }
  await assertIdle(git);
  await assertListIsCommitted(git);
  const result = await undoLastApply(root);
  await moveBranch(git, head, base, 'fortlift undo');
  return { ...result, commits: Number(await git.run(['rev-list', '--count', `${base}..${head}`])) };
}
