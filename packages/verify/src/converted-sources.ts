import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { flagsAfter } from '@fortlift/builds';
import { type FileChange, isRepairable, type Plan, type Project, repairName } from '@fortlift/engine';
import { addTo, modelOf, type SourceModel, type Unit } from '@fortlift/semantics';
import { defaultFlags, dialectOf, readDocument, resolveDocument } from '@fortlift/syntax';

/** The sources as a plan leaves them, for making sense of what compilers and their tools say about them. */
export class ConvertedSources {
  private readonly byName = new Map<string, string[]>();
  private readonly changes = new Map<string, FileChange>();
  private readonly flags: ReturnType<typeof flagsAfter>;

  constructor(
    private readonly project: Project,
    readonly plan: Plan,
  ) {
    for (const change of plan.changes) if (change.after) this.changes.set(change.after.path, change);
    const paths = [...plan.sources.after, ...plan.sources.before].flatMap(({ path, includes }) => [path, ...includes]);
    for (const path of new Set(paths)) addTo(this.byName, posix.basename(path), path);
    // A linker or make knows a source by its object: `a.o`, or `a.f90.o`.
    for (const { path } of plan.sources.after)
      for (const name of [posix.parse(path).name, posix.basename(path)]) addTo(this.byName, `${name}.o`, path);
    this.flags = flagsAfter(project.files, plan.changes);
  }

  /** The files that a tool may mean by a path, which it spells from a folder that we do not know. */
  find(spelled: string): string[] {
    const [name, ...parts] = posix.normalize(spelled).split('/').reverse();
    const likeness = (path: string): number => {
      const own = path.split('/').reverse().slice(1);
      const unequal = own.findIndex((part, n) => part !== parts[n]);
      return unequal < 0 ? own.length + 0.5 : unequal;
    };
    const named = this.byName.get(name) ?? [];
    const best = Math.max(...named.map(likeness));
    return named.filter((path) => likeness(path) === best);
  }

  changeOf(path: string): FileChange | undefined {
    return this.changes.get(path);
  }

  /** The path that it has today. For a new file, that of the source that it comes from. */
  originOf(path: string): string {
    const change = this.changes.get(path);
    return change?.before?.path ?? change?.companion ?? path;
  }

  /** Without its includes and the modules that it uses. */
  modelOf(path: string): SourceModel {
    const flags = this.flags.get(path) ?? defaultFlags;
    const bytes = this.changes.get(path)?.after?.bytes ?? readFileSync(join(this.project.root, path));
    const document = readDocument(bytes, path, dialectOf(path, flags), flags);
    resolveDocument(document, flags, () => undefined);
    return modelOf(document, { flags, findModule: () => undefined });
  }

  /** The units around a line, the outermost first. */
  unitsAt(path: string, line: number): Unit[] {
    if (!this.plan.sources.after.some((source) => source.path === path)) return [];
    return this.modelOf(path).allUnits.filter(({ start, end }) => start.line <= line && line <= end.line);
  }

  procedureAt(path: string, line: number): string | undefined {
    const unit = this.unitsAt(path, line).find(isRepairable);
    return unit && repairName(unit);
  }
}
