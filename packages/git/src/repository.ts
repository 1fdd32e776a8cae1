import { git, gitTop, UserError } from '@fortlift/engine';

/** A work tree, and the questions that are asked of git there. */
export class Repository {
  constructor(
    readonly top: string,
    private readonly variables: NodeJS.ProcessEnv = {},
  ) {}

  /** `needer` is the command or flag to name in the error. */
  static around(folder: string, needer: string): Repository {
    const top = gitTop(folder);
    if (!top) throw new UserError(`${needer} needs a git repository, and ${folder} is not in one`);
    return new Repository(top);
  }

  /** The output, without its last line end. */
  async run(args: string[], input?: string | Uint8Array, variables: NodeJS.ProcessEnv = {}): Promise<string> {
    return (await git(this.top, args, input, { ...this.variables, ...variables })).toString().replace(/\n$/, '');
  }

  /** For commands that answer "no" by failing. */
  attempt(...args: string[]): Promise<string | undefined> {
    return this.run(args).catch(() => undefined);
  }

  /** The records of a command that was given `-z`. */
  async records(...args: string[]): Promise<string[]> {
    return (await this.run(args)).split('\0').slice(0, -1);
  }

  commitNamed(name: string): Promise<string | undefined> {
    return this.attempt('rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`);
  }

  treeOf(commit: string): Promise<string> {
    return this.run(['rev-parse', `${commit}^{tree}`]);
  }

  async isAncestor(older: string, newer: string): Promise<boolean> {
    return (await this.attempt('merge-base', '--is-ancestor', older, newer)) !== undefined;
  }

  /** Makes a commit on no branch, signed if the user's commits are. */
  async commit(tree: string, parents: string[], message: string | Uint8Array, variables = {}): Promise<string> {
    const signs = (await this.run(['config', '--type=bool', '--default=false', 'commit.gpgSign'])) === 'true';
    const args = ['commit-tree', ...(signs ? ['-S'] : []), ...parents.flatMap((parent) => ['-p', parent]), tree];
    return this.run(args, message, variables);
  }
}

export const nulTerminated = (lines: string[]): string => lines.map((line) => `${line}\0`).join('');
