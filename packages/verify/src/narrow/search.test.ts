import { describeRewrite, loadProject, planProject } from '@fortlift/engine';
import { codemods } from '../../../../transforms';
import { fixed } from '../../../../transforms/shared/testing';
import { makeTree } from '../../../engine/test/trees';
import { Search } from './search';

jest.setTimeout(120_000);

/** Searches the real codemods' rewrites, with a test that fails while the converted text matches `fault`. */
async function search(files, fault: RegExp) {
  const project = await loadProject({ cwd: makeTree(files), jobs: 1, cache: false });
  const replan = (repairs, listChanges) =>
    planProject({ ...project, settings: { ...project.settings, repairs } }, codemods, { listChanges });
  const failure: any = { kind: 'run', clues: { blocks: [], procedures: [], circles: [] } };
  let tests = 0;
  const run = async ({ changes }) =>
    (tests++, fault.test(changes.map(({ after }) => Buffer.from(after?.bytes ?? '')).join(''))) ? failure : undefined;
  const found = new Search(project, await replan([], true), { replan });
  const verdict = await found.narrow({ name: '', run }, failure);
  return { verdict, tests, causes: found.causes.map(({ rewrite }) => describeRewrite(rewrite)) };
}

const project = {
  'main.f': fixed('COMMON /A/ X', 'COMMON /B/ Y', 'CALL ONE(X)', 'CALL TWO(Y)', 'END'),
  'one.f': fixed('SUBROUTINE ONE(P)', 'P = 1', 'END'),
  'two.f': fixed('SUBROUTINE TWO(Q)', 'Q = ALOG(2.)', 'END'),
};

test.each([
  [/b_common/i, 'COMMON /b/'],
  [/intent\(out\) :: q/i, 'intent in two'],
  [/= log\(/i, 'intrinsics in two'],
  [/use one_mod/i, 'external-to-module in one'],
  [/module two_mod[^]*intent\(out\) :: q/i, 'intent in two'],
])('blames the smallest rewrite for %s', async (fault, cause) => {
  expect((await search(project, fault)).causes).toEqual([cause]);
});

test('names the file of a procedure whose name is not unique', async () => {
  const twin = (value) => fixed('CALL FCN', 'END', 'SUBROUTINE FCN', `PRINT *, ALOG(${value})`, 'END');
  const { causes } = await search({ 'a/p.f': twin('2.'), 'b/p.f': twin('3.') }, /\blog\(3/i);
  expect(causes).toEqual(['intrinsics in fcn of b/p.f']);
});

test('keeps a block in the one program in which it is at fault', async () => {
  const twin = (name) => fixed(`COMMON /W/ ${name}`, `PRINT *, ${name}`, 'END');
  const { causes } = await search({ 'a/p.f': twin('X'), 'b/p.f': twin('Y') }, /use \w*common\w*, only: y/i);
  expect(causes).toEqual(['COMMON /w/ of b/p.f']);
});

test('takes back a whole codemod that is wrong everywhere, without going through all its rewrites', async () => {
  const many = Array.from({ length: 60 }, (_, n) => `subroutine s${n}()\nimplicit none\nprint *, alog(2.)\nend\n`);
  const { causes, tests } = await search({ 'a.f90': `module m\ncontains\n${many.join('')}end\n` }, /\blog\(/);
  expect(causes).toEqual(['intrinsics in the whole project']);
  expect(tests).toBeLessThan(60);
});

test('blames nothing for a failure that is always there, or that does not come again', async () => {
  expect(await search(project, /^/)).toMatchObject({ verdict: 'blameless', causes: [] });
  expect(await search(project, /never/)).toMatchObject({ verdict: 'fleeting', causes: [] });
});
