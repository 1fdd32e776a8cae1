import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateProgram } from './generate/program';
import { printProgram } from './print/files';
import { converterIn } from './run/converter';
import { chooseTrial, CODEMODS, runTrial } from './run/trial';

const folder = mkdtempSync(join(tmpdir(), 'fortlift-fuzz-'));
afterAll(() => rmSync(folder, { recursive: true }));

const trialFolder = join(folder, 'trial');

test.each(Array.from({ length: 8 }, (_, n) => n + 1))(
  'seed %i behaves the same after fortlift',
  async (seed) => {
    const convert = converterIn(join(__dirname, '../../../dist/index.js'));
    const program = generateProgram(seed);
    expect(await runTrial(printProgram(program), chooseTrial(program), convert, trialFolder)).toBeUndefined();
  },
  120_000,
);

const refuse = () => {
  throw new Error('no');
};

test.each([
  ['rewrite', 'a refusal', refuse],
  ['build', 'a typing error', (text) => text.replace('PRINT', 'PRNT')],
  ['run', 'a stop', (text) => text.replace('PRINT *,', 'STOP')],
  ['output', 'another value', (text) => text.replace('1', '2')],
  ['output', 'another value in one configuration', (text) => text.replace('3', '4')],
  ['output', 'a kind that the flags widen', (text) => text.replace('0.7', '0.7_4')],
  ['unstable', 'a file that grows', (text) => `${text}C more\n`],
])(
  'a trial reports kind %s for %s',
  async (kind, _, edit) => {
    const convert = async (cwd) => writeFileSync(join(cwd, 'main.F'), edit(readFileSync(join(cwd, 'main.F'), 'utf8')));
    const source = '      PRINT *, 1\n#ifdef WITH_A\n      PRINT *, 3, 0.7\n#endif\n      END\n';
    const trial = { codemods: CODEMODS, optimisation: '-O0', flags: ['-fdefault-real-8'], macros: ['WITH_A'] };
    expect((await runTrial(new Map([['main.F', source]]), trial, convert, trialFolder))?.kind).toBe(kind);
  },
  60_000,
);
