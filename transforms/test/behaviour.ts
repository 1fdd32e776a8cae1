import { loadProject, planProject, type Codemod, type LoadOptions } from '@fortlift/engine';
import { buildAndRun } from '@fortlift/verify';
import { makeTree } from '../../packages/engine/test/trees';
import { convert } from '../shared/testing';

// Compilers are slow on a busy machine.
jest.setTimeout(120_000);

async function outputs(files: Record<string, string>, builds: string[][], lenient: boolean) {
  const root = makeTree(files);
  const { sources } = await planProject(await loadProject({ cwd: root, cache: false, jobs: 1 }), []);
  const run = async (flags: string[]) => {
    const { stdout } = await buildAndRun({ root, sources: sources.before }, { flags, lenient });
    return String(stdout);
  };
  return Promise.all(builds.map(run));
}

/**
 * Converts a program, and expects that a second run changes nothing and that it prints the same in each build.
 * `before` are flags that only the original is built with.
 */
export async function convertAndRun(
  codemods: readonly Codemod[],
  sources: Record<string, string>,
  { builds = [[]], before = [], ...options }: LoadOptions & { builds?: string[][]; before?: string[] } = {},
) {
  const converted = await convert(codemods, sources, options);
  expect((await convert(codemods, converted.files, options)).files).toEqual(converted.files);
  const original = await outputs(
    sources,
    builds.map((flags) => [...flags, ...before]),
    true,
  );
  expect(original).not.toContain('');
  expect(await outputs(converted.files, builds, false)).toEqual(original);
  return { ...converted, printed: original };
}
