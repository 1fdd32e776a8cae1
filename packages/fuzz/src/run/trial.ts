import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PAST_BOUNDS } from '../generate/features';
import type { Program } from '../generate/model';
import { Random } from '../generate/random';
import type { Files } from '../print/files';
import { readFolder, writeFolder } from './folder';
import { buildAndRun, LEGACY_FLAGS } from './gfortran';
import type { Outcome } from './gfortran';

export const CODEMODS: readonly string[] = `free-form implicit-none kinds common-to-module external-to-module intent
  include-to-module equivalence data-to-initializer do-loops goto entry alternate-return statement-functions intrinsics
  hollerith extensions layout`.split(/\s+/);

const REWRITE_LIMIT_MS = 120_000;

export interface Trial {
  codemods: readonly string[];
  optimisation: '-O0' | '-O2';
}

export interface Failure {
  /** `generator` means that the original program is at fault, and not fortlift. */
  kind: 'generator' | 'rewrite' | 'build' | 'run' | 'output' | 'unstable';
  /** One line. */
  summary: string;
  details: string;
}

/** All codemods for a third of the seeds. Optimising costs twice the time, so a quarter of them get it. */
export function chooseTrial(seed: number): Trial {
  const random = new Random(seed, 2);
  const share = random.pick([15, 50, 85]);
  const subset = CODEMODS.filter(() => random.chance(share));
  return {
    codemods: seed % 3 === 0 ? CODEMODS : subset.length ? subset : [random.pick(CODEMODS)],
    optimisation: seed % 4 === 0 ? '-O2' : '-O0',
  };
}

function failure(kind: Failure['kind'], details: string): Failure {
  const lines = details.trim().split('\n');
  return { kind, details, summary: lines.find((line) => /error|undefined|multiple/i.test(line)) ?? lines[0] };
}

function difference(expected: string, actual: Outcome): Failure | undefined {
  if ('failed' in actual) return failure(actual.failed, actual.message);
  if (actual.output === expected) return undefined;
  const [before, after] = [expected.split('\n'), actual.output.split('\n')];
  const first = [...before, undefined].findIndex((line, n) => line !== after[n]);
  return failure('output', `line ${first + 1}: "${before[first]?.trim()}" became "${after[first]?.trim()}"`);
}

function rewrite(cli: string, folder: string, { codemods }: Trial): Failure | undefined {
  const args = [cli, 'apply', '.', '--only', codemods.join(',')];
  const result = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', timeout: REWRITE_LIMIT_MS });
  if (result.status === 0) return undefined;
  return failure(
    'rewrite',
    `${result.stderr}${result.stdout}\n${result.error?.message ?? `exit status ${result.status}`}`,
  );
}

/** Rewrites the files and compares. The folder is left with `before`, `after` and, if it got that far, `again`. */
export function runTrial(files: Files, trial: Trial, cli: string, folder: string): Failure | undefined {
  writeFolder(folder, new Map());
  const original = buildAndRun(files, join(folder, 'before'), [trial.optimisation, ...LEGACY_FLAGS]);
  if ('failed' in original) {
    // gfortran 12 optimises a few valid assigned GO TOs into endless loops, which is no fault of fortlift's.
    if (trial.optimisation !== '-O0') return runTrial(files, { ...trial, optimisation: '-O0' }, cli, folder);
    return failure('generator', original.message);
  }

  const again = join(folder, 'again');
  writeFolder(again, files);
  const refusal = rewrite(cli, again, trial);
  if (refusal) return refusal;
  const once = readFolder(again);
  const flags = [trial.optimisation, ...(trial.codemods.length === CODEMODS.length ? [] : LEGACY_FLAGS)];
  const changed = difference(original.output, buildAndRun(once, join(folder, 'after'), flags));
  if (changed) return changed;

  const secondRefusal = rewrite(cli, again, trial);
  if (secondRefusal) return { ...secondRefusal, kind: 'unstable' };
  const twice = readFolder(again);
  const unstable = [...once.keys(), ...twice.keys()].find((name) => once.get(name) !== twice.get(name));
  return unstable === undefined ? undefined : failure('unstable', `a second run changes ${unstable}`);
}

/** Tests the generator: optimising, run-time checks and poisoned variables must all leave the output alone. */
export function validate(program: Program, files: Files, folder: string): Failure | undefined {
  const checks = PAST_BOUNDS.some((feature) => program.features.has(feature)) ? 'all,no-bounds' : 'all';
  const poison = ['-finit-real=snan', '-finit-integer=-2000000000', '-finit-logical=true', '-finit-character=63'];
  const checked = ['-O0', `-fcheck=${checks}`, '-ftrapv', '-ffpe-trap=invalid,zero,overflow', ...poison];
  const reference = buildAndRun(files, join(folder, 'before'), [...checked, ...LEGACY_FLAGS]);
  if ('failed' in reference) return failure('generator', reference.message);
  if (!reference.output.endsWith('DONE\n')) return failure('generator', 'the program stops early');
  const found = difference(reference.output, buildAndRun(files, join(folder, 'after'), ['-O2', ...LEGACY_FLAGS]));
  return found && { ...found, kind: 'generator' };
}
