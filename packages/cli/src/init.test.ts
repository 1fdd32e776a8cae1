import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addFiles, fixedForm, fortlift, legacy, makeTree, readTree, run } from '../test/fortlift';

jest.setTimeout(240_000);

const text = (root: string, path: string) => readFileSync(join(root, path), 'utf8');
const sh = (root: string, command: string) => run(root, 'sh', ['-c', command]);
const Makefile =
  'FC = gfortran\nFFLAGS = -fdefault-real-8\nprog: main.o twice.o\n\t$(FC) -o prog main.o twice.o\ncheck: prog\n\t./prog\n';

test('init records the build, and the record follows the conversion', () => {
  const root = makeTree({ ...legacy, Makefile });
  const first = fortlift(root, 'init');
  expect(first.stderr).toContain('Running in a scratch copy: make\n  compiled: 2 Fortran files, with gfortran');
  expect(Object.keys(readTree(root)).sort()).toEqual([
    'Makefile',
    'fortlift-build.json',
    'fortlift.toml',
    'main.f',
    'twice.f',
  ]);
  expect(text(root, 'fortlift.toml')).toContain('[verify]\nbuild = "make"\nrun = "make check"\n');
  expect(fortlift(root, 'init').stderr).toContain('The record is up to date');

  expect(fortlift(root, 'apply').stderr).toContain(
    'flags taken from the build: -fdefault-real-8 (fortlift-build.json)',
  );
  expect(text(root, 'fortlift-build.json')).toMatch(/"source":"state_\w+\.f90"[^]*"source":"main\.f90"/);
  const converted = readTree(root);
  expect(fortlift(root, 'apply').stderr).not.toContain('out of date');
  expect(readTree(root)).toEqual(converted);
  expect(sh(root, 'make -s check').stdout).toBe('42\n');

  addFiles(root, { Makefile: `${text(root, 'Makefile')}FFLAGS += -g\n` });
  expect(fortlift(root, 'check').stderr).toContain('fortlift-build.json is out of date, as Makefile has changed');
});

test("init keeps the user's settings, and adds a configuration for each command", () => {
  const settings = '# mine\nskip = ["goto"]\n';
  const root = makeTree({ ...legacy, 'fortlift.toml': settings });
  const commands = () => JSON.parse(text(root, 'fortlift-build.json')).configurations.map(({ command }) => command);
  expect(fortlift(root, 'init')).toMatchObject({ status: 2, stderr: expect.stringContaining('found no Make') });
  for (const file of ['main.f', 'twice.f', 'main.f']) fortlift(root, 'init', '--build', `gfortran -c ${file}`);
  expect(commands()).toEqual(['gfortran -c main.f', 'gfortran -c twice.f']);
  fortlift(root, 'init', '--reset', '--build', 'gfortran -c twice.f');
  expect(commands()).toEqual(['gfortran -c twice.f']);
  expect(text(root, 'fortlift.toml')).toBe(settings);
});

test('a source that is never built is no rival, and a routine from a library is not bound', () => {
  const root = makeTree({
    'main.f': fixedForm('CALL CLOCK', 'CALL DSCAL(0, 1D0, D, 1)', 'END'),
    'clock_a.f': fixedForm('SUBROUTINE CLOCK', 'END'),
    'clock_b.f': fixedForm('SUBROUTINE CLOCK', 'END'),
    'blas.f': fixedForm('SUBROUTINE DSCAL(N, A, X, I)', 'DOUBLE PRECISION A', 'END'),
  });
  fortlift(root, 'init', '--build', 'gfortran clock_b.f* main.f* -lblas');
  fortlift(root, 'apply');
  expect(text(root, 'main.f90').match(/^ *use (?!,).*/gm)).toEqual(['use clock_b_mod, only: clock']);
  expect(text(root, 'blas.f90')).toMatch(/^subroutine dscal/);
});

test('a flag that forces fixed form goes from the script that sets it', () => {
  const root = makeTree({
    ...legacy,
    Makefile: Makefile.replace(/FFLAGS.*\n/, ''),
    'config.sh': 'export FFLAGS="-x f77-cpp-input"\n',
  });
  fortlift(root, 'init', '--build', '. ./config.sh && make');
  fortlift(root, 'apply');
  expect(text(root, 'config.sh')).toBe('export FFLAGS="-cpp"\n');
  expect(sh(root, '. ./config.sh && make -s check').stdout).toBe('42\n');
});

test('a header beside its sources has no rival in a build that compiles in place, unless it is copied', () => {
  const header = fixedForm('COMMON /B/ N');
  const root = makeTree({
    'src/p.f': fixedForm('PROGRAM P', "INCLUDE 'b.h'", "INCLUDE 'stub.h'", 'PRINT *, N, M', 'END'),
    'src/b.h': header,
    'src/stub.h': fixedForm('PARAMETER (M = 1)'),
    'b.h': header,
    Makefile: 'FC = gfortran\np: src/p.o\n\t$(FC) -o p src/p.o\nserial:\n\tcp src/stub.h src/lib.h\n',
  });
  fortlift(root, 'init');
  const { stderr } = fortlift(root, 'apply', '--verbose');
  expect(stderr).toMatch(/COMMON declarations +1 -> 0/);
  expect(stderr).toContain('Makefile copies it to another name');
});

