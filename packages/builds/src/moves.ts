import type { Plan, Project } from '@fortlift/engine';
import { append, FileIndex, suffixOf } from './file-index';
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
    for (const { after, companion } of plan.changes.filter(isNewSource)) {
      const beside = companion && this.fateOf(companion);
      const path = after!.path;
      const user = (): string | undefined =>
        this.after.sources.find((s) => this.after.providers(s.path).includes(path))?.path;
      this.added.set(path, beside && this.after.get(beside) ? beside : user());
      append(this.addedBeside, this.added.get(path), path);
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

  /** Whether a source uses a module from a file that it did not depend on before. */
  gainsProviders(oldPath: string): boolean {
    const old = this.before.providers(oldPath).map((path) => this.fateOf(path));
    return this.after.providers(this.fateOf(oldPath) ?? '').some((path) => !old.includes(path));
  }

  /** The suffixes that take the place of `suffix` among these old files, with or without the new files that they bring. */
  suffixesFor(suffix: string, oldPaths: string[], withAdded: boolean): string[] {
    const fates = oldPaths.filter((path) => suffixOf(path) === suffix).flatMap((path) => this.fateOf(path) ?? []);
    const brought = withAdded ? fates.flatMap((path) => [...this.besides(path), ...this.newNeeds(path)]) : [];
    const suffixes = [...new Set([...fates, ...brought].map(suffixOf))].sort();
    return suffixes.length > 0 ? suffixes : [suffix];
  }
}
