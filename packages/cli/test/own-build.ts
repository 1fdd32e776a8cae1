import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixedForm, fortlift, makeTree, run, type Tree } from './fortlift';

/** A program that prints 42. Its files sort against the order of their modules. */
export const sources = {
  'main.f': fixedForm('PROGRAM MAIN', 'COMMON /STATE/ N', 'N = 20', 'CALL STEP', "PRINT '(I2)', N", 'END'),
  'step.f': fixedForm('SUBROUTINE STEP', 'COMMON /STATE/ N', 'CALL TWICE(N)', 'N = N + 2', 'END'),
  'twice.f': fixedForm('SUBROUTINE TWICE(N)', 'N = 2*N', 'END'),
};

export function shell(root: string, command: string) {
  const { status, stdout, stderr } = run(root, 'bash', ['-ec', command], { MAKEFLAGS: '' });
  if (status !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Converts a tree as a user would, and sees to it that `check` then has nothing to ask for. */
export function converted(tree: Tree | string, ...args: string[]) {
  const root = typeof tree === 'string' ? tree : makeTree(tree);
  const { status, stderr } = fortlift(root, 'apply', '.', '--jobs', '1', '--verbose', ...args);
  if (status !== 0) throw new Error(stderr);
  const kept = args.filter((_, n) => args[n] !== '--emit-build' && args[n - 1] !== '--emit-build');
  expect(fortlift(root, 'check', '.', '--jobs', '1', ...kept).stdout).toBe('');
  const names = readdirSync(root, { recursive: true, encoding: 'utf8' });
  return {
    root,
    report: stderr.replace(/\s+/g, ' '),
    fortran: names.filter((name) => /^[^.].*\.f(90)?$/i.test(name)).sort(),
    read: (path: string) => readFileSync(join(root, path), 'utf8'),
    sh: (command: string) => shell(root, command),
  };
}