test('an installed header keeps its blocks, and its namesake becomes a module', () => {
  const root = makeTree({
    'src/a.f': fixedForm('SUBROUTINE A', "INCLUDE 'b.h'", 'COMMON /OWN/ M', 'PRINT *, N, M', 'END'),
    'src/b.h': `C Private\n${fixedForm('COMMON /B/ N')}`,
    'b.h': fixedForm('COMMON /B/ N'),
    Makefile: 'FC = gfortran\nlib.a: src/a.o\n\tar r lib.a src/a.o\ninstall:\n\tcp b.h $(PREFIX)\n',
  });
  fortlift(root, 'init');
  const { stderr } = fortlift(root, 'apply', '--verbose');
  expect(stderr).toContain('it is named in b.h, which is not ours to change: Makefile installs it');
  expect(text(root, 'src/a.f90')).not.toMatch(/^ *(include|common)\b/im);
  addFiles(root, {
    'user.f': fixedForm('USE A_MOD', "INCLUDE 'b.h'", 'N = 7', 'CALL A', 'END'),
  });
  expect(sh(root, 'make -s >&2 && gfortran -Isrc user.f lib.a && ./a.out').stdout).toMatch(/^ +7 +0\n$/);
});

test('a missing include holds no block of a program that its file is never linked with', () => {
  const root = makeTree({
    'p.f': fixedForm('COMMON /B/ N', 'N = 1', 'CALL S', 'END', 'SUBROUTINE S', 'COMMON /B/ N', 'PRINT *, N', 'END'),
    'spare.f': fixedForm('SUBROUTINE SPARE', "INCLUDE 'absent.h'", 'END'),
  });
  fortlift(root, 'init', '--build', 'gfortran p.f');
  expect(fortlift(root, 'diff').stderr).toMatch(/COMMON declarations +2 -> 0/);
});

test('a source that the record lacks is built like those that share its header', () => {
  const user = (name: string) =>
    fixedForm(`SUBROUTINE ${name}(D)`, "INCLUDE 'b.h'", 'DOUBLE PRECISION D', 'D = X', 'END');
  const root = makeTree({ 'a.f': user('A'), 'c.f': user('C'), 'b.h': fixedForm('COMMON /B/ X') });
  fortlift(root, 'init', '--build', 'gfortran -fdefault-real-8 -c a.f');
  expect(fortlift(root, 'diff', '--only', 'kinds').stdout.match(/real\(real128\)/gi)).toHaveLength(2);
});

