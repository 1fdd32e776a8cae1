import { codemods } from '.';
import { convert, fixed } from './shared/testing';
import { outputs } from './test/behaviour';

async function converted(sources: Record<string, string>, options = {}) {
  const result = await convert(codemods, sources, options);
  expect((await convert(codemods, result.files, options)).files).toEqual(result.files);
  return { ...result, messages: result.diagnostics.map(({ message }) => message).join('\n') };
}

describe('a header that is not ours', () => {
  const size = (n: number) => fixed('C Cells.', 'INTEGER NX', `PARAMETER (NX = ${n})`, 'COMMON /CLOCK/ TICKS');
  const uses = ["INCLUDE 'size.h'", 'COMMON /GRID/ U(NX), LAST'];
  const program = {
    'main.f': fixed('PROGRAM P', ...uses, 'CALL FILL', 'PRINT *, SUM(U), LAST, TICKS', 'END'),
    'fill.f': fixed('SUBROUTINE FILL', ...uses, 'U = 1', 'LAST = NX', 'TICKS = 2', 'END'),
    'size.h': size(4),
  };

  test.each([
    ['excluded', {}, { exclude: ['size.h'] }],
    ['ignored by git', { '.gitignore': 'size.h\n' }, {}],
    ['generated', { Makefile: 'size.h: config\n\t./generate\n' }, {}],
    ['made from a template', { 'size.h.in': size(0) }, {}],
    ['installed', { 'CMakeLists.txt': 'install(FILES size.h DESTINATION include)\n' }, {}],
    ['included by a template', { 'more.F.in': fixed("INCLUDE 'size.h'") }, {}],
    ['one of several', { 'large/size.h': size(400) }, {}],
  ])('stays, and still decides the sizes, if it is %s', async (_, more, options) => {
    const { files } = await converted({ ...program, ...more }, options);
    expect(files['size.h']).toBe(size(4));
    const code = Object.entries(files).filter(([path]) => /\.f(?:90)?$/.test(path));
    expect(code.filter(([, text]) => /^ *common/im.test(text))).toEqual([]);
    const [printed] = await outputs({ ...Object.fromEntries(code), 'size.h': size(7) }, [[]], false);
    expect(printed.trim().split(/\s+/).map(Number)).toEqual([7, 7, 2]);
  });

  test('keeps its line where no module needs it, and says why the file stays in fixed form', async () => {
    const main = fixed('PROGRAM P', "INCLUDE 'size.h'", 'PRINT *, NX', 'END');
    const { files, messages } = await converted({ 'src/p.f': main, 'a/size.h': size(1), 'b/size.h': size(2) });
    expect(Object.keys(files).sort()).toEqual(['a/size.h', 'b/size.h', 'src/p.f']);
    expect(files['src/p.f']).toBe(main);
    expect(messages).toContain('implicit typing stays, because a/size.h may rely on it');
    expect(messages).toContain('a/size.h does: the build may take b/size.h in its place');
    expect(messages).toContain('size.h does not become a module, because the build may take b/size.h');
  });

  test('is ours where each copy serves the sources beside it', async () => {
    const main = fixed('PROGRAM P', "INCLUDE 'size.h'", 'PRINT *, NX', 'END');
    const { files } = await converted({ 'a/p.f': main, 'b/p.f': main, 'a/size.h': size(1), 'b/size.h': size(2) });
    expect(Object.keys(files).filter((path) => !path.endsWith('.f90'))).toEqual([]);
  });

  test('is not read from a placeholder that cannot be compiled', async () => {
    const { files } = await converted({
      ...{ 'src/main.f': program['main.f'], 'src/fill.f': program['fill.f'] },
      ...{ 'a/size.h': '  Copy this file, and edit it.\n', 'b/size.h': size(2) },
    });
    expect(Object.keys(files).filter((path) => /include/i.test(files[path]))).toEqual(['src/size_inc.f']);
  });

  test('gets its module beside the shared sources, not beside one case', async () => {
    const { files } = await converted({
      'src/main.f': program['main.f'],
      ...{ 'a/size.h': size(1), 'b/size.h': size(2), 'b/fill.f': program['fill.f'] },
    });
    expect(Object.keys(files).filter((path) => /include/i.test(files[path]))).toEqual(['src/size_inc.f']);
  });

  test.each([
    ['IMPLICIT REAL*8 (A-H)', 'differ in more than their values'],
    ['PARAMETER (H = 2)', 'do not declare h alike'],
  ])('leaves names undeclared where one version says %s', async (line, reason) => {
    const main = fixed('PROGRAM P', "INCLUDE 'k.h'", 'PRINT *, H', 'END');
    const { text, messages } = await converted({ 'src/p.f': main, 'a/k.h': '', 'b/k.h': fixed(line) });
    expect(text).not.toMatch(/implicit none/i);
    expect(messages).toContain(reason);
  });

  test.each([
    ['SAVE /B/', 'K = 1'],
    ['EXTERNAL INIT', 'K = 1'],
    ['CALL GO(K)', 'PRINT *, K'],
  ])('is not copied on account of %s', async (line, last) => {
    const { text } = await converted(
      {
        'h.h': fixed('C Only here.', line),
        'p.f': fixed('PROGRAM P', 'COMMON /B/ K', "INCLUDE 'h.h'", last, 'END'),
        'go.f': fixed('SUBROUTINE GO(K)', 'DIMENSION K(1)', 'K(1) = 2', 'END'),
        'init.f': fixed('BLOCK DATA INIT', 'COMMON /B/ K', 'DATA K /3/', 'END'),
      },
      { exclude: ['h.h'] },
    );
    expect(text.match(/Only here|include 'h.h'/gi)).toHaveLength(2);
    expect(text).toMatch(/include 'h.h'/i);
  });

  test('keeps the procedures that it declares external, and is not copied for an ENTRY', async () => {
    const header = fixed('REAL F', 'EXTERNAL F', 'INTEGER KEPT');
    const { files, text, messages } = await converted(
      {
        'f.h': header,
        'f.f': fixed('FUNCTION F(X)', 'F = X', 'END'),
        's.f': fixed(
          'SUBROUTINE S',
          "INCLUDE 'f.h'",
          'SAVE',
          'KEPT = F(1.)',
          'RETURN',
          'ENTRY T',
          'PRINT *, KEPT',
          'END',
        ),
      },
      { exclude: ['f.h'] },
    );
    expect(files['f.h']).toBe(header);
    expect(messages).toContain('they would need copies of parts of f.h');
    expect(text).not.toMatch(/module f_mod/);
    expect(text.match(/integer.*kept/gi)).toHaveLength(1);
  });

  test('mpif.h stays, and holds nothing back, whether or not the project has a stand-in', async () => {
    const main = fixed('PROGRAM P', "INCLUDE 'mpif.h'", 'K = MPI_IN_PLACE + MPI_SUM', 'END');
    const stub = fixed('INTEGER MPI_IN_PLACE', 'COMMON /MPIPRIV/ MPI_IN_PLACE');
    for (const more of [{}, { 'serial/mpif.h': stub }] as Record<string, string>[]) {
      const { files, messages } = await converted({ 'p.f': main, ...more });
      expect(files).toEqual({ ...more, 'p.f90': expect.stringContaining("  include 'mpif.h'\n") });
      expect(files['p.f90'].match(/.*::.*/g)).toEqual(['  integer :: k']);
      expect(messages).not.toContain('not found');
    }
  });
});

