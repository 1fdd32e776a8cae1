import { createRequire } from 'node:module';
import { CODEMODS } from './trial';
import type { Converter } from './trial';

interface Plan {
  diagnostics: { kind: string; message: string }[];
}

/** What the fuzzer needs of the public API, which every release has. */
interface Library {
  loadProject(options: object): Promise<unknown>;
  planProject(project: unknown): Promise<Plan>;
  applyPlan(plan: Plan): Promise<void>;
}

/** Converts in this process, since starting and warming up a new one costs more than all else in a trial. */
export function converterIn(libraryFile: string): Converter {
  const library = createRequire(libraryFile)(libraryFile) as Library;
  return async (cwd, { codemods, flags }) => {
    const only = codemods.length === CODEMODS.length ? [] : codemods;
    const project = await library.loadProject({ cwd, only, fflags: flags.join(' '), jobs: 1, cache: false });
    const plan = await library.planProject(project);
    const error = plan.diagnostics.find(({ kind }) => kind === 'error');
    if (error) throw new Error(error.message);
    await library.applyPlan(plan);
  };
}
