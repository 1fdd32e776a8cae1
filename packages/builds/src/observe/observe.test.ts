import { execFileSync } from 'node:child_process';
import { loadProject, parseRecord, recordText } from '@fortlift/engine';
import { makeTree, readTree, type Tree } from '../../../engine/test/trees';
import { observeBuild, type ObserveOptions } from './observe';

jest.setTimeout(240_000);

const code = (...lines: string[]) => lines.map((line) => `      ${line}\n`).join('');
const sources = { 'main.f': code('CALL WORK', 'END'), 'lib/work.f': code('SUBROUTINE WORK', 'END') };

async function observe(tree: Tree, command: string, options?: ObserveOptions) {
  const cwd = makeTree(tree);
  const before = readTree(cwd);
  const seen = await observeBuild(await loadProject({ cwd }), command, options);
  expect(readTree(cwd)).toEqual(before);
  const text = recordText({ configurations: [seen] });
  expect(parseRecord(text)).toEqual({ configurations: [seen] });
  expect(text).not.toContain('fortlift-');
  return seen;
}

test.each([false, true])('compiles, archives and links are seen in order (through PATH: %s)', async (throughPath) => {
  const Makefile = `prog: main.f lib/libw.a
\tgfortran -o prog main.f -Llib -lw -lm
lib/libw.a: lib/work.f
\tcd lib && gfortran -O1 -I ../inc -J . -c work.f && ar rcs libw.a work.o
`;
  const seen = await observe({ ...sources, Makefile }, 'make', { throughPath });
  expect(seen.compiles).toEqual([
    { source: 'lib/work.f', language: 'fortran', compiler: 'gfortran', flags: ['-O1', '-Iinc'], object: 'lib/work.o' },
    { source: 'main.f', language: 'fortran', compiler: 'gfortran', flags: [], object: 'prog(main.f)' },
  ]);
  expect(seen.targets).toEqual([
    { kind: 'archive', output: 'lib/libw.a', inputs: ['lib/work.o'], libraries: [], imports: [] },
    { kind: 'program', output: 'prog', inputs: ['prog(main.f)', 'lib/libw.a'], libraries: ['-lm'], imports: [] },
  ]);
  expect(Object.keys(seen.buildFiles)).toEqual(['Makefile']);
});

test('a compiler named by its path is seen behind a wrapper, with a response file that is then deleted', async () => {
  const compiler = execFileSync('sh', ['-c', 'command -v gfortran'], { encoding: 'utf8' }).trim();
  const wrapper = { text: `#!/bin/sh\nexec ${compiler} -fdefault-real-8 "$@"\n`, mode: 0o755 };
  const seen = await observe({ ...sources, ftn: wrapper }, 'echo -DA=1 >r && ./ftn @r -c main.f && rm r');
  expect(seen.compiles).toMatchObject([{ compiler: 'ftn', flags: ['-fdefault-real-8', '-DA=1'] }]);
});

test('symbols are read from objects that the build deletes, and trials of the compiler are left out', async () => {
  const tree = {
    'main.f': code('CALL INC', 'CALL DSCAL(0, 1D0, X, 1)', 'END', 'SUBROUTINE BACK', 'END'),
    'inc.c': 'void back_(void); void inc_(void) { back_(); }\n',
  };
  const probe = 'echo "      end" >conftest.f && gfortran conftest.f && rm conftest.f';
  const seen = await observe(tree, `${probe} && cc -c inc.c && gfortran main.f inc.o -lblas && rm inc.o`);
  expect(seen.compiles).toMatchObject([{ source: 'inc.c', defines: ['inc_'], needs: ['back_'] }, { source: 'main.f' }]);
  expect(seen.targets).toMatchObject([{ libraries: ['-lblas'], imports: ['dscal_'] }]);
});

test('sources that are linked into a build folder and piped through cpp are traced back', async () => {
  const tree = {
    'src/main.F': `#include "size.h"\n#include "other.h"\n${code('PRINT *, N', 'END')}`,
    'inc/size.h': code('PARAMETER (N=1)'),
    'inc/other.h': code('INTEGER M'),
    'mine/size.h': code('PARAMETER (N=2)'),
  };
  const seen = await observe(
    tree,
    `mkdir b && cd b && ln -s ../src/main.F ../mine/size.h ../inc/other.h . &&
     cat main.F | cpp -traditional -P -DBIG | sed s/Q/q/ >main.f && gfortran -O1 -c main.f && rm main.f`,
  );
  expect(seen.compiles).toMatchObject([
    { source: 'src/main.F', through: 'b/main.f', flags: ['-Imine', '-Iinc', '-DBIG', '-cpp', '-O1'] },
  ]);
  expect(seen.generated).toEqual([
    { path: 'b/main.f', how: 'preprocessed', from: 'src/main.F' },
    { path: 'b/other.h', how: 'link', from: 'inc/other.h' },
    { path: 'b/size.h', how: 'link', from: 'mine/size.h' },
  ]);
});

test('MPI is seen as a wrapper, a header and a library', async () => {
  const tree = { 'main.f': code("INCLUDE 'mpif.h'", "INCLUDE 'n.h'", 'CALL MPI_INIT(I)', 'END') };
  const seen = await observe(tree, 'echo "      PARAMETER (N=1)" >n.h && mpif77 main.f');
  expect(seen.compiles).toMatchObject([{ compiler: 'mpif77' }]);
  expect(seen.outsideHeaders).toContainEqual(expect.stringMatching(/^\/.*mpif\.h$/));
  expect(seen.generated).toEqual([{ path: 'n.h', how: 'generated', text: expect.stringContaining('N') }]);
  expect(seen.targets[0].imports).toEqual(['mpi_init_']);
});

test('objects of an earlier build do not hide the compiler', async () => {
  const seen = await observe({ ...sources, 'main.o': '', Makefile: 'FC = gfortran\nall: main.o\n' }, 'make');
  expect(seen.compiles).toHaveLength(1);
});

test('a build that fails, or that compiles nothing, is an error', async () => {
  await expect(observe(sources, 'echo error: no >&2; false')).rejects.toThrow(/the build failed[^]*error: no/);
  await expect(observe(sources, 'true')).rejects.toThrow('no Fortran compiler was seen');
});

test("Ninja's preprocessing step and CMake's trials do not show", async () => {
  const list =
    'project(p Fortran)\nadd_library(w SHARED lib/work.f)\nadd_executable(p main.f)\ntarget_link_libraries(p w)\ntarget_compile_definitions(p PRIVATE A)\n';
  const seen = await observe({ ...sources, 'CMakeLists.txt': list }, 'cmake -G Ninja -B b -Wno-dev && ninja -C b -j1');
  expect(seen.compiles.map(({ source }) => source).sort()).toEqual(['lib/work.f', 'main.f']);
  expect(seen.compiles.find(({ source }) => source === 'main.f').flags).toContain('-DA');
  expect(seen.targets).toMatchObject([{ kind: 'shared' }, { kind: 'program', libraries: [], imports: [] }]);
});
