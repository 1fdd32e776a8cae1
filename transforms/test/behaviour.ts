import { loadProject, planProject, type Codemod, type LoadOptions } from '@fortlift/engine';
import { buildAndRun } from '@fortlift/verify';
import { makeTree } from '../../packages/engine/test/trees';
import { convert } from '../shared/testing';

// Compilers are slow on a busy machine.
jest.setTimeout(120_000);

interface Trial {
  builds?: string[][];
  before?: string[];
  after?: string[];
  input?: string;
}

/** The original may use any extension, and the result none. */
export const toStandard = { before: ['-fdec', '-w'], after: ['-std=f2018'] };

export async function outputs(files: Record<string, string>, builds: string[][], lenient: boolean, input?: string) {
  const root = makeTree(files);
  const { sources } = await planProject(await loadProject({ cwd: root, cache: false, jobs: 1 }), []);
  const run = async (flags: string[]) => {
    const stdin = input === undefined ? undefined : Buffer.from(input);
    const { stdout, status } = await buildAndRun({ root, sources: sources.before }, { flags, lenient, stdin });
    return Number(status) === 0 ? String(stdout) : `${stdout}exit status ${status}`;
  };
  return Promise.all(builds.map(run));
}

/**
 * Converts a program, and expects that a second run changes nothing and that it prints the same in each build.
 * `before` are flags that only the original is built with, and `after` only the result.
 */
export async function convertAndRun(
  codemods: readonly Codemod[],
  sources: Record<string, string>,
  { builds = [[]], before = [], after = [], input, ...options }: LoadOptions & Trial = {},
) {
  const converted = await convert(codemods, sources, options);
  expect((await convert(codemods, converted.files, options)).files).toEqual(converted.files);
  const original = await outputs(
    sources,
    builds.map((flags) => [...flags, ...before]),
    true,
    input,
  );
  expect(original).not.toContain('');
  expect(
    await outputs(
      converted.files,
      builds.map((flags) => [...flags, ...after]),
      false,
      input,
    ),
  ).toEqual(original);
  return { ...converted, printed: original };
}
