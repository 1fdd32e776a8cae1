import { execFileSync } from 'node:child_process';
import { makeTree } from '../../../engine/test/trees';
import { Baseline } from './baseline';
import { falseClock } from './false-clock';

jest.setTimeout(60_000);

const run = (stdout: string | Buffer) => ({
  status: 0,
  stdout: Buffer.from(stdout),
  stderr: '',
  seconds: 0,
  files: new Map(),
});

test('knows a date and a time of 0.0 for what they are, though two runs in a row print the same', async () => {
  const source = `character(8) day\ncall cpu_time(a)\ncall cpu_time(b)\ncall date_and_time(day)
    print '(a, f5.1, 1x, a, a)', 'took', b - a, day, ' x = 1'\nend\n`;
  const cwd = makeTree({ 'a.f90': source });
  execFileSync('gfortran', ['a.f90', '-o', 'a'], { cwd });
  const rerun = async (env = {}) => run(execFileSync('./a', { cwd, env: { ...process.env, ...env } }));
  const baseline = new Baseline(await rerun(), rerun, { ignore: [], tolerance: { falseClock: () => falseClock(cwd) } });
  const expected =
    process.platform === 'linux'
      ? { kind: 'same', setAside: [{ samples: ['took … … x = 1'] }] }
      : { kind: 'different' };
  expect(await baseline.judge(run('took  0.1 19990101 x = 1\n'))).toMatchObject(expected);
  expect((await baseline.judge(run('took  0.1 19990101 x = 2\n'))).kind).toBe('different');
});

test("learns nothing from a false clock that changes the program's course", async () => {
  const table = (factor) => run(Array.from({ length: 500 }, (_, n) => `${n} ${factor * n}\n`).join(''));
  const tolerance = { falseClock: async () => ({ CLOCK: 'false' }) };
  const baseline = new Baseline(table(2), async (env) => table(env ? 3 : 2), { ignore: [], tolerance });
  expect((await baseline.judge(table(4))).kind).toBe('different');
});
