import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codemods } from '@fortlift/transforms';
import { checkout } from '../test/fortlift';

const ids = codemods.map(({ id }) => id).sort();

test.each(ids)('%s has its source, its test, and a page with an example', (id) => {
  const files = [`transforms/${id}/${id}.ts`, `transforms/${id}/${id}.test.ts`, `docs/codemods/${id}.md`];
  expect(files.filter((file) => !existsSync(join(checkout, file)))).toEqual([]);
  expect(readFileSync(join(checkout, files[2]), 'utf8')).toContain('```');
});

test('every page is that of a codemod that runs', () => {
  const pages = readdirSync(join(checkout, 'docs/codemods')).filter((name) => name !== 'README.md');
  expect(pages.map((name) => name.replace(/\.md$/, '')).sort()).toEqual(ids);
});
