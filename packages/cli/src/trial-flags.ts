import { readFileSync } from 'node:fs';
import path from 'node:path';
import { errorMessage, type LoadedProject, type Repair, UserError } from '@fortlift/engine';
import type { VerifyOptions } from '@fortlift/verify';
import type { Options } from 'yargs';
import { landingPlan } from './landing';
import { type ProjectArguments, repeated, single } from './project-flags';

/** What `verify` and `migrate` share. */
export interface TrialArguments extends ProjectArguments {
  build?: string;
  run?: string[];
  stdin?: string;
  ignore?: string[];
  timeout?: number;
}

export function trialFlags(defaultTimeout: number): Record<string, Options> {
  return {
    build: single('Build with this shell command, in a copy of the project'),
    run: repeated('Run this shell command there, and compare what it does; may be repeated'),
    stdin: single('Give this file to each run as its input'),
    ignore: repeated('Leave out lines of output that match this regular expression'),
    timeout: single(`Seconds that one run may take (${defaultTimeout})`, { type: 'number' }),
  };
}

function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new UserError(`--ignore takes a regular expression: ${errorMessage(error)}`);
  }
}

export type Running = Pick<VerifyOptions, 'build' | 'runs' | 'stdin' | 'ignore' | 'timeoutSeconds'>;

/** A command that named the project by its full path would build or run the original, and compare it with itself. */
function relocated(command: string, root: string): string {
  const named = new RegExp(`(?<![\\w./-])${root.replace(/[^\w/]/g, '\\$&')}(?![\\w.-])`, 'g');
  if (root === path.parse(root).root || !named.test(command)) return command;
  if (!/\bcd /.test(command.replace(/^cd \S+/, (start) => (start.replace(named, '.') === 'cd .' ? '' : start))))
    return command.replace(named, '.');
  throw new UserError(
    `this command names the project by its full path, but is run in a copy: ${command}`,
    'give paths from the root of the project',
  );
}

/** From the flags, and from the `[verify]` table. */
export function runningOf({ config, root }: LoadedProject, options: TrialArguments, defaultTimeout: number): Running {
  const { verify: configured, folder } = config;
  const timeoutSeconds = options.timeout ?? configured.timeout ?? defaultTimeout;
  if (!(timeoutSeconds > 0)) throw new UserError('the timeout must be a number of seconds above 0');
  const input = options.stdin ?? (configured.stdin && path.resolve(folder, configured.stdin));
  const build = options.build ?? configured.build;
  return {
    build: build && relocated(build, root),
    runs: [...new Set([options.run ?? configured.run ?? []].flat())].map((run) => relocated(run, root)),
    stdin: input ? readFileSync(input === '-' ? 0 : input) : undefined,
    ignore: [...(configured.ignore ?? []), ...(options.ignore ?? [])].map(pattern),
    timeoutSeconds,
  };
}

export function withRepairs(project: LoadedProject, added: Repair[]): LoadedProject {
  const { settings } = project;
  return { ...project, settings: { ...settings, repairs: [...(settings.repairs ?? []), ...added] } };
}

/** How a search plans again, and how the compiler is called where the project has no build of its own. */
export function searching(project: LoadedProject): Pick<VerifyOptions, 'replan' | 'flagsOf'> {
  const uncached = { ...project, settings: { ...project.settings, cache: false } };
  const commandLines = new Map(project.files.map(({ path, commandLine }) => [path, commandLine]));
  return {
    replan: (repairs, listChanges) =>
      landingPlan(withRepairs(uncached, repairs), { listChanges, allFindings: listChanges, onProgress: undefined }),
    flagsOf: (path) => commandLines.get(path) ?? [],
  };
}
