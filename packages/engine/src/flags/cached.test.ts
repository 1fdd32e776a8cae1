import { makeTree } from '../../test/trees';
import { cachedReading } from './cached';

test('a build is read again only when a file that it asked for, or the list of files, has changed', () => {
  const texts = { Makefile: 'a', README: 'a' };
  const tree = { root: makeTree(), paths: Object.keys(texts), sources: [], read: (path) => texts[path] };
  let runs = 0;
  const readBuild = ({ read }) => ({ compilations: new Map([[read('Makefile'), []]]), links: [], run: ++runs });
  const run = () => cachedReading(tree, readBuild).run;
  expect([run(), run()]).toEqual([1, 1]);
  texts.README = 'b';
  expect(run()).toBe(1);
  texts.Makefile = 'b';
  expect(run()).toBe(2);
  tree.paths.push('new.mk');
  expect(run()).toBe(3);
});
