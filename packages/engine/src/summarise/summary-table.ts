import { addTo, nearest, type ModuleInterface } from '@fortlift/semantics';
import type { Broken, Summarised, SummaryResult, SummaryTask } from './summary-task';

type Summarise = (tasks: SummaryTask[]) => Promise<SummaryResult[]>;

const includesIn = (result: SummaryResult): string[] =>
  result.state === 'done' ? result.summary.includes : result.includes;
const usesIn = (result: SummaryResult): string[] =>
  result.state === 'done' ? result.summary.uses : result.state === 'waiting' ? result.uses : [];

function definesIn(result: SummaryResult): string[] {
  return result.state === 'done'
    ? result.summary.modules.map(({ name }) => name)
    : result.state === 'waiting'
      ? result.defines
      : [];
}

/** The summaries of all sources, kept up to date from stage to stage. */
export class Summaries {
  private readonly results = new Map<string, SummaryResult>();
  private homes = new Map<string, string[]>();

  constructor(private readonly summarise: Summarise) {}

  /** The sources that parse, sorted by path. */
  get done(): Summarised[] {
    return this.sorted().flatMap(([, result]) => (result.state === 'done' ? [result] : []));
  }

  get broken(): [path: string, Broken][] {
    return this.sorted().flatMap(([path, result]): [string, Broken][] =>
      result.state === 'broken' ? [[path, result]] : [],
    );
  }

  get(path: string): SummaryResult | undefined {
    return this.results.get(path);
  }

  /** Summarises new and changed files, and those that include a changed file or use a changed module. */
  async update(sources: readonly string[], changed: ReadonlySet<string>): Promise<void> {
    const stale = new Set(sources.filter((path) => !this.results.has(path) || changed.has(path)));
    for (const [path, result] of this.results)
      if (includesIn(result).some((include) => changed.has(include))) stale.add(path);
    const users = new Map<string, string[]>();
    for (const [path, result] of this.results) for (const home of this.homesFor(path, result)) addTo(users, home, path);
    for (const path of stale) for (const user of users.get(path) ?? []) stale.add(user);
    await this.run([...stale].sort().map((path) => ({ path })));
    // A file that another includes is not compiled by itself, whatever its suffix.
    for (const [path, result] of [...this.results]) {
      for (const include of includesIn(result)) if (include !== path) this.results.delete(include);
    }
    this.homes = new Map();
    for (const [path, result] of this.sorted()) for (const name of definesIn(result)) addTo(this.homes, name, path);
    await this.finishWaiting();
  }

  /** The interfaces of the modules that a source uses. One that several files may provide counts as unknown. */
  modulesFor(path: string): Map<string, ModuleInterface> {
    const modules = new Map<string, ModuleInterface>();
    const own = this.results.get(path);
    for (const name of own ? usesIn(own) : []) {
      const homes = nearest(this.homes.get(name) ?? [], path, String);
      const home = homes.length === 1 ? this.results.get(homes[0]) : undefined;
      const module = home?.state === 'done' ? home.summary.modules.find((one) => one.name === name) : undefined;
      if (module) modules.set(name, module);
    }
    return modules;
  }

  /** Files that use modules are summarised after the files that define them. */
  private async finishWaiting(): Promise<void> {
    let waiting = this.sorted().filter(([, result]) => result.state === 'waiting');
    while (waiting.length > 0) {
      const ready = waiting.filter(([path, result]) =>
        this.homesFor(path, result).every((home) => this.results.get(home)?.state !== 'waiting'),
      );
      // Modules that use each other do not compile, but the rest of their files can still be read.
      const wave = ready.length > 0 ? ready : waiting;
      await this.run(wave.map(([path]) => ({ path, modules: this.modulesFor(path) })));
      waiting = waiting.filter(([path]) => this.results.get(path)?.state === 'waiting');
    }
  }

  private homesFor(path: string, result: SummaryResult): string[] {
    return usesIn(result).flatMap((name) => nearest(this.homes.get(name) ?? [], path, String));
  }

  private async run(tasks: SummaryTask[]): Promise<void> {
    (await this.summarise(tasks)).forEach((result, index) => this.results.set(tasks[index].path, result));
  }

  /** All sources, sorted by path. */
  sorted(): [string, SummaryResult][] {
    return [...this.results].sort(([a], [b]) => (a < b ? -1 : 1));
  }
}
