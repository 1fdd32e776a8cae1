import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addFiles, fixedForm, fortlift, git, makeRepository, readTree, run } from '../test/fortlift';
import { lines, resultAt } from '../test/history';

const program = (common, ...body) => fixedForm('PROGRAM MAIN', common, 'N = 20', ...body, "PRINT '(I3)', N", 'END');
const twice = (header, common, ...body) => fixedForm(`SUBROUTINE ${header}`, common, ...body, 'END');
const state = 'COMMON /STATE/ N';
const project = {
  'main.f': program(state, 'CALL TWICE'),
  'twice.f': twice('TWICE', state, 'N = 2*N'),
  Makefile: 'FC = gfortran\nprog: main.o twice.o\n\t$(FC) -o $@ $^\n',
};
const result = (root, tree) => resultAt(root, tree, 'make >&2; ./prog');
const story = (root, ...range) => git(root, ['log', '--format=%an %ae %ad %B', ...range]);

function commitOn(root, branch, message, tree) {
  git(root, ['switch', '-q', branch]);
  addFiles(root, tree);
  git(root, ['add', '-A']);
  git(root, [
    'commit',
    '-qm',
    message,
    '--author',
    'other <other@example.invalid>',
    '--date',
    '2001-02-03T04:05:06+07',
  ]);
  git(root, ['switch', '-q', 'trunk']);
}

/** The branch `old` forks here from `trunk`, which is checked out. */
function forked(tree = project) {
  const root = makeRepository(tree);
  git(root, ['branch', '-M', 'trunk']);
  git(root, ['branch', 'old']);
  return root;
}

function convert(root, ...flags) {
  fortlift(root, 'apply', ...flags);
  commitOn(root, 'trunk', 'Convert', {});
}

test('a change across files arrives whole, and the next run takes only what is new', () => {
  const root = forked();
  convert(root);
  const wider = 'COMMON /STATE/ M, N';
  commitOn(root, 'old', 'Add a member and an argument\n\nWith a body.', {
    'main.f': program(wider, 'M = 1', 'CALL TWICE(3)'),
    'twice.f': twice('TWICE(K)', wider, 'N = K*N + M'),
  });
  addFiles(root, { notes: 'untracked\n' });
  const surroundings = () => [readTree(root), git(root, ['rev-parse', 'old', 'HEAD']), git(root, ['worktree', 'list'])];
  const before = surroundings();
  expect(fortlift(root, 'carry', 'old', '--to', 'new')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Carried 1 commit to new.'),
  });
  expect(surroundings()).toEqual(before);
  expect(result(root, 'new')).toBe(' 61\n');

  commitOn(root, 'old', 'Add a file', {
    'less.f': twice('LESS', wider, 'N = N - M'),
    'main.f': program(wider, 'M = 1', 'CALL TWICE(3)', 'CALL LESS'),
    Makefile: project.Makefile.replace('twice.o', 'twice.o less.o'),
  });
  expect(fortlift(root, 'carry', 'old', '--to', 'new').stderr).toContain('Carried 1 commit');
  expect(story(root, 'trunk..new')).toBe(story(root, 'trunk..old'));
  expect(lines(root, 'ls-tree', '--name-only', 'new').filter((name) => name.endsWith('.f'))).toEqual([]);
  expect(result(root, 'new')).toBe(' 60\n');
  expect(fortlift(root, 'carry', 'old', '--to', 'new').stderr).toBe('new has all commits of old.\n');

  git(root, ['branch', '-f', 'old', 'old~']);
  commitOn(root, 'old', 'Add a file', { 'more.f': twice('MORE', wider) });
  expect(fortlift(root, 'carry', 'old', '--to', 'new').stderr).toContain('old was rewritten');
});

test('module variables keep their names, though most units now call them otherwise', () => {
  const root = forked();
  convert(root);
  const users = ['A', 'B', 'C'].map((name) => twice(name, 'COMMON /STATE/ KOUNT', 'KOUNT = KOUNT + 1'));
  commitOn(root, 'old', 'Add users', { 'twice.f': project['twice.f'] + users.join('') });
  expect(fortlift(root, 'carry', 'old', '--to', 'new').status).toBe(0);
  expect(lines(root, 'diff', '--name-only', 'trunk', 'new')).toEqual(['twice.f90']);
  expect(git(root, ['show', 'new:twice.f90'])).toContain('kount => n');
});

test('a series gives its flags, and a change reaches code that the branch never had', () => {
  const root = forked({
    ...project,
    'twice.f': twice('TWICE', state, 'CALL STEP(N)'),
    'step.f': twice('STEP(K)', 'CONTINUE'),
  });
  commitOn(root, 'trunk', 'Add a caller', { 'late.f': twice('LATE(J)', 'CALL STEP(J)') });
  fortlift(root, 'apply', '--commit', '--only', 'free-form,layout,intent');
  commitOn(root, 'old', 'Set the argument', { 'step.f': twice('STEP(K)', 'K = K + 1') });
  expect(fortlift(root, 'carry', 'old', '--to', 'new').status).toBe(0);
  expect(git(root, ['show', 'new:late.f90'])).toContain('intent(inout)');
  expect(git(root, ['show', 'new:step.f90'])).not.toContain('module');
});

