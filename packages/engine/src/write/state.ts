import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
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
    mkdirSync(each, { recursive: true });
  }
  const ignore = path.join(state, '.gitignore');
  if (!existsSync(ignore) || lstatIfPresent(ignore)?.size === 0) writeFileSync(ignore, '*\n');
  return folder;
}
