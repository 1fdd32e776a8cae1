import { loadProject, planProject } from '@fortlift/engine';
import { codemods } from '../../../../transforms';
import { fixed } from '../../../../transforms/shared/testing';
import { makeTree } from '../../../engine/test/trees';
import { ConvertedSources } from '../converted-sources';
import { cluesIn } from './clues';

let sources: ConvertedSources;
beforeAll(async () => {
  const cwd = makeTree({
    'main.f': fixed('COMMON /W/ X', 'CALL FILL', 'PRINT *, X', 'END'),
    'lib/fill.f': fixed('SUBROUTINE FILL', 'COMMON /W/ X', 'X = 1', 'END'),
    'other/fill.f': fixed('SUBROUTINE SPARE', 'END'),
  });
  const project = await loadProject({ cwd, jobs: 1, cache: false });
  sources = new ConvertedSources(project, await planProject(project, codemods));
}, 60_000);

test.each([
  '../lib/fill.f90:8:4:\nError: Syntax error',
  'At line 8 of file /tmp/copy/lib/fill.f90',
  'ld: cannot find ../lib/fill.o: No such file',
  'ld: CMakeFiles/p.dir/lib/fill.f90.o: undefined reference',
])('finds the old file and its block in %j', (message) => {
  expect(cluesIn(message, sources).circles[0]).toEqual(['lib/fill.f', '/w/']);
});

test('finds the procedure at a line, and a block by its module', () => {
  expect(cluesIn('other/fill.f90:7:1: Error', sources).procedures).toContain('spare');
  expect(cluesIn("undefined reference to `__w_common_MOD_x'", sources).blocks).toEqual(['/w/']);
});
