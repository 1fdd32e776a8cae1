import { createHash } from 'node:crypto';
import type { ModuleInterface } from '@fortlift/semantics';
import { printDocument, type Document, type Inclusion, type Item } from '@fortlift/syntax';
import { lastStage, runsIn, type Codemod, type Original, type Stage } from '../codemod/codemod';
import { errorMessage } from '../errors';
import type { Diagnostic } from '../plan';
import { Diagnostics } from '../codemod/diagnostics';
import { Loader, type Lookup } from '../read/loader';
import { OpenSource, type Run } from '../read/open-source';
import { inventoryOf, type Inventory } from '../summarise/outline';
import { licenceAtTop, withLicenceOnTop } from './licence';
import { Rewriter, type Frozen } from './rewriter';
import { store, type StoredDocument } from '../read/stored-document';

export interface RewriteTask {
  path: string;
  /** By codemod. */
  decisions: Record<string, unknown>;
  modules: Map<string, ModuleInterface>;
  frozen: Frozen;
  /** The includes that this source hands back, as the first of their includers. */
  owns: string[];
  listChanges: boolean;
}

/** A file as a stage leaves it. */
export interface Output {
  /** Its path before the stage, or the path that a new file was created with. */
  path: string;
  role: 'source' | 'include' | 'new';
  codemods: string[];
  replaces?: string;
  /** Before the last stage. */
  stored?: StoredDocument;
  /** After the last stage. */
  printed?: { path: string; bytes: Uint8Array; form: Document['form']; inventory: Inventory | undefined };
}

/** How one inclusion of a file was edited: after each codemod that touched it, a hash of its text. */
export interface IncludeEdits {
  path: string;
  steps: [codemod: string, hash: string][];
}

export interface RewriteResult {
  outputs: Output[];
  includeEdits: IncludeEdits[];
  diagnostics: Diagnostic[];
  lookups: Lookup[];
}

class CodemodFailure extends Error {
  constructor(
    readonly codemod: Codemod,
    path: string,
    cause: unknown,
  ) {
    super(`the codemod ${codemod.id} failed on ${path}: ${errorMessage(cause)}`, { cause });
  }
}

function hashOf({ items }: Inclusion): string {
  const text = items
    .map((item) => (item.kind === 'statement' ? `${item.label} ${item.text.toLowerCase()}` : item.text))
    .join('\n');
  return createHash('sha1').update(text).digest('base64');
}

function inclusionsOf(items: readonly Item[]): Inclusion[] {
  return items.flatMap((item) =>
    item.kind !== 'comments' && item.included ? [item.included, ...inclusionsOf(item.included.items)] : [],
  );
}

/** Takes a source, and the files that are made from it, through the codemods of one stage. */
class FileRewrite {
  readonly result: RewriteResult = { outputs: [], includeEdits: [], diagnostics: [], lookups: [] };

  constructor(
    private readonly task: RewriteTask,
    private readonly loader: Loader,
    private readonly run: Run,
    private readonly stage: Stage,
  ) {}

  process(source: OpenSource, codemods: readonly Codemod[], output: Output): void {
    const { task, result } = this;
    const licence = licenceAtTop(source.document.items);
    codemods.forEach((codemod, index) => {
      if (!codemod.rewrite || !this.isWanted(codemod, output)) return;
      const decision = task.decisions[codemod.id];
      const rewriter = new Rewriter(source, codemod, decision, task.frozen, task.listChanges, result.diagnostics);
      try {
        codemod.rewrite(rewriter);
        rewriter.refresh();
      } catch (error) {
        throw new CodemodFailure(codemod, task.path, error);
      }
      const { editedSource, editedIncludes, created } = rewriter.outcome;
      if (editedSource) output.codemods.push(codemod.id);
      // By path, since a line that was moved in the same batch is a copy.
      for (const included of editedIncludes.size > 0 ? inclusionsOf(source.document.items) : []) {
        if (editedIncludes.has(included.path))
          included.edits = [...(included.edits ?? []), [codemod.id, hashOf(included)]];
      }
      for (const { document, replaces } of created) {
        document.items = withLicenceOnTop(document.items, licence);
        const made: Output = { path: document.path, role: 'new', codemods: [codemod.id], replaces };
        this.process(new OpenSource(document, source.flags, task.modules, this.run), codemods.slice(index + 1), made);
      }
    });
    source.document.items = withLicenceOnTop(source.document.items, licence);
    this.handBack(source, output);
  }

  private isWanted({ id, isTidyUp, spansFiles }: Codemod, { path, codemods }: Output): boolean {
    if (!isTidyUp || spansFiles || this.run.settings.only.includes(id)) return true;
    return codemods.length > 0 || this.loader.overlay.documents.has(path);
  }

