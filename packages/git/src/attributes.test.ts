import { join } from 'node:path';
import { loadProject } from '@fortlift/engine';
import { makePlan, makeRepository } from '../../engine/test/trees';
import { withAttributes } from './attributes';

async function attributesAfter(tree, folder = '') {
  const cwd = join(makeRepository({ [join(folder, 'src/a.f')]: '', [join(folder, 'src/b.F')]: '', ...tree }), folder);
  const plan = makePlan(cwd, [
    ['src/a.f', 'src/a.f90'],
    ['src/b.F', 'src/b.F90'],
  ]);
  const { changes } = withAttributes(await loadProject({ cwd }), plan);
  const added = changes.filter((change) => !plan.changes.includes(change));
  return Object.fromEntries(added.map(({ after }) => [after.path, Buffer.from(after.bytes).toString()]));
}

test.each([
  ['*.f text eol=crlf\r\n*.c text\r\n', '*.f text eol=crlf\r\n*.f90 text eol=crlf\r\n*.c text\r\n'],
  ['*.[fF] ident', '*.[fF] ident\n*.f90 ident\n*.F90 ident\n'],
  ['src/a.f  -diff\n', 'src/a.f  -diff\nsrc/a.f90  -diff\n'],
  ['* text=auto\n# *.f text\n*.f text\n*.f90 text\n', undefined],
])('%j follows the renames', async (before, after) => {
  expect((await attributesAfter({ '.gitattributes': before }))['.gitattributes']).toBe(after);
});

test('in a subfolder, and above the project', async () => {
  const tree = {
    '.gitattributes': '*.F ident\n/code/src/a.f -diff\nother/a.f -text\n',
    'code/src/.gitattributes': '/a.f text\n',
  };
  expect(await attributesAfter(tree, 'code')).toEqual({
    '.gitattributes': '*.F90 ident\n/src/a.f90 -diff\n',
    'src/.gitattributes': '/a.f text\n/a.f90 text\n',
  });
});
