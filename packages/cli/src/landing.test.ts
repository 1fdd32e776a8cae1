import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { copyTree } from '@fortlift/verify';
import { checkout, fortlift, git, legacy, makeTree, readTree, run } from '../test/fortlift';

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