  private handBack(source: OpenSource, output: Output): void {
    const owned = new Set(this.task.owns.filter((path) => !this.result.outputs.some((other) => other.path === path)));
    const inventory = this.stage === lastStage ? inventoryOf(source.model) : undefined;
    const dialect = { form: source.document.form, preprocessed: source.document.preprocessed };
    for (const { path, items, edits = [] } of inclusionsOf(source.document.items)) {
      this.result.includeEdits.push({ path, steps: edits });
      if (!owned.delete(path)) continue;
      const document = { ...this.loader.include(path, dialect, source.flags), items };
      this.finish(source, document, { path, role: 'include', codemods: edits.map(([id]) => id) }, undefined);
    }
    this.finish(source, source.document, output, inventory);
  }

  private finish(source: OpenSource, document: Document, output: Output, inventory: Inventory | undefined): void {
    if (this.stage !== lastStage) {
      if (output.codemods.length > 0) this.result.outputs.push({ ...output, stored: store(document) });
      return;
    }
    this.print(source, document, output);
    if (output.codemods.length === 0 && !this.loader.overlay.documents.has(output.path)) return;
    const { path, form } = document;
    const bytes = printDocument(document, source.flags.fixedLineLength);
    const totals = inventory && { ...inventory.totals, fixedFormFiles: Number(form === 'fixed') };
    this.result.outputs.push({
      ...output,
      printed: { path, bytes, form, inventory: inventory && totals && { ...inventory, path, totals } },
    });
  }

  private originalOf(source: OpenSource, { path, role, codemods }: Output): Original | undefined {
    const { files, overlay } = this.loader;
    const isEdited = codemods.length > 0 || overlay.documents.has(path);
    if (!isEdited || role === 'new' || overlay.companions.has(this.task.path)) return undefined;
    const loader = new Loader(files, { documents: new Map(), companions: new Map() });
    const { document, flags } = loader.load(this.task.path);
    const { model } = new OpenSource(document, flags, this.task.modules, this.run);
    if (role === 'source') return { document, model };
    const items = inclusionsOf(document.items).find((included) => included.path === path)?.items;
    return items && { document: { ...loader.include(path, source.document, flags), items }, model };
  }

  private print(source: OpenSource, document: Document, output: Output): void {
    const { run, task, result } = this;
    const isNew = output.role === 'new' || this.loader.overlay.companions.has(output.path);
    const isOurs = isNew || document.form === 'fixed';
    const { model, protection } = source;
    for (const codemod of run.codemods) {
      if (!codemod.print || protection?.coversFile(output.path, codemod.id)) continue;
      codemod.print({
        settings: run.settings,
        isEnabled: (id) => run.codemods.some((other) => other.id === id),
        document,
        role: output.role,
        model,
        decision: task.decisions[codemod.id],
        isOurs,
        readOriginal: () => this.originalOf(source, output),
        isProtected: (item) => protection?.covers(item, codemod.id) ?? false,
        changed: (messageId) => {
          output.codemods.push(codemod.id);
          if (!task.listChanges || isNew) return;
          const at = { file: output.path, line: 1, column: 1 };
          new Diagnostics(codemod, result.diagnostics, () => '').add(
            'change',
            messageId,
            codemod.messages[messageId],
            at,
          );
        },
      });
    }
  }
}

/** Step 3 for one source. A codemod that fails is left out for this file, unless other files depend on its edits. */
export function rewrite(task: RewriteTask, loader: Loader, run: Run, stage: Stage): RewriteResult {
  let codemods = run.codemods.filter((codemod) => runsIn(codemod, stage));
  const failures: Diagnostic[] = [];
  for (;;) {
    const { document, flags, lookups } = loader.load(task.path);
    const job = new FileRewrite(task, loader, run, stage);
    try {
      job.process(new OpenSource(document, flags, task.modules, run), codemods, {
        path: task.path,
        role: 'source',
        codemods: [],
      });
      job.result.diagnostics.push(...failures);
      return { ...job.result, lookups };
    } catch (error) {
      if (!(error instanceof CodemodFailure)) throw error;
      if (process.env.FORTLIFT_DEBUG && error.cause instanceof Error)
        throw new Error(`${error.message}\n${error.cause.stack}`, { cause: error });
      if (error.codemod.spansFiles) throw error;
      codemods = codemods.filter((codemod) => codemod !== error.codemod);
      const message = `${error.message}. This is a bug in fortlift`;
      failures.push({
        kind: 'withheld',
        id: error.codemod.id,
        messageId: 'internal',
        message,
        place: { file: task.path, line: 1, column: 1 },
        anchor: '',
      });
    }
  }
}
