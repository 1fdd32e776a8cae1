import { always, isPreprocessorLine, foreignHeaderOf, updateGuards, type Document, type Item } from '@fortlift/syntax';
import type { Position } from '@fortlift/semantics';
import type { Codemod, MessageData, NewFile, Related, RewriteContext } from '../codemod/codemod';
import { inline, targetOf, type Edit } from '../codemod/edits';
import type { Diagnostic } from '../plan';
import { Diagnostics } from '../codemod/diagnostics';
import { Editor, includeLinesOf, whyUnsafe } from './editor';
import { SourceContext, type OpenSource } from '../read/open-source';

/** For each include that is closed to edits, the codemods that it is closed to; `*` is all. */
export type Frozen = ReadonlyMap<string, readonly string[]>;

export interface CreatedFile {
  document: Document;
  replaces: string | undefined;
}

/** What one codemod did to one source. */
export interface Outcome {
  editedSource: boolean;
  /** The paths of the includes that it edited. */
  editedIncludes: Set<string>;
  created: CreatedFile[];
}

const REFUSED = { text: 'this stays as it is, because {reason}', hint: '{hint}' };

/** Runs one codemod on one source. */
export class Rewriter extends SourceContext implements RewriteContext<unknown, string> {
  readonly outcome: Outcome = { editedSource: false, editedIncludes: new Set(), created: [] };
  private readonly diagnostics: Diagnostics;
  private edits: Edit[] = [];
  private files: NewFile[] = [];
  private moved = new Set<string>();

  constructor(
    source: OpenSource,
    codemod: Codemod,
    readonly decision: unknown,
    private readonly frozen: Frozen,
    private readonly listChanges: boolean,
    into: Diagnostic[],
  ) {
    super(source, codemod);
    this.diagnostics = new Diagnostics(codemod, into, (item) => source.anchorOf(item));
  }

  withhold(messageId: string, at: Item | Position, data?: MessageData, related?: Related[]): void {
    if (!('kind' in at) || !this.isProtected(at)) this.diagnostics.withhold(messageId, at, data, related);
  }

  finding(messageId: string, at: Item | Position, data?: MessageData, related?: Related[]): void {
    this.diagnostics.finding(messageId, at, data, related);
  }

  canEdit(item: Item): boolean {
    return !this.isFrozen(item.parent) && !this.isProtected(item);
  }

  change(messageId: string, at: Item, edits: readonly Edit[], data?: MessageData): boolean {
    if (edits.length === 0) return true;
    const unsafe = whyUnsafe(edits);
    if (this.codemod.spansFiles) {
      if (unsafe) throw new Error(`an edit at ${at.file}:${at.line} was planned, but ${unsafe}`);
    } else {
      if (this.touchesProtected(edits)) return false;
      const shared = this.frozen.size > 0 ? edits.map(targetOf).find((item) => this.isFrozen(item.parent)) : undefined;
      const foreign = shared && foreignHeaderOf(shared);
      // What stands in a foreign header is not ours to convert, so nothing is withheld.
      if (foreignHeaderOf(at) && foreign) return false;
      if (unsafe ?? shared) {
        const why = foreign
          ? `is not ours to change: ${foreign.reason}`
          : 'cannot be rewritten in the same way for all that include it';
        const reason = unsafe ?? `the include ${shared?.file} ${why}`;
        const hint =
          (unsafe ?? foreign)
            ? 'rewrite it by hand'
            : 'name all of its includers in the paths, or give each its own copy';
        this.diagnostics.add('withheld', 'refused', REFUSED, shared ?? at, { reason, hint });
        return false;
      }
    }
    for (const edit of edits) this.edits.push(edit);
    if (this.listChanges) {
      const change = this.diagnostics.add('change', messageId, this.codemod.messages[messageId], at, data);
      change.within = this.source.within(at);
    }
    return true;
  }

  noteMoved(comments: readonly string[]): void {
    for (const comment of comments) this.moved.add(comment);
  }

  createFile(file: NewFile): void {
    this.files.push(file);
  }

  refresh(): void {
    const { edits, files, source, outcome } = this;
    if (edits.length + files.length === 0) return;
    this.edits = [];
    this.files = [];
    const editor = new Editor(source.document, this.flags);
    const anchor = source.model.units.at(0)?.start ?? source.document.items[0];
    const hasDirectives = source.document.preprocessed || source.model.items.some((item) => item.kind === 'directive');
    editor.apply(
      edits,
      files.flatMap((file) => file.items),
      this.moved,
    );
    this.moved = new Set();
    for (const file of files) outcome.created.push(this.build(file, editor, anchor));
    outcome.editedSource ||= edits.some((edit) => !targetOf(edit).parent);
    const lines = includeLinesOf(edits);
    for (const line of lines) {
      if (line.included && !this.isFrozen(line)) outcome.editedIncludes.add(line.included.path);
    }
    this.inlineFrozen(
      [...lines].filter((line) => this.isFrozen(line)),
      editor,
    );
    if (hasDirectives) updateGuards(source.document.items, this.flags);
    source.invalidate();
  }

  /** An edit that other files depend on cannot be dropped, so the source gets its own copy of the include. */
  private inlineFrozen(lines: NonNullable<Item['parent']>[], editor: Editor): void {
    const withOuter = new Set(lines);
    for (const { parent } of withOuter) if (parent) withOuter.add(parent);
    const depth = (item: Item): number => (item.parent ? 1 + depth(item.parent) : 0);
    for (const line of [...withOuter].sort((a, b) => depth(b) - depth(a))) {
      editor.apply(inline(line), []);
      this.outcome.editedSource = true;
    }
  }

  private build({ stem, items, form, replaces }: NewFile, editor: Editor, anchor: Item): CreatedFile {
    const { document } = this.source;
    const ownForm = form ?? document.form;
    const built = editor.build(
      items,
      {
        ...anchor,
        kind: 'comments',
        numbered: false,
        isPrologue: false,
        form: ownForm,
        parent: undefined,
        guard: always,
      },
      'before',
    );
    const preprocessed = built.some(
      (item) => isPreprocessorLine(item) || (item.kind === 'statement' && item.syntax.macros.length > 0),
    );
    updateGuards(built, this.flags);
    const suffix = ownForm === 'free' ? 'f90' : 'f';
    const path = `${stem}.${preprocessed ? suffix.toUpperCase() : suffix}`;
    return { document: { ...document, path, form: ownForm, preprocessed, items: built }, replaces };
  }

  private isFrozen(line: Item['parent']): boolean {
    const ids = line?.included && this.frozen.get(line.included.path);
    return ids !== undefined && (ids.includes('*') || ids.includes(this.codemod.id));
  }
}
