import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { configKeys } from '@fortlift/engine';
import {
  checkout,
  fixedForm,
  fortlift,
  git,
  legacy,
  makeTree,
  manyRoutines,
  modern,
  program,
  readTree,
  run,
} from '../test/fortlift';
import { projectFlags } from './project-flags';

const shell = (cwd, script, env?) =>
  run(cwd, 'bash', ['-c', `fortlift() { node "$0" "$@"; }; ${script}`, program], env);

/** Runs the program on a pseudo-terminal. */
function onTerminal(cwd, args, env = {}) {
  const spawn = 'import pty, sys; pty.spawn(sys.argv[1:])';
  return run(cwd, 'python3', ['-c', spawn, process.execPath, program, ...args], { TERM: 'xterm', ...env }).stdout;
}

describe('diff', () => {
  test('writes no source, and its patch gives the tree that apply gives', () => {
    const files = {
      ...legacy,
      'my dir/caf\u00e9.FOR': Buffer.from(
        `C caf\xe9\n${fixedForm('SUBROUTINE CAFE', 'END')}`.replaceAll('\n', '\r\n'),
        'latin1',
      ),
      'wide.f': Buffer.from(`\uFEFF${fixedForm('SUBROUTINE WIDE', 'END')}`, 'utf16le'),
      'open.f': { text: fixedForm('SUBROUTINE OPENED', 'END').trimEnd(), mode: 0o755 },
      'marks.f': `\uFEFF${fixedForm('SUBROUTINE MARKS\r')}\f\n${fixedForm('END')}\x1a`,
      'empty.f': '',
      'other/link.f': { link: '../twice.f' },
    };
    const [patched, applied] = [makeTree(files), makeTree(files)];
    const diff = fortlift(patched, 'diff', '.');
    expect(diff).toMatchObject({ status: 0, stderr: expect.stringContaining('Would change') });
    expect(readTree(patched)).toEqual(readTree(applied));
    git(patched, ['apply'], diff.bytes);
    expect(fortlift(applied, 'apply', '.')).toMatchObject({ status: 0, stdout: '' });
    expect(readTree(patched)).toEqual(readTree(applied));
    expect(Object.keys(readTree(applied)).filter((path) => /\.f(or)?$/i.test(path))).toEqual([]);
  });

  test('prints a stat, or writes to a file', () => {
    const root = makeTree(legacy);
    expect(fortlift(root, 'diff', '--format', 'stat').stdout).toMatch(/main\.f => main\.f90 +\| +\d+ \++-+\n/);
    expect(fortlift(root, 'diff', '--output', 'out.patch').stdout).toBe('');
    expect(readFileSync(join(root, 'out.patch'), 'utf8')).toContain('rename to main.f90');
  });

  test('takes flags as a compiler spells them', () => {
    const root = makeTree({
      'a.F': `${fixedForm("INCLUDE 'n.inc'", `PRINT *, ${' '.repeat(70)}N + 12345`, 'END')}`,
      'inc/n.inc': fixedForm('PARAMETER (N = 1)'),
    });
    const diff = fortlift(root, 'diff', '-Iinc', '-DA=1', '--fflags', '-O2 -ffixed-line-length-132', '--', '.');
    expect(diff.status).toBe(0);
    expect(diff.stdout).toMatch(/^\+[^!]*n \+ 12345/m);
  });
});

