import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { generateProgram } from './generate/program';
import { printProgram } from './print/files';
import { converterIn } from './run/converter';
import { writeFolder } from './run/folder';
import { shrink, signature } from './run/shrink';
import type { Case } from './run/shrink';
import { chooseTrial, CODEMODS, runTrial, validate } from './run/trial';
import type { Failure } from './run/trial';

const USAGE = `Usage: npm run fuzz -- [options]

  --from N     the first seed (1)
  --count N    how many seeds (100)
  --only a,b   these codemods, or "all", in place of each seed's own choice
  --shrink     reduce the first failing case of each kind before keeping it
  --out DIR    where failing cases are kept (a new temporary folder)
  --cli FILE   the fortlift to test (dist/fortlift.js); its library must lie beside it
  --validate   test the generator with gfortran alone
  --emit       only write the programs to the --out folder`;

const OPTIONS = {
  from: { type: 'string', default: '1' },
  count: { type: 'string', default: '100' },
  only: { type: 'string' },
  shrink: { type: 'boolean' },
  out: { type: 'string' },
  cli: { type: 'string', default: 'dist/fortlift.js' },
  validate: { type: 'boolean' },
  emit: { type: 'boolean' },
  help: { type: 'boolean' },
} as const;

type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

function wholeNumber(flag: string, text: string): number {
  if (!/^\d+$/.test(text)) throw new Error(`${flag} takes a whole number, not "${text}"`);
  return Number(text);
}

/** Tests one seed, and keeps the evidence in the folder `kept` if it fails. */
async function testSeed(
  seed: number,
  options: Options,
  scratch: string,
  kept: string,
  seen: Set<string>,
): Promise<Failure | undefined> {
  const program = generateProgram(seed);
  const trial = chooseTrial(program);
  if (options.only) trial.codemods = options.only === 'all' ? CODEMODS : options.only.split(',');
  const test = async (candidate: Case): Promise<Failure | undefined> =>
    options.validate
      ? validate(program, candidate.files, scratch)
      : runTrial(candidate.files, candidate.trial, converterIn(resolve(options.cli, '../index.js')), scratch);

  let failing: Case = { files: printProgram(program), trial };
  const found = await test(failing);
  if (!found) return undefined;
  let last = found;
  // Wrong output has no message to tell its causes apart, so every such case is shrunk.
  if (options.shrink && (found.kind === 'output' || !seen.has(signature(found)))) {
    failing = await shrink(program, trial, async (candidate) => {
      const other = await test(candidate);
      return other !== undefined && signature(other) === signature(found);
    });
    last = (await test(failing)) ?? found;
  }
  seen.add(signature(found));
  writeFolder(kept, new Map());
  cpSync(scratch, kept, { recursive: true, filter: (path) => !/(program|mod|\.fortlift)$/.test(path) });
  const { codemods, flags } = failing.trial;
  writeFileSync(
    join(kept, 'failure.txt'),
    `--only ${codemods.join(',')} --fflags "${flags.join(' ')}"\n\n${last.details}\n`,
  );
  return last;
}

async function fuzz(options: Options): Promise<number> {
  const [from, count] = [wholeNumber('--from', options.from), wholeNumber('--count', options.count)];
  if (!options.validate && !options.emit && !existsSync(options.cli)) {
    throw new Error(`${options.cli} is missing: run "npm run build" first`);
  }
  const out = resolve(options.out ?? mkdtempSync(join(tmpdir(), 'fortlift-fuzz-')));
  mkdirSync(out, { recursive: true });
  const scratch = mkdtempSync(join(out, 'scratch-'));
  const seen = new Set<string>();
  let failures = 0;
  for (let seed = from; seed < from + count; seed++) {
    const kept = join(out, `seed-${seed}`);
    if (options.emit) writeFolder(kept, printProgram(generateProgram(seed)));
    const found = options.emit ? undefined : await testSeed(seed, options, scratch, kept, seen);
    if (!found) continue;
    failures++;
    console.log(`seed ${seed}: ${found.kind}: ${found.summary}`);
  }
  rmSync(scratch, { recursive: true });
  if (options.emit) console.log(`${count} programs are in ${out}`);
  else console.log(`${count - failures} of ${count} seeds passed${failures ? `; the others are in ${out}` : ''}`);
  return failures ? 1 : 0;
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: OPTIONS });
  if (values.help) console.log(USAGE);
  else process.exitCode = await fuzz(values);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
});
