import { addTo } from '../collections';
import { type LinkSet, RealLinks } from './real-links';
import type { FileSummary, UnitSummary } from './summary';

export type { LinkSet };

/** A unit, with the source that is compiled to give it. */
export interface UnitRef {
  file: FileSummary;
  unit: UnitSummary;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** Of several files that define one name, those that `from` means: the same file, else the same folder, else all. */
export function nearest<T>(candidates: readonly T[], from: string, pathOf: (candidate: T) => string): readonly T[] {
  if (candidates.length < 2) return candidates;
  const here = candidates.filter((candidate) => pathOf(candidate) === from);
  if (here.length > 0) return here;
  const folder = folderOf(from);
  const beside = candidates.filter((candidate) => folderOf(pathOf(candidate)) === folder);
  return beside.length > 0 ? beside : candidates;
}

const pathOfRef = (ref: UnitRef): string => ref.file.path;

/** The summaries of all sources, joined as a linker would join their objects. */
export class Link {
  readonly files: ReadonlyMap<string, FileSummary>;
  readonly programs: UnitRef[] = [];
  readonly real: RealLinks;
  private readonly definitions = new Map<string, UnitRef[]>();
  private readonly modules = new Map<string, FileSummary[]>();
  private readonly includers = new Map<string, FileSummary[]>();
  private readonly needs = new Map<string, string[]>();

  /** `summaries` are sorted by path, and so is everything that is handed out. */
  constructor(summaries: readonly FileSummary[], links: readonly LinkSet[] = []) {
    this.real = new RealLinks(links);
    this.files = new Map(summaries.map((file) => [file.path, file]));
    for (const file of summaries) {
      for (const { name } of file.modules) addTo(this.modules, name, file);
      for (const path of file.includes) addTo(this.includers, path, file);
      for (const unit of file.units) {
        if (unit.host !== undefined || unit.kind === 'module' || unit.kind === 'submodule') continue;
        const ref = { file, unit };
        if (unit.kind === 'program') this.programs.push(ref);
        else for (const name of [unit.name, ...unit.entries]) addTo(this.definitions, name, ref);
      }
    }
  }

  /** Every external procedure, ENTRY or BLOCK DATA with this name. */
  definitionsOf(name: string): readonly UnitRef[] {
    return this.definitions.get(name) ?? [];
  }

  /** What a reference from a file may mean: nothing if there is no source, several if the link step decides. */
  resolve(name: string, from: string): readonly UnitRef[] {
    return this.choose(this.definitionsOf(name), from, pathOfRef);
  }

  /** Of several definitions, those that the build links with a file. Failing that the nearest, and those built first. */
  choose<T>(candidates: readonly T[], from: string, pathOf: (candidate: T) => string): readonly T[] {
    const near = nearest(candidates, from, pathOf);
    if (candidates.length < 2 || pathOf(near[0]) === from) return near;
    const linked = candidates.filter((candidate) => this.real.joins(from, pathOf(candidate)));
    const built = linked.length > 0 ? linked : near.filter((candidate) => this.real.isBuilt(pathOf(candidate)));
    return built.length > 0 ? built : near;
  }

  resolveModule(name: string, from: string): readonly FileSummary[] {
    return nearest(this.modules.get(name) ?? [], from, (file) => file.path);
  }

  /** The sources that include a file, at any depth. */
  includersOf(path: string): readonly FileSummary[] {
    return this.includers.get(path) ?? [];
  }

  /** The other files whose procedures or modules a file may need. */
  needsOf(file: FileSummary): string[] {
    let paths = this.needs.get(file.path);
    if (!paths) {
      const called = file.units.flatMap((unit) =>
        unit.externals.flatMap((name) => this.resolve(name, file.path).map(pathOfRef)),
      );
      const used = file.uses.flatMap((name) => this.resolveModule(name, file.path).map(({ path }) => path));
      paths = [...new Set([...called, ...used])].filter((path) => path !== file.path).sort();
      this.needs.set(file.path, paths);
    }
    return paths;
  }

  /** A file and all that it may need, at any depth. BLOCK DATA that nothing names is not among them. */
  closureOf(file: FileSummary): Set<FileSummary> {
    const closure = new Set([file]);
    for (const member of closure) {
      for (const path of this.needsOf(member)) closure.add(this.files.get(path) ?? member);
    }
    return closure;
  }
}
