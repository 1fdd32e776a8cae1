import { join } from 'node:path';
import { recogniseBuilds } from '@fortlift/builds';
import { classifyFlag, type Plan, type Project } from '@fortlift/engine';
import { type Compiler, findCompiler, sortUserFlags, type UserFlags } from './compiler';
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

/** Results that are the same without a flag that may change them say nothing of the user's build. */
function withoutProof(trial: ProgramTrial, lost: string[], { command }: Compiler): ProgramTrial {
  const reason =
    `it does the same before and after, but only in a build without ${[...new Set(lost)].join(' ')}, which ${command} does not take\n` +
    'Name your own compiler in $FC, or give --build and --run.';
  const against: Trial['against'] = async (...args) => {
    const outcome = await trial.against(...args);
    return outcome.kind === 'same' ? { kind: 'unchecked', reason } : outcome;
  };
  return { ...trial, against };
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
  const trials = sets.map((): ProgramTrial[] => []);
  for (const [n, set] of sets.entries()) {
    const suffix = levels[n] ? ` at ${levels[n]}` : '';
    for (const trial of await set.list()) {
      const lost = (trial.sources ?? [])
        .flatMap((path) => own(path).dropped)
        .filter((option) => classifyFlag(option.split(' ')) !== 'harmless');
      trials[n].push({
        ...(lost.length > 0 ? withoutProof(trial, lost, compiler) : trial),
        subject: trial.subject + suffix,
      });
    }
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
    ...note(
      project.files.flatMap(({ path, variants = [] }) => (variants.length > 0 ? path : [])),
      (list) => `Built in only one of the ways in which the project builds them: ${list}`,
    ),
    ...recogniseBuilds(project.root)
      .slice(0, 1)
      .map(({ system }) => `The project's own ${system} build was not run; fortlift migrate runs it.`),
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
