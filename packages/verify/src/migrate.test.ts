import { withScratch } from '@fortlift/builds';
import { codeUnits, defineCodemod, describeRewrite, loadProject, planProject, splice } from '@fortlift/engine';
import { makeTree, readTree } from '../../engine/test/trees';
import { migratePlan } from '.';

jest.setTimeout(300_000);

/** Writes each `+ 1` in another way: rightly as `+ 2 - 1`, but as `wrong` says in the procedures that it lists. */
const respell = (wrong: Record<string, string>) =>
  defineCodemod({
    id: 'respell',
    summary: '',
    messages: { respell: { text: 'respelled' } },
    rewrite(context) {
      for (const unit of codeUnits(context.model)) {
        for (const statement of unit.scope.execution.filter(({ text }) => text.endsWith('+ 1'))) {
          const end = statement.text.length;
          context.change('respell', statement, [
            splice(statement, { start: end - 1, end }, wrong[unit.name] ?? '2 - 1'),
          ]);
        }
      }
    },
  });

/** A program that prints what `size` procedures, in two files, make of a number. */
function projectOf(size: number) {
  const names = Array.from({ length: size }, (_, n) => `step${n}`);
  const part = (file) =>
    names.filter((_, n) => n % 2 === file).map((name) => `subroutine ${name}(k)\nk = k + 1\nend\n`);
  return makeTree({
    'main.f90': `k = 0\n${names.map((name) => `call ${name}(k)\n`).join('')}print *, k\nend\n`,
    ...Object.fromEntries([0, 1].map((file) => [`part${file}.f90`, part(file).join('')])),
    Makefile: 'p: main.o part0.o part1.o\n\tgfortran -o p $^\n%.o: %.f90\n\tgfortran -c $<\n',
  });
}

async function migrate(root, wrong, onStep: (step: string) => void = () => undefined) {
  const untouched = readTree(root);
  const project = await loadProject({ cwd: root, jobs: 1, cache: false });
  const replan = (repairs, listChanges) =>
    planProject({ ...project, settings: { ...project.settings, repairs } }, [respell(wrong)], { listChanges });
  const options = { build: 'make', runs: ['./p'], ignore: [], flagsOf: () => [], replan, program: '', onStep };
  const plan = await replan([], true);
  try {
    const migration = await withScratch((scratch) => migratePlan(project, plan, { ...options, scratch }));
    if (!('evidence' in migration)) throw new Error(migration.reason);
    return { ...migration.evidence, taken: migration.evidence.repairs.map(describeRewrite).sort() };
  } finally {
    expect(readTree(root)).toEqual(untouched);
  }
}

test('narrows one wrong rewrite to its procedure, in builds that grow with the logarithm of the size', async () => {
  const [small, large] = [await migrate(projectOf(8), { step5: '2' }), await migrate(projectOf(128), { step5: '2' })];
  for (const { taken } of [small, large]) expect(taken).toEqual(['respell in step5']);
  expect(large.builds - small.builds).toBeLessThanOrEqual(Math.log2(128 / 8));
  expect(small.repairs[0]).toMatchObject({
    cause: 'unknown',
    reason: expect.stringMatching(/" 8" becomes " 9".*fault of fortlift/),
  });
  expect(small.coverage).toMatchObject({ statements: 7, executed: 7 });
});

test('narrows three at once, and goes on after an interruption from what it had learnt', async () => {
  const [root, wrong] = [projectOf(64), { step2: '2', step37: '3', step63: '5' }];
  const interrupt = (step) => {
    if (step.includes('trial 13')) throw new Error('interrupted');
  };
  await expect(migrate(root, wrong, interrupt)).rejects.toThrow('interrupted');
  const steps: string[] = [];
  const { taken } = await migrate(root, wrong, (step) => steps.push(step));
  expect(taken).toEqual(['respell in step2', 'respell in step37', 'respell in step63']);
  expect(steps[0]).toBe('Going on from an earlier run, which made 12 trials');
  expect(12 + steps.filter((step) => step.startsWith('Narrowing')).length).toBeLessThanOrEqual(3 * (Math.log2(64) + 2));
});

test("follows the compiler's message to the procedure, and says whose fault it is", async () => {
  const { taken, builds, repairs } = await migrate(projectOf(128), { step77: '.true.' });
  expect([taken, repairs[0].cause]).toEqual([['respell in step77'], 'fortlift']);
  expect(repairs[0].reason).toMatch(/does not build: Error: Operands of binary numeric operator.*fault of fortlift/);
  expect(builds).toBeLessThanOrEqual(5);
});
