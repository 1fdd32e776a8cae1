import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateProgram } from './generate/program';
import { printProgram } from './print/files';
import { chooseTrial, CODEMODS, runTrial } from './run/trial';

const folder = mkdtempSync(join(tmpdir(), 'fortlift-fuzz-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(Array.from({ length: 12 }, (_, n) => n + 1))(
  'seed %i behaves the same after fortlift apply',
  (seed) => {
    const cli = join(__dirname, '../../../dist/fortlift.js');
    const files = printProgram(generateProgram(seed));
    expect(runTrial(files, chooseTrial(seed), cli, join(folder, 'trial'))).toBeUndefined();
  },
  120_000,
);

test.each([
  ['rewrite', 'process.exit(2)'],
  ['build', "text.replace('PRINT', 'PRNT')"],
  ['run', "text.replace('PRINT *,', 'STOP')"],
  ['output', "text.replace('1', '2')"],
  ['unstable', "text + 'C more\\n'"],
])(
  'a trial reports a fault of kind %s',
  (kind, edit) => {
    const cli = join(folder, 'faulty.cjs');
    writeFileSync(
      cli,
      `const fs = require('fs'), text = fs.readFileSync('main.f', 'utf8'); fs.writeFileSync('main.f', ${edit});`,
    );
    const files = new Map([['main.f', '      PRINT *, 1\n      END\n']]);
    expect(runTrial(files, { codemods: CODEMODS, optimisation: '-O0' }, cli, join(folder, 'trial'))?.kind).toBe(kind);
  },
  60_000,
);
