import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { addFiles, git, makePlan, makeRepository, makeTree, readTree } from '../../test/trees';
import { loadProject } from '../project/load';
import { applyPlan } from './apply';
import { writeOutDir } from './out-dir';
import { findLastApplied, undoLastApply } from './undo';

const tree = { 'a.f': { text: 'a\n', mode: 0o640 }, 'b.f90': { text: 'b\n', mode: 0o444 }, 'c.inc': 'c\n', data: 'd' };
const changes: any = [
  ['a.f', 'a.f90', 'A\n'],
  ['b.f90', 'b.f90', 'B\n'],
  ['c.inc', null],
  [null, 'new/m.f90', 'M\n'],
];
const converted = { 'a.f90': '640 A\n', 'b.f90': '444 B\n', data: '644 d', 'new/': '', 'new/m.f90': '644 M\n' };

async function applied() {
  const root = makeTree(tree);
  const original = readTree(root);
  await applyPlan(makePlan(root, changes));
  return { root, original };
}

async function expectRefusal(root, action, message) {
  const before = readTree(root);
  await expect(action()).rejects.toThrow(message);
  expect(readTree(root)).toEqual(before);
}

describe('apply', () => {
  test('keeps modes, and undo restores everything', async () => {
    const { root, original } = await applied();
    expect(readTree(root)).toEqual(converted);
    expect(await undoLastApply(root)).toEqual({ restored: 3, removed: 2 });
    expect(readTree(root)).toEqual(original);
    await expect(undoLastApply(root)).rejects.toThrow('nothing to undo');
  });

  test('keeps its state out of git', async () => {
    const root = makeRepository({ 'a.f': 'a\n' });
    await applyPlan(makePlan(root, [['a.f', 'a.f', 'b\n']]));
    expect(git(root, ['status', '--porcelain'])).toBe(' M a.f\n');
  });

  test.each([
    ['a file', 'mine', 'already exists'],
    ['a dangling link', { link: 'nowhere' }, 'already exists'],
  ])('never overwrites %s with a generated file', async (_, content, message) => {
    const root = makeTree({ ...tree, 'a.f90': content });
    await expectRefusal(root, () => applyPlan(makePlan(root, changes)), message);
  });

  test('refuses a plan for a file that has changed since', async () => {
    const root = makeTree(tree);
    const plan = makePlan(root, changes);
    addFiles(root, { 'c.inc': 'edited\n' });
    await expectRefusal(root, () => applyPlan(plan), 'c.inc changed while');
  });

  test.each(['../x.f90', 'door/x.f90', 'door/deep/x.f90', '.git/x.f90'])('never writes to %s', async (path) => {
    const outer = makeTree({ 'elsewhere/keep': '', 'project/door': { link: '../elsewhere' } });
    await expectRefusal(outer, () => applyPlan(makePlan(join(outer, 'project'), [[null, path, 'x']])), 'outside');
  });

  test('never keeps its state behind a link', async () => {
    const outer = makeTree({ 'elsewhere/keep': '', 'project/.fortlift': { link: '../elsewhere' } });
    await expectRefusal(outer, () => applyPlan(makePlan(join(outer, 'project'), [[null, 'a', 'x']])), 'plain folder');
  });

  test('gives way to a run that is still going', async () => {
    const root = makeTree({ ...tree, [`.fortlift/lock/${process.ppid}@${encodeURIComponent(hostname())}`]: '' });
    await expectRefusal(root, () => applyPlan(makePlan(root, changes)), `process ${process.ppid}`);
  });
});

describe('undo', () => {
  test('goes back one run at a time, for the last ten', async () => {
    const root = makeTree({ a: '0' });
    for (let run = 1; run <= 12; run++) await applyPlan(makePlan(root, [['a', 'a', `${run}`]]));
    for (let run = 11; run >= 2; run--) {
      await undoLastApply(root);
      expect(readFileSync(join(root, 'a'), 'utf8')).toBe(`${run}`);
    }
    expect(readdirSync(join(root, '.fortlift/undo'))).toEqual([]);
  });

  test.each(['a.f90', 'a.f', 'new/m.f90'])('never goes over a later edit of %s', async (path) => {
    const { root, original } = await applied();
    addFiles(root, { [path]: 'later work\n' });
    await expectRefusal(root, () => undoLastApply(root), `edited after the apply: ${path}`);
    rmSync(join(root, path));
    await undoLastApply(root);
    expect(readTree(root)).toEqual(original);
  });

  test.each([
    ['backup', 'xxxxxx', 'damaged'],
    ['journal.json', '{"vers', 'damaged'],
    ['journal.json', '{"version":2}', 'has version 2'],
    ['journal.json', '{"version":1,"newFolders":[],"entries":[{"path":"../x"}]}', 'outside'],
  ])('refuses a %s that reads %s', async (name, text, message) => {
    const { root } = await applied();
    writeFileSync(join(root, '.fortlift/undo/1', name), text);
    await expectRefusal(root, () => undoLastApply(root), message);
  });

  test('finds the project from above and from inside', async () => {
    const outer = makeTree({ 'x/y/src/a.f': 'a', 'other/b.f': 'b' });
    const root = join(outer, 'x/y');
    await applyPlan(makePlan(root, [['src/a.f', 'src/a.f90']]));
    for (const from of [outer, root, join(root, 'src')]) expect(await findLastApplied(from)).toBe(root);
    expect(await findLastApplied(join(outer, 'other'))).toBeUndefined();
  });
});

describe('an output folder', () => {
  const write = async (root, out) => writeOutDir(makePlan(root, changes), await loadProject({ cwd: root }), out);

  test('gets the whole project, and may be written again', async () => {
    const [root, out] = [makeTree(tree), join(makeTree(), 'out')];
    const original = readTree(root);
    await write(root, out);
    await write(root, out);
    expect(readTree(out)).toEqual(converted);
    expect(readTree(root)).toEqual(original);
    expect(existsSync(join(root, '.fortlift'))).toBe(false);
  });

  test('keeps the files that it has', async () => {
    const out = makeTree({ 'new/m.f90': 'mine' });
    await expectRefusal(out, () => write(makeTree(tree), out), 'already exists');
  });

  test('is not the project', async () => {
    const root = makeTree(tree);
    await expectRefusal(root, () => write(root, root), 'holds the project');
  });
});
