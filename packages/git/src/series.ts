import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import {
  UserError,
  type FileChange,
  type FileVersion,
  type Plan,
  git,
  gitRecords,
  gitTop,
  relativePath,
  applyPlan,
} from '@fortlift/engine';
import { Staging, type StagedFile } from './staging';

/** One commit: it takes the project to what its plan makes of the original. */
export interface SeriesStep {
  message: string;
  /** Whether `git blame` should look past it. */
  cosmetic: boolean;
  plan(): Promise<Plan>;
}

export interface Series {
  /** The commit that the series starts from. */
  base: string;
  commits: { id: string; subject: string }[];
  /** The list of cosmetic commits, from the top of the work tree. */
  ignoreRevsFile?: string;
}

interface Repository {
  top: string;
  gitDir: string;
  head: string;
  /** The mode of each file that git tracks and that has no uncommitted change. */
  clean: Map<string, string>;
}

const ignoreRevs = '.git-blame-ignore-revs';
const renameMessage = `Rename Fortran files

No content changes here, so that git blame and open branches follow the
files. This commit does not build; the next one does.
`;

async function openRepository(root: string): Promise<Repository> {
  const top = gitTop(root);
  if (!top) throw new UserError(`--commit needs a git repository, and ${root} is not in one`);
  const ask = async (...args: string[]): Promise<string> => (await git(top, args)).toString().replace(/\n$/, '');
  const gitDir = await ask('rev-parse', '--absolute-git-dir');
  const head = await ask('rev-parse', '--verify', 'HEAD').catch(() => {
    throw new UserError('--commit needs a commit to start from', 'commit the original code first');
  });
  const busy = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply', 'index.lock'];
  const marker = busy.find((name) => existsSync(path.join(gitDir, name)));
  if (marker) throw new UserError(`git is in the middle of something (${marker} exists)`, 'finish or abort that first');

  const entries = await gitRecords(top, ['ls-files', '--stage', '-z']);
  const clean = new Map(entries.map((entry) => [entry.slice(entry.indexOf('\t') + 1), entry.slice(0, 6)]));
  const status = await gitRecords(top, ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=no']);
  for (const record of status) clean.delete(record.slice(3));
  return { top, gitDir, head, clean };
}

/** Builds the commits, and keeps what the last of them made of each file. */
class SeriesBuilder {
  readonly commits: Series['commits'] = [];
  readonly touched = new Set<string>();
  /** By original path, or by its own for a new file. */
  private changes = new Map<string, FileChange>();

  constructor(
    private readonly root: string,
    private readonly repository: Repository,
    private readonly staging: Staging,
  ) {}

  fromTop(file: string): string {
    return relativePath(this.repository.top, path.join(this.root, file));
  }

  async advance(changes: FileChange[], message: string): Promise<string | undefined> {
    const next = new Map(changes.map((change) => [(change.before ?? change.after)!.path, change]));
    const unclean = changes.find(({ before }) => before && !this.repository.clean.has(this.fromTop(before.path)));
    if (unclean) {
      const problem = `${unclean.before!.path} is not committed as it stands; nothing was written`;
      throw new UserError(problem, 'commit or stash it, so that the series holds only the rewrites');
    }
    const moves = [...new Set([...this.changes.keys(), ...next.keys()])].map((key) => {
      const [last, coming] = [this.changes.get(key), next.get(key)];
      return { key, from: last ? last.after : coming!.before, to: coming ? coming.after : last!.before };
    });
    this.changes = next;
    const renames = moves.filter(({ from, to }) => from && to && from.path !== to.path);
    await this.commit(
      renames.map(({ key, from, to }) => ({ key, from, to: { ...from!, path: to!.path } })),
      renameMessage,
    );
    const edits = moves.filter(({ from, to }) => !from || !to || Buffer.compare(from.bytes, to.bytes) !== 0);
    return this.commit(
      edits.map((move) => (move.to ? { ...move, from: undefined } : move)),
      message,
    );
  }

  private async commit(
    moves: { key: string; from?: FileVersion; to?: FileVersion }[],
    message: string,
  ): Promise<string | undefined> {
    if (moves.length === 0) return undefined;
    const removed = moves.flatMap(({ from }) => (from ? this.fromTop(from.path) : []));
    const written = moves.flatMap(({ key, to }): StagedFile[] => {
      const executable = this.repository.clean.get(this.fromTop(key)) === '100755';
      return to ? [{ ...to, path: this.fromTop(to.path), executable }] : [];
    });
    for (const file of [...removed, ...written.map((each) => each.path)]) this.touched.add(file);
    const id = await this.staging.commit(written, removed, message);
    if (id) this.commits.push({ id, subject: message.split('\n')[0] });
    return id;
  }
}

function listToIgnore(root: string, commits: Series['commits']): FileChange {
  const file = path.join(root, ignoreRevs);
  const old = existsSync(file) ? readFileSync(file) : undefined;
  const gap = !old?.length ? '' : old.at(-1) === 10 ? '\n' : '\n\n';
  const entries = commits.map(({ id, subject }) => `# ${subject}\n${id}\n`).join('');
  const after = { path: ignoreRevs, bytes: Buffer.concat([old ?? Buffer.alloc(0), Buffer.from(gap + entries)]) };
  return { before: old && { path: ignoreRevs, bytes: old }, after, codemods: [] };
}

/**
 * Commits each step and writes the last. All commits are made first and the branch moves last, so a failure leaves
 * the branch where it was. Uncommitted work on other files stays as it is.
 */
export async function commitSeries(root: string, steps: SeriesStep[]): Promise<Series> {
  const repository = await openRepository(root);
  const { top, gitDir, head: base } = repository;
  const signs = await git(top, ['config', '--type=bool', '--default=false', 'commit.gpgSign']);
  const staging = new Staging(gitDir, base, signs.toString().trim() === 'true');
  try {
    const builder = new SeriesBuilder(root, repository, staging);
    const cosmetic = new Set<string | undefined>();
    let plan: Plan | undefined;
    for (const step of steps) {
      plan = await step.plan();
      const id = await builder.advance(plan.changes, step.message);
      if (id && step.cosmetic) cosmetic.add(id);
    }
    if (!plan || builder.commits.length === 0) return { base, commits: [] };
    if (cosmetic.size > 0) {
      plan = {
        ...plan,
        changes: [
          ...plan.changes,
          listToIgnore(
            root,
            builder.commits.filter(({ id }) => cosmetic.has(id)),
          ),
        ],
      };
      const setting = `git config blame.ignoreRevsFile ${builder.fromTop(ignoreRevs)}`;
      await builder.advance(plan.changes, `Let git blame look past changes of layout\n\nTo use the list: ${setting}\n`);
    }
    await applyPlan(plan);
    await git(top, ['update-ref', '-m', 'fortlift apply --commit', 'HEAD', staging.head, base]);
    await git(
      top,
      ['reset', '--quiet', '--pathspec-from-file=-', '--pathspec-file-nul'],
      [...builder.touched].join('\0'),
    );
    return {
      base,
      commits: builder.commits,
      ignoreRevsFile: cosmetic.size > 0 ? builder.fromTop(ignoreRevs) : undefined,
    };
  } finally {
    staging.close();
  }
}
