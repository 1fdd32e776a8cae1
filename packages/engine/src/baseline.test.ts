import { join } from 'node:path';
import { makeTree } from '../test/trees';
import { newSince, readBaseline, writeBaseline } from './baseline';

const change = (file, anchor, line = 1, id = 'goto'): any => ({ id, anchor, place: { file, line, column: 1 } });
const project = (paths, more = {}): any => ({
  files: paths.map((path) => ({ path, editable: true })),
  settings: { only: [], skip: [], ...more },
});

function baselineOf(changes) {
  const file = join(makeTree(), 'baseline.json');
  writeBaseline(file, changes, project(['a.f', 'b.f']));
  return file;
}

test('moved lines are not new, but one more of the same is', () => {
  const baseline = readBaseline(baselineOf([change('a.f', 's:goto10', 3)]))!;
  const now = [change('a.f', 's:goto10', 8), change('a.f', 's:goto10', 9), change('b.f', 's:goto10')];
  expect(newSince(baseline, now, project(['a.f', 'b.f']))).toEqual(now.slice(1));
});

test('a renamed file keeps what was accepted', () => {
  const baseline = readBaseline(baselineOf([change('a.f', 's:goto10')]))!;
  const now = [change('c.f', 's:goto10'), change('c.f', 's:goto20')];
  expect(newSince(baseline, now, project(['c.f']))).toEqual(now.slice(1));
});

test('a partial run keeps the entries that it did not judge', () => {
  const file = baselineOf([change('a.f', 'x'), change('a.f', 'y', 1, 'kinds'), change('b.f', 'z')]);
  writeBaseline(file, [], project(['a.f', 'b.f'], { only: ['goto'] }), ['a.f']);
  expect(readBaseline(file)).toEqual({ 'a.f': { kinds: expect.any(String) }, 'b.f': { goto: expect.any(String) } });
});

test.each([
  ['<<<<<<<', 'is not a baseline'],
  ['{"version":1,"files":{"a.f":3}}', 'is not a baseline'],
  ['{"version":9}', 'version 1, not 9'],
])('refuses %s', (text, message) => {
  expect(() => readBaseline(join(makeTree({ b: text }), 'b'))).toThrow(message);
});
