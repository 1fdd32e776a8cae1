import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Diagnostic, FileChange, Graph, Place, Plan, Project, ProjectFile, Totals } from '@fortlift/engine';
import { causeKey, causesOf } from '../causes';
import { calleesOf, labelsOf } from '../graph';
import { fileStatus } from '../json';
import type { FileContent, FileEntry, Note, ReportData, SourceText, Spot } from './data';

const totalLabels: Record<keyof Totals, string> = {
  fixedFormFiles: 'Fixed-form files',
  commonDeclarations: 'COMMON declarations',
  equivalenceSets: 'EQUIVALENCE sets',
  externalProcedures: 'External procedures',
  implicitNames: 'Implicitly typed names',
  dummiesWithoutIntent: 'Arguments without intent',
  goTos: 'GO TO statements',
};

const spot = ({ file, line }: Place): Spot => ({ file, line: Math.max(1, line) });

function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'latin1').decode(bytes);
}

function formOf(path: string, text: string, file?: ProjectFile): SourceText['form'] {
  if (file?.flags.form) return file.flags.form;
  if (/\.f(90|95|03|08|18)$|\.cuf$/i.test(path)) return 'free';
  if (/\.(f|for|ftn|f77|fpp)$/i.test(path)) return 'fixed';
  // An included file has the form of its includer, which its suffix does not tell.
  return /^ {0,4}[abd-z]/im.test(text) ? 'free' : 'fixed';
}

function contentOf(change: FileChange, file: ProjectFile | undefined, rewrites: Diagnostic[]): FileContent {
  const length = file?.flags.fixedLineLength ?? 72;
  const isPlain = change.codemods.includes('build') || (file?.language === 'c' && change.codemods.length === 0);
  const side = (version: FileChange['before'], converted?: SourceText['form']): SourceText | undefined => {
    if (!version) return undefined;
    const text = decode(version.bytes);
    const form = isPlain ? 'plain' : (converted ?? formOf(version.path, text, file));
    return { text, form, margin: Number.isFinite(length) ? length : undefined };
  };
  const converted = change.codemods.includes('free-form');
  return {
    before: side(change.before, converted ? 'fixed' : undefined),
    after: side(change.after, converted || !change.before ? 'free' : undefined),
    rewrites: rewrites.map(({ id, place, message }) => ({ id, line: place.line, message })),
  };
}

/** Files that stay as they are, but that a note points into. */
function annotatedFiles(project: Project, plan: Plan, notes: Note[]): FileChange[] {
  const paths = new Set(notes.flatMap((note) => [note, ...(note.related ?? [])].map(({ file }) => file)));
  for (const { before, after } of plan.changes) paths.delete((before ?? after)!.path);
  return [...paths].flatMap((path) => {
    try {
      const version = { path, bytes: project.overlay.get(path) ?? readFileSync(resolve(project.root, path)) };
      return { before: version, after: version, codemods: [] };
    } catch {
      // The note itself says that the file cannot be read.
      return [];
    }
  });
}

function countByCodemod(plan: Plan): ReportData['codemods'] {
  const rows = new Map<string, ReportData['codemods'][number]>();
  const row = (id: string): ReportData['codemods'][number] =>
    rows.get(id) ?? rows.set(id, { id, files: 0, withheld: 0 }).get(id)!;
  for (const { codemods } of plan.changes) for (const id of codemods) row(id).files++;
  for (const { kind, id } of plan.diagnostics) if (kind === 'withheld') row(id).withheld++;
  return [...rows.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** Gathers what the page shows. Contents are made one at a time, in the order of `data.files`. */
export function collect(
  project: Project,
  plan: Plan,
  graph: Graph,
): { data: ReportData; contents: (() => FileContent)[] } {
  const notes: Note[] = [];
  const rewrites = new Map<string, Diagnostic[]>();
  for (const diagnostic of plan.diagnostics) {
    const { kind, id, message, hint, place } = diagnostic;
    const related = diagnostic.related?.map((other) => ({ ...spot(other.place), message: other.message }));
    if (kind !== 'change')
      notes.push({ kind, id, cause: causeKey(diagnostic), message, hint, related, ...spot(place) });
    else if (rewrites.has(place.file)) rewrites.get(place.file)!.push(diagnostic);
    else rewrites.set(place.file, [diagnostic]);
  }

  const pathOf = ({ before, after }: FileChange): string => (before ?? after)!.path;
  const shown = [...plan.changes, ...annotatedFiles(project, plan, notes)].sort((a, b) =>
    pathOf(a) < pathOf(b) ? -1 : 1,
  );
  const entryOf = (change: FileChange): FileEntry => {
    const status = change.before === change.after ? 'unchanged' : fileStatus(change);
    return { path: pathOf(change), newPath: change.after?.path, status, codemods: change.codemods };
  };
  const files = new Map(project.files.map((file) => [file.path, file]));
  const [labels, callees] = [labelsOf(graph), calleesOf(graph)];
  const data: ReportData = {
    title: basename(plan.root),
    totals: (Object.keys(totalLabels) as (keyof Totals)[]).map((key) => ({
      label: totalLabels[key],
      before: plan.totals.before[key],
      after: plan.totals.after[key],
    })),
    renamedSymbols: plan.renamedSymbols,
    codemods: countByCodemod(plan),
    files: shown.map(entryOf),
    notes,
    causes: Object.fromEntries(
      causesOf(plan.diagnostics.filter(({ kind }) => kind !== 'change')).map(({ key, title }) => [key, title]),
    ),
    procedures: graph.procedures.map(({ kind, place }, n) => ({
      label: labels[n],
      kind,
      spot: place && spot(place),
      callees: callees[n],
    })),
    variables: graph.variables,
  };
  const contents = shown.map(
    (change) => () => contentOf(change, files.get(pathOf(change)), rewrites.get(pathOf(change)) ?? []),
  );
  return { data, contents };
}
