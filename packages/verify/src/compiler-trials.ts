import { mkdtempSync } from 'node:fs';
import { join, posix } from 'node:path';
import { copyTree, flagsAfter, isModuleFileOf, type MayLink, ownLinks, writeChanges } from '@fortlift/builds';
import { type Plan, type Project, type SourceOutline } from '@fortlift/engine';
import { Builder, failed, type BuildOptions } from './builder';
import { RunFolder, type Observation } from './observe';
import { compareRuns, noLongerBuilds, once, type Outcome, type Trial, type TrialOptions } from './trial';

/** Trials that build with the compiler alone: one for each program that the plan affects, and one for all else. */
export class CompilerTrials {
  readonly original: Builder;
  private readonly rewrites = new Map<Plan, Builder>();
  /** C programs that do not build, in a project that has Fortran programs to run. */
  readonly passedOver: string[] = [];
  private readonly mayLink: MayLink;
  private runFolder?: RunFolder;

  constructor(
    private readonly project: Project,
    private readonly plan: Plan,
    private readonly scratch: string,
    private readonly options: TrialOptions & Omit<BuildOptions, 'lenient'>,
  ) {
    this.mayLink = ownLinks(project, plan);
    this.original = this.builder(plan.sources.before, [], () => true);
  }

  async list(): Promise<Trial[]> {
    const { graph, programs } = this.original;
    const changed = new Set(this.plan.changes.flatMap((change) => change.before?.path ?? []));
    const isChanged = (path: string): boolean =>
      [path, ...(graph.get(path)?.includes ?? [])].some((p) => changed.has(p));
    const fortran = programs.filter((path) => graph.get(path) && this.original.sourcesOf(path).some(isChanged));
    const c = programs.filter((path) => !graph.get(path));
    const reached = await Promise.all(c.map((path) => this.mayCallFortran(path, fortran.length > 0)));
    const affected = [...fortran, ...c.filter((_, n) => reached[n])];
    const linked = new Set(fortran.flatMap((path) => this.original.sourcesOf(path)));
    const rest = graph.sources
      .map((source) => source.path)
      .filter((path) => !linked.has(path) && graph.compileOrder([path]).some(isChanged));
    return [...affected.map((path) => this.programTrial(path)), ...(rest.length > 0 ? [this.libraryTrial(rest)] : [])];
  }

  private async mayCallFortran(program: string, hasOthers: boolean): Promise<boolean> {
    if (await this.original.standsAlone(program)) return false;
    if (!hasOthers || !failed(await this.original.link(program))) return true;
    this.passedOver.push(program);
    return false;
  }

  /** The rewrite may lean on legacy flags only if the original does. */
  rewritten(plan: Plan): Builder {
    if (!this.rewrites.has(plan))
      this.rewrites.set(
        plan,
        this.builder(plan.sources.after, plan.changes, () => this.original.legacyFlags.size > 0),
      );
    return this.rewrites.get(plan)!;
  }

  private builder(sources: SourceOutline[], changes: Plan['changes'], lenient: () => boolean): Builder {
    const { root, files } = this.project;
    const folder = mkdtempSync(join(this.scratch, 'tree-'));
    const copy = join(folder, 'src');
    copyTree(root, copy, isModuleFileOf(this.plan));
    writeChanges(copy, changes);

    const flags = flagsAfter(files, changes);
    const cFiles = files.filter((file) => file.language === 'c').map((file) => file.path);
    const tree = { root: copy, sources, cFiles, flagsOf: flags.get.bind(flags), mayLink: this.mayLink };
    return new Builder(tree, join(folder, 'build'), { ...this.options, lenient });
  }

  private run(executable: string, folder: string): Promise<Observation> {
    this.runFolder ??= new RunFolder(this.project.root, join(this.scratch, 'run'));
    return this.runFolder.run(executable, folder, this.options);
  }

  /** A program finds its data from its own folder or from the project's root: the original shows which. */
  private async runOriginal(executable: string, source: string): Promise<{ folder: string; run: Observation }> {
    const folder = posix.dirname(source);
    const run = await this.run(executable, folder);
    if (run.status === 0 || run.cutShort || folder === '.') return { folder, run };
    const fromRoot = await this.run(executable, '.');
    return fromRoot.status === 0 ? { folder: '.', run: fromRoot } : { folder, run };
  }

  private programTrial(source: string): Trial {
    const baseline = once(async () => {
      const program = await this.original.link(source);
      if (failed(program)) {
        const clash = /multiple definition|duplicate symbol/.test(program.error);
        const hint = clash
          ? '\nLeave out the files that it should not get with --omit, or give --build and --run.'
          : '';
        return `the original does not build: ${program.source}\n${program.error}${hint}`;
      }
      const { folder, run } = await this.runOriginal(program.file, source);
      return run.cutShort
        ? `the original ${run.cutShort}`
        : { folder, run, again: once(() => this.run(program.file, folder)) };
    });
    const against = async (plan: Plan): Promise<Outcome> => {
      const before = await baseline();
      if (typeof before === 'string') return { kind: 'unchecked', reason: before };
      const builder = this.rewritten(plan);
      const main = successors(plan, source).find((path) => builder.programs.includes(path));
      if (!main) return noLongerBuilds(source, 'its main program is gone');
      const program = await builder.link(main);
      if (failed(program)) return noLongerBuilds(program.source, program.error);
      return compareRuns(before.run, await this.run(program.file, before.folder), before.again, this.options.ignore);
    };
    return { subject: source, against };
  }

  private libraryTrial(sources: string[]): Trial {
    const against = async (plan: Plan): Promise<Outcome> => {
      const originals = await Promise.all(sources.map((path) => this.original.compile(path)));
      const builder = this.rewritten(plan);
      const rewritten = sources.filter((_, n) => !failed(originals[n])).flatMap((path) => successors(plan, path));
      const compiled = rewritten.filter((path) => builder.graph.get(path)).map((path) => builder.compile(path));
      const broken = (await Promise.all(compiled)).find(failed);
      if (broken) return noLongerBuilds(broken.source, broken.error);
      const unbuilt = originals.filter(failed);
      if (unbuilt.length === 0) return { kind: 'built' };
      const reason = `the original of ${unbuilt.length} does not compile, first ${unbuilt[0].source}\n${unbuilt[0].error}`;
      return { kind: 'unchecked', reason };
    };
    return { subject: `${sources.length} ${sources.length === 1 ? 'file' : 'files'} in no program`, against };
  }
}

/** What a source becomes: its new path, and the files split from it. */
function successors({ changes }: Plan, path: string): string[] {
  const own = changes.find((change) => change.before?.path === path);
  const renamed = own ? own.after?.path : path;
  const split = changes.filter(({ companion }) => companion !== undefined && [path, renamed].includes(companion));
  return [renamed, ...split.map((change) => change.after?.path)].filter((found) => found !== undefined);
}