test('a header that both forms include becomes a module', async () => {
  const { files, withheld } = await converted({
    'c.h': '! Both forms.\n      COMMON /G/ KT\n',
    'p.f90': "program p\n  include 'c.h'\n  call s\n  print *, kt\nend\n",
    's.f': fixed('SUBROUTINE S', "INCLUDE 'c.h'", 'KT = 9', 'END'),
  });
  expect([Object.keys(files).sort(), withheld]).toEqual([['c_inc.f90', 'p.f90', 's.f90'], []]);
});

test('a source that git ignores keeps the blocks and procedures that it shares, but a preprocessed copy does not', async () => {
  const main = fixed(
    'PROGRAM P',
    'COMMON /B/ N, /C/ M',
    'N = 7',
    'M = 1',
    'CALL SHOW',
    'END',
    'SUBROUTINE HELP',
    'END',
  );
  const { files, messages } = await converted({
    '.gitignore': '*.f\n',
    'main.F': main,
    'main.f': main,
    'show.f': fixed('SUBROUTINE SHOW', 'COMMON /B/ N', 'CALL HELP', 'END'),
  });
  expect(files['main.F90']).toMatch(/use c_common[^]*common \/B\/ n/);
  expect(messages).toContain('COMMON /b/ stays, because show.f, which git ignores, declares it');
  expect(messages).toContain('show.f, which git ignores, may use it');
});

describe('symbols', () => {
  const library = fixed('SUBROUTINE STEP(N)', 'COMMON /TALLY/ K', 'K = N', 'END', 'SUBROUTINE INNER', 'END');

  test.each([
    ['call.R', '.Fortran("step", 1L)'],
    ['call.py', 'lib.step_(n)'],
    ['m.pyf', 'subroutine step(n)\nend\n'],
  ])('%s keeps the one that it uses, and no other', async (path, text) => {
    const { files } = await converted({ 'lib.f': library, [path]: text });
    expect(files['lib.f90'].match(/bind\(.*/g)).toEqual(["bind(c, name='step_')"]);
  });

  test('follow -fno-underscoring', async () => {
    const c = 'extern int tally; void step(int *);\n';
    const { text } = await converted({ 'lib.f': library, 'c.c': c }, { fflags: '-fno-underscoring' });
    expect(text.match(/name='\w+'/g)).toEqual(["name='tally'", "name='step'"]);
  });

  test('a wrapper and a kept procedure have types that f2py reads rightly', async () => {
    const source = { 't.f': fixed('SUBROUTINE T(A, B)', 'REAL*8 A, B', 'B = A', 'END') };
    expect((await converted(source, { keepSymbols: ['t'] })).text).not.toContain('real64');
    const [, wrapper] = (await converted(source, { externalWrappers: true })).text.split('end module');
    expect(wrapper).toContain('real(8), intent(in) :: a\n  real(8) :: b\n');
  });
});

test('a source that f2py reads keeps what f2py would misread', async () => {
  const source = fixed(
    ...['BLOCK DATA FILL', 'COMMON /C/ W', 'DATA W /1./', 'END'],
    ...['FUNCTION TRAP(F)', 'TRAP = F(1.)', 'END'],
    ...['CHARACTER*(*) FUNCTION PAD()', "PAD = '.'", 'END'],
    ...['SUBROUTINE A(X)', 'REAL*8 X', 'X = 1D0', 'RETURN', 'ENTRY B', 'END'],
  );
  const { files, withheld } = await converted({ 'm.f': source }, { f2pySources: ['m.*'] });
  expect(Object.keys(files)).toEqual(['m.f90']);
  expect(files['m.f90']).toContain('character*(*) function pad');
  expect(files['m.f90']).not.toMatch(/module|intent|real64|end block data/);
  expect(withheld).toEqual(expect.arrayContaining(['implicit-none/f2py', 'entry/f2py', 'external-to-module/f2py']));
});
