import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { copyFile, copyTree, execute, type Execution, isModuleFileOf, remove, writeChanges } from '@fortlift/builds';
import type { FileChange, FileVersion, Plan, Project } from '@fortlift/engine';
import { compilerError, isBuildProduct, isLinked, readHead } from './build-products';
import { type Observation, observe, type RunOptions, survey } from './observe';
import type { Site } from './site';

/** A copy of the project that is taken from one plan to the next, so that its build has little to do again. */
export class ProjectCopy {
  private plan: Plan | undefined;
  private hasRebuilt = false;
  /** The files that differ from the project's own after the build, and are kept aside for when a run spoils them. */
  private kept = new Map<string, string>();
  private built = new Map<string, string>();
  private readonly spoiled = new Set<string>();

  constructor(
    private readonly project: Project,
    private readonly site: Site,
    private readonly name: string,
    private readonly env: Record<string, string> = {},
  ) {}

  /** Takes over what is on the site, already built. */
  adopt(plan: Plan): void {
    this.plan = plan;
    this.keepAside();
  }

  /** The next build begins from nothing. */
  forget(): void {
    this.plan = undefined;
  }

  /** Gives the execution of the command if it fails. */
  async build(plan: Plan, command: string | undefined): Promise<Execution | undefined> {
    const { site, env } = this;
    site.enter(this.name);
    const attempt = async (from: Plan | undefined): Promise<Execution | undefined> => {
      if (from) this.advance(from, plan);
      else this.copy(plan);
      this.plan = plan;
      for (const path of site.made?.[from ? 'linked' : 'products'] ?? []) remove(join(site.root, path));
      const built =
        command === undefined ? undefined : await execute(command, [], { cwd: site.root, shell: true, env });
      this.keepAside();
      const isShort = site.made?.linked.some((path) => !this.built.has(path));
      return built && (built.status !== 0 || (isShort && compilerError.test(built.stderr + built.stdout.toString())))
        ? built
        : undefined;
    };
    const last = site.mustStartClean ? undefined : this.plan;
    let failure = await attempt(last);
    if (!last || this.hasRebuilt) return failure;
    // Until a rebuild has worked, its failure may say nothing about the code.
    if (failure) {
      const complaint = failure.stderr;
      failure = await attempt(undefined);
      site.mustStartClean = !failure;
      this.hasRebuilt = failure?.stderr.endsWith(complaint.slice(-200)) ?? false;
    } else this.hasRebuilt = true;
    return failure;
  }

  async run(command: string, options: RunOptions): Promise<Observation> {
    const { root } = this.site;
    this.site.enter(this.name);
    const run = await observe(root, command, {
      ...options,
      cwd: root,
      shell: true,
      env: { ...this.env, ...options.env },
    });
    for (const [path, content] of run.files) {
      const isScript = content && !this.built.has(path) && fs.statSync(join(root, path)).mode & 0o100;
      if (!isBuildProduct(path, content) && !isScript) this.spoiled.add(path);
    }
    return run;
  }

  /** Undoes what the runs did, but for what they built. */
  tidy(): void {
    const { root } = this.site;
    this.site.enter(this.name);
    for (const path of this.spoiled) {
      remove(join(root, path));
      const source = join(this.kept.has(path) ? this.aside : this.project.root, path);
      if (!this.built.has(path) || !fs.existsSync(source)) continue;
      fs.mkdirSync(dirname(join(root, path)), { recursive: true });
      copyFile(source, join(root, path));
    }
    this.spoiled.clear();
    const made = [...survey(root)].filter(([path, stamp]) => stamp === 'folder' && !this.built.has(path));
    for (const [path] of made.reverse())
      if (fs.readdirSync(join(root, path)).length === 0) fs.rmdirSync(join(root, path));
  }

  private get aside(): string {
    return join(this.site.scratch, `kept-${this.name}`);
  }

