import { modelOf, type ModuleInterface, type SourceModel, type Unit } from '@fortlift/semantics';
import type { BuildFlags, Document, Item } from '@fortlift/syntax';
import type { Codemod, FileContext } from '../codemod/codemod';
import { targetOf, type Edit } from '../codemod/edits';
import type { Settings } from '../project';
import type { Diagnostic } from '../plan';
import { isRepairable, repairName, type Repairs } from '../repairs';
import { squashedText } from '../codemod/diagnostics';
import { whyUnsafe } from '../rewrite/editor';
import { isRepaired, mentionsSkip, Protection, PROTECTOR } from './protection';

/** What stays the same for a whole run. */
export interface Run {
  settings: Settings;
  /** Those that are switched on, in order. */
  codemods: readonly Codemod[];
  /** Of all that exist. */
  knownIds: readonly string[];
  repairs: Repairs;
}

/** A source that codemods are looking at. It keeps its model in step with its edits. */
export class OpenSource {
  private current: SourceModel | undefined;
  private protections: Protection | undefined;
  private units: Map<Item, Unit> | undefined;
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

  /** Undefined for nearly all files, which have no `fortlift: skip` comment and no repair. */
  get protection(): Protection | undefined {
    const { knownIds, repairs } = this.run;
    this.hasSkips ??= mentionsSkip(this.model.items) || isRepaired(this.model, repairs);
    return this.hasSkips ? (this.protections ??= new Protection(this.model, knownIds, repairs)) : undefined;
  }

  invalidate(): void {
    this.current = this.protections = this.units = undefined;
  }

  anchorOf(item: Item): string {
    return `${item.parent ? '' : (this.unitOf(item)?.name ?? '')}: ${squashedText(item)}`;
  }

  /** What a repair would name to take back a change at this item. An include is changed for all its includers. */
  within(item: Item): Diagnostic['within'] {
    let unit = this.unitOf(item);
    while (unit && !isRepairable(unit)) unit = unit.host;
    const include = (item.kind !== 'comments' && item.included?.path) || item.parent?.included?.path;
    return unit && (!include || unit.start.file === include)
      ? { file: unit.start.file, procedure: repairName(unit) }
      : { file: include ?? this.document.path };
  }

  private unitOf(item: Item): Unit | undefined {
    if (!this.units) {
      this.units = new Map();
      for (const unit of this.model.allUnits) for (const member of unit.items) this.units.set(member, unit);
    }
    return this.units.get(item);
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

  isProtected(item: Item, from = this.codemod.id): boolean {
    return this.source.protection?.covers(item, from) ?? false;
  }

  whyNot(edits: readonly Edit[]): string | undefined {
    return this.touchesProtected(edits) ? `${PROTECTOR} protects it` : whyUnsafe(edits);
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
