import { writeFileSync } from 'node:fs';
import { fixedForm, fortlift, makeTree } from '../test/fortlift';
import { converted, shell, sources } from '../test/own-build';

jest.setTimeout(300_000);

const allFree = ['main.f90', 'state_common.f90', 'step.f90', 'twice.f90'];
const inFolders = {
  'app/main.f': sources['main.f'],
  'upper/step.f': sources['step.f'],
  'lower/twice.f': sources['twice.f'],
};

describe('a shell script', () => {
  test.each([
    ['one command', 'gfortran -o prog main.f step.f \\\n  twice.f\n'],
    ['a wildcard', 'FC=${FC:-gfortran}\n$FC -c *.f\n$FC -o prog *.o\n'],
    [
      'a command for each file',
      'gfortran -c main.f\n# The rest.\ngfortran -c step.f\ngfortran -c twice.f\ngfortran -o prog main.o step.o twice.o\n',
    ],
    [
      'a loop over names',
      'for f in main step twice; do\n  gfortran -ffixed-form -c $f.f -o $f.o\ndone\ngfortran -o prog *.o\n',
    ],
    ['a loop over a wildcard', 'for f in *.f\ndo gfortran -c "$f" -o "${f%.f}.o"; done\ngfortran -o prog *.o\n'],
    ['sources joined into one', 'cat step.f twice.f > all.f\ngfortran -o prog all.f main.f\n'],
    ['a list in a variable', 'SRC="main.f step.f twice.f"\ngfortran -o prog $SRC\n'],
    ['an array', 'src=("main.f" "step.f" "twice.f")\ngfortran -o prog "${src[@]}"\n'],
  ])('with %s', (_, script) => {
    const { fortran, sh } = converted({ ...sources, build: `#!/bin/bash\n${script}` });
    expect([fortran, sh('bash -e build; ./prog')]).toEqual([allFree, '42\n']);
  });

  test('that builds folder by folder keeps its calls across them', () => {
    const script =
      'cd upper\ngfortran -c step.f\ncd ../lower\ngfortran -c twice.f\ncd ..\ngfortran -o prog app/main.f upper/step.o lower/twice.o\n';
    const { sh, report } = converted({ ...inFolders, 'build.sh': script });
    expect(sh('sh -e build.sh; ./prog')).toBe('42\n');
    expect(report).toContain('build.sh would compile upper/step.f without the modules of lower/twice.f');
  });
});

test('setup.py lists its sources in order, with the flags of fixed form', () => {
  const setup = `Extension(\n    'm',\n    sources=['main.f', 'step.f', 'twice.f'],\n    extra_f77_compile_args=['-w'],\n)\n`;
  expect(converted({ ...sources, 'setup.py': setup }).read('setup.py')).toBe(`Extension(
    'm',
    sources=['state_common.f90', 'twice.f90', 'step.f90', 'main.f90'],
    extra_f77_compile_args=['-w'],
    extra_f90_compile_args=['-w'],
)
`);
});

test("setup.py keeps a variable that is named like NumPy's setting", () => {
  const setup = `extra_f77_compile_args = ['-w']\nExtension('m', ['main.f', 'step.f', 'twice.f'], extra_f77_compile_args=extra_f77_compile_args)\n`;
  expect(converted({ ...sources, 'setup.py': setup }).read('setup.py')).toMatch(
    /^extra_f77_compile_args = \['-w'\]\nExtension.*extra_f90_compile_args=extra_f77_compile_args/s,
  );
});

test('the project file of an IDE follows the names, and needs no new one', () => {
  const files = (suffix) =>
    ['main', 'step', 'twice'].map((name) => `<File RelativePath=".\\${name}.${suffix}"/>\n`).join('');
  const { read, fortran } = converted({ ...sources, 'p.vfproj': files('f') });
  expect([read('p.vfproj'), fortran]).toEqual([files('f90'), ['main.f90', 'step.f90', 'twice.f90']]);
  expect(read('step.f90')).toMatch(/^module state_common/);
});

