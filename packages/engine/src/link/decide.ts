import { Link, type UnitRef } from '@fortlift/semantics';
import type { Codemod, IncludeSummary, LinkContext, Stage } from '../codemod/codemod';
import type { Diagnostic } from '../plan';
import { Diagnostics } from '../codemod/diagnostics';
import type { Run } from '../read/open-source';
import { PROTECTOR } from '../read/protection';
import { PinnedNames } from './pinned';
import type { Summaries } from '../summarise/summary-table';
import type { Summarised } from '../summarise/summary-task';
import type { Workspace } from '../pipeline/workspace';

/** Step 2: the project as one stage's codemods see it when they decide. */
export class Linked {
  readonly link: Link;
  readonly includes = new Map<string, IncludeSummary>();
  readonly sources: Map<string, Summarised>;
  private readonly protectedFiles: Set<string>;
  private readonly unparsedCode: string[];
  private readonly pinned: PinnedNames;
  private underscored: Set<string> | undefined;

  constructor(
    summaries: Summaries,
    private readonly workspace: Workspace,
    private readonly run: Run,
  ) {
    const { done, broken } = summaries;
    this.sources = new Map(done.map((source) => [source.summary.path, source]));
    this.link = new Link(
      done.map(({ summary }) => summary),
      workspace.files.project.linkSets,
    );
    this.protectedFiles = new Set(done.flatMap((source) => source.protectedFiles));
    this.unparsedCode = broken.map(([, { code }]) => code);
    const ofBroken = new Set(broken.flatMap(([, { includes }]) => includes));
    for (const { summary, neutralIncludes } of done) {
      for (const path of summary.includes) {
        const isFormNeutral = neutralIncludes.includes(path) && (this.includes.get(path)?.isFormNeutral ?? true);
        this.includes.set(path, {
          isFormNeutral,
          hasBrokenIncluder: ofBroken.has(path),
          whyForeign: workspace.overlay.neighbours?.headers.get(path)?.reason,
          isRewritten: workspace.overlay.documents.has(path),
        });
      }
    }
    this.pinned = new PinnedNames(workspace.files, broken, (path) => this.includes.has(path) || ofBroken.has(path));
  }

  /** An include is edited only if it is ours, and every includer takes part, and reads it in the same form. */
  isIncludeOpen(path: string): boolean {
    const includers = this.link.includersOf(path);
    const isAgreed = includers.every((file) => file.form === includers[0].form && this.workspace.isEditable(file.path));
    const isOurs = this.workspace.isEditable(path) && !this.workspace.overlay.neighbours?.headers.has(path);
    return isAgreed && isOurs && !this.includes.get(path)?.hasBrokenIncluder;
  }

  /** The sources that a codemod wants to rewrite, each with its decision. */
  decide(codemod: Codemod, stage: Stage, into: Diagnostic[]): ReadonlyMap<string, unknown> {
    const facts = new Map<string, unknown>();
    for (const [path, source] of this.sources)
      if (codemod.id in source.facts) facts.set(path, source.facts[codemod.id]);
    return codemod.decide?.(this.contextFor(codemod, facts, into), stage) ?? facts;
  }

  private contextFor(codemod: Codemod, facts: Map<string, unknown>, into: Diagnostic[]): LinkContext<unknown, string> {
    const { workspace, run } = this;
    const diagnostics = new Diagnostics(codemod, into, () => '');
    return {
      settings: run.settings,
      isEnabled: (id) => run.codemods.some((other) => other.id === id),
      withhold: (...report) => diagnostics.withhold(...report),
      finding: (...report) => diagnostics.finding(...report),
      link: this.link,
      facts,
      includes: this.includes,
      flagsOf: (path) => workspace.flagsOf(path),
      isEditable: (path) => (this.includes.has(path) ? this.isIncludeOpen(path) : workspace.isEditable(path)),
      isProtected: (path) => this.protectedFiles.has(`${codemod.id} ${path}`),
      whyLocked: (ref) => this.whyLocked(ref, codemod),
      whyPinned: (kind, name) => this.pinned.why(kind, name),
      whyForbidden: (...question) => workspace.whyForbidden(...question),
      freshName: (base) => workspace.freshName(base, (name) => this.isNameTaken(name)),
      freshStem: (stem) => workspace.freshStem(stem),
      pathExists: (path) => workspace.pathExists(path),
      deleteInclude: (path) => void workspace.deleted.set(path, codemod.id),
      noteRenamedSymbols: (count) => void (workspace.renamedSymbols += count),
    };
  }

  private whyLocked({ file, unit }: UnitRef, { id, spansFiles }: Codemod): string | undefined {
    if (!this.workspace.isEditable(file.path)) return `${file.path} is not among the files that may be edited`;
    // What these codemods change is what f2py shows to Python: arguments, their intents, blocks and modules.
    const forF2py = spansFiles ? this.workspace.overlay.neighbours?.readByF2py.get(file.path) : undefined;
    if (forF2py !== undefined) return forF2py;
    const { locks = {} } = this.sources.get(file.path) ?? {};
    const isLocked = Object.hasOwn(locks, unit.key) && locks[unit.key].includes(id);
    return isLocked ? `${PROTECTOR} protects ${unit.name || file.path}` : undefined;
  }

  private isNameTaken(name: string): boolean {
    this.underscored ??= new Set([...this.link.files.values()].flatMap((file) => file.underscored));
    return this.underscored.has(name) || this.unparsedCode.some((code) => code.includes(name));
  }
}
