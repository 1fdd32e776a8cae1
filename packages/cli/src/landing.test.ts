import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyTree } from '@fortlift/verify';
import { addFiles, checkout, fortlift, git, legacy, makeRepository, makeTree, readTree, run } from '../test/fortlift';

function copyOf(name) {
  const root = makeTree();
  copyTree(join(checkout, 'corpus', name), root);
  return root;
}

function shell(cwd, command) {
  const { status, stdout, stderr } = run(cwd, 'sh', ['-ec', command], { MAKEFLAGS: '' });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

describe.each([
  ['app-wall-conduction', [], 'make -j2 >&2; ./wall <stdin.txt; cat profile.out', /IMBALANCE/],
  ['app-orbit-decay', ['-I', 'include'], 'cmake -B b >&2; cmake --build b -j2 >&2; b/decay', /re-entry/],
])('%s', (name, flags, buildAndRun, telling) => {
  let expected;
  beforeAll(() => (expected = shell(copyOf(name), buildAndRun)));

  test('builds in parallel after apply, with no edit by hand, and gives the same results', () => {
    const root = copyOf(name);
    const { status, stderr } = fortlift(root, 'apply', ...flags);
    expect([status, stderr]).toEqual([0, expect.not.stringMatching(/withheld.*build/)]);
    expect(Object.keys(readTree(root)).filter((path) => path.endsWith('.f'))).toEqual([]);
    expect(expected).toMatch(telling);
    expect(shell(root, buildAndRun)).toBe(expected);
  });
});

test('--emit-build writes a build that works, and diff shows it', () => {
  const [root, patched] = [makeTree(legacy), makeTree(legacy)];
  git(patched, ['apply'], fortlift(root, 'diff', '--emit-build', 'make').bytes);
  expect(fortlift(root, 'apply', '--emit-build', 'make').status).toBe(0);
  expect(readTree(root)).toEqual(readTree(patched));
  expect(shell(root, 'make -j2 >&2; ./main')).toBe('42\n');
});

describe('apply --commit', () => {
  const project = {
    'code/main.f': legacy['main.f'],
    'code/twice.f': { text: `C     Doubles the count.\n${legacy['twice.f']}`, mode: 0o755 },
    'code/Makefile': 'FC = gfortran\nprog: main.o twice.o\n\t$(FC) -o $@ $^\n',
    notes: 'old\n',
  };
  const lines = (root, ...args) => git(root, args).trimEnd().split('\n');

  test('makes renames, then a commit that builds for each codemod, and leaves other work alone', () => {
    const [root, plain] = [makeRepository(project), makeRepository(project)];
    const [start] = lines(root, 'rev-parse', 'HEAD');
    addFiles(root, { notes: 'staged\n' });
    git(root, ['add', 'notes']);
    expect(fortlift(root, 'apply', 'code', '--commit').status).toBe(0);
    expect(lines(root, 'status', '--porcelain')).toEqual(['M  notes']);

    const commits = lines(root, 'log', '--reverse', '--format=%H', `${start}..`);
    const subjects = lines(root, 'log', '--reverse', '--format=%s', `${start}..`);
    expect(subjects.slice(0, 3)).toEqual(['Rename Fortran files', 'Apply fortlift free-form', 'Apply fortlift layout']);
    expect(subjects).toContain('Apply fortlift implicit-none');
    expect(lines(root, 'show', '--format=', '--name-status', commits[0])).toEqual([
      'R100\tcode/main.f\tcode/main.f90',
      'R100\tcode/twice.f\tcode/twice.f90',
    ]);
    for (const commit of commits.slice(1, -1)) {
      expect(shell(root, `git archive ${commit}:code | (cd ${makeTree()}; tar x; make -j2 >&2; ./prog)`)).toBe('42\n');
    }

    const ignoreList = 'code/.git-blame-ignore-revs';
    expect(readFileSync(join(root, ignoreList), 'utf8').match(/^\w+$/gm)).toEqual(commits.slice(1, 3));
    const blame = lines(root, 'blame', '-lw', '--root', '--ignore-revs-file', ignoreList, 'code/twice.f90');
    expect(blame.find((line) => line.includes('Doubles'))).toContain(start);

    fortlift(plain, 'apply', 'code');
    const { '.git-blame-ignore-revs': _, ...committed } = readTree(join(root, 'code'));
    expect(committed).toEqual(readTree(join(plain, 'code')));
  });

  test('refuses sources with uncommitted changes, and a folder outside git', () => {
    const root = makeRepository(legacy);
    addFiles(root, { 'twice.f': `C     Edited.\n${legacy['twice.f']}` });
    const tree = readTree(root);
    expect(fortlift(root, 'apply', '--commit')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('twice.f is not committed'),
    });
    expect([readTree(root), lines(root, 'log', '--format=%s')]).toEqual([tree, ['Start']]);
    expect(fortlift(makeTree(legacy), 'apply', '--commit').stderr).toContain('needs a git repository');
  });
});

describe('verify', () => {
  test('passes a corpus program, and leaves it alone', () => {
    const root = copyOf('app-wall-conduction');
    const tree = readTree(root);
    const { status, stdout } = fortlift(root, 'verify', '--stdin', 'stdin.txt');
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^wall.f: same \(exit status 0, \d+ bytes of stdout, 1 file written/),
    ]);
    expect(readTree(root)).toEqual(tree);
  });

  test('exits with 1 on a difference, and finds the codemod', () => {
    const { status, stdout } = fortlift(
      makeTree(legacy),
      'verify',
      '--run',
      'cat main.f* | grep -c "implicit none"; true',
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining('The codemod responsible is implicit-none.')]);
  });

  test('is the only command that runs what the configuration names', () => {
    const mark = join(makeTree(), 'ran');
    const root = makeTree({ ...legacy, 'fortlift.toml': `[verify]\nrun = "touch ${mark}"\n` });
    for (const command of ['diff', 'check', 'graph']) fortlift(root, command);
    expect(existsSync(mark)).toBe(false);
    expect([fortlift(root, 'verify').status, existsSync(mark)]).toEqual([0, true]);
  });

  test('says so when there is no compiler', () => {
    const { status, stderr } = run(makeTree(legacy), join(checkout, 'dist/fortlift.js'), ['verify'], {
      FC: 'no-such-compiler',
    });
    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot run the Fortran compiler')]);
  });
});
