import { join } from 'node:path';
import { makeTree } from '../test/trees';
import { newSince, readBaseline, writeBaseline } from './baseline';
import { readTextIfPresent } from './project/paths';

const change = (file, anchor, line = 1, id = 'goto'): any => ({ id, anchor, place: { file, line, column: 1 } });
const project = (paths, more = {}): any => ({
  files: paths.map((path) => ({ path, editable: true })),
  settings: { only: [], skip: [], ...more },
});

const read = (file) => readBaseline(file, readTextIfPresent(file))!;

function baselineOf(changes) {
  const file = join(makeTree(), 'baseline.json');
  writeBaseline(file, changes, project(['a.f', 'b.f']));
  return file;
}

test('moved lines are not new, but one more of the same is', () => {
  const baseline = read(baselineOf([change('a.f', 's:goto10', 3)]));
  const now = [change('a.f', 's:goto10', 8), change('a.f', 's:goto10', 9), change('b.f', 's:goto10')];
  expect(newSince(baseline, now, project(['a.f', 'b.f']))).toEqual(now.slice(1));
});

test('a renamed file keeps what was accepted', () => {
  const baseline = read(baselineOf([change('a.f', 's:goto10')]));
  const now = [change('c.f', 's:goto10'), change('c.f', 's:goto20')];
  expect(newSince(baseline, now, project(['c.f']))).toEqual(now.slice(1));
});

test('a procedure may move to another file, but a copy of it is new', () => {
  const baseline = read(baselineOf([change('a.f', 's:goto10')]));
  const [both, moved] = [project(['a.f', 'b.f']), change('b.f', 's:goto10')];
  expect(newSince(baseline, [moved], both)).toEqual([]);
  expect(newSince(baseline, [change('a.f', 's:goto10'), moved], both)).toEqual([moved]);
  expect(newSince(baseline, [moved], both, ['b.f'])).toEqual([moved]);
});

test('of text that a codemod wrote, only the amount counts', () => {
  const baseline = read(baselineOf([change('a.f', 'a_mod: modulea_mod')]));
  const now = ['c_mod: modulec_mod', 's: real(8)::x'].map((anchor) => ({ ...change('c.f', anchor), isDerived: true }));
  expect(newSince(baseline, now, project(['c.f']))).toEqual(now.slice(1));
});

test('a partial run keeps the entries that it did not judge', () => {
  const file = baselineOf([change('a.f', 'x'), change('a.f', 'y', 1, 'kinds'), change('b.f', 'z')]);
  writeBaseline(file, [], project(['a.f', 'b.f'], { only: ['goto'] }), ['a.f']);
  expect(read(file)).toEqual({ 'a.f': { kinds: expect.any(String) }, 'b.f': { goto: expect.any(String) } });
});

test.each([
  ['<<<<<<<', 'is not a baseline'],
  ['{"version":1,"files":{"a.f":3}}', 'is not a baseline'],
  ['{"version":9}', 'version 1, not 9'],
])('refuses %s', (text, message) => {
  expect(() => readBaseline('b', text)).toThrow(message);
});
