import { join } from 'node:path';
import type { Plan, Project } from '@fortlift/engine';
import { findCompiler, sortUserFlags, type UserFlags } from './compiler';
import { CompilerTrials, type ProgramTrial, type Versions } from './compiler-trials';
import { type Observation, RunFolder } from './observe';
import { type Bench, type Probe, slowdownOfChecks, type Trial, type TrialOptions } from './trial';

export interface CompilerOptions extends TrialOptions {
  /** The flags that a file is built with today. */
  flagsOf: (path: string) => string[];
  /** Where they name no level of optimisation, try each of these. */
  levels?: string[];
}

function note(words: Iterable<string>, sentence: (list: string) => string): string[] {
  const list = [...new Set(words)].sort();
  const more = list.length > 8 ? ` and ${list.length - 8} more` : '';
  return list.length > 0 ? [sentence(list.slice(0, 8).join(' ') + more)] : [];
}

/** Builds and runs a project that has no commands of its own. */
export async function compilerBench(
  project: Project,
  plan: Plan,
  scratch: string,
  options: CompilerOptions,
): Promise<Bench> {
  const compiler = await findCompiler();
  const { jobs } = project.settings;
  const byWords = new Map<string, UserFlags>();
  const keyOf = (path: string): string => options.flagsOf(path).join('\n');
  for (const { path, language } of project.files) {
    if (language !== 'other' && !byWords.has(keyOf(path)))
      byWords.set(keyOf(path), await sortUserFlags(options.flagsOf(path), compiler, project.root));
  }
  const own = (path: string): UserFlags => byWords.get(keyOf(path)) ?? [...byWords.values()][0];
  const used = [...new Set(plan.sources.before.map(({ path }) => own(path)))];
  const hasLevel = used.some(({ compile }) => compile.some((flag) => flag.startsWith('-O')));
  const levels = hasLevel || !options.levels ? [undefined] : options.levels;

  let folder: RunFolder | undefined;
  const runFolder = (): RunFolder => (folder ??= new RunFolder(project.root, join(scratch, 'run')));
  const sets = levels.map((level) => {
    const flags = (path: string): UserFlags => ({
      ...own(path),
      compile: [...own(path).compile, ...(level ? [level] : [])],
    });
    return new CompilerTrials(project, plan, scratch, runFolder, { ...options, compiler, flags, jobs });
  });
  const trials: ProgramTrial[][] = [];
  for (const [n, set] of sets.entries()) {
    const suffix = levels[n] ? ` at ${levels[n]}` : '';
    trials.push((await set.list()).map((trial) => ({ ...trial, subject: trial.subject + suffix })));
  }
  const versions: Versions[] = sets.map(({ converted }) => converted);

  const withFlags = (flags: string[], env: Record<string, string>): Probe => {
    const checked = sets[0].versionsWith(flags);
    versions.push(checked);
    const run: Probe['run'] = async (other) => {
      const runs = new Map<Trial, Observation>();
      for (const [n, trial] of trials[0].entries()) {
        const ran = await trial.runFrom?.(checked, other, ({ patience }) => ({
          env,
          timeoutSeconds: slowdownOfChecks * patience,
        }));
        if (typeof ran === 'string') return ran;
        if (ran) for (const level of trials) runs.set(level[n], ran);
      }
      return runs;
    };
    return { folder: () => checked.store.folder, run };
  };

  const notes = (): string[] => [
    ...[...new Set(used.map(({ compile }) => [compiler.command, ...compiler.args, ...compile].join(' ')))]
      .slice(0, 4)
      .map((command) => `Built with ${command}.`),
    ...note(
      used.flatMap(({ dropped }) => dropped),
      (list) => `Not passed as written, since this compiler does not take them: ${list}`,
    ),
    ...note(sets[0].passedOver, (list) => `Not run, since these C programs do not build as they are: ${list}`),
    ...note(sets[0].originals.store.legacyFlags, (list) => `The original needs ${list}.`),
    ...note(sets[0].converted.store.legacyFlags, (list) => `The rewritten code needs ${list}.`),
  ];

  return {
    trials: trials.flat(),
    jobs,
    get builds() {
      return versions.reduce((sum, { count }) => sum + count, 0);
    },
    // An object is used again only for the very same input.
    startAfresh: () => undefined,
    distrustRebuilds: () => undefined,
    withFlags,
    notes,
  };
}
