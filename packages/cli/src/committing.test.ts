import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addFiles, fixedForm, fortlift, git, legacy, makeRepository, makeTree, readTree } from '../test/fortlift';
import { lines, resultAt } from '../test/history';

describe('apply --commit', () => {
  const project = {
    'code/main.f': legacy['main.f'],
    'code/twice.f': { text: `C     Doubles the count.\n${legacy['twice.f']}`, mode: 0o755 },
    'code/Makefile': 'FC = gfortran\nprog: main.o twice.o\n\t$(FC) -o $@ $^\n',
    notes: 'old\n',
  };

  test('makes renames, then a commit that builds for each codemod, and leaves other work alone', () => {
    const [root, plain] = [makeRepository(project), makeRepository(project)];
    const [start] = lines(root, 'rev-parse', 'HEAD');
    addFiles(root, { notes: 'staged\n' });
    git(root, ['add', 'notes']);
    expect(fortlift(root, 'apply', 'code', '--commit').status).toBe(0);
    expect(lines(root, 'status', '--porcelain')).toEqual(['M  notes']);

    const commits = lines(root, 'log', '--reverse', '--format=%H', `${start}..`);
    const subjects = lines(root, 'log', '--reverse', '--format=%s', `${start}..`);
    expect(subjects.slice(0, 3)).toEqual([
      'Rename Fortran files',
      'Apply fortlift free-form',
      'Apply fortlift layout (1 of 2)',
    ]);
    expect(subjects).toContain('Apply fortlift implicit-none');
    expect(lines(root, 'show', '--format=', '--name-status', commits[0])).toEqual([
      'R100\tcode/main.f\tcode/main.f90',
      'R100\tcode/twice.f\tcode/twice.f90',
    ]);
    for (const commit of commits.slice(1, -1)) {
      expect(resultAt(root, `${commit}:code`, 'make >&2; ./prog')).toBe('42\n');
    }

    const ignoreList = '.git-blame-ignore-revs';
    expect(readFileSync(join(root, ignoreList), 'utf8').match(/^\w+$/gm)).toEqual(commits.slice(0, -1));
    const blame = lines(root, 'blame', '-l', '--root', '--ignore-revs-file', ignoreList, 'code/twice.f90');
    expect(blame.find((line) => line.includes('Doubles'))).toContain(start);

    fortlift(plain, 'apply', 'code');
    expect(readTree(join(root, 'code'))).toEqual(readTree(join(plain, 'code')));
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

  test('keeps the author of statements that are moved, split off and indented, and marks what does not build', () => {
    const routine = (name, ...body) => fixedForm(`SUBROUTINE ${name}(N)`, ...body, 'END');
    const loop = `${fixedForm('DO 10 I = 1, 2', 'N = N + 7*I')}   10 CONTINUE\n`.slice(6, -1);
    const root = makeRepository({
      'a.f':
        fixedForm('N = 0', 'CALL FIRST(N)', "PRINT '(I2)', N", 'END') +
        routine('FIRST', 'CALL NEXT(N)') +
        routine('THIRD', loop),
      'b.f': routine('NEXT', 'CALL THIRD(N)', 'N = 2*N'),
    });
    const [start] = lines(root, 'rev-parse', 'HEAD');
    expect(fortlift(root, 'apply', '--commit').status).toBe(0);
    const sources = lines(root, 'ls-files', '*.f90');
    const blame = sources.flatMap((file) =>
      lines(root, 'blame', '-ls', '--root', '--ignore-revs-file', '.git-blame-ignore-revs', file),
    );
    const statements = blame.filter((line) => /\)\s+(call|do|end do|n =|print)/.test(line));
    expect([sources.length, statements.length]).toEqual([3, 9]);
    expect(statements.filter((line) => !line.startsWith(start))).toEqual([]);
    expect(lines(root, 'log', '--reverse', '--format=%s', '--grep=Fortlift-Builds: no')).toEqual([
      'Rename Fortran files',
      'Copy the files that are about to be split',
      'Give the copied files their names back',
      'Move procedures to their new places',
    ]);
  });

  test('leaves files with line ends of their own clean, and renames them unchanged', () => {
    const root = makeRepository({
      '.gitattributes': '*.f text eol=crlf\n',
      'a.f': fixedForm('END').replace('\n', '\r\n'),
    });
    const [start] = lines(root, 'rev-parse', 'HEAD');
    fortlift(root, 'apply', '--commit', '--only', 'free-form,layout');
    const [rename] = lines(root, 'rev-list', '--reverse', `${start}..`);
    expect(lines(root, 'show', '--format=', '--name-status', rename)).toEqual(['R100\ta.f\ta.f90']);
    expect(git(root, ['ls-files', '--eol', 'a.f90'])).toMatch(/^i\/lf +w\/crlf/);
    expect(git(root, ['status', '--porcelain'])).toBe('');
  });

  test('is taken back by undo, unless there are commits on top', () => {
    const root = makeRepository(project);
    addFiles(root, { notes: 'not staged\n' });
    const state = () => [readTree(root), git(root, ['status', '--porcelain']), git(root, ['rev-parse', 'HEAD'])];
    const before = state();
    fortlift(root, 'apply', 'code', '--commit', '--only', 'free-form');
    git(root, ['commit', '-qm', 'Later', '--allow-empty']);
    expect(fortlift(root, 'undo')).toMatchObject({ status: 2, stderr: expect.stringContaining('git revert') });
    git(root, ['reset', '-q', 'HEAD~']);
    expect(fortlift(root, 'undo').stderr).toContain('Took 3 commits off the branch.');
    expect(state()).toEqual(before);
  });
});
