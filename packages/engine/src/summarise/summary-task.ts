import {
  includesOf,
  libraryNames,
  moduleNeeds,
  summariseFile,
  type FileSummary,
  type ModuleInterface,
} from '@fortlift/semantics';
import { piecesOf, prescan, withoutBreaks, type Document, type Form, type Item } from '@fortlift/syntax';
import { outdatesIncluders, runsIn, stages, type Stage } from '../codemod/codemod';
import { errorCode, errorMessage } from '../errors';
import { F2PY_DIRECTIVE } from '../neighbours/f2py';
import type { Diagnostic } from '../plan';
import { fileError, syntaxError } from '../codemod/diagnostics';
import type { LoadedSource, Loader, Lookup } from '../read/loader';
import { OpenSource, SourceContext, type Run } from '../read/open-source';
import { repairNotices } from '../read/protection';
import { inventoryOf, type Inventory } from './outline';

export interface SummaryTask {
  path: string;
  /** The modules that it uses. Left out on the first try, when they are not known yet. */
  modules?: Map<string, ModuleInterface>;
}

export interface Summarised {
  state: 'done';
  summary: FileSummary;
  /** By codemod. */
  facts: Record<string, unknown>;
  /** Whether some facts are left for later, since a stage is likely to outdate them. */
  isPartial: boolean;
  /** For each unit with a statement that a comment protects, the codemods that it is protected from. */
  locks: Record<string, string[]>;
  /** `codemod path` for the source and each include that a comment protects as a whole. */
  protectedFiles: string[];
  /** Those of its includes that read the same in both forms. */
  neutralIncludes: string[];
  hasF2pyDirective: boolean;
  inventory: Inventory;
  diagnostics: Diagnostic[];
}

export interface Broken {
  state: 'broken';
  includes: string[];
  /** Its code in lower case without blanks, in which to look for the names that it may use. */
  code: string;
  diagnostics: Diagnostic[];
}

/** A file that uses modules, and cannot be summarised until they are. */
interface Waiting {
  state: 'waiting';
  defines: string[];
  uses: string[];
  includes: string[];
}

export type SummaryResult = (Summarised | Broken | Waiting) & { lookups: Lookup[] };

const MAX_ERRORS_PER_FILE = 5;

export function codeOf(items: readonly Item[]): string {
  const texts = items.map((item) =>
    item.kind === 'comments' ? '' : withoutBreaks(item.text) + (item.kind === 'statement' ? item.overflow : ''),
  );
  return texts.join(';').replace(/\s+/g, '').toLowerCase();
}

function broken(source: OpenSource, diagnostics: Diagnostic[]): Broken {
  const { model } = source;
  return { state: 'broken', includes: includesOf(model), code: codeOf(model.items), diagnostics };
}

const neutrality = new WeakMap<Document, boolean>();

/** Whether an include has the same statements in both forms, and no blank inside a token or missing between two. */
function isFormNeutral(
  loader: Loader,
  { flags, document }: LoadedSource,
  path: string,
  items: readonly Item[],
): boolean {
  const include = loader.include(path, document, flags);
  let neutral = neutrality.get(include);
  if (neutral === undefined) {
    const read = (version: string, form: Form): string => {
      const scanned = prescan(loader.files.text(version), version, form, flags, include.preprocessed);
      return codeOf(scanned.filter((item) => item.kind !== 'comments'));
    };
    const versions = loader.overlay.neighbours?.headers.get(path)?.versions ?? [path];
    const isSpaced = (item: Item): boolean =>
      item.kind !== 'statement' ||
      item.text.includes('\n') ||
      piecesOf(item)
        .map((piece) => piece.gap + piece.text)
        .join('') === item.text;
    neutral = versions.every((one) => read(one, 'fixed') === read(one, 'free')) && items.every(isSpaced);
    neutrality.set(include, neutral);
  }
  return neutral;
}

function locksOf(source: OpenSource): Summarised['locks'] {
  const { protection, model, run } = source;
  const locks: Summarised['locks'] = {};
  for (const unit of protection ? model.allUnits : []) {
    const own = [unit.start, ...unit.statements];
    const ids = run.codemods
      .map(({ id }) => id)
      .filter((id) => own.some((statement) => protection?.covers(statement, id)));
    if (ids.length > 0) locks[unit.key] = ids;
  }
  return locks;
}

