import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative } from 'node:path';
import type { FileChange, Plan } from '@fortlift/engine';
import { stopCommands } from './execute';

const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const folders = new Set<string>();

export function remove(path: string): void {
  fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

function onSignal(signal: NodeJS.Signals): void {
  stopCommands();
  folders.forEach(remove);
  for (const name of signals) process.off(name, onSignal);
  process.kill(process.pid, signal);
}

/** Lends a temporary folder, and removes it afterwards, also when the user interrupts. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'fortlift-')));
  if (folders.size === 0) for (const name of signals) process.on(name, onSignal);
  folders.add(folder);
  try {
    return await use(folder);
  } finally {
    remove(folder);
    folders.delete(folder);
    if (folders.size === 0) for (const name of signals) process.off(name, onSignal);
  }
}

/** A configured CMake or Meson folder points back at the user's own sources, so a build there would prove nothing. */
function isLeftOut(path: string, name: string): boolean {
  if (['.git', '.fortlift', 'node_modules', 'CMakeCache.txt', 'CMakeFiles'].includes(name)) return true;
  const holds = (entry: string): boolean => fs.existsSync(join(path, entry));
  return folders.has(path) || holds('meson-private') || (holds('CMakeCache.txt') && !holds('CMakeLists.txt'));
}

/** Copies a file as a writable one with the same time, so that make sees what it would see in the original. */
export function copyFile(from: string, to: string): void {
  const { mode, atime, mtime } = fs.statSync(from);
  fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  fs.chmodSync(to, mode | 0o200);
  fs.utimesSync(to, atime, mtime);
}

/** Copies a project. Links to files become files, so that no write in the copy reaches the original through one. */
export function copyTree(from: string, to: string, omit: (name: string) => boolean = () => false): void {
  const root = fs.realpathSync(from);
  const copyFolder = (folder: string): void => {
    fs.mkdirSync(join(to, folder), { recursive: true });
    for (const entry of fs.readdirSync(join(root, folder), { withFileTypes: true })) {
      const [source, target] = [root, to].map((base) => join(base, folder, entry.name));
      if (omit(entry.name) || isLeftOut(source, entry.name) || !fs.existsSync(source)) continue;
      const kind = entry.isSymbolicLink() ? fs.statSync(source) : entry;
      if (kind.isFile()) copyFile(source, target);
      else if (entry.isDirectory()) copyFolder(join(folder, entry.name));
      else if (kind.isDirectory()) {
        const real = fs.realpathSync(source);
        const inside = relative(root, real);
        fs.symlinkSync(inside.startsWith('..') || isAbsolute(inside) ? real : join(to, inside), target);
      }
    }
  };
  copyFolder('');
}

/** Tells module files left by an earlier build, which a compiler would prefer to the ones being built. */
export function isModuleFileOf({ sources }: Plan): (name: string) => boolean {
  const modules = new Set([...sources.before, ...sources.after].flatMap((source) => source.defines));
  return (name) =>
    /\.s?mod$/.test(name) &&
    modules.has(
      name
        .replace(/\.\w+$/, '')
        .replace('@', ':')
        .toLowerCase(),
    );
}

export function writeChanges(root: string, changes: FileChange[]): void {
  for (const { before, after } of changes) if (before && before.path !== after?.path) remove(join(root, before.path));
  for (const { after } of changes) {
    if (!after) continue;
    fs.mkdirSync(dirname(join(root, after.path)), { recursive: true });
    if (!after.link) fs.writeFileSync(join(root, after.path), after.bytes);
    else {
      remove(join(root, after.path));
      fs.symlinkSync(Buffer.from(after.bytes), join(root, after.path));
    }
  }
}
