import { git, makeTree, run } from './fortlift';

export const lines = (root: string, ...args: string[]) => git(root, args).trimEnd().split('\n');

/** What a shell command prints in a copy of a commit. */
export function resultAt(root: string, tree: string, command: string) {
  const script = `git archive ${tree} | (cd ${makeTree()}; tar x; ${command})`;
  const { status, stdout, stderr } = run(root, 'sh', ['-ec', script], { MAKEFLAGS: '' });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}
