import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { complaint, copyTree, execute, isModuleFileOf, remove, writeChanges } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import { observe, type Observation } from './observe';
import { compareRuns, noLongerBuilds, once, type Outcome, type Trial, type TrialOptions } from './trial';

/** Shell commands, run at the root of a copy of the project. */
export interface Commands {
  build?: string;
  run?: string;
}

const buildProduct = /\.(o|obj|mod|smod|a|so|dylib|exe)$|(^|\/)CMakeFiles\//;
const executableMagic = ['7f454c46', 'cffaedfe'];
const shellCannotRun: (number | string)[] = [126, 127];

/** A command such as `make test` builds as it runs, and what it builds is bound to differ. */
function dropBuildProducts({ files }: Observation): void {
  for (const [path, content] of files) {
    if (buildProduct.test(path) || executableMagic.includes(content?.toString('hex', 0, 4) ?? '')) files.delete(path);
  }
}

/** A trial that builds and runs with the project's own commands. Both versions live at the same path, in turn. */
export function commandTrial(project: Project, full: Plan, scratch: string, options: Commands & TrialOptions): Trial {
  const root = join(scratch, 'project');
  const { build, run, stdin, timeoutSeconds } = options;

  const attempt = async (changes: Plan['changes']): Promise<{ error?: string; run?: Observation }> => {
    const isStale = isModuleFileOf(full);
    remove(root);
    copyTree(project.root, root, isStale);
    // Objects and programs from an earlier build must look out of date, or they would be compared with themselves.
    const now = new Date();
    for (const { path } of full.sources.before)
      if (existsSync(join(root, path))) utimesSync(join(root, path), now, now);
    writeChanges(root, changes);
    const built = build === undefined ? undefined : await execute(build, [], { cwd: root, shell: true });
    if (built && built.status !== 0) return { error: complaint(built) };
    if (run === undefined) return {};
    const observation = await observe(root, run, { cwd: root, shell: true, stdin, timeoutSeconds });
    dropBuildProducts(observation);
    return { run: observation };
  };

  const baseline = once(() => attempt([]));
  const repeat = once(() => attempt([]));
  const against = async (plan: Plan): Promise<Outcome> => {
    const { error, run: before } = await baseline();
    if (error !== undefined) return { kind: 'unchecked', reason: `the original does not build\n${error}` };
    if (before?.cutShort) return { kind: 'unchecked', reason: `the original ${before.cutShort}` };
    if (before && shellCannotRun.includes(before.status)) {
      return { kind: 'unchecked', reason: `the command does not start\n${complaint(before)}` };
    }
    const after = await attempt(plan.changes);
    if (after.error !== undefined) return noLongerBuilds('the build', after.error);
    if (!before || !after.run) return { kind: 'built' };
    return compareRuns(before, after.run, async () => (await repeat()).run ?? before, options.ignore);
  };
  return { subject: run ?? build ?? '', against };
}
