import { join } from 'node:path';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { git, makePlan, makeRepository, makeTree, readTree } from '../../test/trees';
import { withLinksMoved } from '../project/links';
import { loadProject } from '../project/load';
import { applyPlan } from '../write/apply';
import { unifiedHunks } from './hunks';
import { diffLines } from './line-diff';
import { patchBase, patchPieces } from './patch';

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const numbered = (count, prefix = 'line') => Array.from({ length: count }, (_, n) => `${prefix} ${n}\n`).join('');
const patchOf = (plan, cwd) => Buffer.concat([...patchPieces(plan, patchBase(plan, cwd))]);

const awkward = {
  'plain.f': numbered(40),
  'moved.f': 'same\n',
  'tool.F': { text: 'old\n', mode: 0o755 },
  'gone.inc': { text: 'old\n', mode: 0o755 },
  'crlf.f': 'a\r\nb\nc\r\n',
  'cr-only.f': 'a\rb\r',
  'open.f': 'a\nb',
  'closing.f': 'a\nb',
  'latin1.f': Buffer.from('caf\xe9\n\f\nend\n\x1a', 'latin1'),
  'wide.f': utf16(numbered(300)),
  'wide-gone.inc': utf16('a\n'),
  'empty.f': '',
  'empty-gone.f': '',
  'emptied.f': 'a\n',
  'dashes.f': '-- a\n++ b\n\\ c\n',
  'my dir/d\u00e9j\u00e0 vu.f': 'a\n',
  'my dir/in place.f90': 'a\n',
  'q"uo\\te\t\n.f': 'a\n',
};

const changes: any = [
  ['plain.f', 'plain.f90', numbered(40).replace('line 5\n', '').replace('line 30', 'new')],
  ['moved.f', 'moved.f90'],
  ['tool.F', 'tool.F90', 'new\n'],
  ['gone.inc', null],
  ['crlf.f', 'crlf.f90', 'a\r\nB\r\nc\r\n'],
  ['cr-only.f', 'cr-only.f90', 'a\rB\r'],
  ['open.f', 'open.f90', 'A\nb'],
  ['closing.f', 'closing.f', 'a\nb\n'],
  ['latin1.f', 'latin1.f90', Buffer.from('! caf\xe9\n\f\nend\n\x1a', 'latin1')],
  ['wide.f', 'wide.f90', utf16(numbered(300, 'other'))],
  ['wide-gone.inc', null],
  [null, 'wide-new.f90', utf16('b\n')],
  ['empty.f', 'empty.f90'],
  ['empty-gone.f', null],
  ['emptied.f', 'emptied.f', ''],
  [null, 'empty-new.f90', ''],
  ['dashes.f', 'dashes.f', '++ b\n-- a\n'],
  ['my dir/d\u00e9j\u00e0 vu.f', 'my dir/d\u00e9j\u00e0 vu.f90', 'b\n'],
  ['my dir/in place.f90', 'my dir/in place.f90', 'b\n'],
  ['q"uo\\te\t\n.f', 'q"uo\\te\t\n.f90', 'b\n'],
  [null, 'new folder/deep/block common.f90', 'module\n'],
];

describe('git apply gives the tree that apply gives', () => {
  const nested = Object.fromEntries(Object.entries(awkward).map(([path, content]) => [`a/b/${path}`, content]));
  test.each([
    ['outside a repository', makeTree, 'a/b'],
    ['outside a repository, from above', makeTree, '.'],
    ['from a subfolder of a repository', makeRepository, 'a/b'],
    ['from the top of a repository', makeRepository, '.'],
  ])('%s', async (_, make, from) => {
    const applied = makeTree(awkward);
    await applyPlan(makePlan(applied, changes));
    const top = make(nested);
    const [root, cwd] = [join(top, 'a/b'), join(top, from)];
    git(cwd, ['apply'], patchOf(makePlan(root, changes), cwd));
    expect(readTree(root)).toEqual(readTree(applied));
    expect(readTree(root)['tool.F90']).toBe('755 new\n');
  });

  test('with symbolic links, which follow their targets', async () => {
    const tree = { 'lib/a.f': 'old\n', 'app/b.f': { link: '../lib/a.f' } };
    const [patched, applied] = [makeTree(tree), makeTree(tree)];
    const planIn = async (cwd) =>
      withLinksMoved(makePlan(cwd, [['lib/a.f', 'lib/a.f90', 'new\n']]), await loadProject({ cwd }));
    git(patched, ['apply'], patchOf(await planIn(patched), patched));
    await applyPlan(await planIn(applied));
    expect(readTree(applied)).toEqual({
      'app/': '',
      'app/b.f90': '-> ../lib/a.f90',
      'lib/': '',
      'lib/a.f90': '644 new\n',
    });
    expect(readTree(patched)).toEqual(readTree(applied));
  });
});

test('a patch for a project elsewhere starts from that project', () => {
  const root = makeTree({ 'a.f': 'a\n' });
  expect(patchBase(makePlan(root, [['a.f', 'a.f90']]), makeTree())).toBe(root);
});

test('hunks have three lines of context', () => {
  const hunks = unifiedHunks(Buffer.from(numbered(20)), Buffer.from(numbered(20).replace('line 9', 'nine')));
  expect(hunks.toString()).toBe(
    '@@ -7,7 +7,7 @@\n line 6\n line 7\n line 8\n-line 9\n+nine\n line 10\n line 11\n line 12\n',
  );
});

test('any two texts give hunks that turn one into the other', () => {
  const text = (kinds) =>
    fc
      .tuple(fc.array(fc.nat(kinds), { maxLength: 300, size: 'max' }), fc.boolean())
      .map(([lines, closed]) => lines.join('\n') + (closed ? '\n' : ''));
  const pair = fc.constantFrom(2, 30, 400).chain((kinds) => fc.tuple(text(kinds), text(kinds)));
  fc.assert(
    fc.property(pair, ([before, after]) => {
      const hunks = unifiedHunks(Buffer.from(before), Buffer.from(after)).toString();
      expect(hunks ? applyPatch(before, `--- a\n+++ b\n${hunks}`) : before).toBe(after);
    }),
    { numRuns: 300 },
  );
});

test('many scattered edits among repeated lines stay small', () => {
  const routine = (n, extra) => `subroutine s${n}\n${extra}x = 1\n${n % 2 ? '' : 'y = 2\n'}end\n`;
  const file = (extra) => Buffer.from(Array.from({ length: 2000 }, (_, n) => routine(n, extra)).join(''));
  const { edits } = diffLines(file(''), file('y = 2\n'));
  expect(edits.filter((edit) => edit.oldEnd > edit.oldStart)).toEqual([]);
  expect(edits).toHaveLength(2000);
});
