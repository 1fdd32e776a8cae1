import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addFiles, fixedForm, fortlift, git, legacy, makeRepository, makeTree, manyRoutines } from '../test/fortlift';

const patchOf = (root, ...args) => fortlift(root, 'diff', '.', ...args).stdout;
const textOf = (root, name) => readFileSync(join(root, name), 'latin1');

test('the patch is the same with one thread and with three', () => {
  const root = makeTree({ ...legacy, ...manyRoutines(90) });
  const single = patchOf(root, '--no-cache', '--jobs', '1');
  expect(single).toContain('rename to s89.f90');
  expect(patchOf(root, '--no-cache', '--jobs', '3')).toBe(single);
});

describe('the cache', () => {
  const tasksFile = (root) => join(root, '.fortlift/cache', readdirSync(join(root, '.fortlift/cache'))[0]);
  const sources = {
    'main.f': fixedForm('PROGRAM MAIN', 'CALL SET(K)', 'PRINT *, K', 'END'),
    'set.f': fixedForm('SUBROUTINE SET(K)', "INCLUDE 'body.inc'", 'END'),
    'inc/body.inc': fixedForm('K = 1'),
  };
  const expectFresh = (root, ...args) => expect(patchOf(root, ...args)).toBe(patchOf(root, '--no-cache', ...args));

  test('is used, and follows includes, files that hide them, and flags', () => {
    const root = makeTree(sources);
    const first = patchOf(root);
    const written = () => statSync(tasksFile(root)).ino;
    const before = written();
    expect([patchOf(root), written()]).toEqual([first, before]);
    addFiles(root, { 'inc/body.inc': fixedForm('PRINT *, K') });
    expect(patchOf(root)).toContain('intent(in) :: k');
    addFiles(root, { 'body.inc': fixedForm('K = K + 1') });
    // With two of that name, the build may choose either, so nothing is concluded from one.
    expect(patchOf(root)).not.toContain('intent(in) :: k');
    expectFresh(root);
    expectFresh(root, '--fflags=-fdefault-integer-8');
    expectFresh(root, '--skip', 'intent');
  });

  test.each([
    ['cut short', (bytes) => bytes.subarray(0, bytes.length >> 1)],
    ['altered', (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('set', 'sex'), 'latin1')],
    ['empty', () => ''],
  ])('is rebuilt when it is %s', (_, damage) => {
    const root = makeTree(sources);
    const first = patchOf(root);
    const file = tasksFile(root);
    const { size } = statSync(file);
    writeFileSync(file, damage(readFileSync(file)));
    expect([patchOf(root), statSync(file).size]).toEqual([first, size]);
  });

  test('lets the hook skip the link step only while that would decide the same', () => {
    const routine = (...body) => fixedForm('SUBROUTINE SET(K)', ...body, 'END');
    const root = makeRepository({ 'main.f': sources['main.f'], 'set.f': routine('K = 1') });
    const linkedAfter = (text) => {
      const stamp = () => statSync(join(root, '.fortlift/cache/hook'), { throwIfNoEntry: false })?.ino;
      const before = stamp();
      addFiles(root, { 'set.f': text });
      git(root, ['add', '-A']);
      const { stdout } = fortlift(root, 'check', '--staged');
      expect(stdout).toMatch(/ intent /);
      expect(stdout).toBe(fortlift(root, 'check', '--staged', '--no-cache').stdout);
      return stamp() !== before;
    };
    const edits = [routine('K = 2'), `C Moved down.\n${routine('K = 2')}`, routine('PRINT *, K')];
    expect(edits.map(linkedAfter)).toEqual([true, false, true]);
  });
});

describe('a skip comment', () => {
  const applied = (text) => {
    const root = makeTree({ 'a.f90': text });
    expect(fortlift(root, 'apply', '.').status).toBe(0);
    return textOf(root, 'a.f90');
  };

  test('protects a statement, from all codemods or from some', () => {
    const text = applied(
      'program p\nreal*8 a ! fortlift: skip\n! fortlift: skip [kinds]\nreal*8 b\nreal*8 c\nread *, a, b, c\nend\n',
    );
    expect(text).toMatch(/real\*8 a ! fortlift: skip\n.*\n *real\*8 :: b\n *real\(real64\) :: c\n/);
  });

  test('protects a procedure', () => {
    const kept = '! fortlift: skip\nsubroutine a(x)\nx = 1d0\nend\n';
    const text = applied(`subroutine b(x)\nx = 2d0\nend\n${kept}`);
    expect(text).toContain(kept);
    expect(text).toContain('2.0_real64');
  });

  test('protects a file, and the block that it shares', () => {
    const twice = `C fortlift: skip\n\n${legacy['twice.f']}`;
    const root = makeTree({ ...legacy, 'twice.f': twice });
    fortlift(root, 'apply', '.');
    expect(textOf(root, 'twice.f')).toBe(twice);
    expect(textOf(root, 'main.f90')).toContain('common /state/ n');
  });
});

