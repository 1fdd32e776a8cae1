import { existsSync, lstatSync, readFileSync, type Stats } from 'node:fs';
import path from 'node:path';
import { decode } from '@fortlift/syntax';
import { errorCode } from '../errors';

/** With forward slashes, and empty for `from` itself. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join('/');
}

/** Whether `inner` is `outer` or lies under it. Both are absolute. */
export function contains(outer: string, inner: string): boolean {
  const relative = relativePath(outer, inner);
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative);
}

/** The same test for paths relative to the root, where the root itself is the empty string. */
export function isUnder(folder: string, file: string): boolean {
  return folder === '' || file === folder || file.startsWith(`${folder}/`);
}

export function commonFolder(folders: string[]): string {
  let common = folders[0];
  for (const folder of folders) {
    while (!contains(common, folder) && path.dirname(common) !== common) common = path.dirname(common);
  }
  return common;
}

/** The nearest folder, from `start` upwards, that holds `name`. */
export function findUp(start: string, name: string): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, name))) return folder;
    if (path.dirname(folder) === folder) return undefined;
  }
}

export function gitTop(folder: string): string | undefined {
  return findUp(folder, '.git');
}

function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** UTF-8, or the UTF-16 that Windows PowerShell writes for `>`. */
export function textOf(bytes: Uint8Array): string {
  return Buffer.from(decode(bytes).text, 'latin1').toString('utf8');
}

export function readTextIfPresent(file: string): string | undefined {
  return ifPresent(() => textOf(readFileSync(file)));
}

export function lstatIfPresent(file: string): Stats | undefined {
  return ifPresent(() => lstatSync(file, { throwIfNoEntry: false }));
}

/** By code unit, so that the order is the same in every locale. */
export function byPath(a: { path: string }, b: { path: string }): number {
  return a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
}
