import { defineCodemod, insertBefore, loadProject, planProject } from '..';
import { makeTree } from '../../test/trees';

test('a source is rewritten once for each of its own ways, and again only if it is held back', async () => {
  const visits: string[] = [];
  const sized = defineCodemod({
    id: 'sized',
    summary: '',
    messages: { sized: { text: '' } },
    rewrite(context) {
      const { model, flags } = context;
      const { path } = model.document;
      visits.push(`${path} ${flags.realBytes}`);
      const { end } = model.units[0];
      if (path === 'differs.f90') context.change('sized', end, [insertBefore(end, [`print *, ${flags.realBytes}`])]);
    },
  });
  const cwd = makeTree({ 'differs.f90': 'end\n', 'same.f90': 'end\n', 'single.f90': 'end\n' });
  const project = await loadProject({ cwd, cache: false, jobs: 1 });
  const files = project.files.map((file) =>
    file.path === 'single.f90' ? file : { ...file, variants: [{ ...file.flags, realBytes: 8 }] },
  );
  const { changes, diagnostics } = await planProject({ ...project, files }, [sized]);
  expect([changes, diagnostics.map(({ messageId }) => messageId)]).toEqual([[], ['two-builds']]);
  expect(visits.filter((visit) => !visit.startsWith('differs')).sort()).toEqual([
    'same.f90 4',
    'same.f90 8',
    'single.f90 4',
  ]);
});
