import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { errorCode, UserError } from '../errors';
import { lstatIfPresent } from '../project/paths';

export const stateName = '.fortlift';

/** Makes a folder under `.fortlift`, which ignores itself in git, and gives its path. */
export function stateFolder(root: string, name: string): string {
  const state = path.join(root, stateName);
  const folder = path.join(state, name);
  for (const each of [state, folder]) {
    if (lstatIfPresent(each)?.isDirectory() === false) {
      throw new UserError(`${each} is not a plain folder`, 'remove it: fortlift keeps its backups and cache there');
    }
    makeOwnFolder(each);
  }
  const ignore = path.join(state, '.gitignore');
  if (!existsSync(ignore) || lstatIfPresent(ignore)?.size === 0) writeFileSync(ignore, '*\n');
  return folder;
}

function makeOwnFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    if (!['EACCES', 'EPERM', 'EROFS'].includes(errorCode(error) ?? '')) throw error;
    throw readOnly(existsSync(folder) ? folder : path.dirname(folder));
  }
}

export function readOnly(folder: string): UserError {
  return new UserError(`the folder ${folder} is read-only; nothing was written`, 'make it writable, or use --out-dir');
}
