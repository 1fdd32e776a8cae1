import { cpSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { loadProject } from '@fortlift/engine';
import { addFiles, fortlift, makeTree, readTree } from '../test/fortlift';

const samples = join(__dirname, '../test/released');
const report = JSON.parse(readFileSync(join(samples, 'report.json'), 'utf8'));

function project() {
  const root = makeTree();
  cpSync(join(samples, 'project'), root, { recursive: true });
  return root;
}

test('every key of its configuration keeps its meaning', async () => {
  const root = project();
  const { settings, config, files, baselineFile } = await loadProject({ cwd: root });
  const file = (path) => files.find((each) => each.path === path)!;
  expect(settings).toMatchObject({
    skip: ['intent'],
    jobs: 1,
    cache: false,
    keepSymbols: ['scale'],
    interfaceFiles: ['vendor/interfaces.f90'],
  });
  expect(config.verify).toEqual({ build: 'make', run: './prog', stdin: 'input.txt', ignore: ['seconds'], timeout: 30 });
  expect(file('main.f').flags).toMatchObject({ fixedLineLength: 72, includeDirs: ['include'] });
  expect(file('plot/show.f').flags).toMatchObject({ fixedLineLength: 132, form: 'fixed' });
  expect([file('vendor/aged.f').editable, baselineFile]).toEqual([false, join(root, 'accepted.json')]);
});

test('its baseline accepts the code that it was written for, and nothing more', () => {
  const root = project();
  expect(fortlift(root, 'check')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('Nothing new'),
  });
  const source = readFileSync(join(root, 'main.f'), 'utf8');
  addFiles(root, { 'main.f': source.replace('K = K + 1', 'K = IABS(K) + 1') });
  expect(fortlift(root, 'check')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^main.f:19:7: intrinsics .*\n$/),
  });
});

test('its apply can be undone', () => {
  const root = project();
  const original = readTree(root);
  for (const { from, to, text } of report.files) {
    if (from) rmSync(join(root, from));
    if (to) addFiles(root, { [to]: text });
  }
  cpSync(join(samples, 'run'), join(root, '.fortlift/undo/1'), { recursive: true });
  expect(fortlift(root, 'undo').status).toBe(0);
  const texts = (tree) => Object.entries(tree).map(([path, entry]) => [path, String(entry).slice(4)]);
  expect(texts(readTree(root))).toEqual(texts(original));
  expect(statSync(join(root, 'plot/show.f')).mode & 0o777).toBe(0o755);
});

test('a JSON report has every field that its report had, with the same type', () => {
  const fields = (value, at = '') =>
    typeof value === 'object'
      ? Object.entries(value).flatMap(([key, inner]) =>
          fields(inner, Array.isArray(value) ? `${at}[]` : `${at}.${key}`),
        )
      : [`${at}: ${typeof value}`];
  const now = JSON.parse(fortlift(project(), 'diff', '--format', 'json').stdout);
  expect(fields(now)).toEqual(expect.arrayContaining([...new Set(fields(report))]));
  expect(now).toMatchObject({
    format: report.format,
    version: report.version,
    totals: { before: report.totals.before },
  });
});
