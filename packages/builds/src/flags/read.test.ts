import { languageOf } from '@fortlift/engine';
import { readBuildFiles } from './read';

function read(files: Record<string, string>, ...sources: string[]) {
  const paths = [...Object.keys(files), ...(sources.length > 0 ? sources : ['a.f'])].sort();
  const fortran = paths.filter((path) => languageOf(path) === 'fortran');
  return readBuildFiles({ root: '/p', paths, sources: fortran, read: (path) => files[path] });
}

/** Each way to build each source. A stray is marked with `?`. */
function ways(files: Record<string, string>, ...sources: string[]) {
  const entries = [...read(files, ...sources).compilations].map(([source, all]) => [
    source,
    [...new Set(all.map(({ words, isStray }) => (isStray ? '?' : '') + words.join(' ')))],
  ]);
  return Object.fromEntries(entries);
}

describe('Make', () => {
  const link = 'p: a.o\n\t$(FC) -o p a.o\n';
  test.each([
    ['a built-in rule', `FFLAGS = -r8 # -i8\n${link}`, ['-r8']],
    ['a suffix rule', `OPT = -r8\n${link}.f.o:\n\t@$(F77) $(OPT) -c $*.f\n`, ['-r8']],
    ['flags in the compiler', `FC = ifort -r8\np: a.f; $(FC) $^ -o $@\n`, ['-r8']],
    ['a variable that a later line replaces', `FFLAGS = -O1\nFFLAGS = -O2\nFFLAGS += -r8\n${link}`, ['-O2 -r8']],
    ['a switch', `ifdef DOUBLE\nFFLAGS = -r8\nendif\n${link}`, ['', '-r8']],
    ['a switch that is on', `D = 1\nifeq ($(D),1)\nFFLAGS = -r8\nendif\n${link}`, ['-r8', '']],
    [
      'a branch for each compiler',
      `FC = gfortran\nifeq ($(FC),gfortran)\nFFLAGS = -fbackslash\nelse ifeq ($(FC),ifort)\nFFLAGS = -save\nendif\n${link}`,
      ['-fbackslash', '-save'],
    ],
    ['a branch that stops', `ifndef A\n$(error set A)\nendif\nFFLAGS = -r8\n${link}`, ['-r8']],
    ['a variable of one target', `${link}p: FFLAGS += -r8\n`, ['-r8']],
    ['two pattern rules', 'p: s/a.o d/a.o\ns/%.o: %.f\n\t$(FC) -c $<\nd/%.o: %.f\n\t$(FC) -r8 -c $<\n', ['', '-r8']],
    ['a static pattern rule', 'O = $(patsubst %.f,%.o,$(wildcard *.f))\n$(O): %.o: %.f\n\t$(FC) -i8 -c $<\n', ['-i8']],
    ['a list out of sight', 'p: $(shell ./list)\n%.o: %.f\n\t$(FC) -r8 -c $<\n', ['-r8']],
    ['a loop in a recipe', 'p:\n\tfor f in *.f; do gfortran -r8 -c $$f; done\n', ['-r8']],
    ['an evaluated rule', 'define R\n$(1).o: $(1).f\n\t$$(FC) -r8 -c $$<\nendef\n$(eval $(call R,a))\n', ['-r8']],
    ['a variable that refers to itself', `FFLAGS = $(FFLAGS) -r8\n${link}`, [expect.stringContaining('-r8')]],
    ['a variable that nothing uses', `DBL = -r8\n${link}`, ['', '?-r8']],
  ])('%s', (_, Makefile, expected) => expect(ways({ Makefile })).toEqual({ 'a.f': expected }));

  test('a file with a rule of its own, an include, a search path and a response file', () => {
    const files = {
      'make.inc': 'FFLAGS = @more -I../inc\n',
      'bin/more': '-r8',
      'bin/Makefile': 'include ../make.inc\nVPATH = ../src\np: a.o b.o\nb.o: b.f\n\t$(FC) -O0 -c $<\n',
    };
    expect(ways(files, 'src/a.f', 'src/b.f')).toEqual({ 'src/a.f': ['-r8 -Iinc'], 'src/b.f': ['-O0'] });
  });

  test('variables reach a Makefile below', () => {
    const files = {
      Makefile: 'export FFLAGS = -r8\nall:\n\t$(MAKE) -C a\n\tcd b && $(MAKE) FFLAGS=-i8\n',
      'a/Makefile': 'p: a.o\n',
      'b/Makefile': 'FFLAGS = -O2\np: b.o\n',
    };
    expect(ways(files, 'a/a.f', 'b/b.f')).toEqual({ 'a/a.f': ['-r8'], 'b/b.f': ['-i8'] });
  });

  test('each configuration has its links, and each compile its files', () => {
    const Makefile = 'O = a.o\nifdef SERIAL\nO += stub.o\nendif\nFFLAGS = -r8\np: $(O)\n\t$(FC) -o p $(O)\n';
    const { links, compilations } = read({ Makefile }, 'a.f', 'stub.f');
    expect(links.map(({ sources }) => sources)).toEqual([['a.f'], ['a.f', 'stub.f']]);
    expect(compilations.get('a.f')[0].from).toEqual(['Makefile']);
  });
});

