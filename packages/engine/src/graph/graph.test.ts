import { buildGraph, loadProject } from '..';
import { makeTree } from '../../test/trees';

test('the graph has the calls, and the readers and writers of shared data by offset', async () => {
  const cwd = makeTree({
    'main.f90': 'program p\nuse m\ncommon /c/ x, y\ncall set(x)\ncall look\ncall lost(count)\nend\n',
    'm.f90': 'module m\nreal :: count, idle\nend\n',
    'set.f90': 'subroutine set(v)\ncommon /c/ x, y\nv = y\nend\n',
    'look.f90': 'subroutine look\ncommon /c/ both(2)\nprint *, both\nend\n',
    'other/q.f90': 'program q\ncommon /c/ k\nk = 1\nend\n',
  });
  const { procedures, calls, variables } = await buildGraph(await loadProject({ cwd, cache: false, jobs: 1 }));
  const names = (nodes) => nodes.map((node) => procedures[node].name).join('+');
  expect(calls.map(({ from, to, place }) => `${names([from, to])} ${place.line}`)).toEqual([
    'p+set 4',
    'p+look 5',
    'p+lost 6',
  ]);
  expect(procedures.find(({ name }) => name === 'lost')?.kind).toBe('unknown');
  expect(variables.map(({ owner, name, readers, writers }) => [owner, name, names(readers), names(writers)])).toEqual([
    ['/c/', 'x', 'look', 'p'],
    ['/c/', 'y', 'look+set', ''],
    ['/c/', 'k', '', 'q'],
    ['m', 'count', 'p', 'p'],
    ['m', 'idle', '', ''],
  ]);
});
