import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { makePlan, makeTree, readTree } from '../../test/trees';
import { loadProject } from '../project/load';
import { applyPlan } from './apply';
import { recordedRuns } from './journal';
import { undoLastApply } from './undo';

jest.setTimeout(120_000);

const tree = { 'a.f': 'old a\n', 'sub/b.f90': 'old b\n' };
const changes: any = [
  ['a.f', 'a.f90', 'new a\n'],
  ['sub/b.f90', 'sub/b.f90', 'new b\n'],
  [null, 'new/m.f90', 'new m\n'],
];
const oldTree = readTree(makeTree(tree));
const newTree = readTree(makeTree({ 'a.f90': 'new a\n', 'sub/b.f90': 'new b\n', 'new/m.f90': 'new m\n' }));

// The writer runs in a process of its own, which can be killed.
const tools = makeTree();
const faultyDisk = join(__dirname, '../../test/faulty-disk.cjs');
const writer = join(tools, 'writer.js');
beforeAll(() => {
  const source = `
    import { applyPlan } from './apply';
    import { undoLastApply } from './undo';
    const plan = require('v8').deserialize(require('fs').readFileSync(process.argv[3]));
    (process.argv[2] === 'undo' ? undoLastApply(plan.root) : applyPlan(plan)).catch((error) => {
      console.error(error.message, error.hint);
      process.exitCode = 2;
    });`;
  const flags = ['--bundle', '--platform=node', '--external:fast-glob', '--log-level=error', `--outfile=${writer}`];
  execFileSync(require.resolve('esbuild/bin/esbuild'), flags, { cwd: __dirname, input: source });
  chmodSync(tools, 0o755);
});

let plans = 0;
function writerArguments(action, plan) {
  const file = join(tools, `plan-${plans++}`);
  writeFileSync(file, serialize(plan));
  return [writer, action, file];
}

function runWithFault(action, plan, fault) {
  // Without the variables of the test run, such as certificates to load, Node starts much sooner.
  return spawnSync(process.execPath, ['--require', faultyDisk, ...writerArguments(action, plan)], {
    env: { FAULT: fault },
    encoding: 'utf8',
  });
}

/** A tree that is neither the old nor the new one must be named by the next command. Undo gives the old one. */
async function expectRecovery(root) {
  const found = readTree(root);
  const whole = [oldTree, newTree].some((each) =>
    Object.keys({ ...each, ...found }).every((path) => each[path] === found[path]),
  );
  if (!whole) await expect(loadProject({ cwd: root })).rejects.toThrow('was interrupted');
  if (recordedRuns(root).length > 0) await undoLastApply(root);
  expect(readTree(root)).toEqual(oldTree);
  await applyPlan(makePlan(root, changes));
  expect(readTree(root)).toEqual(newTree);
  return whole;
}

test.each(['apply', 'undo'])('a kill at any step of %s loses nothing', async (action) => {
  let halfWay = 0;
  for (let step = 1; ; step++) {
    const root = makeTree(tree);
    const plan = makePlan(root, changes);
    if (action === 'undo') await applyPlan(plan);
    const { signal, status } = runWithFault(action, plan, `kill:${step}`);
    if (signal !== 'SIGKILL') {
      expect(status).toBe(0);
      break;
    }
    if (!(await expectRecovery(root))) halfWay++;
  }
  expect(halfWay).toBeGreaterThan(5);
});

test('a killed run holds no lock, even before its parent has collected it', async () => {
  const root = makeTree(tree);
  const words = [process.execPath, '--require', faultyDisk, ...writerArguments('apply', makePlan(root, changes))];
  // `sleep` takes the shell's place as the parent, and never waits. The pipe closes when the writer dies.
  const parent = spawn('sh', ['-c', 'FAULT=kill:16 "$@" & exec sleep 60 >&-', 'sh', ...words]);
  try {
    await once(parent.stdout.resume(), 'end');
    expect(readdirSync(join(root, '.fortlift/lock'))).toHaveLength(1);
    await undoLastApply(root);
    expect(readTree(root)).toEqual(oldTree);
  } finally {
    parent.kill();
  }
});

test('a full disk at any step leaves the old tree or the new one', () => {
  let rolledBack = 0;
  for (let step = 1; ; step++) {
    const root = makeTree(tree);
    const { stderr, status } = runWithFault('apply', makePlan(root, changes), `full:${step}`);
    if (!stderr.includes('fault injected')) break;
    if (stderr.includes('every file is as it was')) {
      expect([status, readTree(root), recordedRuns(root)]).toEqual([2, oldTree, []]);
      rolledBack++;
    } else expect([oldTree, newTree]).toContainEqual(readTree(root));
  }
  expect(rolledBack).toBeGreaterThan(10);
});

test('a write that the system cuts short is rolled back', () => {
  const root = makeTree(tree);
  const plan = makePlan(root, [...changes, [null, 'large.f90', 'x'.repeat(1 << 20)]]);
  const limited = ['-c', 'ulimit -f 64; exec "$@"', 'sh', process.execPath, ...writerArguments('apply', plan)];
  expect(spawnSync('sh', limited, { encoding: 'utf8' }).stderr).toMatch(/EFBIG.*every file is as it was/);
  expect(readTree(root)).toEqual(oldTree);
});

test.each(['sub', '.'])('the read-only folder %s stops the run before any write', (folder) => {
  const root = makeTree(tree);
  chmodSync(root, 0o777);
  chmodSync(join(root, folder), 0o555);
  // Permissions do not bind root.
  const user = process.getuid!() === 0 ? { uid: 65534, gid: 65534 } : {};
  const run = spawnSync(process.execPath, writerArguments('apply', makePlan(root, changes)), {
    ...user,
    encoding: 'utf8',
  });
  chmodSync(join(root, folder), 0o755);
  expect(run.stderr).toContain(`the folder ${join(root, folder)} is read-only; nothing was written`);
  expect(readTree(root)).toEqual(oldTree);
});

test('of several runs at once, one writes and the others refuse', async () => {
  const names = Array.from({ length: 200 }, (_, n) => `${n}.f90`);
  const root = makeTree(Object.fromEntries(names.map((name) => [name, 'old'])));
  const runs = ['w', 'x', 'y', 'z'].map((text) =>
    writerArguments('apply', makePlan(root, names.map((name) => [name, name, text]) as any)),
  );
  const errors = await Promise.all(
    runs.map((words) => new Promise((resolve) => execFile(process.execPath, words, resolve))),
  );
  expect(errors.filter((error) => !error)).toHaveLength(1);
  expect(new Set(Object.values(readTree(root)))).toEqual(new Set([`644 ${'wxyz'[errors.indexOf(null)]}`]));
  await undoLastApply(root);
  expect(new Set(Object.values(readTree(root)))).toEqual(new Set(['644 old']));
});
