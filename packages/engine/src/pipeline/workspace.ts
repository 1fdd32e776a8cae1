import type { BuildFlags } from '@fortlift/syntax';
import { Constraints } from '../link/constraints';
import type { FileChange } from '../plan';
import type { Constraint } from '../project';
import type { ProjectFiles } from '../read/files';
import type { Overlay } from '../read/loader';
import type { Output } from '../rewrite/rewrite-task';

const MAX_NAME_LENGTH = 63;

const stemOf = (path: string): string => path.replace(/\.(?:f|for|ftn|fpp|f\d\d|cuf)$/i, '').toLowerCase();

/** What the stages have made of the project so far, and the names that they have used up. */
export class Workspace {
  readonly overlay: Overlay = { documents: new Map(), companions: new Map() };
  /** What the last stage gave, by the path that each file had before it. */
  readonly printed = new Map<string, NonNullable<Output['printed']>>();
  readonly deleted = new Map<string, string>();
  renamedSymbols = 0;
  private readonly codemods = new Map<string, Set<string>>();
  private readonly replaced = new Map<string, string>();
  private readonly names = new Set<string>();
  private takenStems: Set<string> | undefined;
  private lowerPaths: Set<string> | undefined;
  private readonly constraints: Constraints;

  constructor(readonly files: ProjectFiles) {
    this.constraints = new Constraints(files.project.constraints);
  }

  get sources(): string[] {
    const own = this.files.project.files.flatMap(({ path, language }) =>
      language === 'fortran' && !this.deleted.has(path) ? [path] : [],
    );
    return [...new Set([...own, ...this.files.project.settings.interfaceFiles, ...this.overlay.companions.keys()])];
  }

  isEditable(path: string): boolean {
    return this.files.get(path)?.editable ?? this.overlay.companions.has(path);
  }

  whyForbidden(action: Constraint['forbids'], subject: string, user?: string): string | undefined {
    return this.constraints.why(action, this.overlay.companions.get(subject) ?? subject, user);
  }

  flagsOf(path: string): BuildFlags {
    return this.files.flagsOf(this.overlay.companions.get(path) ?? path);
  }

  /** Case is ignored, so that the result also works on file systems that ignore it. */
  pathExists(path: string): boolean {
    this.lowerPaths ??= new Set(this.files.project.files.map((file) => file.path.toLowerCase()));
    return this.lowerPaths.has(path.toLowerCase()) || this.overlay.companions.has(path);
  }

  freshStem(base: string): string {
    const stems = (this.takenStems ??= new Set(this.files.project.files.map(({ path }) => stemOf(path))));
    let stem = base;
    for (let suffix = 2; stems.has(stem.toLowerCase()); suffix++) stem = `${base}_${suffix}`;
    stems.add(stem.toLowerCase());
    return stem;
  }

  freshName(base: string, isTaken: (name: string) => boolean): string {
    let name = base.slice(-MAX_NAME_LENGTH).replace(/^[^a-z]+/, '');
    const root = name.slice(0, MAX_NAME_LENGTH - 5);
    for (let suffix = 2; this.names.has(name) || isTaken(name); suffix++) name = `${root}_${suffix}`;
    this.names.add(name);
    return name;
  }

  accept(output: Output, source: string): void {
    const { path, role, stored, printed, replaces } = output;
    this.codemods.set(path, new Set([...(this.codemods.get(path) ?? []), ...output.codemods]));
    if (role === 'new') this.overlay.companions.set(path, this.overlay.companions.get(source) ?? source);
    if (replaces !== undefined) this.replaced.set(path, replaces);
    if (stored) this.overlay.documents.set(path, stored);
    if (printed) this.printed.set(path, printed);
  }

  /** Sorted by path. */
  changes(): FileChange[] {
    const changes: FileChange[] = [];
    const version = (path: string): FileChange['before'] => ({ path, bytes: this.files.read(path) });
    const gone = new Map(this.deleted);
    for (const [origin, { path, bytes }] of this.printed) {
      const replaced = this.replaced.get(origin);
      const companion = this.overlay.companions.get(origin);
      const before =
        companion === undefined
          ? version(origin)
          : replaced !== undefined && gone.delete(replaced)
            ? version(replaced)
            : undefined;
      if (before?.path === path && Buffer.compare(before.bytes, bytes) === 0) continue;
      const codemods = [...(this.codemods.get(origin) ?? [])];
      changes.push({ before, after: { path, bytes }, codemods, ...(companion === undefined ? {} : { companion }) });
    }
    for (const [path, codemod] of gone) changes.push({ before: version(path), codemods: [codemod] });
    const pathOf = ({ before, after }: FileChange): string => (before ?? after)?.path ?? '';
    return changes.sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1));
  }
}
