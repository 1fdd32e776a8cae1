import { Comparison } from './compare';
import { withoutRunners } from './runner-output';

const run = (stdout: string, files: Record<string, string | number[]> = {}) => ({
  status: 0,
  stdout: Buffer.from(stdout),
  stderr: '',
  seconds: 0,
  files: new Map<string, Buffer | null>(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)])),
});

/** Learns from two runs of the original, and tells where another run differs. */
function learnt(first, second) {
  const [a, b] = [first, second].map((each) => (typeof each === 'string' ? run(each) : each));
  const comparison = new Comparison(a, [b], []);
  const where = (after) => comparison.firstDifference(a, typeof after === 'string' ? run(after) : after)?.where;
  return { where, setAside: comparison.setAside };
}

test('sets aside a field that varies, and not the result beside it or below it', () => {
  const { where, setAside } = learnt('t = 0.11 x = 5\nt = 2.0 x = 6\n', 't = 0.12 x = 5\nt = 2.0 x = 6\n');
  expect(where('t =10.75 x = 5\nt = 2.0 x = 6\n')).toBeUndefined();
  expect(where('t = 0.11 x = 15\nt = 2.0 x = 6\n')).toBe('stdout, line 1');
  expect(where('t = 0.11 ERROR x = 5\nt = 2.0 x = 6\n')).toBe('stdout, line 1');
  expect(where('t = 0.11 x = 5\nt = 2.1 x = 6\n')).toBe('stdout, line 2');
  expect(setAside).toMatchObject([{ where: 'stdout', what: '1 of 12 fields', samples: ['t = … x = 5'] }]);
});

test('takes a date that is padded with blanks', () => {
  const { where } = learnt('run on 12/21/26 page 1\n', 'run on 12/22/26 page 1\n');
  expect(where('run on  1/ 2/27 page 1\n')).toBeUndefined();
  expect(where('run on  1/ 2/27 page 2\n')).toBe('stdout, line 1');
});

test('sets aside lines that come and go, in their place only', () => {
  const { where } = learnt('a 1\nslow\nb 2\nc 3\n', 'a 1\nb 2\nwaiting\nc 3\n');
  expect(where('a 1\nb 2\nwaiting\nwaiting\nc 3\n')).toBeUndefined();
  expect(where('a 1\nb 2\nc 4\n')).toBe('stdout, line 4');
  expect(where('error\na 1\nb 2\nc 3\n')).toBe('stdout, line 1');
});

test('sets aside the order of lines, and keeps their content', () => {
  const { where, setAside } = learnt('left 1\nright 2\n', 'right 2\nleft 1\n');
  expect([where('right 2\nleft 1\n'), where('right 3\nleft 1\n')]).toEqual([undefined, 'stdout, line 2']);
  expect(setAside[0].what).toBe('the order of the lines');
});

test('sets aside the words of a binary file that vary', () => {
  const bytes = (time: number, result: number) => run('', { out: [0, time, ...Array(30).fill(0), result] });
  const { where } = learnt(bytes(1, 7), bytes(2, 7));
  expect([where(bytes(3, 7)), where(bytes(1, 8))]).toEqual([undefined, 'out, byte 33']);
});

test('compares a file whose name has the time in it', () => {
  const { where } = learnt(run('', { 'log-101': 'x' }), run('', { 'log-102': 'x' }));
  expect([where(run('', { 'log-7': 'x' })), where(run('', { 'log-7': 'y' }))]).toEqual([undefined, 'log-#, line 1']);
});

test("leaves out a test runner's timings and a build's commands, and keeps the results", () => {
  const printed =
    'gfortran -c a.f\n1/2 Test #1: one ....   Passed    0.01 sec\nTotal Test time (real) =   0.02 sec\na.f: 0.5 seconds\n';
  const { run: kept } = withoutRunners(
    run(printed, { 'a.o': '\x7fELF', 'crust.mod': '5.8', 'Testing/Temporary/CTestCostData.txt': '1', out: '2' }),
    true,
  );
  expect(kept.stdout.toString()).toBe('1/2 Test #1: one ....   Passed\nTotal Test time (real) = \na.f: 0.5 seconds\n');
  expect([...kept.files.keys()]).toEqual(['crust.mod', 'out']);
  expect(withoutRunners(run('read a.f\ntime = 0.5 sec\n'), false).run.stdout.toString()).toBe(
    'read a.f\ntime = 0.5 sec\n',
  );
});
