import { execSync } from 'node:child_process';
import { loadProject, splitWords } from '@fortlift/engine';
import { makePlan, makeTree, readTree } from '../../engine/test/trees';
import { renderAdvice, renderResults, renderVerdict, tally, verifyPlan } from '.';

jest.setTimeout(60_000);

const fixed = (...lines) => lines.map((line) => `      ${line}\n`).join('');
const outline = (path, links, text) => ({
  path,
  links: links[path] ?? [],
  defines: [],
  uses: [],
  includes: [],
  program: /SUBROUTINE/.test(text) ? undefined : 'main',
});

/** Verifies a plan that adds a comment to each source. Of five codemods, the third also makes the edit `spoil`. */
async function verify(files, { links = {}, spoil = ['', ''], fflags = '', prepare = '', run, ...options }: any = {}) {
  const root = makeTree(files);
  if (prepare) execSync(prepare, { cwd: root });
  const untouched = readTree(root);
  const sources = Object.keys(files).filter((path) => path.endsWith('.f'));
  const replan = async (repairs) => {
    const codemodsOf = (path) =>
      ['one', 'two', 'three', 'four', 'five'].filter(
        (id) => !repairs.some(({ codemod, file = path }) => codemod === id && file === path),
      );
    const rewrite = (text, ids) => `${ids.includes('three') ? text.replace(...spoil) : text}C ${ids}\n`;
    const outlines = sources.map((path) => outline(path, links, files[path]));
    const plan = makePlan(
      root,
      sources.map((path) => [path, path, rewrite(files[path], codemodsOf(path))]),
    );
    const diagnostics = sources.flatMap((file) =>
      codemodsOf(file).map((id) => ({ kind: 'change', id, place: { file } })),
    );
    return { ...plan, diagnostics, sources: { before: outlines, after: outlines } };
  };
  const project = await loadProject({ cwd: root, fflags, jobs: 2 });
  const flagsOf = () => splitWords(fflags);
  const settings = { ignore: [], timeoutSeconds: 30, flagsOf, replan, runs: [run ?? []].flat(), ...options };
  const verification = await verifyPlan(project, await replan([]), settings);
  expect(readTree(root)).toEqual(untouched);
  const text = [renderResults, renderAdvice, renderVerdict].map((render) => render(verification)).join('');
  return { ...tally(verification), text };
}

const twoPrograms = {
  'a/main.f': fixed('CALL FCN', 'END'),
  'a/fcn.f': fixed('SUBROUTINE FCN', "PRINT '(I2)', 41", 'END'),
  'b/main.f': fixed('CALL FCN', 'END'),
  'b/fcn.f': fixed(
    'SUBROUTINE FCN',
    "OPEN(9, FILE='data', STATUS='OLD')",
    'READ(9,*) N',
    "WRITE(9,'(I2)') N + 7",
    'END',
  ),
  'b/data': '5\n',
};
const links = { 'a/main.f': ['a/fcn.f'], 'b/main.f': ['b/fcn.f'] };

test('runs each program of a tree beside its own data', async () => {
  expect((await verify(twoPrograms, { links })).text).toContain(
    'a/main.f: same (exit status 0, 3 bytes of stdout, 0 files written)\n' +
      'b/main.f: same (exit status 0, 0 bytes of stdout, 1 file written)\n',
  );
});

test('fails on a rewrite that was broken on purpose, and advises the smallest repair', async () => {
  const { text, same, different } = await verify(twoPrograms, { links, spoil: ['N + 7', 'N + 8'] });
  expect([same, different]).toEqual([1, 1]);
  expect(text).toContain(`b/main.f: DIFFERENT in b/data, line 2
  before: "12\\n"
  after:  "13\\n"

The codemod responsible is three. It is enough to take back three in b/fcn.f.`);
  expect(text).toContain(
    '[[repair]]\ncodemod = "three"\nfile = "b/fcn.f"\nreason = "With it, b/main.f differs in b/data',
  );
});

test("takes the project's own word on which of two definitions a program gets", async () => {
  const files = { 'main.f': fixed('CALL FCN', 'END'), 'a.f': twoPrograms['b/fcn.f'], 'b.f': twoPrograms['a/fcn.f'] };
  const both = { links: { 'main.f': ['a.f', 'b.f'] } };
  expect((await verify(files, both)).text).toMatch(/NOT CHECKED[^]*b\.f: in function[^]*--omit/);
  const listed = await verify({ ...files, Makefile: 'p: main.o b.o\n\t$(FC) -o p $^\n' }, both);
  expect(listed.text).toContain('main.f: same (exit status 0, 3 bytes');
});

test('runs a C program that calls Fortran, and no other', async () => {
  const files = {
    'fcn.f': twoPrograms['a/fcn.f'],
    'driver.c': 'void fcn_(void);\nint main(void) { fcn_(); return 0; }\n',
    'tool.c': 'int main(void) { return 0; }\n',
  };
  const { text } = await verify(files, { spoil: ['41', '42'] });
  expect(text).toContain('driver.c: DIFFERENT in stdout');
  expect(text).not.toContain('tool.c');
});

