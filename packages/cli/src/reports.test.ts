import { openReport } from '../../report/test/browser';
import { fortlift, legacy, makeTree } from '../test/fortlift';

const root = makeTree(legacy);
const printed = (...args) => {
  const { status, stdout } = fortlift(root, ...args);
  expect(status).toBe(0);
  return stdout;
};

test('JSON and SARIF list the same rewrites', () => {
  const { files, diagnostics } = JSON.parse(printed('diff', '--format', 'json'));
  const { results } = JSON.parse(printed('diff', '--format', 'sarif')).runs[0];
  expect(files).toContainEqual(expect.objectContaining({ status: 'renamed', from: 'main.f', to: 'main.f90' }));
  expect(diagnostics.map(({ id }) => id)).toContain('implicit-none');
  expect(results.map(({ ruleId }) => ruleId)).toEqual(diagnostics.map(({ id }) => id));
});

test('the built program writes an HTML report that works', async () => {
  const { page, trouble } = await openReport(printed('diff', '--format', 'html'));
  await page.keyboard.press('2');
  await page.locator('.code.new.real', { hasText: 'implicit none' }).first().waitFor();
  await page.keyboard.press('5');
  await page.locator('svg a', { hasText: 'twice' }).waitFor();
  expect(trouble).toEqual([]);
}, 120_000);

test('graph shows calls, readers and writers', () => {
  expect(printed('graph')).toMatch(
    /program main {2}main.f:1\n {2}calls +twice\n[^]*\/state\/\n {2}n\n +written by main, twice\n +read by +main, twice/,
  );
});
