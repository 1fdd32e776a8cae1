import type { Link, Position, SourceModel, Unit, UnitRef } from '@fortlift/semantics';
import type { BuildFlags, Document, Form, Item } from '@fortlift/syntax';
import type { Constraint, Settings } from '../project';
import type { Edit, NewItem } from './edits';
import { lastStage, type Stage } from './stages';

export * from './stages';
export { defaultStyle, moduleName, type Style } from '../style';

export interface Message {
  /** `{name}` stands for an entry of the report's data. */
  text: string;
  /** What would unblock a withheld rewrite. */
  hint?: string;
  /** For a finding, its kind, where that is not the codemod's id. */
  id?: string;
}

/** The hint for a rewrite that `whyForbidden` rules out. */
export const buildHint = 'change that build file, or leave it out with --omit if it is no longer used';

export type MessageData = Record<string, string | number>;

export interface Related {
  at: Item | Position;
  message: string;
}

export interface Reporter<Id extends string> {
  /** Says that a rewrite is not made, and why. */
  withhold(messageId: Id, at: Item | Position, data?: MessageData, related?: Related[]): void;
  /** Reports a likely bug in the user's code. */
  finding(messageId: Id, at: Item | Position, data?: MessageData, related?: Related[]): void;
}

interface BaseContext {
  settings: Settings;
  /** Whether another codemod runs too. */
  isEnabled(id: string): boolean;
}

export interface FileContext extends BaseContext {
  /** It is rebuilt after edits are applied. Items keep their identity; units and symbols do not. */
  readonly model: SourceModel;
  flags: BuildFlags;
  /** Whether a `fortlift: skip` comment protects the item from this codemod, or from the one named. */
  isProtected(item: Item, from?: string): boolean;
  /** Why these edits would be refused, if they would: they cut into a macro, lose a directive, or are protected. */
  whyNot(edits: readonly Edit[]): string | undefined;
}

export interface LinkContext<Facts, Id extends string> extends BaseContext, Reporter<Id> {
  link: Link;
  /** What `summarise` gave, by path, in order. */
  facts: ReadonlyMap<string, Facts>;
  /** The includes of the project, by path. */
  includes: ReadonlyMap<string, IncludeSummary>;
  flagsOf(path: string): BuildFlags;
  /** Whether a source or include may be edited. */
  isEditable(path: string): boolean;
  /** Whether a `fortlift: skip` comment protects a whole source or include from this codemod. */
  isProtected(path: string): boolean;
  /** Why this codemod may not edit a unit: its file is outside the paths given, f2py reads it, or a comment protects part of it. */
  whyLocked(ref: UnitRef): string | undefined;
  /**
   * Why a procedure or COMMON block must keep its linker name: code in another language knows its symbol (`c`),
   * a setting or a header keeps it (`configuration`), or Fortran that is not analysed may use it (`error`). `symbol` is
   * that name, where BIND(C) can stand for it.
   */
  whyPinned(
    kind: 'procedure' | 'common',
    name: string,
  ): { by: 'c' | 'configuration' | 'error'; reason: string; symbol?: string } | undefined;
  /** Why the project's build could not follow something. A new file is judged as the source that it was made from. */
  whyForbidden(action: Constraint['forbids'], subject: string, user?: string): string | undefined;
  /** `base`, which must have an underscore, or `base` with a number: a name that nothing in the project has. */
  freshName(base: string): string;
  /** A path without a suffix, `stem` or `stem` with a number, under which no source exists. */
  freshStem(stem: string): string;
  pathExists(path: string): boolean;
  /** Deletes an include that the rewrites leave without includers. */
  deleteInclude(path: string): void;
  /** Counts procedures and blocks that lose their linker names. */
  noteRenamedSymbols(count: number): void;
}

export interface IncludeSummary {
  /** Whether it reads the same in fixed and in free form. */
  isFormNeutral: boolean;
  /** Whether a file that does not parse includes it. */
  hasBrokenIncluder: boolean;
  /** Why it is not ours to change, as a clause about "it". */
  whyForeign?: string;
  /** Whether an earlier stage has edited it. */
  isRewritten: boolean;
}

