import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { configName } from './config';
import type { LoadOptions } from './options';
import { commonFolder, contains, findUp, gitTop, relativePath } from './paths';

/** Where a project lies. The lists hold paths from the root, with the empty string for the root itself. */
export interface Location {
  root: string;
  cwd: string;
  configFile?: string;
  /** The folders that the analysis sees. */
  trees: string[];
  /** What the user named. */
  targets: { path: string; isFolder: boolean }[];
}

interface Target {
  file: string;
  isFolder: boolean;
}

/** The working folder and what the user named, as real absolute paths. */
export function resolveTargets(options: LoadOptions): { cwd: string; named: Target[] } {
  const cwd = realpathSync.native(options.cwd ?? process.cwd());
  const names = options.paths?.length ? options.paths : ['.'];
  return { cwd, named: names.map((name) => resolveTarget(cwd, name, options.staged)) };
}

export function locateProject(options: LoadOptions): Location {
  const { cwd, named } = resolveTargets(options);
  const folders = named.map(({ file, isFolder }) => (isFolder ? file : path.dirname(file)));
  const given = options.config === undefined ? undefined : path.resolve(cwd, options.config);
  if (given && !existsSync(given)) throw new UserError(`${options.config}: no such configuration file`);

  const home = given ? homeOf(given, folders) : nearestConfigFolder(folders);
  const trees = home
    ? [home]
    : named.map(({ isFolder }, index) =>
        isFolder && !options.staged ? folders[index] : (gitTop(folders[index]) ?? folders[index]),
      );
  const root = commonFolder(trees);
  const distinct = [...new Set(trees)];
  return {
    root,
    cwd,
    configFile: given ?? (home && path.join(home, configName)),
    trees: distinct
      .filter((tree) => !distinct.some((other) => other !== tree && contains(other, tree)))
      .map((tree) => relativePath(root, tree)),
    targets: named.map(({ file, isFolder }) => ({ path: relativePath(root, file), isFolder })),
  };
}

function resolveTarget(cwd: string, name: string, staged = false): Target {
  const file = path.resolve(cwd, name);
  if (existsSync(file)) return { file: realpathSync.native(file), isFolder: statSync(file).isDirectory() };
  if (staged) return { file, isFolder: false };
  throw new UserError(`${name}: no such file or folder`);
}

/** A configuration file that is kept elsewhere gives its settings, but does not mark the root. */
function homeOf(configFile: string, folders: string[]): string | undefined {
  const home = realpathSync.native(path.dirname(configFile));
  const marksRoot = path.basename(configFile) === configName && folders.every((folder) => contains(home, folder));
  return marksRoot ? home : nearestConfigFolder(folders);
}

function nearestConfigFolder(folders: string[]): string | undefined {
  const homes = new Set([...new Set(folders)].map((folder) => findUp(folder, configName)));
  if (homes.size === 1) return [...homes][0];
  const shared = findUp(commonFolder(folders), configName);
  if (shared) return shared;
  throw new UserError(
    `the paths belong to different projects: only some are under ${path.join([...homes].find(Boolean) ?? '', configName)}`,
    'run fortlift once for each project',
  );
}
