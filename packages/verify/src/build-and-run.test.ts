import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildAndRun, firstDifference, withScratch } from '.';

const outline = (path, more = {}) => ({ path, defines: [], uses: [], links: [], includes: [], ...more });

function run(files, sources, options = {}) {
  return withScratch(async (root) => {
    for (const [path, text] of Object.entries<string>(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    const listing = readdirSync(root);
    const cFiles = Object.keys(files).filter((path) => path.endsWith('.c'));
    const observation = await buildAndRun({ root, sources, cFiles }, options);
    expect(readdirSync(root)).toEqual(listing);
    return observation;
  });
}

const program = (body, options?) =>
  run({ 'a.f90': `${body}\nend\n` }, [outline('a.f90', { program: 'main' })], options);
const observed = (stdout, files = {}) => ({
  status: 0,
  stdout: Buffer.from(stdout),
  stderr: '',
  seconds: 0,
  files: new Map(Object.entries<string | null>(files).map(([path, text]) => [path, text && Buffer.from(text)])) as any,
});

test('compiles modules before their users, and links C', async () => {
  const { stdout } = await run(
    {
      'a.f90': "use z\ncall twice(n)\nprint '(i0)', n\nend\n",
      'lib/z.f90': 'module z\ninteger :: n = 21\nend\n',
      'twice.c': 'void twice_(int *n) { *n *= 2; }\n',
    },
    [outline('a.f90', { program: 'main', uses: ['z'] }), outline('lib/z.f90', { defines: ['z'] })],
  );
  expect(stdout.toString()).toBe('42\n');
});

test('collects the exit status and written files, and feeds stdin', async () => {
  const body = "read *, n\nopen(9, file='out')\nwrite(9, '(i0)') n + 1\nstop 3";
  const { status, files } = await program(body, { stdin: Buffer.from('6\n') });
  expect([status, [...files].map(([path, bytes]) => `${path}: ${bytes}`)]).toEqual([3, ['out: 7\n']]);
});

test('uses legacy flags only when allowed to', async () => {
  const body = 'call s(1)\nend\nsubroutine s(x)\nprint *, 1';
  await expect(program(body)).rejects.toThrow(/a.f90 does not build[^]*Type mismatch/);
  expect((await program(body, { lenient: true })).status).toBe(0);
});

test('stops a program that does not end', async () => {
  expect((await program('do\nend do', { timeoutSeconds: 0.2 })).cutShort).toBe('did not finish in 0.2 s');
});

test.each([
  [observed('a\nb\n'), observed('a\nb \n'), { where: 'stdout, line 2', before: '"b\\n"', after: '"b \\n"' }],
  [observed('a\n'), observed('a\nb\n'), { where: 'stdout, line 2', before: '(end of output)', after: '"b\\n"' }],
  [observed(''), { ...observed(''), status: 'SIGSEGV' }, { where: 'exit status', before: '0', after: 'SIGSEGV' }],
  [observed('', { f: 'x' }), observed(''), { where: 'f', before: 'written', after: 'not written' }],
  [observed(''), observed('', { f: null }), { where: 'f', before: 'not written', after: 'deleted' }],
  [observed('', { f: '\0ab' }), observed('', { f: '\0ac' }), { where: 'f, byte 3', before: '62', after: '63' }],
  [observed('a', { f: 'x' }), observed('a', { f: 'x' }), undefined],
])('finds the first difference (%#)', (before, after, expected) => {
  expect(firstDifference(before, after)).toEqual(expected);
});

test('leaves out ignored lines, and only those', () => {
  expect(firstDifference(observed('time 1\nx\n'), observed('time 22\nx\n'), [/^time \d+$/])).toBeUndefined();
  expect(firstDifference(observed('time 1\nx\n'), observed('time 2\ny\n'), [/^time/])?.where).toBe('stdout, line 2');
});