describe('CMake', () => {
  const program = 'add_executable(p a.f)\n';
  test.each([
    [
      'flags that are set after the target',
      `${program}set(CMAKE_Fortran_FLAGS "\${CMAKE_Fortran_FLAGS} -r8")`,
      ['-r8'],
    ],
    ['an option', `option(WIDE "" OFF)\nif(WIDE)\nadd_compile_options(-r8)\nendif()\n${program}`, ['', '-r8']],
    [
      'a branch for each compiler',
      `if(CMAKE_Fortran_COMPILER_ID MATCHES "Intel")\nset(F -r8)\nelseif(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)\nset(F -fdefault-real-8)\nendif()\n${program}target_compile_options(p PRIVATE \${F})`,
      ['-fdefault-real-8', '-r8'],
    ],
    [
      'generator expressions',
      `${program}target_compile_options(p PRIVATE $<$<COMPILE_LANGUAGE:C>:-O3> $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-r8;-i8>)`,
      ['-r8 -i8'],
    ],
    [
      'a linked target',
      `add_library(f INTERFACE)\ntarget_compile_options(f INTERFACE -r8)\n${program}target_link_libraries(p f)`,
      ['-r8'],
    ],
    [
      'a property of a file',
      `${program}set_source_files_properties(a.f PROPERTIES COMPILE_FLAGS "-r8 -g" Fortran_FORMAT FREE)`,
      ['-r8 -g -ffree-form'],
    ],
    [
      'two targets',
      `file(GLOB S *.f)\n${program}add_library(d \${S})\nset_property(TARGET d PROPERTY COMPILE_OPTIONS -r8)`,
      ['', '-r8'],
    ],
    ['macros and folders', `${program}add_definitions(-DA)\ninclude_directories(inc)`, ['-DA -Iinc']],
  ])('%s', (_, text, expected) => expect(ways({ 'CMakeLists.txt': text })).toEqual({ 'a.f': expected }));
});

test.each([
  [
    'Meson',
    {
      'meson.build': `project('p', 'fortran')\nfc = meson.get_compiler('fortran')\nif fc.get_id() == 'gcc'\n add_project_arguments('-fbackslash', language: 'fortran')\nendif\nadd_project_arguments('-O9', language: 'c')\nsubdir('src')\nexecutable('p', s,\n fortran_args: ['-r8'])`,
      'src/meson.build': "s = files('a.f')",
    },
    ['-fbackslash -r8'],
  ],
  [
    'Automake',
    {
      'configure.ac': 'FFLAGS="$FFLAGS -r8"\nAS_IF([test $wide = yes], [MORE=-i8])\n',
      'src/Makefile.am': 'AM_FFLAGS = @MORE@\nAM_FCFLAGS = -O9\np_SOURCES = a.f\n',
    },
    ['-r8', '-i8 -r8'],
  ],
  ['an R package', { 'src/Makevars': 'PKG_FFLAGS = -r8 $(SHLIB_OPENMP_FFLAGS)\n' }, ['-r8 -fopenmp']],
  ['fpm', { 'fpm.toml': '[preprocess.cpp]\nmacros = ["A=2"]\n' }, ['-Iinclude -cpp -DA=2']],
  [
    'setup.py',
    { 'setup.py': "wide = ['-r8']\nExtension('m', sources=['src/a.f'],\n extra_f77_compile_args=wide + ['-g'])" },
    ['-r8 -g'],
  ],
  ['sh', { 'build.sh': 'F="-r8 -g"\nF="$F -i8"\ncd src\n${FC:-gfortran} $F *.f -o p >log 2>&1' }, ['-r8 -g -i8']],
  [
    'sh with branches',
    {
      'build.sh':
        'case $FC in\n *ifort*) F=-r8;;\n *gfortran*) F=-i8\n ;;\n *) exit;;\nesac\nif [ "$1" = s ]; then F="$F -save"; fi\n$FC $F src/a.f',
    },
    ['-i8', '-r8', '-i8 -save'],
  ],
  ['csh', { compile: '#!/bin/csh\nset F = ( -r8 -g )\nforeach f (src/*.f)\n f77 $F -c $f\nend\n' }, ['-r8 -g']],
  ['a batch file', { 'build.bat': 'set F=/real-size:64\r\nifort %F% src\\a.f\r\n' }, ['-real-size:64']],
  [
    'a build that is not followed',
    { SConstruct: "env = Environment(FORTRANFLAGS=['-O2', '-fdefault-real-8'])" },
    ['?-fdefault-real-8'],
  ],
])('%s', (_, files, expected) => expect(ways(files, 'src/a.f')).toEqual({ 'src/a.f': expected }));