test('compiles a library, says that nothing was run, and fails if it no longer compiles', async () => {
  const library = { 'fcn.f': twoPrograms['a/fcn.f'] };
  expect((await verify(library)).text).toMatch(/nothing was run[^]*behaviour was not compared/);
  expect((await verify(library, { spoil: ['41', '4 +'] })).text).toMatch(/DIFFERENT in fcn.f[^]*Error[^]*is three/);
});

test('does not pass an original that does not build or end', async () => {
  const files = { 'a.f': fixed('CALL ABSENT', 'END'), 'b.f': `   10 GO TO 10\n${fixed('END')}` };
  const { text, unchecked } = await verify(files, { timeoutSeconds: 0.3 });
  expect(unchecked).toBe(2);
  expect(text).toMatch(/absent_[^]*did not finish in 0.3 s/);
});

test('tells a changing original from a bad rewrite', async () => {
  const files = { 'a.f': fixed("PRINT *, 'process', GETPID()", 'PRINT *, 1', 'END') };
  expect((await verify(files)).text).toContain('two runs of the original also differ, in stdout, line 1');
  expect((await verify(files, { ignore: [/process/] })).same).toBe(1);
});

test('warns when both runs fail for want of input', async () => {
  const files = { 'a.f': fixed('READ *, N', 'PRINT *, N', 'END') };
  expect((await verify(files)).text).toContain('Both runs failed (Fortran runtime error: End of file)');
  expect((await verify(files, { stdin: Buffer.from('1\n') })).text).toContain('same (exit status 0');
});

test("takes another compiler's flags, legacy flags and C", async () => {
  const files = {
    'a.f': fixed('X = 0.1', 'CALL SIZE(KIND(X))', 'CALL SIZE(X)', 'END'),
    'size.c': '#include <stdio.h>\nvoid size_(int *n) { if (*n == 8) puts("wide"); }\n',
  };
  const { text } = await verify(files, { fflags: '-r8 -O2 -CB' });
  expect(text).toContain('same (exit status 0, 5 bytes of stdout');
  expect(text).toMatch(/Built with \S+ -O2\.\n.*: -CB\nThe original needs -fallow-argument-mismatch/);
});

test('does not call the results the same without a flag that may change them', async () => {
  const { text, same, unchecked } = await verify(
    { 'a.f': fixed('PRINT *, 1', 'END') },
    { fflags: '-fno-such-thing -convert big_endian' },
  );
  expect([same, unchecked]).toEqual([0, 1]);
  expect(text).toMatch(/NOT CHECKED: .* without -fno-such-thing, which[^]*Built with \S+ -fconvert=big-endian\./);
});

test("rebuilds with the project's own commands, whatever an earlier build left", async () => {
  const files = { 'a.f': fixed('PRINT *, 41', 'END'), Makefile: 'a: a.f\n\tgfortran -o a a.f\n' };
  expect((await verify(files, { run: 'make -s && ./a' })).same).toBe(1);
  const spoiled = await verify(files, { prepare: 'make', build: 'make', run: './a', spoil: ['41', '42'] });
  expect(spoiled.text).toMatch(/DIFFERENT in stdout, line 1[^]*is three/);
  expect((await verify(files, { run: './absent' })).unchecked).toBe(1);
});

test('copes with commands that work only in a tree in which they have not run before', async () => {
  const files = { 'a.f': fixed('PRINT *, 41', 'END') };
  const build = 'mkdir out && gfortran -c a.f -o out/a.o && gfortran out/a.o -o out/a';
  const advice = /DIFFERENT in stdout[^]*take back three in a.f/;
  expect((await verify(files, { build, run: 'out/a', spoil: ['41', '42'] })).text).toMatch(advice);
  expect((await verify(files, { run: `${build} && out/a`, spoil: ['41', '42'] })).text).toMatch(advice);
});

test('gives each run what the one before wrote, and each trial the inputs as they were', async () => {
  const files = { 'a.f': twoPrograms['b/fcn.f'].replace('SUBROUTINE FCN', 'PROGRAM A'), data: '5\n' };
  const options = { build: 'gfortran a.f -o a', run: ['./a', 'wc -l < data'] };
  expect((await verify(files, options)).same).toBe(2);
  expect((await verify(files, { ...options, spoil: ['N + 7', 'N, N'] })).text).toMatch(
    /wc -l < data: DIFFERENT[^]*three in a.f/,
  );
});

test('does not run a program of an earlier build where a script goes on after an error', async () => {
  const build = 'gfortran -c a.f; gfortran a.o -o a; true';
  const options = { prepare: build, build, run: './a', spoil: ['41', '4 +'] };
  const { text } = await verify({ 'a.f': fixed('PRINT *, 41', 'END') }, options);
  expect(text).toMatch(/DIFFERENT in the build[^]*Error[^]*take back three in a.f/);
});