describe('apply', () => {
  test('says what it did, changes nothing the second time, and is undone from where it ran', () => {
    const outer = makeTree({ 'code/main.f': legacy['main.f'], 'code/twice.f': legacy['twice.f'] });
    const original = readTree(outer);
    const { stderr } = fortlift(outer, 'apply', 'code');
    expect(stderr).toMatch(/Changed \d files[^]*COMMON declarations +2 -> 0[^]*2 linker names changed/);
    expect(fortlift(outer, 'apply', 'code').stderr).toBe('Nothing to change.\n');
    expect(fortlift(outer, 'undo').status).toBe(0);
    expect(readTree(outer)).toEqual(original);
    expect(fortlift(outer, 'undo')).toMatchObject({ status: 2, stderr: expect.stringContaining('nothing to undo') });
  });

  test('withholds what needs an edit outside the paths, and says where', () => {
    const root = makeTree(legacy);
    const { status, stderr } = fortlift(root, 'apply', 'main.f');
    expect(status).toBe(0);
    expect(stderr).toMatch(/main\.f:2:\d+: withheld common-to-module: /);
    expect(readFileSync(join(root, 'twice.f'), 'utf8')).toBe(legacy['twice.f']);
  });

  test('converts the rest around a file that does not parse, and exits 2', () => {
    const bad = fixedForm('SUBROUTINE BAD', 'X = (1 +', 'END');
    const root = makeTree({ ...legacy, 'bad.f': bad });
    const { status, stderr } = fortlift(root, 'apply');
    expect(status).toBe(2);
    expect(stderr).toMatch(/bad\.f:2:\d+: error: .*\n +X = \(1 \+\n +\^/);
    expect([readFileSync(join(root, 'bad.f'), 'utf8'), existsSync(join(root, 'main.f90'))]).toEqual([bad, true]);
  });

  test('into a folder inside the project gives the same files, also a second time', () => {
    const [root, applied] = [makeTree(legacy), makeTree(legacy)];
    fortlift(applied, 'apply');
    for (let pass = 0; pass < 2; pass++) expect(fortlift(root, 'apply', '--out-dir', 'out').status).toBe(0);
    expect(readTree(join(root, 'out'))).toEqual(readTree(applied));
    expect(readFileSync(join(root, 'main.f'), 'utf8')).toBe(legacy['main.f']);
  });

  test('killed while it renames, is named by the next command and undone', () => {
    const root = makeTree(manyRoutines(30));
    const original = readTree(root);
    const preload = ['--require', join(checkout, 'packages/engine/test/faulty-disk.cjs')];
    expect(
      run(root, process.execPath, [...preload, program, 'apply', '--no-cache'], { FAULT: 'kill:100' }).status,
    ).toBeNull();
    expect(readTree(root)).not.toEqual(original);
    for (const command of ['check', 'apply']) {
      expect(fortlift(root, command)).toMatchObject({ status: 2, stderr: expect.stringContaining('fortlift undo') });
    }
    expect(fortlift(root, 'undo').status).toBe(0);
    expect(readTree(root)).toEqual(original);
  });
});

describe('check', () => {
  test('lists the work, and prints the command that does it', () => {
    const root = makeTree(legacy);
    const { status, stdout, stderr } = fortlift(root, 'check', '--skip', 'kinds');
    expect(status).toBe(1);
    expect(stdout).toMatch(/^(\w+\.f:\d+:\d+: [a-z-]+ .+\n)+$/);
    expect(shell(root, /^ {2}(fortlift apply .*kinds.*)$/m.exec(stderr)![1]).status).toBe(0);
    expect(fortlift(root, 'check')).toMatchObject({ status: 0, stdout: '' });
  });

  test('heeds fortlift.toml', () => {
    const root = makeTree({ ...legacy, 'fortlift.toml': 'only = ["free-form"]\nexclude = ["twice.f"]' });
    expect(fortlift(root, 'check').stdout).toMatch(/^(main\.f:\d+:\d+: free-form .+\n)+$/);
  });
});

describe('the terminal', () => {
  test('gets colour, unless NO_COLOR is set; a pipe never does', () => {
    const root = makeTree(legacy);
    expect(onTerminal(root, ['diff'])).toContain('\x1b[31m-      PROGRAM MAIN');
    expect(onTerminal(root, ['diff'], { NO_COLOR: '1' })).not.toContain('\x1b[3');
    expect(shell(root, 'fortlift diff 2>&1', { FORCE_COLOR: '1' }).stdout).not.toContain('\x1b');
  });

  test('gets a progress bar on a long run, which is cleared before the summary', () => {
    const root = makeTree(Object.fromEntries(Array.from({ length: 250 }, (_, n) => [`p${n}.f90`, modern])));
    const screen = onTerminal(root, ['diff']);
    expect(screen).toMatch(/reading \[[=-]+\] \d+\/250/);
    expect(screen.split('\x1b[2K').at(-1)).toMatch(/^[^/]*Nothing to change\.\r\n$/);
  });

  test('a closed pipe is no error, but a full one is', () => {
    const root = makeTree(manyRoutines(60));
    expect(shell(root, 'set -o pipefail; fortlift diff 2>&1 | head -1')).toMatchObject({ status: 0, stderr: '' });
    expect(shell(root, 'set -o pipefail; fortlift check 2>&1 | true').status).toBe(1);
    expect(shell(root, 'fortlift diff >/dev/full')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('ENOSPC'),
    });
  });

  test.each([
    ['fortlift ap', 'apply'],
    ['fortlift diff --on', '--only'],
    ['fortlift explain free-', 'free-form'],
    ['fortlift diff --skip free-', 'free-form'],
  ])('bash completes "%s"', (line, word) => {
    const words = `COMP_WORDS=(${line}); COMP_CWORD=${line.split(' ').length - 1}`;
    const script = `eval "$(SHELL=bash fortlift completion)"; ${words}; _fortlift_yargs_completions; echo "\${COMPREPLY[@]}"`;
    expect(shell(makeTree(), script, { SHELL: 'bash' }).stdout).toBe(`${word}\n`);
  });
});

test.each([
  [[], 'name a command'],
  [['diff', '--bogus'], 'Unknown argument: bogus'],
  [['diff', '--format', 'pdf'], 'Invalid values'],
  [['diff', '--only'], 'Not enough arguments'],
  [['diff', '--only', 'free-from'], 'did you mean "free-form"'],
  [['diff', '--jobs', 'many'], 'jobs must be'],
  [['diff', '--output', 'no/such/folder'], 'ENOENT'],
  [['apply', 'nowhere'], 'nowhere: no such file'],
  [['explain', 'nothing-like-it'], 'the codemods are'],
  [['install-hook'], 'not in a git work tree'],
])('%j is refused without a stack trace', (args, message) => {
  const { status, stdout, stderr } = fortlift(makeTree({ 'a.f90': modern }), ...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at |internal error/m);
});

test('explain lists the codemods, and prints the manual of one', () => {
  expect(fortlift(checkout, 'explain').stdout).toMatch(/^free-form +\S/m);
  expect(fortlift(checkout, 'explain', 'free-form').stdout).toMatch(/^free-form\n[^]*^ {4}\S[^]*^Messages$/m);
});

test('each shared flag has a key in fortlift.toml, and a row in the manual', () => {
  const keyed = Object.keys(projectFlags).filter((name) => name !== 'config' && name !== 'verbose');
  expect(Object.keys(configKeys)).toEqual(expect.arrayContaining(keyed));
  const manual = readFileSync(join(checkout, 'docs/commands.md'), 'utf8');
  expect(keyed.filter((name) => !manual.includes(`| \`${name}\``))).toEqual([]);
});
