import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadProject } from '@fortlift/engine';
import { addFiles, git, makeRepository, makeTree } from '../../engine/test/trees';
import { readStaged } from './staged';

async function loadAll(options) {
  const { snapshots } = await readStaged({ ...options, staged: true });
  return Promise.all(snapshots.map((snapshot) => loadProject(options, snapshot)));
}
const load = async (options) => (await loadAll(options))[0];
const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
const fortran = ({ files }) => files.filter(({ language }) => language === 'fortran').map(({ path }) => path);
const editable = ({ files }) => fortran({ files: files.filter((file) => file.editable) });

describe('the git index', () => {
  const overlayOf = (project) => [...project.overlay].map(([path, bytes]) => [path, Buffer.from(bytes).toString()]);

  test('replaces the work tree', async () => {
    const cwd = makeRepository({ 'part.f': '1', 'old.f': '2', 'gone.f': '3', 'lost.f': '4', 'quiet.f': '5' });
    addFiles(cwd, { 'part.f': 'staged' });
    git(cwd, ['add', 'part.f']);
    git(cwd, ['mv', 'old.f', 'n\u00e9w\n name.f']);
    git(cwd, ['rm', '-q', '--cached', 'gone.f']);
    git(cwd, ['update-index', '--assume-unchanged', 'quiet.f']);
    addFiles(cwd, { 'part.f': 'not staged', 'untracked.f': '', 'quiet.f': 'hidden edit' });
    rmSync(join(cwd, 'lost.f'));
    const project = await load({ cwd });
    expect(editable(project)).toEqual(['lost.f', 'n\u00e9w\n name.f', 'part.f', 'quiet.f']);
    expect(project.focus).toEqual(['n\u00e9w\n name.f', 'part.f']);
    expect(overlayOf(project)).toEqual(
      expect.arrayContaining([
        ['lost.f', '4'],
        ['part.f', 'staged'],
        ['quiet.f', '5'],
      ]),
    );
    expect(project.files[2].contentId).toBe(git(cwd, ['rev-parse', ':part.f']).trim());
  });

  test('works before the first commit, in a project below the top', async () => {
    const cwd = makeRepository(empty('code/fortlift.toml', 'code/a.f', 'b.f'), false);
    const project = await load({ cwd, paths: ['code'] });
    expect([fortran(project), project.focus]).toEqual([['a.f'], ['a.f', 'fortlift.toml']]);
  });

  test('needs a repository', async () => {
    await expect(load({ cwd: makeTree() })).rejects.toThrow('needs a git repository');
  });
});

describe('projects', () => {
  test('each staged file goes to the nearest configuration, and one under none is named', async () => {
    const cwd = makeRepository(empty('a/fortlift.toml', 'a/x.f', 'a/b/fortlift.toml', 'a/b/y.f', 'z.f', 'z.h'), false);
    const projects = await loadAll({ cwd });
    expect(projects.map(({ root, focus }) => [root, focus])).toEqual([
      [join(cwd, 'a/b'), ['fortlift.toml', 'y.f']],
      [join(cwd, 'a'), ['fortlift.toml', 'x.f']],
    ]);
    expect((await readStaged({ cwd })).warnings).toEqual(['not judged, since no fortlift.toml lies above: z.f']);
  });

  test('a baseline marks a project that has no configuration', async () => {
    const cwd = makeRepository(empty('src/fortlift-baseline.json', 'src/x.f'), false);
    expect((await load({ cwd })).baselineFile).toBe(join(cwd, 'src/fortlift-baseline.json'));
  });

  test('settings come from the index', async () => {
    const cwd = makeRepository({ 'fortlift.toml': 'exclude = ["a.f"]', ...empty('a.f', 'b.f', '.ci/c.f') }, false);
    addFiles(cwd, { 'fortlift.toml': 'exclude = ["b.f"]', 'fortlift-build.json': 'not yet staged' });
    expect(editable(await load({ cwd }))).toEqual(['b.f']);
    expect((await readStaged({ cwd })).warnings).toEqual(['fortlift-build.json is not staged, so it does not count']);
    rmSync(join(cwd, 'fortlift.toml'));
    expect(editable(await load({ cwd }))).toEqual(['b.f']);
  });

  test('a submodule is seen as of the staged commit', async () => {
    const cwd = makeRepository({ 'a.f': '' });
    git(cwd, ['-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', makeRepository({ 'b.f': 'kept' }), 'lib']);
    addFiles(cwd, { 'lib/b.f': 'edited' });
    const project = await load({ cwd });
    expect(fortran(project)).toEqual(['a.f', 'lib/b.f']);
    expect(Buffer.from(project.overlay.get('lib/b.f')).toString()).toBe('kept');
  });

  test('a configuration in UTF-16 is read', async () => {
    const text = Buffer.from('\ufeffexclude = ["a.f"]\r\n', 'utf16le');
    const cwd = makeRepository({ 'fortlift.toml': text, ...empty('a.f', 'b.f') }, false);
    expect(editable(await loadProject({ cwd }))).toEqual(['b.f']);
    rmSync(join(cwd, 'fortlift.toml'));
    expect(editable(await load({ cwd }))).toEqual(['b.f']);
  });
});