describe('a Makefile', () => {
  const link = 'prog: $(OBJ)\n\tgfortran -o prog $(OBJ)\n';

  test('with a list in each branch, and a name computed from the target', () => {
    const Makefile = `OBJ = main.o step.o twice.o\nifdef TWO\nOBJ = two.o step.o twice.o\nendif\n${link}%.o: %.f\n\tgfortran -c $(@F:.o=.f)\n`;
    const { sh } = converted({ ...sources, 'two.f': sources['main.f'].replace('20', '10'), Makefile });
    expect(sh('make -s; ./prog; rm prog *.o *.mod; make -s TWO=1; ./prog')).toBe('42\n22\n');
  });

  test('keeps no rule that has lost its only prerequisite', () => {
    const main = fixedForm("INCLUDE 'size.inc'", "PRINT '(I2)', N", 'END');
    const tree = { 'main.f': main, 'size.inc': fixedForm('PARAMETER (N = 42)') };
    const { sh, read } = converted({ ...tree, Makefile: `FC = gfortran\nOBJ = main.o\n${link}main.o: size.inc\n` });
    expect(read('Makefile')).not.toMatch(/^main\.o: *$/m);
    expect(sh('make -s; ./prog')).toBe('42\n');
  });

  test('has the modules of a later folder made first', () => {
    const library = (name) => `FC = gfortran\nlib.a: ${name}.o\n\tar rcs $@ $^\n`;
    const { sh, fortran } = converted({
      ...inFolders,
      Makefile: 'all:\n\t$(MAKE) -C upper\n\t$(MAKE) -C lower\n\t$(MAKE) -C app\n',
      'upper/Makefile': library('step'),
      'lower/Makefile': library('twice'),
      'app/Makefile': 'FC = gfortran\nprog: main.o\n\t$(FC) -o $@ main.o ../upper/lib.a ../lower/lib.a\n',
    });
    expect([fortran.length, sh('make -s; app/prog; grep -c "use twice_mod" upper/step.f90')]).toEqual([4, '42\n1\n']);
  });

  test('includes a long list of dependencies, which a later run renews', () => {
    const names = Array.from({ length: 35 }, (_, n) => `s${n}`);
    const chain = names.map((name, n) => [
      `${name}.f`,
      fixedForm(`SUBROUTINE ${name}`, n ? `CALL S${n - 1}` : '', 'END'),
    ]);
    const Makefile = 'lib.a: $(patsubst %.f,%.o,$(wildcard *.f))\n\tar rcs $@ $^\n%.o: %.f\n\tgfortran -c $<\n';
    const { root, read, sh } = converted({ ...Object.fromEntries(chain), Makefile });
    expect(read('Makefile')).toMatch(/\n# Module dependencies.*\ninclude modules.mk\n$/);
    expect(sh('make -n s2.o')).toBe('gfortran -c s0.f90\ngfortran -c s1.f90\ngfortran -c s2.f90\n');
    writeFileSync(`${root}/top.f90`, 'module top\n  use s3_mod, only: s3\n  implicit none\nend module top\n');
    expect(converted(root).read('modules.mk')).toContain('\ntop.o: s3.o\n');
  });
});

test('CMake links libraries that only the program joined', () => {
  const { sh } = converted({
    ...inFolders,
    'CMakeLists.txt':
      'cmake_minimum_required(VERSION 3.14)\nproject(p Fortran)\nadd_subdirectory(upper)\nadd_subdirectory(lower)\nadd_executable(prog app/main.f)\ntarget_link_libraries(prog upper lower)\n',
    'upper/CMakeLists.txt': 'add_library(upper STATIC step.f)\n',
    'lower/CMakeLists.txt': 'add_library(lower STATIC twice.f)\n',
  });
  expect(sh('cmake -B b -G Ninja >&2; ninja -C b -j1 >&2; b/prog; grep -c "use twice_mod" upper/step.f90')).toBe(
    '42\n1\n',
  );
});

describe('Automake', () => {
  const configure = (files) =>
    `AC_INIT([p],[1])\nAM_INIT_AUTOMAKE([foreign -Wall -Werror])\nAC_PROG_F77\nAM_PROG_AR\nAC_PROG_RANLIB\nAC_CONFIG_FILES([${files}])\nAC_OUTPUT\n`;

  test('gives free form the flags of fixed form, and orders the modules', () => {
    const { sh, fortran } = converted({
      'configure.ac': configure('Makefile lib/Makefile'),
      'Makefile.am': 'SUBDIRS = lib\nbin_PROGRAMS = prog\nprog_SOURCES = main.f\nprog_LDADD = lib/libx.a\n',
      'lib/Makefile.am': 'noinst_LIBRARIES = libx.a\nlibx_a_SOURCES = step.f twice.f\nlibx_a_FFLAGS = -fbackslash\n',
      'main.f': sources['main.f'],
      'lib/step.f': sources['step.f'],
      'lib/twice.f': sources['twice.f'],
    });
    expect(fortran).toEqual(['lib/state_common.f90', 'lib/step.f90', 'lib/twice.f90', 'main.f90']);
    const log = sh('autoreconf -i; mkdir b; cd b; ../configure FFLAGS=-fwrapv >&2; make; ./prog');
    expect(log).toMatch(/-fbackslash -fwrapv -c -o libx_a-twice.o[^]*\n42\n$/);
  });

  test('finds F77 set up by another macro, and objects that preprocessor flags do not rename', () => {
    const implied = 'AC_PROG_FC\nAC_LANG([Fortran 77])\nAC_COMPILE_IFELSE([AC_LANG_PROGRAM])';
    const { sh } = converted({
      ...sources,
      'configure.ac': configure('Makefile').replace('AC_PROG_F77', implied),
      'Makefile.am': 'bin_PROGRAMS = prog\nprog_SOURCES = main.f step.f twice.f\nprog_CPPFLAGS = -DA\n',
    });
    const log = sh('autoreconf -i; ./configure FFLAGS=-fwrapv >&2; make; ./prog');
    expect(log).toMatch(/-fwrapv .*-c -o twice.o[^]*\n42\n$/);
  });

  test('keeps the names where a Makefile.in is shipped', () => {
    const root = makeTree({
      ...sources,
      'configure.ac': configure('Makefile'),
      'Makefile.am': 'bin_PROGRAMS = prog\nprog_SOURCES = main.f step.f twice.f\n',
    });
    shell(root, 'autoreconf -i');
    const { sh, fortran, report } = converted(root);
    expect([fortran, sh('./configure >&2; make AUTOMAKE=false >&2; ./prog')]).toEqual([Object.keys(sources), '42\n']);
    expect(report).toContain('comes with Makefile.in, which only Automake can write anew');
    expect(sh('cat *.f')).not.toMatch(/^ +common/im);
  });
});

test('an R package gets a Makevars that orders its modules', () => {
  const { sh, read } = converted({
    DESCRIPTION:
      'Package: tiny\nVersion: 1.0\nTitle: Tiny\nDescription: A test.\nLicense: MIT\nAuthor: none\nMaintainer: none <none@example.invalid>\n',
    NAMESPACE: 'useDynLib(tiny)\nexport(answer)\n',
    'R/answer.R': 'answer <- function() .Fortran("api", n = 20L, PACKAGE = "tiny")$n\n',
    'src/api.f': fixedForm('SUBROUTINE API(M)', 'COMMON /STATE/ N', 'N = M', 'CALL STEP', 'M = N', 'END'),
    'src/init.c': '#include <R.h>\nextern void F77_NAME(api)(int *);\n',
    'src/step.f': sources['step.f'],
    'src/twice.f': sources['twice.f'],
  });
  expect(read('src/Makevars')).toMatch(/^# Module dependencies.*\nall: \$\(SHLIB\)\napi.o: /);
  const install = 'mkdir lib; R CMD INSTALL --no-docs --no-byte-compile --no-test-load -l lib . >&2';
  expect(sh(`${install}; R_LIBS=lib Rscript -e 'cat(tiny::answer())'`)).toBe('42');
});

describe('a fresh build', () => {
  const odd = {
    'main.f': sources['main.f'],
    "a$(touch RAN)'%;.f": sources['step.f'],
    '-b=`touch RAN`.f': sources['twice.f'],
  };

  test('for make takes every file name as text', () => {
    expect(converted(odd, '--emit-build', 'make').sh('make -s; ./main; ls RAN || true')).toBe('42\n');
  });

  test('for CMake is refused where a name would be run', () => {
    expect(fortlift(makeTree(odd), 'apply', '.', '--emit-build', 'cmake')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cmake would not take'),
    });
  });

  test('for fpm names a main program that has no name', () => {
    const { read } = converted({ 'prog.f': `C     Seven.\n${fixedForm('PRINT *, 7', 'END')}` }, '--emit-build', 'fpm');
    expect(read('prog.f90')).toMatch(/^!\s+Seven.\nprogram main\n/);
  });
});
