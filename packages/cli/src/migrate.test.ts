import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixedForm, fortlift, git, legacy, makeRepository, makeTree, program, readTree } from '../test/fortlift';

jest.setTimeout(300_000);

const textOf = (root, name) => readFileSync(join(root, name), 'utf8');
const makefile = (objects, more = '') => `FC = gfortran\np: ${objects}\n\t$(FC) -o p ${objects}\n${more}`;

/** The input says how far each array is filled. Past A lies B, which is printed; past C lies D, which is not. */
const overrunning = {
  'main.f': fixedForm(
    'PROGRAM MAIN',
    'COMMON /SEEN/ A(4), B(4)',
    'COMMON /UNSEEN/ C(4), D(4)',
    'COMMON /SOUND/ E(4), F(4)',
    'READ *, I, J, K',
    'CALL PUT(A, I)',
    'C(J) = 2',
    'E(K) = 3',
    'PRINT *, B(1), C(1), D(4), E(1), F(1)',
    'END',
  ),
  'put.f': fixedForm('SUBROUTINE PUT(X, I)', 'REAL X(*)', 'X(I) = 1', 'END'),
  input: '5 5 1\n',
  Makefile: makefile('main.o put.o', 'check: p\n\t./p < input\n'),
};

test('keeps the blocks that the input overruns, whether or not it shows, and converts the rest', () => {
  const root = makeRepository(overrunning);
  const { status, stdout } = fortlift(root, 'migrate', '--commit');
  expect([status, stdout]).toEqual([0, expect.stringContaining('make check: same (exit status 0')]);
  expect(stdout).toMatch(/Took back COMMON \/seen\/\n.*runs past the member a, in put.f90:\d+/);
  expect(stdout).toMatch(/Took back COMMON \/unseen\/\n.*runs past the member c, in main.f90:\d+/);
  expect(stdout).toMatch(/Under address checks[^]*executed 6 of 6 rewritten statements[^]*No bounds checks: they stop/);
  expect(textOf(root, 'main.f90')).toMatch(/use sound_common[^]*common \/seen\/[^]*common \/unseen\//);
  expect(textOf(root, 'fortlift.toml')).toContain(
    '[verify]\nbuild = "make"\nrun = "make check"\n\n[[repair]]\ncommon = ',
  );
  expect(git(root, ['status', '--porcelain'])).toBe('');
  expect(fortlift(root, 'check')).toMatchObject({ status: 0, stderr: 'Nothing to change.\n' });

  const { evidence } = JSON.parse(textOf(root, '.fortlift/migrate/report.json'));
  expect(evidence.repairs.map(({ common, cause }) => `${common} ${cause}`).sort()).toEqual([
    '/seen/ overrun',
    '/unseen/ overrun',
  ]);
});

test('takes back a rewrite whose result hangs on the optimiser, in a project that has no build', () => {
  const root = makeTree({
    'main.f': fixedForm(
      'COMMON /W/ ALL(129)',
      'DO I = 1, 65',
      'ALL(I) = I*0.37',
      'END DO',
      'CALL GROW',
      'PRINT *, ALL',
      'END',
    ),
    'grow.f': fixedForm(
      'SUBROUTINE GROW',
      'COMMON /W/ C, X(64), Y(64)',
      'DO I = 1, 64',
      'Y(I) = EXP(C*X(I))',
      'END DO',
      'END',
    ),
  });
  const { status, stdout } = fortlift(root, 'migrate');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/main.f at -O0: same[^]*main.f at -O2: same/)]);
  // Whether the two differ depends on the vector library of the machine.
  expect(stdout).toMatch(/None was needed|Took back COMMON \/w\/\n.*hang on the optimiser/);
  expect(textOf(root, 'grow.f90')).toContain('module grow_mod');
  expect(fortlift(root, 'check').status).toBe(0);
});

test('sets aside a date and a process number, and names the procedures that no run reached', () => {
  const root = makeTree({
    'main.f': fixedForm(
      'CHARACTER*10 T',
      'CALL DATE_AND_TIME(TIME=T)',
      "PRINT *, 'at ', T(1:6), ' x =', 1",
      "PRINT *, 'pid', GETPID()",
      'END',
    ),
    'idle.f': fixedForm('SUBROUTINE IDLE(X)', 'X = 1', 'X = X + 1', 'END'),
    Makefile: makefile('main.o idle.o'),
  });
  const { status, stdout } = fortlift(root, 'migrate', '--run', `sleep 1; ${root}/p`, '--fflags', '-O1');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/stdout: 2 of 7 fields\n +at … x = 1\n +pid …\n/)]);
  expect(stdout).toMatch(/None was needed[^]*no run reached:\n +idle \(idle.f90:\d+\), 2 statements/);
  expect(textOf(root, 'fortlift.toml')).toMatch(/fflags = "-O1"[^]*run = "sleep 1; \.\/p"/);
});

