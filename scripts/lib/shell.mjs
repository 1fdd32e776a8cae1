// These helpers run before `npm install`, so they use Node alone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

export const root = path.join(import.meta.dirname, '..', '..');

/** Runs a command in the root, and says whether it succeeded. Its output goes to stderr unless `options` says otherwise. */
export function attempt(command, args, options = {}) {
  const shell = process.platform === 'win32' && command === 'npm';
  return spawnSync(command, args, { cwd: root, stdio: ['inherit', 2, 2], shell, ...options }).status === 0;
}

export function run(command, args, options) {
  if (!attempt(command, args, options)) stop(`failed: ${command} ${args.join(' ')}`);
}

export function stop(message) {
  console.error(message);
  process.exit(1);
}

/** Installs the locked dependencies, unless they are all there. */
export function installDependencies() {
  const read = (file) => JSON.parse(readFileSync(path.join(root, file), 'utf8'));
  const isInstalled = ([folder, { version, optional, link }]) =>
    optional ||
    !folder.includes('node_modules/') ||
    (existsSync(path.join(root, folder, 'package.json')) &&
      (link || read(`${folder}/package.json`).version === version));
  if (Object.entries(read('package-lock.json').packages).every(isInstalled)) return;
  // The flags undo those of an outer `npm install --global` or `--omit=dev`, which reach us through the environment.
  const local = ['--global=false', '--location=project', `--prefix=${root}`, '--include=dev', '--dry-run=false'];
  run('npm', ['ci', '--ignore-scripts', ...local]);
}
