import { execFile } from 'node:child_process';
import { UserError } from '../errors';

/**
 * Runs git and gives its output. `top` must be the top of the work tree: inside a hook, git's own variables make
 * any other working folder pass for it.
 */
export function git(
  top: string,
  args: string[],
  input?: string | Uint8Array,
  variables: NodeJS.ProcessEnv = {},
): Promise<Buffer> {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: '0', GIT_LITERAL_PATHSPECS: '1', ...variables };
  return new Promise((resolve, reject) => {
    const child = execFile(
      'git',
      args,
      { cwd: top, env, encoding: 'buffer', maxBuffer: Infinity },
      (error, out, err) => {
        if (!error) resolve(out);
        else if (error.code === 'ENOENT') reject(new UserError('git is not installed'));
        else reject(new UserError(`git ${args[0]} failed: ${err.toString().trim() || error.message}`));
      },
    );
    // A git that ends early closes the pipe; its exit status tells why.
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** The records of a command that was given `-z`. */
export async function gitRecords(top: string, args: string[]): Promise<string[]> {
  return (await git(top, args)).toString().split('\0').slice(0, -1);
}