export interface NewFile {
  /** From `freshStem`. The suffix follows from the form, and from whether it needs the preprocessor. */
  stem: string;
  items: readonly NewItem[];
  /** The source's own form if left out. */
  form?: Form;
  /** An include that `deleteInclude` deletes, so that the patch shows a rename. */
  replaces?: string;
}

export interface RewriteContext<Decision, Id extends string> extends FileContext, Reporter<Id> {
  /** What `decide` gave for this file, or for the source that it was made from. */
  decision: Decision | undefined;
  /** False for an item that is protected, or stands in an include on whose rewrite the includers do not agree. */
  canEdit(item: Item): boolean;
  /**
   * Queues edits that stand or fall together. If they are refused, this reports why and returns false; for a codemod
   * that `spansFiles`, a refusal is a bug, and an include that cannot be edited is copied into the file instead.
   */
  change(messageId: Id, at: Item, edits: readonly Edit[], data?: MessageData): boolean;
  /** Applies the queued edits now, so that `model` shows them. That also happens when the codemod returns. */
  refresh(): void;
  /** Says that these comments now stand in another file, so the queued edits need not leave them behind. */
  noteMoved(comments: readonly string[]): void;
  /** The codemods that follow see the new file too. */
  createFile(file: NewFile): void;
}

export interface Original {
  document: Document;
  /** Of the source. */
  model: SourceModel;
}

export interface PrintContext<Decision, Id extends string> extends BaseContext {
  /** A source, an include that the source is the first to include, or a file that was made from the source. */
  document: Document;
  role: 'source' | 'include' | 'new';
  /** Of the source. */
  model: SourceModel;
  decision: Decision | undefined;
  /** Whether the file was in fixed form before the run, or did not exist. */
  isOurs: boolean;
  /** The file as it was before the run, if the run has edited it. */
  readOriginal(): Original | undefined;
  isProtected(item: Item): boolean;
  /** Records that the document was changed in place. */
  changed(messageId: Id): void;
}

/**
 * One kind of rewrite. `Facts` and `Decision` must be plain data: they cross threads, and facts are cached.
 * A codemod does no I/O.
 */
export interface Codemod<Facts = unknown, Decision = unknown, Id extends string = string> {
  id: string;
  summary: string;
  messages: Record<Id, Message>;
  /** `procedures` if left out. */
  stage?: Stage;
  /** An earlier stage in which it runs as well, for the few files whose other rewrites have to see its edits. */
  alsoIn?: Stage;
  /** Whether its edits in one file are wrong without its edits in others. */
  spansFiles?: boolean;
  /**
   * Whether it removes no legacy construct. It then rewrites only the files that others have changed, unless --only names
   * it, and `check` passes over it. One that `spansFiles` has to see to the first in `decide`.
   */
  isTidyUp?: boolean;
  /** Whether it only reports findings. Then --only and --skip do not apply to it. */
  reportsOnly?: boolean;
  /** Step 1, for each source on its own. Undefined if it has nothing to say. */
  summarise?(context: FileContext, stage: Stage): Facts | undefined;
  /** Step 2, once. Gives a decision for each source that needs one. */
  decide?(context: LinkContext<Facts, Id>, stage: Stage): ReadonlyMap<string, Decision>;
  /** Step 3, for each editable source. */
  rewrite?(context: RewriteContext<Decision, Id>): void;
  /** After all rewrites, for each file that is written: changes how it is printed. */
  print?(context: PrintContext<Decision, Id>): void;
}

export function defineCodemod<Facts, Decision, Id extends string>(codemod: Codemod<Facts, Decision, Id>): Codemod {
  return codemod as Codemod;
}

export function runsIn(codemod: Codemod, stage: Stage): boolean {
  return (codemod.stage ?? lastStage) === stage || codemod.alsoIn === stage;
}

/** The units that hold code of their own: all but interface bodies. */
export function codeUnits(model: SourceModel): Unit[] {
  return model.allUnits.filter((unit) => !unit.isInterfaceBody);
}