test('says when only the build was checked, and one undo takes everything back', () => {
  const root = makeTree({ ...legacy, Makefile: makefile('main.o twice.o'), 'fortlift.toml': '# Mine.\nversion = 1\n' });
  const before = readTree(root);
  const { status, stdout } = fortlift(root, 'migrate');
  expect([status, stdout]).toEqual([0, expect.stringContaining('Only the build was checked.')]);
  expect(textOf(root, 'fortlift.toml')).toBe('# Mine.\nversion = 1\n');
  expect(fortlift(root, 'undo').status).toBe(0);
  expect(readTree(root)).toEqual(before);
});

test('follows the renames in a build command that names the sources', () => {
  const root = makeTree({ ...legacy, 'fortlift.toml': "[verify]\nbuild = 'gfortran *.f -o p' # Mine.\n" });
  const { status, stdout } = fortlift(root, 'migrate', '--run', './p');
  const command = /From now on it is: (gfortran .*twice.f90 main.f90 -o p)\n/.exec(stdout)?.[1];
  expect([status, textOf(root, 'fortlift.toml')]).toEqual([0, `[verify]\nbuild = "${command}" # Mine.\n`]);
});

test('converts the users of a header that only the build writes, and leaves the header to it', () => {
  const declarations = ["INCLUDE 'size.h'", 'COMMON /STATE/ X(N)'];
  const root = makeTree({
    'main.f': fixedForm(
      ...declarations,
      'CALL FILL',
      'PRINT *, X',
      'END',
      'SUBROUTINE FILL',
      ...declarations,
      'X = 1',
      'END',
    ),
    Makefile: makefile('main.o', "main.o: size.h\nsize.h:\n\techo '      INTEGER, PARAMETER :: N = 3' > $@\n"),
  });
  const { status, stderr } = fortlift(root, 'migrate', '--run', './p');
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('was not found')]);
  expect(textOf(root, 'main.f90')).toContain('real :: x(n)');
  expect(Object.keys(readTree(root))).not.toContain('size.h');
  expect(fortlift(root, 'check').status).toBe(0);
});

test("runs a CMake project's own tests, and compares what they print", () => {
  const lists =
    'cmake_minimum_required(VERSION 3.10)\nproject(p Fortran)\nenable_testing()\nadd_executable(p main.f twice.f)\nadd_test(NAME p COMMAND p)\n';
  const root = makeTree({ ...legacy, 'CMakeLists.txt': lists });
  const { status, stdout } = fortlift(root, 'migrate', '--format', 'json');
  const { runs, repairs, coverage } = JSON.parse(stdout).evidence;
  expect([status, repairs, coverage.executed]).toEqual([0, [], 4]);
  expect(runs).toMatchObject([{ subject: expect.stringContaining('ctest'), status: 0, files: 1, setAside: [] }]);
});

test.each([
  [['--run', './absent'], 2, /the command does not start[^]*Nothing was written, because the results could not/],
  [
    ['--run', 'touch $(mktemp -u XXXXXXXX | tr 0-9 a-j)'],
    1,
    /Nothing was written, because (the original does not repeat|a second build of the original differs)/,
  ],
  [['--build', 'false'], 2, /the build failed/],
])('leaves the tree alone with %j', (args, code, message) => {
  const root = makeTree({ ...legacy, Makefile: makefile('main.o twice.o') });
  const before = readTree(root);
  const { status, stdout, stderr } = fortlift(root, 'migrate', ...args);
  expect([status, stdout + stderr]).toEqual([code, expect.stringMatching(message)]);
  expect(readTree(root)).toEqual(before);
});

test('leaves the tree alone when it is interrupted', async () => {
  const root = makeTree(overrunning);
  const before = readTree(root);
  const child = spawn(process.execPath, [program, 'migrate'], { cwd: root });
  child.stderr.on('data', (text) => String(text).includes('converted code') && child.kill('SIGINT'));
  expect(await new Promise((resolve) => child.on('close', (_, signal) => resolve(signal)))).toBe('SIGINT');
  expect(readTree(root)).toEqual(before);
});
