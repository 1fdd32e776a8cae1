import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  addFiles,
  fixedForm,
  fortlift,
  git,
  legacy,
  makeRepository,
  makeTree,
  modern,
  readTree,
  run,
} from '../test/fortlift';

const oldHabit = 'program clean\n  n = 1\n  print *, n\nend program clean\n';
const commit = (cwd, ...args) => run(cwd, 'git', ['commit', '-qm', 'Work', ...args]);

function stage(root, tree) {
  addFiles(root, tree);
  git(root, ['add', '-A']);
}

describe('check --staged', () => {
  test('judges the index, not the work tree, and changes neither', () => {
    const root = makeRepository({ 'a.f90': modern });
    stage(root, { 'a.f90': oldHabit });
    addFiles(root, { 'a.f90': modern });
    const state = () => [readTree(root), git(root, ['status', '--porcelain']), git(root, ['write-tree'])];
    const before = state();
    const result = fortlift(root, 'check', '--staged');
    expect(result).toMatchObject({ status: 1, stdout: expect.stringMatching(/^a\.f90:\d+:\d+: implicit-none /) });
    expect(result.stderr).toContain('  fortlift apply .\n');
    expect(state()).toEqual(before);

    stage(root, { 'a.f90': `! Edited.\n${modern}` });
    addFiles(root, { 'a.f90': oldHabit });
    expect(fortlift(root, 'check', '--staged')).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  test('reports only the staged files, with the others as context', () => {
    const root = makeRepository(legacy);
    expect(fortlift(root, 'check', '--staged').status).toBe(0);
    git(root, ['mv', '--', 'twice.f', '-"odd" n\u00e4me.f']);
    const { stdout } = fortlift(root, 'check', '--staged');
    expect(stdout).toMatch(/^-"odd" n\u00e4me\.f:2:\d+: common-to-module /m);
    expect(stdout).not.toMatch(/^main\.f/m);
  });

  test('passes a deletion', () => {
    const root = makeRepository(legacy);
    git(root, ['rm', '-q', 'twice.f']);
    expect(fortlift(root, 'check', '--staged').status).toBe(0);
  });

  test('with a baseline, fails only for new work', () => {
    const root = makeRepository(legacy);
    expect(fortlift(root, 'check', '--write-baseline').status).toBe(0);
    git(root, ['mv', 'twice.f', 'double.f']);
    stage(root, { 'main.f': `C     Lines move.\n\n${legacy['main.f']}` });
    expect(fortlift(root, 'check', '--staged')).toMatchObject({ status: 0, stdout: '' });
    stage(root, {
      'main.f': legacy['main.f'].replace('      N = 21\n', fixedForm('REAL*8 FRESH', 'READ *, FRESH', 'N = 21')),
    });
    expect(fortlift(root, 'check', '--staged')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^(main\.f:\d+:\d+: kinds .*\n)+$/),
    });
  });
});

test('a baseline survives a first comment and a new name of the file', () => {
  const source = fixedForm('DOUBLE PRECISION FUNCTION F(X)', 'DOUBLE PRECISION X', 'F = X', 'END');
  const root = makeRepository({ 's.f': source });
  fortlift(root, 'check', '--write-baseline');
  git(root, ['mv', 's.f', 'a.f']);
  stage(root, { 'a.f': `C     A remark.\n${source}` });
  expect(fortlift(root, 'check', '--staged')).toMatchObject({ status: 0, stdout: '' });
  git(root, ['rm', '-qf', '--cached', 'fortlift-baseline.json']);
  expect(fortlift(root, 'check', '--staged')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is not staged'),
  });
});

describe('install-hook', () => {
  test('serves every project of the repository, wherever it was installed from', () => {
    const root = makeRepository({ 'one/fortlift.toml': '', 'two/fortlift.toml': 'exclude = ["vendor/"]' });
    fortlift(join(root, 'two'), 'install-hook');
    stage(root, { 'two/vendor/a.f90': oldHabit, 'tool.h': '' });
    expect(commit(root).status).toBe(0);
    stage(root, { 'one/a.f90': oldHabit, 'two/b.f90': modern });
    expect(commit(root)).toMatchObject({ status: 1, stderr: expect.stringContaining('fortlift apply one\n') });
  });

  test('stops a first commit of legacy code, and passes it once converted', () => {
    const root = makeRepository(legacy, false);
    expect(fortlift(root, 'install-hook').status).toBe(0);
    expect(commit(root)).toMatchObject({ status: 1, stderr: expect.stringContaining('free-form') });
    fortlift(root, 'apply');
    git(root, ['add', '-A']);
    expect(commit(root).status).toBe(0);
  });

  test('works from a linked work tree, for a project below the top, and with commit -a', () => {
    const root = makeRepository({ 'my code/fortlift.toml': '', 'my code/a.f90': modern });
    const linked = join(makeTree(), 'linked');
    git(root, ['worktree', 'add', '-q', linked]);
    for (let pass = 0; pass < 2; pass++) expect(fortlift(join(linked, 'my code'), 'install-hook').status).toBe(0);
    stage(linked, legacy);
    expect(commit(linked).status).toBe(0);
    addFiles(linked, { 'my code/a.f90': oldHabit });
    expect(commit(linked, '-a')).toMatchObject({ status: 1, stderr: expect.stringContaining("apply 'my code'") });
  });

  test('respects core.hooksPath', () => {
    const root = makeRepository(legacy, false);
    git(root, ['config', 'core.hooksPath', 'tools/hooks']);
    fortlift(root, 'install-hook');
    expect([existsSync(join(root, '.git/hooks/pre-commit')), commit(root).status]).toEqual([false, 1]);
  });

  test("never overwrites someone's hook, nor their additions to ours", () => {
    for (const oursFirst of [false, true]) {
      const root = makeRepository({});
      const hook = join(root, '.git/hooks/pre-commit');
      if (oursFirst) fortlift(root, 'install-hook');
      appendFileSync(hook, 'make lint\n');
      const before = readFileSync(hook, 'utf8');
      expect(fortlift(root, 'install-hook')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('add this line'),
      });
      expect(readFileSync(hook, 'utf8')).toBe(before);
    }
  });
});
