import { readFileSync } from 'node:fs';
import path from 'node:path';
import { errorMessage, type LoadedProject, type Repair, UserError } from '@fortlift/engine';
import type { VerifyOptions } from '@fortlift/verify';
import type { Options } from 'yargs';
import { compilerFlags, landingPlan } from './landing';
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

/** From the flags, and from the `[verify]` table. */
export function runningOf({ config }: LoadedProject, options: TrialArguments, defaultTimeout: number): Running {
  const { verify: configured, folder } = config;
  const timeoutSeconds = options.timeout ?? configured.timeout ?? defaultTimeout;
  if (!(timeoutSeconds > 0)) throw new UserError('the timeout must be a number of seconds above 0');
  const input = options.stdin ?? (configured.stdin && path.resolve(folder, configured.stdin));
  return {
    build: options.build ?? configured.build,
    runs: [...new Set([options.run ?? configured.run ?? []].flat())],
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
export function searching(project: LoadedProject, options: TrialArguments): Pick<VerifyOptions, 'replan' | 'flagsOf'> {
  const uncached = { ...project, settings: { ...project.settings, cache: false } };
  const words = compilerFlags(project, options);
  return {
    replan: (repairs, listChanges) =>
      landingPlan(withRepairs(uncached, repairs), { listChanges, allFindings: listChanges, onProgress: undefined }),
    flagsOf: () => words,
  };
}
