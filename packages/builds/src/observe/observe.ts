import { existsSync, mkdirSync, utimesSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import {
  type Configuration,
  digestOfBuildFile,
  languageOf,
  type Project,
  readTextIfPresent,
  UserError,
} from '@fortlift/engine';
import { complaint, execute } from '../run/execute';
import { copyTree, remove, withScratch } from '../run/scratch';
import { configurationOf } from './configuration';
import { isFile, Origins } from './origins';
import { type Process, stepsOf } from './tools';
import { startWatcher } from './watcher';

export interface ObserveOptions {
  /** Build in the folder `project` under this one, and leave the built copy there. */
  scratch?: string;
  timeoutSeconds?: number;
  /** Watch only the programs that are found through PATH, as on a system that allows no more. */
  throughPath?: boolean;
}

const buildFileName =
  /^((GNUm|[Mm])akefile(\.(am|in|inc))?|CMakeLists\.txt|meson\.build|configure\.ac|Makevars(\.in)?|setup\.py|fpm\.toml|make\.(inc|def))$|\.(mk|cmake)$/;

/** Makes every object of an earlier build look out of date, and with it what was preprocessed. */
function touchSources({ files }: Project, copy: string): void {
  const now = Date.now() / 1000;
  for (const { path } of files) {
    const time = /\.F\w*$/.test(path) ? now : now - 0.002;
    if (languageOf(path) !== 'other' && isFile(join(copy, path))) utimesSync(join(copy, path), time, time);
  }
}

/** The files of the build systems that ran, and the project's scripts that did. */
function buildFilesOf(project: Project, copy: string, processes: Process[], origins: Origins): Record<string, string> {
  const ran = new Set(processes.map(({ words }) => posix.basename(words[0] ?? '')));
  const scripts = new Set(
    processes.flatMap(({ cwd, words }) =>
      /(^|\/)\w*sh$/.test(words[0] ?? '') && words[1] ? origins.name(resolve(cwd, words[1])) : [],
    ),
  );
  const digests: Record<string, string> = {};
  for (const { path } of project.files) {
    const name = posix.basename(path);
    if (!buildFileName.test(name) && !scripts.has(path)) continue;
    if (/cmake/i.test(name) && !ran.has('cmake') && ran.has('make')) continue;
    const text = readTextIfPresent(join(project.root, path));
    // A generated file is not committed, or differs from one machine to the next.
    if (text === undefined || /generated (automatically )?(by|from)/i.test(text.slice(0, 400))) continue;
    if (text === readTextIfPresent(join(copy, path))) digests[path] = digestOfBuildFile(text);
  }
  return digests;
}

/** Runs a build command in a copy of the project, and gives what it did. */
export async function observeBuild(
  project: Project,
  command: string,
  options: ObserveOptions = {},
): Promise<Configuration> {
  const { scratch, timeoutSeconds, throughPath } = options;
  if (scratch === undefined)
    return withScratch((folder) => observeBuild(project, command, { ...options, scratch: folder }));
  if (process.platform === 'win32')
    throw new UserError(
      'a build cannot be watched on Windows',
      'use WSL, or give the flags with --fflags or --compile-commands',
    );
  const [copy, notes, temporary] = ['project', 'watch', 'tmp'].map((name) => join(scratch, name));
  [copy, notes, temporary].forEach(remove);
  copyTree(project.root, copy);
  touchSources(project, copy);
  // Beside the notes, since the objects in it are kept by hard links.
  mkdirSync(temporary);
  const watcher = await startWatcher(notes, throughPath);
  const built = await execute(command, [], {
    cwd: copy,
    shell: true,
    timeoutSeconds,
    env: { ...watcher.env, TMPDIR: temporary },
  });
  if (built.status !== 0) {
    throw new UserError(
      `the build failed in a copy of the project: ${command}\n${complaint(built).replaceAll(`${copy}/`, '')}`,
      'give the command that builds the project from its root: --build "…"',
    );
  }

  const processes = watcher.processes();
  const steps = stepsOf(processes, (path) => existsSync(`${path}/.`));
  const folders = { project: project.root, copy, scratch };
  const origins = new Origins(
    folders,
    project.files.map(({ path }) => path),
    processes,
    steps,
  );
  const seen = await configurationOf(steps, origins, folders);
  if (!seen.compiles.some(({ language }) => language === 'fortran')) {
    throw new UserError(
      `no Fortran compiler was seen to compile a file of the project during: ${command}`,
      watcher.seesAll
        ? 'give a command that compiles the sources, with --build "…"; name an unusual compiler in $FC'
        : 'on this system only a compiler that is found through PATH is seen: have the build call it by its bare name',
    );
  }
  return { command, ...seen, buildFiles: buildFilesOf(project, copy, processes, origins) };
}
