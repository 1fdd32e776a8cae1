import { fixedForm, fortlift, git, makeRepository, makeTree } from '../test/fortlift';
import { converted, shell, sources } from '../test/own-build';

jest.setTimeout(240_000);

const objects = 'prog: main.o step.o twice.o\n\tgfortran -o prog main.o step.o twice.o\n';
const allFree = ['main.f90', 'state_common.f90', 'step.f90', 'twice.f90'];
const allFixed = ['main.f', 'step.f', 'twice.f'];

describe('where the build cannot be edited', () => {
  test('an excluded Makefile keeps the names, and gets no module that it would not order', () => {
    const { fortran, sh, report, read } = converted({ ...sources, Makefile: objects }, '--exclude', 'Makefile');
    expect([fortran, read('Makefile'), sh('make -s FC=gfortran; ./prog')]).toEqual([allFixed, objects, '42\n']);
    expect(report).toContain('stays in fixed form, because Makefile builds it, and is not among the files that may');
    expect(report).toContain('COMMON /state/ stays, because Makefile');
    expect(report).toContain('twice stays external, because Makefile');
    expect(read('step.f')).toMatch(/implicit none/i);
  });

  test('an omitted one sets no limit', () => {
    expect(converted({ ...sources, Makefile: objects }, '--omit', 'Makefile').fortran).toEqual(allFree);
  });

  test('a recorded build gets its modules in the order in which it compiles', () => {
    const build = 'import os\nos.system("gfortran -o prog " + " ".join(n + ".f" for n in ["twice", "step", "main"]))\n';
    const root = makeTree({ ...sources, 'make.py': build });
    expect(fortlift(root, 'init', '--build', 'python3 make.py').status).toBe(0);
    const { fortran, sh, read } = converted(root);
    expect([fortran, sh('python3 make.py; ./prog')]).toEqual([allFixed, '42\n']);
    expect(read('step.f')).toMatch(/^ +module state_common[^]*module step_mod[^]*use twice_mod/i);
    expect(sh('cat *.f')).not.toMatch(/^ +common/im);
  });

  test('a rule that preprocesses to fixed form keeps the names, and a source takes the module in', () => {
    const capital = Object.fromEntries(Object.entries(sources).map(([name, text]) => [name.replace('.f', '.F'), text]));
    const Makefile = `.SUFFIXES:\n.SUFFIXES: .F .f .o\n${objects}.F.o:\n\tcpp -P -traditional $< > $*.f\n\tgfortran -c $*.f\nclean:\n\trm -f *.o *.f prog\n`;
    const { fortran, sh, report } = converted({ ...capital, Makefile });
    expect([fortran, sh('make -s; ./prog')]).toEqual([['main.F', 'step.F', 'twice.F'], '42\n']);
    expect(report).toContain('because Makefile compiles it by way of a .f file');
    expect(report).toContain('fixed-form files 3 -> 3');
    expect(sh('cat *.F')).not.toMatch(/^ +common/im);
  });

  test('a build above the folder given is left working', () => {
    const inner = Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}`, text]));
    const root = makeTree({ ...inner, Makefile: 'prog:\n\tgfortran -o prog src/*.f\n' });
    expect(converted(`${root}/src`).report).toContain('../Makefile builds it from outside the folders given');
    expect(shell(root, 'make -s; ./prog')).toBe('42\n');
  });

  test('a header that the build copies, and a source that it generates, stay as they are', () => {
    const tree = {
      'lib/main.f': fixedForm('PROGRAM TOP', "INCLUDE 'layer.h'", 'CALL HELLO', "PRINT '(I1)', NPROC", 'END'),
      'lib/serial.h': fixedForm('PARAMETER (NPROC = 1)'),
      'lib/stub.f': fixedForm('SUBROUTINE HELLO', "INCLUDE 'serial.h'", "PRINT '(I1)', NPROC", 'END'),
      'made.f': fixedForm('SUBROUTINE MADE', 'END'),
      Makefile: `S = lib\nprog: stub.o main.o made.f\n\tgfortran -o prog $^\nstub.o: $S/stub.f\n\tgfortran -c $S/stub.f
main.o: $S/main.f\n\tcp $S/serial.h $S/layer.h\n\tgfortran -c $S/main.f\nmade.f:\n\t./generate > $@\n`,
    };
    const { sh, read } = converted(tree);
    expect([read('lib/serial.h'), read('made.f')]).toEqual([tree['lib/serial.h'], tree['made.f']]);
    expect(sh('make -s; ./prog')).toBe('1\n1\n');
  });

  test('an include stays where its module has no place', () => {
    const tree = {
      'size.inc': fixedForm('PARAMETER (N = 21)'),
      'main.f': fixedForm("INCLUDE 'size.inc'", 'CALL SHOW(N)', 'END'),
      'show.f': fixedForm('SUBROUTINE SHOW(M)', "INCLUDE 'size.inc'", "PRINT '(I2)', M + N", 'END'),
      'build.sh': 'gfortran -o prog "$@"\n# For instance: main.f show.f\necho *.f\n',
    };
    const { sh, report } = converted(tree);
    expect(sh('sh build.sh main.f show.f >&2; ./prog')).toBe('42\n');
    expect(report).toContain('size.inc does not become a module, because build.sh may build it');
  });

  test('the hook asks for nothing that apply would not do', () => {
    const root = makeRepository({ ...sources, Makefile: objects, 'fortlift.toml': 'exclude = ["Makefile"]\n' });
    converted(root);
    git(root, ['add', '-A']);
    expect(fortlift(root, 'check', '--staged')).toMatchObject({ status: 0, stdout: '' });
  });
});

describe('the sources are never lost', () => {
  test('to a pattern in make clean that stands for nothing', () => {
    const Makefile = `${objects}.f.o:\n\tgfortran -c $<\nclean:\n\trm -f *.o *.f90 prog\n`;
    const { sh } = converted({ ...sources, Makefile });
    expect(sh('make -s; ./prog; make -s clean; echo *.f*')).toBe(`42\n${allFree.join(' ')}\n`);
  });

  test('to one that the build needs', () => {
    const Makefile = `${objects}listing:\n\techo end > scratch.f90\nclean:\n\trm -f *.o *.f90 prog\n`;
    const { sh, report } = converted({ ...sources, Makefile });
    expect(sh('make -s FC=gfortran; ./prog; make -s clean; echo *.f*')).toBe(`42\n${allFixed.join(' ')}\n`);
    expect(report).toContain('because Makefile removes *.f90');
  });

  test('to a script that cleans', () => {
    expect(converted({ ...sources, 'clean.sh': 'rm -f state*\n' }).sh('sh clean.sh; echo *.f*')).toBe(
      'main.f90 step.f90 twice.f90\n',
    );
  });

  test('to a pattern of git', () => {
    const root = makeRepository({ ...sources, '.gitignore': '*.f90\n' });
    converted(root);
    git(root, ['add', '-A']);
    expect(git(root, ['ls-files', '*.f*'])).toBe(`${allFree.join('\n')}\n`);
  });
});

test('a recorded command that names the sources follows them', () => {
  const root = makeTree(sources);
  expect(fortlift(root, 'init', '--build', 'gfortran -o prog *.f').status).toBe(0);
  const { report, read } = converted(root);
  const command = 'gfortran -o prog state_common.f90 twice.f90 step.f90 main.f90';
  expect(report).toContain(`From now on, build with: ${command}`);
  expect(read('fortlift-build.json')).toContain(command);
});

test('a draft that does not parse is no error, unless the build names it', () => {
  const root = makeTree({
    ...sources,
    'draft.f': fixedForm('COMMON /STATE/ N,,'),
    Makefile: `FC = gfortran\n${objects}`,
  });
  expect(fortlift(root, 'init').status).toBe(0);
  const { report, fortran, sh } = converted(root);
  expect(fortran).toEqual(['draft.f', ...allFree]);
  expect(report).toContain('because it does not parse, and the recorded build does not compile it');
  sh("echo 'other: draft.o' >> Makefile");
  expect(fortlift(root, 'check').status).toBe(2);
});

test('a build folder holds no sources', () => {
  const built = { 'out/CMakeCache.txt': '', 'out/copy.f': sources['step.f'], 'CMakeFiles/id.F': sources['main.f'] };
  expect(converted({ ...sources, ...built }).fortran).toEqual([
    'CMakeFiles/id.F',
    'main.f90',
    'out/copy.f',
    ...allFree.slice(1),
  ]);
});

test('a variable of make may choose between versions of a source', () => {
  const version = (name) => fixedForm('SUBROUTINE TWICE(N)', `INCLUDE '${name}.h'`, 'N = K*N', 'END');
  const { sh, fortran } = converted({
    ...sources,
    'twice.f': version('two'),
    'twice_big.f': version('three'),
    'two.h': fixedForm('PARAMETER (K = 2)'),
    'three.h': fixedForm('PARAMETER (K = 3)'),
    Makefile: `FC = gfortran\nOBJ = main.o step.o twice$(SIZE).o\nprog: $(OBJ)\n\tgfortran -o prog $(OBJ)\n`,
  });
  expect(fortran).toContain('three_inc.f90');
  expect(sh('make -s; ./prog; rm prog *.o *.mod; make -s SIZE=_big; ./prog')).toBe('42\n62\n');
});

test('a source that a CMake function hands to f2py keeps its COMMON block', () => {
  const lists = 'project(p Fortran)\nf2py_target(m ${CMAKE_CURRENT_SOURCE_DIR}/step.f)\n';
  const { report } = converted({ 'step.f': sources['step.f'], 'CMakeLists.txt': lists });
  expect(report).toContain('COMMON /state/ stays, because CMakeLists.txt has f2py read step.f');
});
