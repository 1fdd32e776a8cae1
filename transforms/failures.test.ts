import { defineCodemod, loadProject, planProject, type Codemod } from '@fortlift/engine';
import { codemods } from '.';
import { makeTree } from '../packages/engine/test/trees';
import { convert, fixed } from './shared/testing';

jest.setTimeout(120_000);

const sources = {
  'bad.f': fixed('SUBROUTINE BAD', 'COMMON /SHARED/ K', 'K = 1', 'CALL LEAF', 'END'),
  'leaf.f': fixed('SUBROUTINE LEAF', 'COMMON /OWN/ J', 'J = 2', 'END'),
  'main.f': fixed('PROGRAM P', 'COMMON /SHARED/ K', 'COMMON /OWN/ J', 'CALL BAD', 'PRINT *, K, J', 'END'),
};

function failOn({ path }: { path: string }): undefined {
  if (path.startsWith('bad.')) throw new Error('out of order');
}

test.each<[string, Partial<Codemod>]>([
  ['summarising', { summarise: ({ model }) => failOn(model.document) }],
  ['rewriting', { spansFiles: true, rewrite: ({ model }) => failOn(model.document) }],
  ['printing', { print: ({ document }) => failOn(document) }],
  [
    'reading back',
    {
      print({ document }) {
        if (document.path.startsWith('bad.')) document.items[0].raw = 'x = (\n';
      },
    },
  ],
])('a failure in %s costs one file, and the others stay in step with it', async (_, parts) => {
  const faulty = defineCodemod({ id: 'faulty', summary: '', messages: {}, ...parts });
  const project = await loadProject({ cwd: makeTree(sources), cache: false, jobs: 1 });
  const { changes, diagnostics } = await planProject(project, [...codemods, faulty], { reparse: true });
  expect(diagnostics.filter(({ kind }) => kind === 'error')).toMatchObject([
    { id: 'internal', place: { file: 'bad.f' } },
  ]);
  expect(changes.flatMap(({ before }) => before?.path ?? [])).toEqual(['leaf.f', 'main.f']);
  const text = changes.map(({ after }) => Buffer.from(after?.bytes ?? []).toString()).join('');
  expect(text).toMatch(/common \/shared\/ k/);
  expect(text).toMatch(/^subroutine leaf/m);
  expect(text).not.toMatch(/common \/own\//);
});

test('a huge statement with deep nesting is refused', async () => {
  const source = `      X =\n${'     &(\n'.repeat(200_000)}     &1\n${'     &)\n'.repeat(200_000)}      END\n`;
  const { diagnostics } = await convert([], { 'a.f': source });
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('levels of nesting')]);
});
