// Times a command, and lays results out as a table.
import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { root, stop } from '../lib/shell.mjs';

export const fortlift = [process.execPath, path.join(root, 'dist/fortlift.js')];

export const scratch = mkdtempSync(path.join(tmpdir(), 'fortlift-benchmark-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

// Loading extra certificates can double the start of Node, and would flatter the ratios to it.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function once(command, { cwd, input, statuses }) {
  const report = path.join(scratch, 'peak');
  const stdin = input ? openSync(input, 'r') : 'ignore';
  const start = performance.now();
  const { status, error, stderr } = spawnSync('time', ['-f', '%M', '-o', report, ...command], {
    cwd,
    env,
    stdio: [stdin, 'ignore', 'pipe'],
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  if (input) closeSync(stdin);
  if (error) stop('The benchmark needs GNU time: apt-get install time');
  if (!statuses.includes(status))
    stop(`${command.slice(0, 3).join(' ')} exits with ${status}:\n${String(stderr).slice(-2000)}`);
  return { seconds, mebibytes: Number(readFileSync(report, 'utf8').trim().split('\n').at(-1)) / 1024 };
}

/** The median wall time and the highest peak memory of some runs. `before` prepares each, off the clock. */
export function measure(command, { runs, cwd, input, before, statuses = [0] }) {
  const results = Array.from({ length: runs }, (_, run) => {
    before?.(run);
    return once(command, { cwd, input, statuses });
  });
  const times = results.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return { seconds: times[runs >> 1], mebibytes: Math.max(...results.map(({ mebibytes }) => mebibytes)) };
}

/** Each row is a name, a measurement, and the measurement to divide it by. */
export function printTable(title, rows) {
  console.log(`\n${title.padEnd(56)}  seconds   ratio  peak MiB`);
  for (const [name, { seconds, mebibytes }, base] of rows) {
    const cells = [
      seconds.toFixed(3).padStart(9),
      (seconds / base.seconds).toFixed(2).padStart(8),
      mebibytes.toFixed(0).padStart(10),
    ];
    console.log(`  ${name.padEnd(54)}${cells.join('')}`);
  }
}
