import { fixedForm, fortlift, makeTree } from '../test/fortlift';
import { converted, sources } from '../test/own-build';

jest.setTimeout(300_000);

const library = {
  'src/api.f': fixedForm('SUBROUTINE API(M)', 'COMMON /STATE/ N', 'N = M', 'CALL STEP', 'M = N', 'END'),
  'src/step.f': sources['step.f'],
  'src/twice.f': sources['twice.f'],
};

const meson = {
  ...sources,
  'meson.build': `project('p', 'fortran')
lib = static_library('x', 'step.f', 'twice.f')
prog = executable('prog', 'main.f', link_with: lib)
test('answer', prog)
`,
};

const r = {
  ...library,
  DESCRIPTION:
    'Package: tiny\nVersion: 1.0\nTitle: Tiny\nDescription: A test.\nLicense: MIT\nAuthor: none\nMaintainer: none <none@example.invalid>\n',
  NAMESPACE: 'useDynLib(tiny)\nexport(answer)\n',
  'R/answer.R': 'answer <- function() .Fortran("api", n = 20L, PACKAGE = "tiny")$n\n',
  'tests/answer.R': 'stopifnot(tiny::answer() == 42)\n',
};

const python = {
  ...library,
  'setup.py': `import subprocess
from setuptools import setup
from setuptools.command.build_py import build_py

class Build(build_py):
    def run(self):
        super().run()
        sources = ['src/api.f', 'src/step.f', 'src/twice.f']
        subprocess.check_call(['gfortran', '-shared', '-fPIC', '-o', self.build_lib + '/tiny/libtiny.so'] + sources)

setup(name='tiny', packages=['tiny'], cmdclass={'build_py': Build})
`,
  'tiny/__init__.py': `import ctypes, os

def answer():
    n = ctypes.c_int(20)
    ctypes.CDLL(os.path.dirname(__file__) + '/libtiny.so').api_(ctypes.byref(n))
    return n.value
`,
};

test.each([
  ['Meson', meson, '_fortlift_build/prog'],
  ['R', r, `R_LIBS=_fortlift_build Rscript -e 'cat(tiny::answer(), fill = TRUE)'`],
  ['Python', python, `cd _fortlift_build; python3 -c 'import tiny; print(tiny.answer())'`],
])('init finds and records a build by %s, which still works after apply', (_, tree, answer) => {
  const root = makeTree(tree);
  expect(fortlift(root, 'init')).toMatchObject({ status: 0, stderr: expect.stringContaining('3 Fortran files') });
  const { sh, read, report } = converted(root);
  const [{ command, targets }] = JSON.parse(read('fortlift-build.json')).configurations;
  expect(targets.at(-1).output).toMatch(/prog$|tiny\.so$/);
  expect(report).toContain('COMMON declarations 2 -> 0');
  expect(sh(`(${command}) >&2; ${answer}`)).toBe('42\n');
});
