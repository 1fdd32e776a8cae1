import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { git, makeRepository, makeTree } from '../../test/trees';
import { defaultStyle } from '../style';
import { loadProject } from './load';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
const fortran = (project) => project.files.filter((file) => file.language === 'fortran').map((file) => file.path);
const editable = (project) => fortran({ files: project.files.filter((file) => file.editable) });
const flagsOf = (project, path) => project.files.find((file) => file.path === path).flags;

describe('the project', () => {
  const tree = empty('src/a.f', 'src/b.f', 'lib/c.f', 'other/d.f');

  test('is the tree under the nearest fortlift.toml, and paths choose what is edited', async () => {
    const root = makeTree({ ...tree, 'fortlift.toml': '' });
    const project = await loadProject({ cwd: join(root, 'src'), paths: ['a.f', '../lib'] });
    expect([project.root, fortran(project).length, editable(project)]).toEqual([root, 4, ['lib/c.f', 'src/a.f']]);
  });

  test('is else the folders given', async () => {
    const cwd = makeRepository(tree);
    expect(fortran(await loadProject({ cwd, paths: ['src'] }))).toEqual(['a.f', 'b.f']);
    expect(fortran(await loadProject({ cwd, paths: ['src', 'lib', 'src/'] }))).toEqual([
      'lib/c.f',
      'src/a.f',
      'src/b.f',
    ]);
  });

  test("is a file's work tree, or else its folder", async () => {
    const inGit = await loadProject({ cwd: makeRepository(tree), paths: ['src/a.f'] });
    expect([fortran(inGit).length, editable(inGit)]).toEqual([4, ['src/a.f']]);
    const alone = await loadProject({ cwd: makeTree(tree), paths: ['src/a.f'] });
    expect([fortran(alone), editable(alone)]).toEqual([['a.f', 'b.f'], ['a.f']]);
  });

  test('sees excluded files but not omitted ones', async () => {
    const cwd = makeTree({ ...tree, 'fortlift.toml': 'exclude = ["lib"]' });
    const project = await loadProject({ cwd: join(cwd, 'src'), paths: ['..'], exclude: ['./b.f'], omit: ['other/**'] });
    expect([fortran(project), editable(project)]).toEqual([['lib/c.f', 'src/a.f', 'src/b.f'], ['src/a.f']]);
  });

  test('refuses a missing path, paths of two projects, and a huge source', async () => {
    const cwd = makeTree({ ...tree, 'src/fortlift.toml': '' });
    await expect(loadProject({ cwd, paths: ['nope'] })).rejects.toThrow('nope: no such file');
    await expect(loadProject({ cwd, paths: ['src', 'lib'] })).rejects.toThrow('different projects');
    truncateSync(join(cwd, 'lib/c.f'), 65 << 20);
    await expect(loadProject({ cwd })).rejects.toThrow('lib/c.f is over the limit');
  });
});

describe('discovery', () => {
  test('takes any case and any name', async () => {
    const sources = ['(a) [b] {c}/*.f', 'MAIN.FOR', 'a\nb/c\nd.f', 'a\\b.f', 'caf\u00e9 x.F90', 'x.Ftn'];
    const cwd = makeTree(empty(...sources, '._MAIN.FOR', '.hidden/a.f', 'a.INC', 'a.c', 'a.f.orig'));
    const project = await loadProject({ cwd });
    expect(fortran(project)).toEqual(sources);
    expect(project.files.filter((file) => file.language === 'c').map((file) => file.path)).toEqual(['a.c']);
  });

  test('names a source whose name is not UTF-8', async () => {
    const cwd = makeTree(empty('a.f'));
    writeFileSync(Buffer.from(`${cwd}/caf\xe9.f`, 'latin1'), '');
    await expect(loadProject({ cwd })).rejects.toThrow('is not UTF-8');
    expect(fortran(await loadProject({ cwd, omit: ['caf*'] }))).toEqual(['a.f']);
  });

  test('takes another suffix when the file is named with its form', async () => {
    const cwd = makeTree(empty('a.src'));
    expect((await loadProject({ cwd })).warnings).toEqual([expect.stringContaining('--form')]);
    expect(editable(await loadProject({ cwd, paths: ['a.src'], form: 'fixed' }))).toEqual(['a.src']);
  });

  test('respects .gitignore at every level, but lists ignored files for includes', async () => {
    const ignores = { '.gitignore': 'build/\ngen_*.f\n', 'sub/.gitignore': '!gen_keep.f\n/local.f\n' };
    const files = empty('a.f', 'gen_a.f', 'build/b.f', 'sub/gen_b.f', 'sub/gen_keep.f', 'sub/local.f', 'sub/x/local.f');
    const project = await loadProject({ cwd: makeTree({ ...ignores, ...files }) });
    expect(fortran(project)).toEqual(['a.f', 'sub/gen_keep.f', 'sub/x/local.f']);
    expect(project.files).toContainEqual(expect.objectContaining({ path: 'gen_a.f', editable: false }));
    const cwd = makeRepository({ ...ignores, ...files });
    expect(fortran(await loadProject({ cwd, paths: ['sub'] }))).toEqual(['gen_keep.f', 'x/local.f']);
    expect(fortran(await loadProject({ cwd, paths: ['build'] }))).toEqual(['b.f']);
    git(cwd, ['add', '-f', 'build/b.f']);
    expect(fortran(await loadProject({ cwd }))).toContain('build/b.f');
  });

  test('counts linked code once, and never edits through a link', async () => {
    const outer = makeTree({
      ...empty('p/src/a.f', 'shared/s.f', 'single.f'),
      'p/alias.f': { link: 'src/a.f' },
      'p/again': { link: 'src' },
      'p/src/up': { link: '../..' },
      'p/dangling.f': { link: 'nowhere' },
      'p/loop.f': { link: 'loop.f' },
      'p/shared': { link: '../shared' },
      'p/single.f': { link: '../single.f' },
      entrance: { link: 'p' },
    });
    const project = await loadProject({ cwd: outer, paths: ['entrance'] });
    expect([fortran(project), editable(project)]).toEqual([['shared/s.f', 'single.f', 'src/a.f'], ['src/a.f']]);
    expect([...project.links]).toEqual([['alias.f', 'src/a.f']]);
    expect(project.warnings).toHaveLength(2);
  });
});