function protectedFilesOf({ protection, model, run }: OpenSource): string[] {
  const paths = protection ? [model.document.path, ...includesOf(model)] : [];
  return paths.flatMap((path) =>
    run.codemods.flatMap(({ id }) => (protection?.coversFile(path, id) ? [`${id} ${path}`] : [])),
  );
}

function missingIncludes({ missing }: LoadedSource, source: OpenSource): Diagnostic[] {
  const unknown = missing.filter(({ name }) => !libraryNames(name));
  return unknown.map(({ item, name }) => ({
    kind: 'finding',
    id: 'missing-include',
    messageId: 'missing',
    message: `the include ${name} was not found, so what depends on it is withheld`,
    hint: 'pass its folder with -I',
    place: { file: item.file, line: item.line, column: 1 },
    anchor: source.anchorOf(item),
  }));
}

function summariseLoaded(loaded: LoadedSource, source: OpenSource, loader: Loader, stage: Stage): Summarised {
  const { model, run } = source;
  const facts: Summarised['facts'] = {};
  let isPartial = false;
  for (const coming of stages.slice(stages.indexOf(stage))) {
    for (const codemod of isPartial ? [] : run.codemods) {
      const found = runsIn(codemod, coming)
        ? codemod.summarise?.(new SourceContext(source, codemod), coming)
        : undefined;
      if (found === undefined) continue;
      facts[codemod.id] = found;
      isPartial ||= outdatesIncluders(coming) && loaded.lookups.length > 0;
    }
  }
  const neutralIncludes = model.items.flatMap((item) =>
    item.kind !== 'comments' && item.included && isFormNeutral(loader, loaded, item.included.path, item.included.items)
      ? [item.included.path]
      : [],
  );
  return {
    state: 'done',
    summary: summariseFile(model),
    facts,
    isPartial,
    locks: locksOf(source),
    protectedFiles: protectedFilesOf(source),
    neutralIncludes,
    hasF2pyDirective: model.items.some(({ kind, text }) => kind === 'comments' && F2PY_DIRECTIVE.test(text)),
    inventory: inventoryOf(model),
    diagnostics: [...missingIncludes(loaded, source), ...repairNotices(model, run.repairs)],
  };
}

function unreadable(path: string, id: string, message: string): Broken {
  return { state: 'broken', includes: [], code: '', diagnostics: [fileError(path, id, message)] };
}

/** Step 1 for one source. */
export function summarise({ path, modules }: SummaryTask, loader: Loader, run: Run, stage: Stage): SummaryResult {
  let loaded: LoadedSource;
  try {
    loaded = loader.load(path);
  } catch (error) {
    if (!errorCode(error)) throw error;
    return { ...unreadable(path, 'unreadable', `cannot be read: ${errorMessage(error)}`), lookups: [] };
  }
  return { lookups: loaded.lookups, ...analyse(loaded, modules, loader, run, stage) };
}

function analyse(
  loaded: LoadedSource,
  modules: SummaryTask['modules'],
  loader: Loader,
  run: Run,
  stage: Stage,
): Summarised | Broken | Waiting {
  const { path } = loaded.document;
  const source = new OpenSource(loaded.document, loaded.flags, modules ?? new Map(), run);
  if (loaded.problems.length > 0 && loaded.document.items.some((item) => item.raw?.includes('\0'))) {
    return unreadable(path, 'binary', 'is a binary file, not Fortran source');
  }
  const problems = loaded.problems.length > 0 ? loaded.problems : source.model.problems;
  if (problems.length > 0)
    return broken(
      source,
      problems.slice(0, MAX_ERRORS_PER_FILE).map((problem) => syntaxError(problem, loaded.remedy)),
    );
  const needs = moduleNeeds(source.model);
  if (!modules && needs.uses.length > 0) return { state: 'waiting', ...needs, includes: includesOf(source.model) };
  try {
    return summariseLoaded(loaded, source, loader, stage);
  } catch (error) {
    if (process.env.FORTLIFT_DEBUG) throw error;
    return broken(source, [
      fileError(
        path,
        'internal',
        `fortlift failed to analyse this file, which is a bug in fortlift: ${errorMessage(error)}`,
      ),
    ]);
  }
}
