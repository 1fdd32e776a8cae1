import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { PAST_BOUNDS } from '../generate/features';
import type { Program } from '../generate/model';
import { Random } from '../generate/random';
import type { Files } from '../print/files';
import { readFolder, writeFolder } from './folder';
import { buildAndRun, LEGACY_FLAGS } from './gfortran';
import type { Outcome } from './gfortran';

export const CODEMODS: readonly string[] = `free-form implicit-none kinds common-to-module external-to-module intent
  include-to-module equivalence data-to-initializer do-loops goto entry alternate-return statement-functions intrinsics
  hollerith extensions layout constants unused pure`.split(/\s+/);

const POISON = ['-finit-real=snan', '-finit-integer=-2000000000', '-finit-logical=true', '-finit-character=63'];

export interface Trial extends Pick<Program, 'flags' | 'macros'> {
  codemods: readonly string[];
  optimisation: '-O0' | '-O2';
}

/** Rewrites a folder in place, and throws if it cannot. */
export type Converter = (folder: string, trial: Trial) => Promise<void>;

export interface Failure {
  /** `generator` means that the original program is at fault, and not fortlift. */
  kind: 'generator' | 'rewrite' | 'build' | 'run' | 'output' | 'unstable';
  /** One line. */
  summary: string;
  details: string;
}

/** All codemods for a third of the seeds. Optimising costs twice the time, so a quarter of them get it. */
export function chooseTrial({ seed, flags, macros }: Program): Trial {
  const random = new Random(seed, 2);
  const share = random.pick([15, 50, 85]);
  const subset = CODEMODS.filter(() => random.chance(share));
  return {
    flags,
    macros,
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

/** The -D flags of each way to build the files. */
function configurations(files: Files, macros: readonly string[]): string[][] {
  const text = [...files.values()].join('');
  return macros
    .filter((macro) => text.includes(macro))
    .reduce<string[][]>((sofar, macro) => sofar.flatMap((flags) => [flags, [...flags, `-D${macro}`]]), [[]]);
}

async function rewrite(convert: Converter, folder: string, trial: Trial): Promise<Failure | undefined> {
  try {
    await convert(folder, trial);
    return undefined;
  } catch (error) {
    return failure('rewrite', error instanceof Error ? (error.stack ?? error.message) : String(error));
  }
}

function compare(files: Files, converted: Files, trial: Trial, defines: string[], folder: string): Failure | undefined {
  const buildOriginal = (level: string): Outcome =>
    buildAndRun(files, join(folder, 'before'), [level, ...trial.flags, ...defines, ...LEGACY_FLAGS]);
  const { optimisation, codemods } = trial;
  const original = buildOriginal(optimisation);
  const flags = [
    optimisation,
    ...trial.flags,
    ...defines,
    ...(codemods.length === CODEMODS.length ? [] : LEGACY_FLAGS),
  ];
  const found =
    'failed' in original
      ? failure('generator', original.message)
      : difference(original.output, buildAndRun(converted, join(folder, 'after'), flags));
  if (!found) return undefined;
  // An original that the optimiser changes has no result to keep. gfortran 12 does that to a few assigned GO TOs.
  if (optimisation !== '-O0' && !isDeepStrictEqual(buildOriginal('-O0'), original))
    return compare(files, converted, { ...trial, optimisation: '-O0' }, defines, folder);
  return { ...found, details: `${flags.join(' ')}\n${found.details}` };
}

/** Rewrites the files and compares. The folder is left with `again` and, if it got that far, `before` and `after`. */
export async function runTrial(
  files: Files,
  trial: Trial,
  convert: Converter,
  folder: string,
): Promise<Failure | undefined> {
  writeFolder(folder, new Map());
  const again = join(folder, 'again');
  writeFolder(again, files);
  const refusal = await rewrite(convert, again, trial);
  if (refusal) return refusal;
  const once = readFolder(again);
  for (const defines of configurations(files, trial.macros)) {
    const changed = compare(files, once, trial, defines, folder);
    if (changed) return changed;
  }

  const secondRefusal = await rewrite(convert, again, trial);
  if (secondRefusal) return { ...secondRefusal, kind: 'unstable' };
  const twice = readFolder(again);
  const unstable = [...once.keys(), ...twice.keys()].find((name) => once.get(name) !== twice.get(name));
  return unstable === undefined ? undefined : failure('unstable', `a second run changes ${unstable}`);
}

/** Tests the generator: optimising, run-time checks and poisoned variables must all leave the output alone. */
export function validate(program: Program, files: Files, folder: string): Failure | undefined {
  const checks = PAST_BOUNDS.some((feature) => program.features.has(feature)) ? 'all,no-bounds' : 'all';
  // Poison would wipe a static table on each call.
  const poison = program.features.has('large-locals') ? [] : POISON;
  // The library's own routines for 16-byte reals set off the traps.
  const traps = program.features.has('wide-reals') ? [] : ['-ffpe-trap=invalid,zero,overflow'];
  const checked = ['-O0', `-fcheck=${checks}`, '-ftrapv', ...traps, ...poison];
  for (const defines of configurations(files, program.macros)) {
    const flags = [...program.flags, ...defines, ...LEGACY_FLAGS];
    const reference = buildAndRun(files, join(folder, 'before'), [...checked, ...flags]);
    if ('failed' in reference) return failure('generator', reference.message);
    if (!reference.output.endsWith('DONE\n')) return failure('generator', 'the program stops early');
    // Inlining may hide that an aliased argument changes; a trial then compares at -O0.
    const optimised = [
      '-O2',
      ...(program.features.has('aliasing') ? ['-fno-inline', '-fno-ipa-sra', '-fno-ipa-modref'] : []),
    ];
    const found = difference(reference.output, buildAndRun(files, join(folder, 'after'), [...optimised, ...flags]));
    if (found) return { ...found, kind: 'generator' };
  }
  return undefined;
}