describe('with no record', () => {
  const third = fixedForm('DOUBLE PRECISION D', 'D = 1D0/3', 'PRINT *, D', 'END');

  test('stubs that one branch of a Makefile links stay external', () => {
    const root = makeTree({
      'main.f': fixedForm('CALL START(I)', 'END'),
      'stub.f': fixedForm('SUBROUTINE START(I)', 'END'),
      Makefile: 'O = main.o\nifdef SERIAL\nO += stub.o\nendif\nprog: $(O)\n\t$(FC) -o prog $(O) $(LIBS)\n',
    });
    expect(fortlift(root, 'apply').stderr).toContain(
      'start stays external, because some build takes it from a library',
    );
    expect(text(root, 'stub.f90')).toMatch(/^subroutine start/);
    expect(text(root, 'main.f90')).not.toContain('use ');
  });

  test("the Makefile's flags count, unless the user says not", () => {
    const root = makeTree({ 'p.f': third, Makefile: 'FFLAGS = -O2 -fdefault-real-8 -ff2c\np: p.f\n' });
    const { stdout, stderr } = fortlift(root, 'diff');
    expect(stdout).toContain('real(real128) :: d');
    expect(stderr).toContain('note: flags taken from the build: -fdefault-real-8 (Makefile:1)');
    expect(stderr).toMatch(/warning: what these flags do .* is not known.*: -ff2c \(Makefile:1\)/);
    expect(fortlift(root, 'diff', '--no-build-flags').stdout).toContain('real(real64) :: d');
  });

  test('a file that is built in two ways gets only what is right for both', () => {
    const root = makeTree({
      'p.f': third,
      'q.f': fixedForm('REAL*8 X', 'READ *, X', 'END'),
      Makefile: 'ifdef WIDE\nFFLAGS = -fdefault-real-8\nendif\nall: p q\n',
    });
    const { stderr } = fortlift(root, 'apply', '--verbose');
    expect(stderr).toContain('p.f and 1 more are built in more than one way');
    expect(stderr).toContain('p.f is left out of kinds, because it is built in more than one way');
    expect(text(root, 'p.f90')).toMatch(/implicit none\n *double precision :: d\n\s*d = 1d0\/3/);
    expect(text(root, 'q.f90')).toContain('real(real64) :: x');
    expect(fortlift(root, 'check').status).toBe(0);
  });

  test('a header becomes a module though only one of its users is built by every compiler', () => {
    const user = (head: string) => fixedForm(head, "INCLUDE 'b.h'", 'PRINT *, X', 'END');
    const root = makeTree({
      'p.f': user('PROGRAM P'),
      'q.f': user('SUBROUTINE Q'),
      'b.h': fixedForm('COMMON /B/ X'),
      Makefile: 'ifdef WIDE\nFFLAGS = -r8\nendif\np: p.o q.o\n',
      'Makefile.gnu': 'FFLAGS = -fdefault-real-8\np: p.o\n',
    });
    const { stdout, stderr } = fortlift(root, 'diff', '--verbose');
    expect(stderr).toContain('are built in more than one way');
    expect(stderr).not.toContain('withheld include-to-module');
    expect(stdout).toContain('use b_');
  });

  test('of two line lengths, one that cuts a statement short is not meant; where both parse, the file stays', () => {
    const past = (head: string, tail: string) => `${head.padEnd(66)}${tail}`;
    const root = makeTree({
      'p.f': fixedForm(past('X = (1', '+2)'), 'END'),
      'q.f': fixedForm(past('X = 1', '+2'), 'END'),
      Makefile: 'ifdef WIDE\nFFLAGS = -ffixed-line-length-132\nendif\nall: p q\n',
    });
    expect(fortlift(root, 'apply').status).toBe(0);
    expect(text(root, 'p.f90')).toMatch(/x = \(1 *\+ ?2\)/);
    expect(text(root, 'q.f')).toContain(past('X = 1', '+2'));
  });

  test('a macro of the build settles no branch', () => {
    const main = `${fixedForm('PROGRAM P')}#ifdef A\n${fixedForm('PRINT *, N')}#else\n${fixedForm('Y = 2')}#endif\n${fixedForm('END')}`;
    const root = makeTree({ 'p.F': main, Makefile: 'CPPFLAGS = -DA -DN=3\np: p.F\n' });
    fortlift(root, 'apply');
    expect(text(root, 'p.F90')).toContain('real :: Y');
    expect(text(root, 'p.F90')).not.toMatch(/:: n/i);
  });

  test('verify and a fresh build get the whole flags', () => {
    const root = makeTree({
      'p.f': fixedForm("!$    PRINT *, 'THREADS'", 'END').slice(6),
      'more.rsp': '-fopenmp -fno-sign-zero',
    });
    expect(fortlift(root, 'verify', '--fflags', '@more.rsp').stdout).toContain('9 bytes of stdout');
    const { stdout } = fortlift(root, 'diff', '--emit-build', 'make', '--fflags', '@more.rsp -convert big_endian');
    expect(stdout).toContain('+REQUIRED = -fopenmp -fno-sign-zero -fconvert=big-endian');
    expect(fortlift(root, 'diff', '--fflags', '@less.rsp').stderr).toContain('less.rsp: no such response file');
  });

  test('settings that match nothing are reported', () => {
    const root = makeTree({
      ...legacy,
      'fortlift.toml':
        'keep-symbols = ["state", "twice_", "gone"]\nexclude = ["old/"]\n[[override]]\nfiles = ["*.for"]\n',
      'compile_commands.json': '[{"directory":"/moved","file":"main.f","command":"gfortran -c main.f"}]',
    });
    const { stdout, stderr } = fortlift(root, 'diff');
    expect(stderr.match(/^warning: .*/gm)).toEqual([
      expect.stringContaining('no entry of compile_commands.json is for a Fortran file of the project'),
      'warning: the pattern "old/" of exclude matches no file',
      'warning: the pattern "*.for" of an [[override]] matches no file',
      'warning: keep-symbols lists gone, which is no procedure or COMMON block of the project',
    ]);
    expect(stdout).toMatch(/\+subroutine twice[^]*\+ *common \/state\//);
  });

  test.each([
    ['files = ["*.f"] # old', {}, 'files = ["*.f90"] # old'],
    ["files = [\n  'p.f', # one\n  'lib/',\n]", { 'lib/x.inc': '' }, 'files = [\n  "p.f90", # one\n  \'lib/\',\n]'],
    ['files = ["*.f"]', { 'new.f90': 'end\n' }, 'files = ["/p.f90"]'],
    ['files = ["*.f90"]', { 'new.f90': 'end\n' }, 'files = ["*.f90", "!/p.f90"]'],
    [
      'files = ["."]\nform = "fixed"',
      {},
      'files = ["."]\nform = "fixed"\n\n[[override]]\nfiles = ["/p.f90"]\nform = "free"',
    ],
  ])('an override follows the renames: %j', (before, more, after) => {
    const root = makeTree({ 'p.f': third, ...more, 'fortlift.toml': `[[override]]\n${before}\n` });
    fortlift(root, 'apply', '--only', 'free-form');
    expect(text(root, 'fortlift.toml')).toBe(`[[override]]\n${after}\n`);
  });
});
