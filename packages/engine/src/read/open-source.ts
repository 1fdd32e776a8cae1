import { modelOf, type ModuleInterface, type SourceModel } from '@fortlift/semantics';
import type { BuildFlags, Document, Item } from '@fortlift/syntax';
import type { Codemod, FileContext } from '../codemod/codemod';
import { targetOf, type Edit } from '../codemod/edits';
import type { Settings } from '../project';
import { squashedText } from '../codemod/diagnostics';
import { whyUnsafe } from '../rewrite/editor';
import { mentionsSkip, Protection } from './protection';

/** What stays the same for a whole run. */
export interface Run {
  settings: Settings;
  /** Those that are switched on, in order. */
  codemods: readonly Codemod[];
  /** Of all that exist. */
  knownIds: readonly string[];
}

/** A source that codemods are looking at. It keeps its model in step with its edits. */
export class OpenSource {
  private current: SourceModel | undefined;
  private protections: Protection | undefined;
  private unitNames: Map<Item, string> | undefined;
  private hasSkips: boolean | undefined;

  constructor(
    readonly document: Document,
    readonly flags: BuildFlags,
    private readonly modules: ReadonlyMap<string, ModuleInterface>,
    readonly run: Run,
  ) {}

  get model(): SourceModel {
    return (this.current ??= modelOf(this.document, {
      flags: this.flags,
      findModule: (name) => this.modules.get(name),
    }));
  }

  /** Undefined for nearly all files, which have no `fortlift: skip` comment. */
  get protection(): Protection | undefined {
    this.hasSkips ??= mentionsSkip(this.model.items);
    return this.hasSkips ? (this.protections ??= new Protection(this.model, this.run.knownIds)) : undefined;
  }

  invalidate(): void {
    this.current = this.protections = this.unitNames = undefined;
  }

  anchorOf(item: Item): string {
    if (!this.unitNames) {
      this.unitNames = new Map();
      for (const unit of this.model.allUnits) for (const member of unit.items) this.unitNames.set(member, unit.name);
    }
    return `${item.parent ? '' : (this.unitNames.get(item) ?? '')}: ${squashedText(item)}`;
  }
}

export class SourceContext implements FileContext {
  readonly settings: Settings;
  readonly flags: BuildFlags;

  constructor(
    protected readonly source: OpenSource,
    protected readonly codemod: Codemod,
  ) {
    this.settings = source.run.settings;
    this.flags = source.flags;
  }

  get model(): SourceModel {
    return this.source.model;
  }

  isEnabled(id: string): boolean {
    return this.source.run.codemods.some((codemod) => codemod.id === id);
  }

  isProtected(item: Item): boolean {
    return this.source.protection?.covers(item, this.codemod.id) ?? false;
  }

  whyNot(edits: readonly Edit[]): string | undefined {
    return this.touchesProtected(edits) ? 'a `fortlift: skip` comment protects it' : whyUnsafe(edits);
  }

  /** Inserting beside a protected statement leaves it as it is, but a protected procedure gets nothing new. */
  protected touchesProtected(edits: readonly Edit[]): boolean {
    if (!this.source.protection) return false;
    const isProtectedUnit = (item: Item): boolean =>
      this.model.allUnits.some(
        (unit) => this.isProtected(unit.end) && this.isProtected(unit.start) && unit.items.includes(item),
      );
    return edits.some(
      (edit) => this.isProtected(targetOf(edit)) && (edit.kind !== 'insert' || isProtectedUnit(edit.anchor)),
    );
  }
}