  private keepAside(): void {
    const { root } = this.site;
    this.built = survey(root);
    const made: Site['made'] = { products: [], linked: [] };
    for (const [path, stamp] of this.built) {
      if (stamp === 'folder' || this.kept.get(path) === stamp) continue;
      const [own, copy] = [this.project.root, root].map((base) =>
        fs.statSync(join(base, path), { throwIfNoEntry: false }),
      );
      this.kept.delete(path);
      if (own && copy && own.size === copy.size && Math.abs(own.mtimeMs - copy.mtimeMs) < 2) continue;
      const head = readHead(join(root, path));
      if (isLinked(path, head)) made.linked.push(path);
      if (isBuildProduct(path, head)) {
        made.products.push(path);
        continue;
      }
      fs.mkdirSync(dirname(join(this.aside, path)), { recursive: true });
      copyFile(join(root, path), join(this.aside, path));
      this.kept.set(path, stamp);
    }
    this.site.made ??= made;
  }

  private copy(plan: Plan): void {
    const { root } = this.site;
    remove(root);
    this.spoiled.clear();
    copyTree(this.project.root, root, isModuleFileOf(plan));
    // Objects and programs from an earlier build must look out of date, or they would be compared with themselves.
    this.touch(plan.sources.before.map(({ path }) => path));
    writeChanges(root, plan.changes);
  }

  private advance(from: Plan, to: Plan): void {
    const { root } = this.site;
    this.tidy();
    const steps = stepsBetween(from, to);
    writeChanges(root, steps);
    const changed = new Set(steps.flatMap(({ after }) => after?.path ?? []));
    const gone = steps.flatMap(({ before, after }) => (after ? [] : (before?.path ?? [])));
    // A Makefile need not know of every include and module.
    const isChanged = ({ path, includes }: Plan['sources']['after'][number]): boolean =>
      [path, ...includes].some((file) => changed.has(file));
    const modules = new Set(to.sources.after.filter(isChanged).flatMap(({ defines }) => defines));
    const stale = to.sources.after.filter(
      (source) => isChanged(source) || source.uses.some((name) => modules.has(name)),
    );
    this.touch(stale.map(({ path }) => path));

    // An old object could be linked in place of one that no longer compiles, or whose source is gone.
    const objects = new Set([...gone, ...stale.map(({ path }) => path)].map(stemOf));
    const goneModules = new Set(
      from.sources.after.flatMap(({ path, defines }) => (gone.includes(path) ? defines : [])),
    );
    const made = new Set(this.site.made?.products);
    for (const path of survey(root).keys()) {
      const names = /\.l?o$/.test(path) ? objects : path.endsWith('.mod') ? goneModules : undefined;
      const isOurs = (): boolean => made.has(path) || !fs.existsSync(join(this.project.root, path));
      if (names?.has(stemOf(path)) && isOurs()) remove(join(root, path));
    }
  }

  private touch(paths: string[]): void {
    const now = Date.now() / 1000;
    for (const path of paths)
      if (fs.existsSync(join(this.site.root, path))) fs.utimesSync(join(this.site.root, path), now, now);
  }
}

const stemOf = (path: string): string => posix.basename(path).split('.')[0].toLowerCase();

/** The changes, one for each path, that turn the result of one plan into that of another. */
function stepsBetween(from: Plan, to: Plan): FileChange[] {
  const originals = new Map(
    [...from.changes, ...to.changes].flatMap(({ before }) => (before ? [[before.path, before] as const] : [])),
  );
  const [old, coming] = [from, to].map(({ changes }) => {
    const files = new Map<string, FileVersion>(originals);
    for (const { before } of changes) if (before) files.delete(before.path);
    for (const { after } of changes) if (after) files.set(after.path, after);
    return files;
  });
  return [...new Set([...old.keys(), ...coming.keys()])]
    .map((path) => ({ before: old.get(path), after: coming.get(path), codemods: [] }))
    .filter(({ before, after }) => !before || !after || Buffer.compare(before.bytes, after.bytes) !== 0);
}
