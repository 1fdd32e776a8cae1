import type { Plan, Project } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import { FileIndex, suffixOf } from './file-index';
import { SourceGraph } from './source-graph';

/** What a plan means to a build: which files get other names, which go, and which are new. */
export class Moves {
  readonly before: SourceGraph;
  readonly after: SourceGraph;
  readonly filesBefore: FileIndex;
  readonly filesAfter: FileIndex;
  /** Old path to new; to nothing for a file that goes. An include that turns into a source goes, and is new. */
  readonly moved = new Map<string, string | undefined>();
  /** Each new source, with the source beside which it belongs. */
  readonly added = new Map<string, string | undefined>();
  /** The new sources that hold units of an old one. The others hold a module of data. */
  readonly splits = new Set<string>();
  /** The old paths of all files that the plan touches. */
  readonly changed: Set<string>;
  private readonly origins = new Map<string, string>();
  private readonly addedBeside = new Map<string | undefined, string[]>();

  constructor(project: Project, plan: Plan) {
    this.before = new SourceGraph(plan.sources.before);
    this.after = new SourceGraph(plan.sources.after);
    const isNewSource = ({ before, after }: Plan['changes'][number]): boolean =>
      !!after && !!this.after.get(after.path) && !(before && this.before.get(before.path));
    for (const change of plan.changes) {
      const { before, after } = change;
      if (before && before.path !== after?.path)
        this.moved.set(before.path, isNewSource(change) ? undefined : after?.path);
    }
    this.changed = new Set(plan.changes.flatMap(({ before }) => before?.path ?? []));
    for (const [path, fate] of this.moved) if (fate) this.origins.set(fate, path);
    for (const { after, companion, codemods } of plan.changes.filter(isNewSource)) {
      const beside = companion && this.fateOf(companion);
      const path = after!.path;
      const user = (): string | undefined =>
        this.after.sources.find((s) => this.after.providers(s.path).includes(path))?.path;
      this.added.set(path, beside && this.after.get(beside) ? beside : user());
      this.origins.set(path, companion ?? this.originOf(this.added.get(path) ?? path));
      if (codemods[0] === 'external-to-module') this.splits.add(path);
      addTo(this.addedBeside, this.added.get(path), path);
    }
    const paths = project.files.map((file) => file.path);
    const written = plan.changes.flatMap((change) => change.after?.path ?? []);
    this.filesBefore = new FileIndex(paths);
    this.filesAfter = new FileIndex(
      [...new Set([...paths.filter((path) => !this.moved.has(path)), ...written])].sort(),
    );
  }

  fateOf(path: string): string | undefined {
    return this.moved.has(path) ? this.moved.get(path) : path;
  }

  /** A file's old path; for a new file, that of the source that it was made from. */
  originOf(path: string): string {
    return this.origins.get(path) ?? path;
  }

  /** The new sources that belong beside this one. */
  besides(path: string): string[] {
    return this.addedBeside.get(path) ?? [];
  }

  /** The new sources that this one needs itself. */
  newNeeds(path: string): string[] {
    return [...this.after.providers(path), ...(this.after.get(path)?.links ?? [])].filter((other) =>
      this.added.has(other),
    );
  }

  /** The files whose modules a source now uses, and did not before. */
  newProviders(path: string): string[] {
    const old = this.added.has(path) ? [] : this.before.providers(this.originOf(path)).map((each) => this.fateOf(each));
    return this.after.providers(path).filter((provider) => !old.includes(provider));
  }

  newUses(): [user: string, provider: string][] {
    return this.after.sources.flatMap(({ path }) =>
      this.newProviders(path).map((other): [string, string] => [path, other]),
    );
  }

  gainsProviders(oldPath: string): boolean {
    return this.newProviders(this.fateOf(oldPath) ?? '').length > 0;
  }

  /** The suffixes that take the place of `suffix` among these old files, with or without the new files that they bring. */
  suffixesFor(suffix: string, oldPaths: string[], withAdded: boolean): string[] {
    const fates = oldPaths.filter((path) => suffixOf(path) === suffix).flatMap((path) => this.fateOf(path) ?? []);
    const brought = withAdded ? fates.flatMap((path) => [...this.besides(path), ...this.newNeeds(path)]) : [];
    const suffixes = [...new Set([...fates, ...brought].map(suffixOf))].sort();
    return suffixes.length > 0 ? suffixes : [suffix];
  }
}
