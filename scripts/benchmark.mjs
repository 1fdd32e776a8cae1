// npm run benchmark -- FOLDER [--runs N] [--parts peers,hook,scaling]
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { fortlift, measure, printTable, scratch } from './benchmark/measure.mjs';
import { shapes } from './benchmark/shapes.mjs';
import { stop } from './lib/shell.mjs';

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '5' }, parts: { type: 'string', default: 'peers,hook,scaling' } },
});
if (positionals.length !== 1) stop('usage: npm run benchmark -- FOLDER [--runs N] [--parts peers,hook,scaling]');
const runs = Number(values.runs);
const folder = path.join(scratch, 'project');
cpSync(path.resolve(process.env.INIT_CWD ?? '.', positionals[0]), folder, {
  recursive: true,
  filter: (file) => !/\/\.(git|fortlift)$/.test(file),
});
const sources = readdirSync(folder, { recursive: true })
  .filter((name) => /\.(f|for)$/.test(name))
  .sort();
if (sources.length === 0) stop(`${positionals[0]} holds no .f file`);
const diff = [...fortlift, 'diff', '--no-cache', '.'];

function peers() {
  const stream = Buffer.concat(sources.map((name) => readFileSync(path.join(folder, name))));
  const input = path.join(scratch, 'stream.f');
  writeFileSync(input, stream);
  const findent = measure(['findent', '-ifixed', '-ofree'], { runs, input });
  // Some files need flags or modules that we cannot know of, so a failure is timed like a success.
  const gfortran = measure(['gfortran', '-fsyntax-only', '-w', '-J', scratch, ...sources], {
    runs: 1,
    cwd: folder,
    statuses: [0, 1],
  });
  printTable(`${sources.length} files, ${stream.toString('latin1').split('\n').length - 1} lines`, [
    ['findent, as one stream', findent, findent],
    ['gfortran -fsyntax-only', gfortran, findent],
    ['fortlift diff --no-cache', measure(diff, { runs, cwd: folder }), findent],
  ]);
}

function hook() {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=benchmark', '-c', 'user.email=', '-c', 'gc.auto=0', ...args], {
      cwd: folder,
    });
  git('init', '-q');
  git('add', '-A');
  git('commit', '-qm', 'Start');
  const check = [...fortlift, 'check', '--staged'];
  const changed = path.join(folder, sources[sources.length >> 1]);
  const original = readFileSync(changed, 'latin1');
  const staging = (edit) => (run) => {
    writeFileSync(changed, edit(run), 'latin1');
    git('add', '--', changed);
  };
  const comment = staging((run) => `C     Edit ${run}.\n${original}`);
  const procedure = staging((run) => `${original}      SUBROUTINE ADDED${run}\n      END\n`);
  const options = { cwd: folder, statuses: [0, 1] };
  const cold = measure(check, { ...options, runs: 1, before: () => comment(-1) });
  const node = measure([process.execPath, '-e', '0'], { runs: 3 * runs });
  printTable('check --staged, one changed file', [
    ['node -e 0', node, node],
    [
      'warm cache, an edit that alters no call or interface',
      measure(check, { ...options, runs: 3 * runs, before: comment }),
      node,
    ],
    ['warm cache, a new procedure', measure(check, { ...options, runs, before: procedure }), node],
    ['no cache yet', cold, node],
  ]);
}

function scaling() {
  const rows = Object.entries(shapes).map(([name, make], index) => {
    const [small, large] = [1, 10].map((scale) => {
      const cwd = path.join(scratch, `shape-${index}-${scale}`);
      mkdirSync(cwd);
      for (const [file, text] of Object.entries(make(scale))) writeFileSync(path.join(cwd, file), text);
      return measure(diff, { runs, cwd });
    });
    return [name, large, small];
  });
  printTable('ten times the input, against the input', rows);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, median of ${runs} runs`);
const parts = { peers, hook, scaling };
for (const part of values.parts.split(',')) (parts[part] ?? stop(`unknown part "${part}"`))();