describe('input that cannot be converted', () => {
  const nested = (depth) =>
    Object.fromEntries(Array.from({ length: depth }, (_, n) => [`${n}.inc`, `include '${n + 1}.inc'\n`]));
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n} M${n + 1} + M${n + 1}\n`).join('');

  test.each([
    [
      'a syntax error',
      { 'a.f': fixedForm('X = (1 +', '', 'END') },
      /a\.f:1:15: .*expected an expression[^]*X = \(1 \+\n.*\^/,
    ],
    ['code past column 72', { 'a.f': fixedForm(`X = (${'1 + '.repeat(20)}1)`, 'END') }, /--fixed-line-length 132/],
    ['a missing END', { 'a.f': fixedForm('SUBROUTINE S') }, /expected an END/],
    ['a binary file', { 'a.f': Buffer.from([127, 69, 76, 70, 2, 0, 0, 0, 9]) }, /binary file/],
    ['an include cycle', { 'a.f90': "include 'b.inc'\nend\n", 'b.inc': "include 'b.inc'\n" }, /includes itself/],
    ['includes nested too deep', { 'a.f90': "include '0.inc'\nend\n", ...nested(150) }, /nested more than 100 deep/],
    [
      'brackets nested too deep',
      { 'a.f90': `x = ${'('.repeat(5000)}1${')'.repeat(5000)}\nend\n` },
      /levels of nesting/,
    ],
    ['a macro that explodes', { 'a.F90': `${doubling}x = M0\nend\n` }, /expands without bound/],
  ])('%s is named, and the file stays', (_, files, message) => {
    const root = makeTree(files);
    const { status, stderr } = fortlift(root, 'apply', '.');
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at |bug in fortlift/m);
    expect(
      readdirSync(root)
        .filter((name) => name !== '.fortlift')
        .sort(),
    ).toEqual(Object.keys(files).sort());
  });
});

describe('files as people have them', () => {
  const clean = `C     Température\n${fixedForm('PROGRAM P', "INCLUDE 'size.inc'", "PRINT *, '°C', N", 'END')}`;
  const include = { 'size.inc': fixedForm('N = 2') };
  const converted = (files, name) => {
    const root = makeTree(files);
    expect(fortlift(root, 'apply', '.')).toMatchObject({ status: 0 });
    return readFileSync(join(root, name));
  };
  let expected;
  beforeAll(() => (expected = converted({ 'p.f': clean, ...include }, 'p.f90').toString()));

  test.each([
    ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['a UTF-8 BOM', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ])('%s is kept', (_, save) => {
    expect(converted({ 'p.f': save(clean), ...include }, 'p.f90')).toEqual(save(expected));
  });

  test.each([
    ['mixed line ends', { 'p.f': clean.replace('\n', '\r\n'), ...include }, 'p.f90'],
    ['no final newline', { 'p.f': clean.trimEnd(), ...include }, 'p.f90'],
    ['a final Ctrl-Z', { 'p.f': `${clean}\x1a`, ...include }, 'p.f90'],
    ['a form feed', { 'p.f': `\f${clean}\f\n`, ...include }, 'p.f90'],
    ['an include in other letter case', { 'p.f': clean, 'SIZE.INC': include['size.inc'] }, 'p.f90'],
    ['blanks and accents in the path', { 'é à/p q.f': clean, ...include }, 'é à/p q.f90'],
    ['fixed form in a .f90 file', { 'p.f90': clean, ...include }, 'p.f90'],
    ['an empty file beside it', { 'p.f': clean, 'empty.f': '', ...include }, 'p.f90'],
  ])('%s gives the clean result', (_, files, name) => {
    expect(converted(files, name).toString()).toBe(expected);
  });

  test('free form in a .f file is read as such, and gets the suffix that says so', () => {
    const text = converted({ 'p.f': 'program p\nk = 1 + &\n  2\nend\n' }, 'p.f90').toString();
    expect(text).toMatch(/implicit none[^]*k = 1 \+ &\n {2}2\n/);
  });
});
