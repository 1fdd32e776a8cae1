import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Files } from '../print/files';
import { writeFolder } from './folder';

export const LEGACY_FLAGS = ['-fallow-argument-mismatch'];

const RUN_LIMIT_MS = 20_000;

export type Outcome = { output: string } | { failed: 'build' | 'run'; message: string };

function namesIn(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1].toLowerCase());
}

/** Each source after those whose modules it uses. It shares no code with fortlift, whose faults it must not repeat. */
function compileOrder(files: Files): string[] {
  const included = new Set([...files.values()].flatMap((text) => namesIn(text, /^\s*include\s*['"]([^'"]+)/gim)));
  const sources = [...files].filter(([name]) => /\.f(90)?$/i.test(name) && !included.has(name));
  const homes = new Map(
    sources.flatMap(([name, text]) => namesIn(text, /^ *module +(\w+) *(?:!.*)?$/gim).map((module) => [module, name])),
  );
  const seen = new Set<string>();
  const withNeeds = (name: string | undefined): string[] => {
    if (name === undefined || seen.has(name)) return [];
    seen.add(name);
    const used = namesIn(files.get(name) ?? '', /^ *(?:use +|submodule *\( *)(\w+)/gim);
    return [...used.flatMap((module) => withNeeds(homes.get(module))), name];
  };
  return sources.flatMap(([name]) => withNeeds(name));
}

/** Builds the files in the folder, which is emptied first, and runs the program. */
export function buildAndRun(files: Files, folder: string, flags: string[]): Outcome {
  writeFolder(folder, files);
  const options = { cwd: folder, encoding: 'latin1', env: { ...process.env, LC_ALL: 'C' } } as const;
  const build = spawnSync('gfortran', ['-w', '-pipe', ...flags, ...compileOrder(files), '-o', 'program'], options);
  if (build.error) throw new Error(`cannot run gfortran: ${build.error.message}`);
  if (build.status !== 0) return { failed: 'build', message: build.stderr };
  const run = spawnSync(join(folder, 'program'), { ...options, timeout: RUN_LIMIT_MS, maxBuffer: 2 ** 24 });
  if (run.status === 0) return { output: run.stdout };
  return {
    failed: 'run',
    message: `${run.error?.message ?? run.signal ?? `exit status ${run.status}`}\n${run.stderr}`,
  };
}
