import { isUtf8 } from 'node:buffer';
import { join } from 'node:path';
import { fittedPlan } from '@fortlift/builds';
import { applyPlan, loadProject, patchPieces, planProject } from '@fortlift/engine';
import { codemods } from '@fortlift/transforms';
import { buildAndRun, copyTree, findCompiler, firstDifference, writeChanges } from '@fortlift/verify';
import { toMatchFile } from 'jest-file-snapshot';
import { git, makeTree, readTree } from '../../engine/test/trees';
import { askCompiler, corpus, counts, lostComments, repository, treeOf } from '../test/corpus-checks';

expect.extend({ toMatchFile });
jest.setTimeout(120_000);

const compiler = findCompiler('gfortran');

describe.each(corpus)('$name', ({ name, folder, expected, options, flags, stdin }) => {
  const copy = () => {
    const root = makeTree();
    copyTree(folder, root);
    return root;
  };
  const planIn = async (cwd, more = {}) => {
    const project = await loadProject({ ...options, cwd, jobs: 1, cache: false, ...more });
    return fittedPlan(project, (fitted) => planProject(fitted, codemods, { reparse: true, listChanges: false }));
  };
  const run = async (root, sources, level, lenient) =>
    buildAndRun(treeOf(root, sources), { compiler: await compiler, flags: [level, ...flags], stdin, lenient });
  const originalRuns = {};
  const runOriginal = (level) => (originalRuns[level] ??= run(folder, plan.sources.before, level, true));
  const expects = (check) => expected.includes(check);

  let original, converted, plan;
  beforeAll(async () => {
    [original, converted] = [copy(), copy()];
    plan = await planIn(converted);
    await applyPlan(plan);
  });

  test('gives the patch in its snapshot, which git applies to the same tree', () => {
    expect(plan.diagnostics.filter(({ kind }) => kind === 'error')).toEqual([]);
    const patch = Buffer.concat([...patchPieces(plan)]);
    const patched = copy();
    git(patched, ['apply', '--whitespace=nowarn', '--allow-empty'], patch);
    // git drops a folder that it empties. We keep it, since a build may name it with -I.
    const files = (root) => Object.entries(readTree(root)).filter(([path]) => !path.endsWith('/'));
    expect(files(patched)).toEqual(files(converted));
    expect(isUtf8(patch) ? patch.toString() : patch).toMatchFile(join(repository, 'snapshots', `${name}.patch`));
  });

  if (expects('same')) {
    test('behaves the same at -O0 and -O2, with no legacy flag', async () => {
      const compare = async (level) => {
        const before = await runOriginal(level);
        expect(before.cutShort).toBeUndefined();
        expect(before.stdout.length + before.files.size).toBeGreaterThan(0);
        return firstDifference(before, await run(converted, plan.sources.after, level, false));
      };
      expect(await Promise.all(['-O0', '-O2'].map(compare))).toEqual([undefined, undefined]);
    });

    test('behaves the same after each codemod alone', async () => {
      const tryAlone = async ({ id }) => {
        const alone = await planIn(original, { only: [id] });
        if (alone.changes.length === 0) return [];
        const root = copy();
        writeChanges(root, alone.changes);
        const difference = await run(root, alone.sources.after, '-O0', true).then(
          async (after) => firstDifference(await runOriginal('-O0'), after),
          (error) => error.message,
        );
        return difference ? [{ id, difference }] : [];
      };
      expect((await Promise.all(codemods.map(tryAlone))).flat()).toEqual([]);
    });
  }

  if (expects('stable')) {
    test('is not changed by a second run', async () => {
      expect(Buffer.concat([...patchPieces(await planIn(converted))]).toString()).toBe('');
    });
  }

  if (expects('comments')) test('keeps its comments', () => expect(lostComments(plan)).toEqual([]));

  test('is as modern as expected', async () => {
    const standard = expects('strict') || expects('modern') ? ['-std=f2018', '-fimplicit-none'] : [];
    const { errors, obsolescent, left } = await askCompiler(treeOf(converted, plan.sources.after), [
      ...standard,
      ...flags,
    ]);
    expect(errors).toBe('');
    const fixedForm = plan.sources.after.map(({ path }) => path).filter((path) => /\.(f|for|ftn|f77)$/i.test(path));
    if (expects('modern')) expect([...obsolescent, ...fixedForm]).toEqual([]);
    expect(left).toMatchObject(Object.fromEntries(counts.filter(expects).map((count) => [count, 0])));
  });
});
