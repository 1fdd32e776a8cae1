import { fortlift, legacy, makeTree } from '../test/fortlift';

jest.setTimeout(120_000);

const Makefile = 'prog:\n\tgfortran -o prog main.f twice.f\n';

test('init goes on to the next build if the likeliest compiles nothing', () => {
  const { status, stderr } = fortlift(makeTree({ ...legacy, Makefile, 'setup.py': '# No Extension yet.\n' }), 'init');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/setup.py build[^]*warning[^]*scratch copy: make\n/)]);
});

test('init finds the build inside a Python package that only mentions Fortran', () => {
  const inner = Object.entries({ ...legacy, Makefile }).map(([name, text]) => [`src/model/${name}`, text]);
  const root = makeTree({ ...Object.fromEntries(inner), 'pyproject.toml': 'description = "A Fortran model"\n' });
  expect(fortlift(root, 'init').stderr).toMatch(/^Running in a scratch copy: cd src\/model && make\n/);
});
