import { mkdtempSync } from 'node:fs';
import { join, posix } from 'node:path';
import { copyTree, flagsAfter, isModuleFileOf, type MayLink, ownLinks, remove, writeChanges } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import { Baseline } from '../compare/baseline';
import { Builder, type BuildOptions, failed, ObjectStore, type Product } from './builder';
import type { Observation, RunFolder, RunOptions } from './observe';
import { noLongerBuilds, once, type Outcome, type Trial, type TrialOptions, withoutChanges } from './trial';

type Options = TrialOptions & Omit<BuildOptions, 'lenient'>;

/** Builds one version of a project after another, with the compiler alone. */
export class Versions {
  readonly store: ObjectStore;
  /** How many it has been asked for. */
  count = 0;
  private latest: { plan: Plan; builder: Builder; root: string } | undefined;

  constructor(
    private readonly project: Project,
    private readonly scratch: string,
    private readonly mayLink: MayLink,
    private readonly options: BuildOptions,
  ) {
    this.store = new ObjectStore(mkdtempSync(join(scratch, 'objects-')));
  }

  of(plan: Plan): Builder {
    if (this.latest?.plan === plan) return this.latest.builder;
    if (this.latest) remove(this.latest.root);
    const { files } = this.project;
    const root = mkdtempSync(join(this.scratch, 'tree-'));
    copyTree(this.project.root, root, isModuleFileOf(plan));
    writeChanges(root, plan.changes);

    const read = flagsAfter(files, plan.changes);
    const origins = new Map(
      plan.changes.map(({ before, after, companion }) => [after?.path, companion ?? before?.path]),
    );
    const flags: BuildOptions['flags'] = (path) => this.options.flags(origins.get(path) ?? path);
    const cFiles = files.filter((file) => file.language === 'c').map((file) => file.path);
    const tree = { root, sources: plan.sources.after, cFiles, flagsOf: read.get.bind(read), mayLink: this.mayLink };
    this.latest = { plan, root, builder: new Builder(tree, this.store, { ...this.options, flags }) };
    this.count++;
    return this.latest.builder;
  }

  /** The program that a source of the original holds. */
  async link(plan: Plan, source: string): Promise<Product> {
    const builder = this.of(plan);
    const main = successors(plan, source).find((path) => builder.programs.includes(path));
    return main === undefined ? { source, error: 'its main program is gone' } : builder.link(main);
  }
}

export interface ProgramTrial extends Trial {
  /** Runs the program as other versions build it. Undefined where the original cannot be run. */
  runFrom?(
    versions: Versions,
    plan: Plan,
    options: (baseline: Baseline) => RunOptions,
  ): Promise<Observation | string | undefined>;
}

/** Trials that build with the compiler alone: one for each program that the plan affects, and one for all else. */
export class CompilerTrials {
  readonly converted: Versions;
  /** C programs that do not build, in a project that has Fortran programs to run. */
  readonly passedOver: string[] = [];
  readonly originals: Versions;
  private readonly original: Builder;
  private readonly mayLink: MayLink;

  constructor(
    private readonly project: Project,
    private readonly plan: Plan,
    private readonly scratch: string,
    private readonly runFolder: () => RunFolder,
    private readonly options: Options,
  ) {
    this.mayLink = ownLinks(project, plan);
    this.originals = new Versions(project, scratch, this.mayLink, { ...options, lenient: () => true });
    this.original = this.originals.of(withoutChanges(plan));
    this.converted = this.versionsWith([]);
  }

  /** The rewrite may lean on legacy flags only if the original does. */
  versionsWith(added: string[]): Versions {
    const flags: BuildOptions['flags'] = (path) => {
      const { compile, link } = this.options.flags(path);
      return { compile: [...compile, ...added], link };
    };
    const lenient = (): boolean => this.originals.store.legacyFlags.size > 0;
    return new Versions(this.project, this.scratch, this.mayLink, { ...this.options, flags, lenient });
  }

  async list(): Promise<ProgramTrial[]> {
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

  private run(executable: string, folder: string, options: RunOptions = {}): Promise<Observation> {
    return this.runFolder().run(executable, folder, { ...this.options, ...options });
  }

  /** A program finds its data from its own folder or from the project's root: the original shows which. */
  private async runOriginal(executable: string, source: string): Promise<{ folder: string; run: Observation }> {
    const folder = posix.dirname(source);
    const run = await this.run(executable, folder);
    if (run.status === 0 || run.cutShort || folder === '.') return { folder, run };
    const fromRoot = await this.run(executable, '.');
    return fromRoot.status === 0 ? { folder: '.', run: fromRoot } : { folder, run };
  }

  private programTrial(source: string): ProgramTrial {
    let home = '.';
    let isBuilt = false;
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
      [home, isBuilt] = [folder, true];
      if (run.cutShort) return `the original ${run.cutShort}`;
      const own: Baseline = new Baseline(
        run,
        (env) => this.run(program.file, folder, { env, timeoutSeconds: own.patience }),
        this.options,
      );
      return own;
    });
    const against: Trial['against'] = async (plan, buildOnly) => {
      const before = await baseline();
      const program = isBuilt ? await this.converted.link(plan, source) : undefined;
      if (program && failed(program)) return noLongerBuilds(program.source, program.error);
      if (typeof before === 'string' || !program) return { kind: 'unchecked', reason: String(before) };
      if (buildOnly) return { kind: 'built' };
      return before.judge(await this.run(program.file, home, { timeoutSeconds: before.patience }));
    };
    const runFrom: ProgramTrial['runFrom'] = async (versions, plan, options) => {
      const before = await baseline();
      if (typeof before === 'string') return undefined;
      const program = await versions.link(plan, source);
      return failed(program) ? program.error : this.run(program.file, home, options(before));
    };
    return { subject: source, sources: this.original.sourcesOf(source), against, baseline, runFrom };
  }

  private libraryTrial(sources: string[]): Trial {
    const against = async (plan: Plan): Promise<Outcome> => {
      const originals = await Promise.all(sources.map((path) => this.original.compile(path)));
      const builder = this.converted.of(plan);
      const rewritten = sources.filter((_, n) => !failed(originals[n])).flatMap((path) => successors(plan, path));
      const compiled = rewritten.filter((path) => builder.graph.get(path)).map((path) => builder.compile(path));
      const broken = (await Promise.all(compiled)).find(failed);
      if (broken) return noLongerBuilds(broken.source, broken.error);
      const unbuilt = originals.filter(failed);
      if (unbuilt.length === 0) return { kind: 'built' };
      const reason = `the original of ${unbuilt.length} does not compile, first ${unbuilt[0].source}\n${unbuilt[0].error}`;
      return { kind: 'unchecked', reason };
    };
    return { subject: `${sources.length} ${sources.length === 1 ? 'file' : 'files'} in no program`, sources, against };
  }
}

/** What a source becomes: its new path, and the files split from it. */
function successors({ changes }: Plan, path: string): string[] {
  const own = changes.find((change) => change.before?.path === path);
  const renamed = own ? own.after?.path : path;
  const split = changes.filter(({ companion }) => companion !== undefined && [path, renamed].includes(companion));
  return [renamed, ...split.map((change) => change.after?.path)].filter((found) => found !== undefined);
}
