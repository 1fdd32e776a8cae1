import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';
import { errorCode, UserError } from '../errors';
import { contains, lstatIfPresent } from '../project/paths';

/** What stands at a path. */
export interface Content {
  bytes: Uint8Array;
  link?: boolean;
  /** Absent for a new file, which gets the usual permissions. */
  mode?: number;
  owner?: [user: number, group: number];
}

export function readContent(file: string): Content | undefined {
  const stats = lstatIfPresent(file);
  if (!stats) return undefined;
  if (stats.isSymbolicLink()) return { bytes: fs.readlinkSync(file, 'buffer'), link: true };
  if (!stats.isFile()) throw new UserError(`${file} is in the way, and is not a file`);
  return { bytes: fs.readFileSync(file), mode: stats.mode & 0o7777, owner: [stats.uid, stats.gid] };
}

export function sameContent(a: Content, b: Content): boolean {
  return !a.link === !b.link && Buffer.compare(a.bytes, b.bytes) === 0;
}

export function digest(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Beside the file, so that the rename stays within one file system. Short, so that any name has one. */
export function temporaryName(file: string): string {
  return path.join(path.dirname(file), `.fortlift-${digest(Buffer.from(path.basename(file))).slice(0, 16)}.tmp`);
}

export function writeTemporary(file: string, content: Content): void {
  const temporary = temporaryName(file);
  if (lstatIfPresent(temporary)) fs.unlinkSync(temporary);
  if (content.link) return fs.symlinkSync(Buffer.from(content.bytes), temporary);
  const handle = fs.openSync(temporary, 'wx', content.mode);
  try {
    fs.writeFileSync(handle, content.bytes);
    if (content.owner) keepOwner(handle, content.owner);
    if (content.mode !== undefined) fs.fchmodSync(handle, content.mode);
  } finally {
    fs.closeSync(handle);
  }
}

function keepOwner(handle: number, [user, group]: [number, number]): void {
  try {
    fs.fchownSync(handle, process.getuid?.() === 0 ? user : -1, group);
  } catch {
    // Not ours to give: the file then belongs to whoever ran us, as it would after any editor.
  }
}

/** Gives a temporary file its name, and fails if that was taken in the meantime. */
export function publishNew(file: string): void {
  const temporary = temporaryName(file);
  try {
    if (!fs.lstatSync(temporary).isSymbolicLink()) {
      fs.linkSync(temporary, file);
      return fs.unlinkSync(temporary);
    }
  } catch (error) {
    // Any other failure is a file system without hard links.
    if (errorCode(error) === 'EEXIST') throw error;
  }
  if (lstatIfPresent(file)) throw new UserError(`${file} already exists`);
  fs.renameSync(temporary, file);
}

/** Replaces a file in one step, and returns when it is on the disk. */
export function writeDurably(file: string, pieces: Uint8Array[]): void {
  const temporary = temporaryName(file);
  const handle = fs.openSync(temporary, 'w');
  try {
    for (const piece of pieces) fs.writeFileSync(handle, piece);
    fs.fsyncSync(handle);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  } finally {
    fs.closeSync(handle);
  }
  fs.renameSync(temporary, file);
}

/** Makes absolute paths from relative ones, and refuses any that leads out of the root, also by a link. */
export function confinedTo(root: string): (file: string) => string {
  const realRoot = fs.realpathSync.native(root);
  const safeFolders = new Set([realRoot]);
  return (file) => {
    const absolute = path.resolve(realRoot, file);
    if (safeFolders.has(path.dirname(absolute)) && path.basename(absolute) !== '.git') return absolute;
    let existing = path.dirname(absolute);
    while (!lstatIfPresent(existing)) existing = path.dirname(existing);
    const inside = fs.existsSync(existing) && contains(realRoot, fs.realpathSync.native(existing));
    if (!inside || file.split('/').includes('.git')) {
      throw new UserError(`refusing to write ${file}, which is outside the project ${root}`);
    }
    safeFolders.add(path.dirname(absolute));
    return absolute;
  };
}
