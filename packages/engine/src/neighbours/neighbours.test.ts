import { BuildScript } from './build-script';
import { generatedBy, installedBy } from './built-headers';
import { namesInSignatures, sourcesReadByF2py } from './f2py';
import { codeOfC, manglingMacros, mentionsInC, mentionsInCMake, mentionsInScript } from './symbols';
import { namesInFortran } from './unread-fortran';

const names = (mentions: { name: string }[]) => mentions.map(({ name }) => name);

function among(wordsBy: typeof generatedBy, file: string, text: string) {
  const script = new BuildScript(file, text);
  return ['inc/a.h', 'inc/b.h'].filter((header) => wordsBy(script).some((word) => script.names(word, header)));
}

test.each([
  ['sys/make.common', 'x.o: b.h\na.h: make.def\n\t./setparams\n'],
  ['Makefile', 'H = a.h\nall: b.h\n\tsed s/N/4/ b.h > $(H)\n\techo 1 > a.h\n'],
  ['Makefile', 'H = inc/a.h\n$(H): b.h\n\tcp $< $@\n'],
  ['Makefile', 'all:\n\tcp b.h a.h\n'],
  ['Makefile', 'clean:\n\t- rm -f *.o a.h\n'],
  ['build.sh', 'ln -sf b.h inc/a.h && make\n'],
  ['CMakeLists.txt', 'configure_file(b.h\n  ${CMAKE_SOURCE_DIR}/inc/a.h)\n'],
  ['CMakeLists.txt', 'add_custom_command(OUTPUT a.h COMMAND gen DEPENDS b.h)\n'],
  ['meson.build', "configure_file(input: 'b.h', output: 'a.h', configuration: c)\n"],
  ['configure.ac', 'AC_CONFIG_FILES([Makefile\n inc/a.h])\n'],
])('%s generates a header: %j', (file, text) => expect(among(generatedBy, file, text)).toEqual(['inc/a.h']));

test.each([
  ['CMakeLists.txt', 'set(H inc/a.h)\nadd_library(x x.f inc/b.h)\ninstall(FILES ${H}\n DESTINATION include)\n', 1],
  ['CMakeLists.txt', 'set_target_properties(x PROPERTIES PUBLIC_HEADER inc/a.h)\n', 1],
  ['CMakeLists.txt', 'install(DIRECTORY inc/ DESTINATION include)\n', 2],
  ['meson.build', "install_headers('inc/a.h')\n", 1],
  ['inc/Makefile.am', 'pkginclude_HEADERS = a.h\nnoinst_HEADERS = b.h\n', 1],
  ['Makefile', 'H = inc/a.h\nx.o: inc/b.h\ninstall: lib\n\t$(INSTALL) $(H) $(PREFIX)/include\n', 1],
  ['Makefile', 'install:\n\tcp inc/*.h $(PREFIX)\n', 2],
  ['Makefile', 'x.o: inc/a.h\ninstall: x\n\tcp x $(PREFIX)/bin\n', 0],
])('%s installs headers: %j', (file, text, count) =>
  expect(among(installedBy, file, text)).toEqual(['inc/a.h', 'inc/b.h'].slice(0, count)),
);

test.each([
  ['Makefile.am', 'pkginclude_HEADERS = a.h\nif C\npkginclude_HEADERS += c.h\nendif\n', 1],
  ['Makefile.am', 'H = $(srcdir)/a.h\ninclude_HEADERS = $(H)\n', 1],
  ['CMakeLists.txt', 'set(H ${PROJECT_SOURCE_DIR}/a.h)\ninstall(FILES ${H} DESTINATION ${P}/${N})\n', 1],
  ['lib/CMakeLists.txt', 'install(FILES ../a.h DESTINATION include)\n', 1],
  ['meson.build', "h = files('a.h')\ninstall_headers(h)\n", 1],
  ['Makefile', 'install:\n\tcp a.h $(DESTDIR)$(PREFIX)/include\n', 1],
  ['Makefile', 'install:\n\tcd src && cp a.h $(PREFIX)\n', 2],
  ['Makefile', 'H = a.h\ninstall:\n\tcp $(addprefix src/,$(H)) $(PREFIX)\n', 2],
  ['Makefile', 'VPATH = src\ninstall: a.h\n\tcp $^ $(PREFIX)\n', 2],
  ['CMakeLists.txt', 'foreach(h a.h)\ninstall(FILES src/${h} DESTINATION include)\nendforeach()\n', 2],
  ['CMakeLists.txt', 'install(FILES ${D}/a.h DESTINATION include)\n', 2],
])('%s tells an installed header from its namesake where it can: %j', (file, text, count) => {
  const script = new BuildScript(file, text);
  const headers = ['a.h', 'src/a.h'];
  const words = installedBy(script, (path) => headers.includes(path));
  expect(headers.filter((header) => words.some((word) => script.names(word, header)))).toEqual(headers.slice(0, count));
});