test('settings are those of the conversion, with what the branch changes in them', () => {
  const root = forked({ ...project, 'fortlift.toml': 'version = 1\n\n\nexclude = []\n' });
  addFiles(root, { 'fortlift.toml': 'skip = ["layout"]\nversion = 1\n\n\nexclude = []\n' });
  convert(root);
  commitOn(root, 'old', 'Add sources', {
    'fortlift.toml': 'version = 1\n\n\nexclude = ["vendor.f"]\n',
    'vendor.f': twice('VENDOR', 'CONTINUE'),
    'own.f': twice('OWN', 'PRINT *, 1'),
  });
  expect(fortlift(root, 'carry', 'old', '--to', 'new').status).toBe(0);
  expect(lines(root, 'diff', '--name-only', 'trunk', 'new')).toEqual(['fortlift.toml', 'own.f90', 'vendor.f']);
  expect(git(root, ['show', 'new:own.f90'])).toContain('PRINT *, 1');
});

test('an override still holds for the old files, after it has followed their renames', () => {
  const root = forked({ ...project, 'fortlift.toml': '[[override]]\nfiles = ["twice.f"]\nfixed-line-length = 132\n' });
  convert(root);
  commitOn(root, 'old', 'Use the width', { 'twice.f': twice('TWICE', state, `${'N = 2*N'.padEnd(70)}+ 7`) });
  expect(fortlift(root, 'carry', 'old', '--to', 'new').status).toBe(0);
  expect(lines(root, 'diff', '--name-only', 'trunk', 'new')).toEqual(['twice.f90']);
  expect(result(root, 'new')).toBe(' 47\n');
});

test('a real conflict is one of git, in modern text, and the run goes on after it', () => {
  const root = forked();
  convert(root);
  const read = () => readFileSync(join(root, 'twice.f90'), 'utf8');
  commitOn(root, 'trunk', 'Triple', { 'twice.f90': read().replace('2*n', '3*n') });
  commitOn(root, 'old', 'Quadruple', { 'twice.f': twice('TWICE', state, 'N = 4*N') });
  commitOn(root, 'old', 'Add one', { 'main.f': program(state, 'CALL TWICE', 'N = N + 1') });
  const { status, stderr } = fortlift(root, 'carry', 'old', '--to', 'new');
  expect([status, stderr]).toEqual([1, expect.stringContaining('conflicts in twice.f90: Quadruple')]);

  expect(run(root, 'sh', ['-c', /git switch.*/.exec(stderr)![0]]).status).toBe(1);
  expect(read()).toMatch(/<<<<<<<.*\n +n = 3\*n\n=======\n +n = 4\*n\n>>>>>>>/);
  git(root, ['checkout', '--theirs', 'twice.f90']);
  git(root, ['commit', '-qa', '--no-edit', '--cleanup=strip']);
  expect(fortlift(root, 'carry', 'old', '--to', 'new').stderr).toContain('Carried 1 commit');
  expect([result(root, 'new'), git(root, ['status', '--porcelain'])]).toEqual([' 81\n', '']);
});

test('a merge keeps the commits of both sides', () => {
  const root = forked();
  git(root, ['branch', 'side']);
  convert(root);
  commitOn(root, 'side', 'Triple', { 'twice.f': twice('TWICE', state, 'N = 3*N') });
  commitOn(root, 'old', 'Add one', { 'main.f': program(state, 'CALL TWICE', 'N = N + 1') });
  git(root, ['switch', '-q', 'old']);
  git(root, ['merge', '-q', '--no-edit', 'side']);
  git(root, ['switch', '-q', 'trunk']);
  expect(fortlift(root, 'carry', 'old', '--to', 'new').stderr).toContain('Carried 3 commits');
  expect([story(root, 'trunk..new^2'), result(root, 'new')]).toEqual([story(root, 'trunk..side'), ' 61\n']);
});

test('says what is wrong with the branches, and makes none', () => {
  const root = forked();
  commitOn(root, 'old', 'Add notes', { notes: '' });
  const complaint = (...args) => fortlift(root, 'carry', ...args).stderr;
  expect(complaint('old', '--to', 'new')).toContain('is not converted: it still has main.f');
  expect(complaint('none', '--to', 'new')).toContain('there is no branch or commit none');
  expect(complaint('old', '--to', 'old')).toContain('must name another branch');
  expect(complaint('old', '--to', 'a..b')).toContain('cannot be the name of a branch');
  expect(lines(root, 'branch', '--format=%(refname:short)')).toEqual(['old', 'trunk']);
});
