import { existsSync } from 'node:fs';
import path from 'node:path';
import {
  baselineName,
  configName,
  contains,
  gitTop,
  isUnder,
  languageOf,
  type LoadOptions,
  locateProject,
  type Location,
  readTextIfPresent,
  recordName,
  relativePath,
  resolveTargets,
  type Snapshot,
  textOf,
  UserError,
} from '@fortlift/engine';
import { readBlobs } from './blobs';
import { type GitIndex, listIndex, readIndex } from './git-index';

export interface StagedWork {
  /** One for each project that has a file to judge, or that a path names. */
  snapshots: Snapshot[];
  warnings: string[];
}

/**
 * Sorts the files of the next commit into projects. Where these lie, and their settings, come from the index too.
 * `asOne` takes only the project of the first path, or else the whole repository.
 */
export async function readStaged(options: LoadOptions, asOne = false): Promise<StagedWork> {
  const { cwd, named } = resolveTargets(options);
  const top = gitTop(named[0].file);
  if (!top) throw new UserError(`--staged needs a git repository, and ${named[0].file} is not in one`);
  const stray = named.find(({ file }) => !contains(top, file));
  if (stray) throw new UserError(`${stray.file} is not in the repository ${top}`);
  const index = await readIndex(top);
  const targets = named.map(({ file, isFolder }) => ({ path: relativePath(top, file), isFolder }));
  const judged = targets.flatMap(({ path: target, isFolder }) =>
    isFolder ? index.changed.filter((file) => isUnder(target, file)) : [target],
  );

  const given = options.config === undefined ? undefined : locateProject(options);
  const nearest = homesIn(index);
  const only = given ? relativePath(top, given.root) : asOne ? (nearest(targets[0].path) ?? '') : undefined;
  const homeOf = only === undefined ? nearest : () => only;
  const focusByHome = new Map<string | undefined, string[]>();
  for (const { path: target } of targets) focusByHome.set(homeOf(target), []);
  for (const file of new Set(judged)) {
    const home = homeOf(file);
    if (!focusByHome.has(home)) focusByHome.set(home, []);
    if (index.entries.has(file)) focusByHome.get(home)?.push(file);
  }

  const warnings: string[] = [];
  const snapshots: Snapshot[] = [];
  for (const [home, focus] of focusByHome) {
    if (home === undefined) {
      const sources = focus.filter((file) => languageOf(file) === 'fortran');
      const more = sources.length > 1 ? ` and ${sources.length - 1} more` : '';
      if (sources.length > 0) warnings.push(`not judged, since no ${configName} lies above: ${sources[0]}${more}`);
      continue;
    }
    const root = path.join(top, home);
    const isStaged = (name: string): boolean => index.entries.has(path.posix.join(home, name));
    for (const name of [configName, baselineName, recordName]) {
      const isLeftOut = focus.length > 0 && !isStaged(name) && existsSync(path.join(root, name));
      if (isLeftOut) warnings.push(`${path.posix.join(home, name)} is not staged, so it does not count`);
    }
    const configFile = given?.configFile ?? (isStaged(configName) ? path.join(root, configName) : undefined);
    const fromRoot = (file: string): string => relativePath(root, path.join(top, file));
    const location: Location = {
      root,
      cwd,
      configFile,
      trees: [''],
      targets: targets.map((target) => ({ ...target, path: fromRoot(target.path) })),
    };
    const flagged = [options.config, options.baseline].flatMap((file) => (file ? path.resolve(cwd, file) : []));
    const readText = (file: string): Promise<string | undefined> => stagedText(index, file, flagged);
    snapshots.push({ location, ...(await listIndex(index, home)), focus: focus.map(fromRoot), readText });
  }
  return { snapshots, warnings };
}

/**
 * Gives the folder of the project that a path belongs to: that of the nearest configuration, or else of the nearest
 * baseline. A repository that has neither is one project.
 */
function homesIn({ entries }: GitIndex): (file: string) => string | undefined {
  const marked = [configName, baselineName].flatMap((name) =>
    [...entries.keys()]
      .filter((file) => file === name || file.endsWith(`/${name}`))
      .map((file) => file.slice(0, -name.length).replace(/\/$/, ''))
      .sort((a, b) => b.length - a.length),
  );
  return (file) => (marked.length === 0 ? '' : marked.find((folder) => isUnder(folder, file)));
}

/** A file that is not staged counts only if it cannot be, or if the command line names it. */
async function stagedText(index: GitIndex, file: string, flagged: string[]): Promise<string | undefined> {
  const entry = index.entries.get(relativePath(index.top, file));
  if (!entry) return flagged.includes(file) || !contains(index.top, file) ? readTextIfPresent(file) : undefined;
  if (!index.differing.has(entry.path)) return readTextIfPresent(file);
  const [bytes] = (await readBlobs(index.top, [entry])).values();
  return textOf(bytes);
}