describe('f2py', () => {
  const sources = ['a.f', 'b.f', 'lib/c.f'];
  const read = (file: string, text: string, signatures: string[] = []) => [
    ...sourcesReadByF2py(sources, [], signatures, [new BuildScript(file, text)]).keys(),
  ];

  test.each([
    ['Makefile', 'F2PY = f2py3\nS = a.f\nprog: b.f\n\tgfortran b.f\nm.so: $(S)\n\t$(F2PY) -c -m m $^\n', ['a.f']],
    ['build.sh', 'python -m numpy.f2py -c lib/*.f -m m\n', ['lib/c.f']],
    ['setup.py', "from numpy.distutils.core import Extension\ns = ['b.f']\ne = Extension('m',\n sources=s)\n", ['b.f']],
    ['meson.build', "custom_target('m', input: ['a.f'],\n command: [py, '-m', 'numpy.f2py', '@INPUT@'])\n", ['a.f']],
    ['setup.py', "import numpy.distutils\nfor f in ['b.f']: s.append(f)\nExtension('m', s)\n", ['b.f']],
    ['lib/build.sh', 'f2py -c -m m "$@"\n', ['lib/c.f']],
    ['Makefile', '# f2py -c -m m a.f\nall:\n\tgfortran a.f\n', []],
  ])('reads what %s hands it: %j', (file, text, expected) => expect(read(file, text)).toEqual(expected));

  test('reads no source where it is given signatures, unless it writes them', () => {
    expect(read('Makefile', 'm:\n\tf2py -c m.pyf a.f\n', ['m.pyf'])).toEqual([]);
    expect(read('Makefile', 'm:\n\tf2py -h m.pyf a.f\n\tf2py -c m.pyf a.f b.f\n', ['m.pyf'])).toEqual(['a.f']);
  });

  test('may read all that stands beside a source with directives, where nothing says otherwise', () => {
    expect([...sourcesReadByF2py(sources, ['a.f'], [], []).keys()]).toEqual(['a.f', 'b.f']);
    expect([...sourcesReadByF2py(sources, ['a.f'], ['m.pyf'], []).keys()]).toEqual(['a.f']);
  });

  test('links to what a signature file names', () => {
    const text =
      'subroutine Go(x) ! function old\n fortranname run\n common /a/ x, &\n /B/ y\n common z\n entry more\nend subroutine\n';
    expect(namesInSignatures(text)).toEqual({ procedures: ['go', 'run', 'more'], commons: ['a', 'b', ''] });
  });
});

test.each([
  'void step_(void);',
  'dlsym(handle, "step_");',
  'F77_CALL(step)(&n);',
  '#define step MY_GLOBAL(step, STEP)',
  '#define US(x) x##_\n#define F(x) US(x)\nF(step)(&n);',
  '#define F(x) x/**/_\nF(step)(&n);',
  '#define F(x) CAT(x, _)\nF(step)(&n);',
])('C names a symbol: %j', (text) => {
  const code = codeOfC(`${text}\n/* other_ */ puts("the other_ one"); other(n);`);
  const found = names(mentionsInC(code, manglingMacros([code]), false));
  expect([found.includes('step'), found.includes('other')]).toEqual([true, false]);
});

test('CMake names the symbols of its mangling header', () => {
  expect(names(mentionsInCMake('FortranCInterface_HEADER(fc.h SYMBOL_NAMESPACE "F_"\n SYMBOLS a B)'))).toEqual([
    'a',
    'b',
  ]);
});

test.each([
  ['a.R', '.Fortran("STEP", n = 1L)'],
  ['a.R', '.Fortran(.QP_step, n)'],
  ['a.R', 'f <- if (x) "step" else "go"\n.Fortran(f, n)'],
  ['a.py', 'lib.step_(byref(n))'],
  ['a.py', 'for n in ["step"]: getattr(lib, n + "_")'],
  ['a.pyx', 'cdef extern:\n    void go "step_"(int *n)'],
  ['a.jl', 'ccall((:step_, lib), Cvoid, (Ref{Int32},), n)'],
])('%s names a symbol: %j', (file, text) => {
  const found = names(mentionsInScript(file, `${text}\n# other_\nother(n)\n`, false));
  expect([found.includes('step'), found.includes('other')]).toEqual([true, false]);
});

test('Fortran that is not parsed still shows its blocks, includes and names', () => {
  const found = namesInFortran(
    'C call old\n#include "A.h"\n      COMMON /A/ X,\n     & /B/ Y\n      CALL GO_@T@\ncall run\n',
  );
  expect(found).toMatchObject({ commons: ['a', 'b'], includes: ['A.h'] });
  expect(['run', 'old'].map((word) => found.words.includes(word))).toEqual([true, false]);
});
