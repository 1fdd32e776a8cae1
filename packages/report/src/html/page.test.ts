import { renderHtml } from '..';
import { openReport } from '../../test/browser';
import { evidence } from '../../test/evidence';
import { odd, sample } from '../../test/sample';

jest.setTimeout(120_000);

const render = (more = 0) => {
  const { project, plan, graph } = sample(more);
  return renderHtml(project, plan, graph);
};

let page, trouble;
const open = async (html = render(), scheme?) => ({ page, trouble } = await openReport(html, scheme));
const texts = (selector) => page.locator(selector).allTextContents();
const listed = () => texts('.list option');
const showing = (name) => page.getByRole('heading', { name, exact: true }).waitFor();
const press = async (...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};
afterEach(() => expect(trouble).toEqual([]));

test('shows totals, and leads from a codemod to its files', async () => {
  await open();
  expect(await texts('.card:has-text("Implicitly typed") b')).toEqual(['1,400', '0']);
  await page.locator('tr:has-text("common-to-module") a').click();
  await showing('src/phys_common.f90');
  expect(await listed()).toEqual(['src/phys_common.f90 (added)', 'src/step.f']);
  await page.getByLabel('Codemod').selectOption('goto');
  await page.getByText('GO TO 10 becomes CYCLE').waitFor();
});

test('by keyboard alone: finds a file, and hides case and layout but nothing else', async () => {
  await open();
  await press('/', 's', 't', 'e', 'Enter');
  await showing('src/step.f');
  expect(await listed()).toEqual(['src/step.f']);
  expect(await texts('.code.old.cosmetic')).toContain('      IF (A.LT.B) C = 0');
  expect(await texts('.code.new .keyword')).toContain('cycle');

  await press('h');
  await page.getByRole('button', { name: /changed only in case and layout/ }).waitFor();
  expect(await texts('.cosmetic')).toEqual([]);
  expect((await texts('.code.old.real')).map((line) => line.trim())).toEqual([
    'COMMON /PHYS/ G, DELT',
    "PRINT *, 'Same Case'",
    'DO 10 I = 1, N',
    'IF (X(I).LT.0.D0) GO TO 10',
    '10 CONTINUE',
  ]);
  expect(await texts('ins')).toEqual(expect.arrayContaining(['0.0_real64', 'cycle']));

  await press('Tab', 'Tab', 'Enter');
  expect(await texts('.code.old')).toContain('      F = 6');
});

test('source text stays text, whatever its encoding or file name', async () => {
  await open();
  await press('2');
  await showing(odd);
  expect(await texts('.string')).toEqual(["'café'", "'café'"]);
  await page.reload();
  await showing(odd);
  await press('j', 'j', 'j', 'j');
  await showing('src/step.f');
  expect(await texts('.string')).toContain(`'</script><img src=x onerror="alert(1)">'`);
  expect(await page.locator('img, i, .note b:text-is("a")').count()).toBe(0);
});

test('gives the reason for what is withheld, and both places of a finding', async () => {
  await open();
  await press('3');
  await page.getByText('pass a copy').waitFor();
  expect(await texts('li')).toEqual(['src/step.f:2 x gets no intent: a caller passes <b>a</b> twicepass a copy']);
  await press('4');
  await page.getByRole('link', { name: 'src/main.f:2' }).click();
  expect(await page.locator('.target .code.old').textContent()).toBe('      COMMON /PHYS/ G, DT');
});

test('titles its groups in words, and counts the files that did not parse', async () => {
  await open();
  await page.getByRole('link', { name: '1 file did not parse' }).click();
  await page.locator('summary').first().waitFor();
  expect(await texts('summary')).toEqual(['1 code that does not parse ', '1 /phys/ is 16 bytes here common-layout']);
});

test('says when a filter hides rows, and takes it away', async () => {
  await open();
  await press('/', 'z', 'Enter');
  await page.getByText('Filters hide 5 of 5.').waitFor();
  await press('3');
  await page.getByText('Filters hide 1 of 1.').waitFor();
  await page.getByRole('button', { name: 'Show all' }).click();
  expect([await page.locator('li').count(), await texts('.filtered')]).toEqual([1, []]);
});

test('fits 80 columns on each side at 1400 pixels', async () => {
  await open();
  await page.evaluate("location.hash = '#files/src%2Fstep.f'");
  await showing('src/step.f');
  const rows =
    await page.evaluate(`[...document.querySelector('tr:has(.code.old)').querySelectorAll('.code')].map((cell) =>
    [1, 80, 100].map((columns) => (cell.replaceChildren(
      Object.assign(document.createElement('span'), { textContent: 'x'.repeat(columns) })), cell.firstChild.getClientRects().length)))`);
  expect(rows).toEqual([
    [1, 1, 2],
    [1, 1, 2],
  ]);
});

test('walks the call graph', async () => {
  await open();
  await press('5');
  await showing('flow');
  await page.locator('svg a', { hasText: 'dgesv' }).click();
  await showing('dgesv');
  expect(await texts('svg title')).toEqual(['step (src/step.f)', 'step (old/"step".f)', 'dgesv']);
  await page.locator('svg a').first().press('Enter');
  await showing('step (src/step.f)');
  expect(await texts('tbody tr')).toEqual(['/phys/ gflow step (src/step.f) ']);
});

test('follows the dark setting, and can be switched', async () => {
  await open(render(), 'dark');
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  expect(await background()).toBe('rgb(18, 22, 28)');
  await page.getByRole('button', { name: 'Light / dark' }).click();
  expect(await background()).toBe('rgb(255, 255, 255)');
});

test('with 2,000 files, draws only what is in view', async () => {
  await open(render(2000));
  await press('3');
  await page.locator('summary', { hasText: 'this GO TO stays' }).click();
  await page.getByRole('button', { name: 'Show more (1,950 left)' }).waitFor();
  await page.evaluate("location.hash = '#files/zlib%2Fr0000.f/47997'");
  expect(await page.locator('.target .code.new').textContent()).toBe('    if (x(i) < 0.0_real64) cycle');
  expect((await listed()).length).toBe(2005);
  expect(await page.locator('tr').count()).toBeLessThan(1000);
});

test('shows the evidence of a migration', async () => {
  const { project, plan, graph } = sample();
  await open(renderHtml(project, plan, graph, evidence));
  await page.getByRole('link', { name: 'See how the result was tried.' }).click();
  await showing('Repairs');
  expect(await texts('.note p')).toEqual(expect.arrayContaining(['Took back COMMON /work/', 'stdout: 1 of 9 fields']));
  expect(await texts('.note li')).toContain('<b>time</b> …');
});