describe('configuration', () => {
  test('gives settings, which the command line overrides', async () => {
    const toml = 'version = 1\nskip = ["goto", "kinds"]\njobs = 3\ncache = false\nkeep-symbols = ["/BLK/"]';
    const cwd = makeTree({ 'fortlift.toml': `\uFEFF${toml}\ninterface-files = ["i.f90"]`, ...empty('a.f', 'i.f90') });
    const project = await loadProject({ cwd, only: ['goto'], jobs: 1, externalWrappers: true });
    expect(project.settings).toEqual({
      f2pySources: [],
      repairs: [],
      style: defaultStyle,
      only: ['goto'],
      skip: ['kinds'],
      jobs: 1,
      cache: false,
      externalWrappers: true,
      keepSymbols: ['/blk/'],
      interfaceFiles: ['i.f90'],
    });
    expect(editable(project)).toEqual(['a.f']);
  });

  test.each([
    ['\nexclud = ["a"]', ':2: unknown key "exclud"', 'did you mean "exclude"?'],
    ['skip = "goto"', ':1: "skip" must be a list', undefined],
    ['version = 2\nnovel = 1', 'version 1, not 2', 'update fortlift'],
    ['only = [', 'fortlift.toml:1:', undefined],
    ['[[override]]\nform = "free"', 'needs "files"', undefined],
    ['jobs = 0', 'jobs must be', undefined],
    ['fixed-line-length = 3', 'line length must be', undefined],
  ])('refuses %j', async (toml, message, hint) => {
    const loading = loadProject({ cwd: makeTree({ 'fortlift.toml': toml, 'a.f': '' }) });
    await expect(loading).rejects.toMatchObject({ message: expect.stringContaining(message), hint });
  });

  test('kept elsewhere does not move the root', async () => {
    const cwd = makeTree({ 'ci/strict.toml': 'include-dirs = ["../src/inc"]', 'src/a.f': '' });
    const project = await loadProject({ cwd, paths: ['src'], config: 'ci/strict.toml' });
    expect(flagsOf(project, 'a.f').includeDirs).toEqual(['inc']);
  });

  test('layers the flags of each file', async () => {
    const commands = [
      { directory: '.', file: '../a.f', command: 'gfortran -I../inc -DX=1 -r8 -c ../a.f -o a.o' },
      { directory: '.', file: '../b.f', command: 'gfortran -I../inc -DX=1 -r8 -c ../b.f -o b.o' },
      { directory: '.', file: '../done.f', arguments: ['ifort', '-fixed', '-i8', '../done.f'] },
    ];
    const cwd = makeTree({
      ...empty('a.f', 'b.f', 'done.f90', 'wide/c.f'),
      'build/compile_commands.json': JSON.stringify(commands),
      'fortlift.toml': 'fflags = "-DX=2 -DY -ffixed-form"\n[[override]]\nfiles = ["wide"]\nfixed-line-length = 0',
    });
    const project = await loadProject({ cwd, undefine: ['Y'] });
    expect(flagsOf(project, 'a.f')).toMatchObject({ includeDirs: ['inc'], realBytes: 8, undefines: ['Y'] });
    expect(flagsOf(project, 'a.f').defines).toEqual({ X: '2' });
    expect(flagsOf(project, 'b.f')).toBe(flagsOf(project, 'a.f'));
    expect(flagsOf(project, 'wide/c.f')).toMatchObject({ fixedLineLength: Infinity, realBytes: 4, form: 'fixed' });
    expect(flagsOf(project, 'done.f90').integerBytes).toBe(8);
    expect(flagsOf(project, 'done.f90').form).toBeUndefined();
  });
});
