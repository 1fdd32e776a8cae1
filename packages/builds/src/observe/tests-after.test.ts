import { makeTree } from '../../../engine/test/trees';
import { testsAfter } from './tests-after';

const cmake = { 'CMakeLists.txt': 'project(p Fortran)\nenable_testing()\n' };

test.each([
  [{ Makefile: 'all:\ncheck:\n' }, 'make', 'make check'],
  [{ Makefile: 'all:\ntest:\n' }, 'make -j4 FC=gfortran FFLAGS="-O2 -g" all', 'make test FC=gfortran FFLAGS="-O2 -g"'],
  [{ Makefile: 'all:\n' }, 'make', undefined],
  [{ Makefile: 'all:\ntest:\n' }, './compile.sh', undefined],
  [cmake, 'cmake -S . -B out -DMPI=ON && cmake --build out', 'cd out && ctest --output-on-failure'],
  [cmake, 'mkdir b && cd b && cmake .. && make', 'cd b && ctest --output-on-failure'],
  [{ 'meson.build': "project('p')\ntest('t', t)\n" }, 'meson setup b && ninja -C b', 'cd b && meson test'],
])('finds the tests that go with a build command (%#)', (files, build, tests) => {
  expect(testsAfter(makeTree(files), build)).toBe(tests);
});
