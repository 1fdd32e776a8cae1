import { parse } from 'smol-toml';
import { applyPlan } from '@fortlift/engine';
import { withFreshBuild } from '.';
import { convert } from '../test/converted-project';

jest.setTimeout(120_000);

const head = 'cmake_minimum_required(VERSION 3.13)\nproject(p Fortran)\n';
// Ninja refuses two rules that write one module file, where make would only fail now and then.
const cmake = 'cmake -B b -G Ninja >&2; cmake --build b -j2 >&2';

test.concurrent('CMake: lists, a loop, and files that two programs share', async () => {
  const lists = `${head}set(SHARED
  step.f
  phys.inc
  "\${CMAKE_CURRENT_SOURCE_DIR}/util.f" # not other.f
)
foreach(name main other)
  add_executable(\${name} \${name}.f \${SHARED})
endforeach()
`;
  const { sh, read, listed } = await convert({ 'CMakeLists.txt': lists }, { second: true });
  expect(read('CMakeLists.txt')).toContain(
    'SHARED\n  step.f90\n  zphys.f90\n  "${CMAKE_CURRENT_SOURCE_DIR}/util.f90" # not other.f\n)',
  );
  expect([await sh(`${cmake}; b/main; b/other`), listed]).toEqual(['42\n 7\n', []]);
});

test.concurrent('CMake: a function that takes one source', async () => {
  const lists = `${head}add_library(u util.f)
function(demo source)
  get_filename_component(name \${source} NAME_WE)
  add_executable(\${name} \${source})
  target_link_libraries(\${name} u)
endfunction()
demo(other.f)
`;
  const { sh, read } = await convert({ 'CMakeLists.txt': lists }, { second: true });
  expect(read('CMakeLists.txt')).toContain('demo(other.f90)\ntarget_sources(other PRIVATE zphys.f90)\n');
  expect(await sh(`${cmake}; b/other`)).toBe(' 7\n');
});

test.concurrent('CMake: a glob, and a library in another folder', async () => {
  const files = {
    'CMakeLists.txt': `${head}add_subdirectory(lib)\nadd_executable(prog app/main.f)\ntarget_link_libraries(prog x)\n`,
    'lib/CMakeLists.txt': 'file(GLOB sources *.f)\nadd_library(x ${sources})\n',
  };
  const { sh, read, listed } = await convert(files, { app: 'app/', lib: 'lib/', mixed: true });
  expect(read('CMakeLists.txt')).toContain('add_executable(prog app/main.f90)');
  expect([await sh(`${cmake}; b/prog`), listed]).toEqual(['42\n', []]);
});

test.concurrent('Meson: lists, a lone source and a folder', async () => {
  const files = {
    'meson.build': `project('p', 'fortran')
subdir('lib')
executable('prog', 'app/main.f', sources)
u = static_library('u', 'lib/util.f')
executable('other', sources: 'app/other.f', link_with: u)
`,
    'lib/meson.build': "sources = files(\n  'step.f',\n  'util.f',\n)\n",
  };
  const { sh, read, listed } = await convert(files, { app: 'app/', lib: 'lib/', second: true });
  expect(read('lib/meson.build')).toBe("sources = files(\n  'step.f90',\n  'zphys.f90',\n  'util.f90',\n)\n");
  expect([await sh('meson setup b >&2; ninja -C b -j2 >&2; b/prog; b/other'), listed]).toEqual(['42\n 7\n', []]);
});

describe('a fresh build', () => {
  const emit = async (system, files = {}) => {
    const converted = await convert(files, {
      app: 'my app/',
      lib: 'lib/',
      second: true,
      options: { fflags: '-r8 -fopenmp -O1' },
    });
    const plan = withFreshBuild(converted.project, converted.plan, system);
    const changes = plan.changes.filter((change) => !converted.plan.changes.includes(change));
    await applyPlan({ ...plan, changes });
    return { ...converted, written: changes.map(({ after }) => after!.path) };
  };

  test.concurrent('for make, beside a Makefile that stays', async () => {
    const { sh, read, written } = await emit('make', { Makefile: 'all:\n', 'lib/c.c': 'int unused;\n' });
    expect(written).toEqual(['fortlift.mk']);
    expect(read('fortlift.mk')).toContain('REQUIRED = -fdefault-real-8 -fdefault-double-8 -fopenmp\n');
    expect(await sh('make -j2 -f fortlift.mk >&2; ./prog; ./other; make -qf fortlift.mk')).toBe('42\n 7\n');
  });

  test.concurrent('for CMake', async () => {
    const { sh } = await emit('cmake');
    expect(await sh(`${cmake}; b/prog; b/other`)).toBe('42\n 7\n');
  });

  test('for fpm', async () => {
    const { read } = await emit('fpm');
    expect(parse(read('fpm.toml'))).toMatchObject({
      library: { 'source-dir': 'lib' },
      executable: [{ name: 'prog', 'source-dir': 'my app', main: 'main.f90' }, { name: 'other' }],
    });
  });

  test('never replaces a file', async () => {
    await expect(emit('cmake', { 'CMakeLists.txt': head })).rejects.toThrow('CMakeLists.txt already exists');
  });
});
