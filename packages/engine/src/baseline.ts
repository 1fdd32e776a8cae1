import { createHash } from 'node:crypto';
import { UserError } from './errors';
import type { Diagnostic } from './plan';
import type { Project } from './project';
import { readTextIfPresent } from './project/paths';
import { writeDurably } from './write/files';

export const baselineName = 'fortlift-baseline.json';
const baselineVersion = 1;

/**
 * Accepted work: for each file and codemod, the fingerprints of the statements, separated by blanks, one for each
 * occurrence. A string on one line keeps the file small and quick to read.
 */
export type Baseline = Record<string, Record<string, string>>;

function fingerprints({ anchor, twins = [] }: Diagnostic): string[] {
  return [anchor, ...twins].map((each) => createHash('sha1').update(each).digest('hex').slice(0, 8));
}

export function readBaseline(file: string, text: string | undefined): Baseline | undefined {
  if (text === undefined) return undefined;
  const damaged = new UserError(`${file} is not a baseline`, 'delete it, and run `fortlift check --write-baseline`');
  let stored: { version?: unknown; files?: unknown } | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch {
    throw damaged;
  }
  if (typeof stored?.version !== 'number') throw damaged;
  if (stored.version !== baselineVersion) {
    throw new UserError(`${file}: this fortlift reads baseline version ${baselineVersion}, not ${stored.version}`);
  }
  const valuesAre = (table: unknown, test: (value: unknown) => boolean): boolean =>
    typeof table === 'object' && table !== null && Object.values(table).every(test);
  if (!valuesAre(stored.files, (entry) => valuesAre(entry, (prints) => typeof prints === 'string'))) throw damaged;
  return stored.files as Baseline;
}

/** Accepts `changes`. What the file says of sources and codemods that this run did not judge is kept. */
export function writeBaseline(file: string, changes: Diagnostic[], project: Project, focus?: string[]): void {
  const { only, skip } = project.settings;
  const old = readBaseline(file, readTextIfPresent(file)) ?? {};
  const focused = focus && new Set(focus);
  const found = new Map<string, Map<string, string[]>>();
  for (const change of changes) {
    const byCodemod = found.get(change.place.file) ?? new Map<string, string[]>();
    const prints = byCodemod.get(change.id) ?? [];
    prints.push(...fingerprints(change));
    found.set(change.place.file, byCodemod.set(change.id, prints));
  }
  const files: Baseline = {};
  for (const { path, editable } of project.files) {
    const judged = (id: string): boolean =>
      editable && (focused?.has(path) ?? true) && !skip.includes(id) && (only.length === 0 || only.includes(id));
    const entry = Object.fromEntries(Object.entries(old[path] ?? {}).filter(([id]) => !judged(id)));
    for (const [id, prints] of found.get(path) ?? []) entry[id] = prints.sort().join(' ');
    const ids = Object.keys(entry).sort();
    if (ids.length > 0) files[path] = Object.fromEntries(ids.map((id) => [id, entry[id]]));
  }
  writeDurably(file, [Buffer.from(`${JSON.stringify({ version: baselineVersion, files }, null, 2)}\n`)]);
}

/** The changes that the baseline does not cover. `focus` are the files that were judged, where not all were. */
export function newSince(baseline: Baseline, changes: Diagnostic[], project: Project, focus?: string[]): Diagnostic[] {
  const editable = new Map(project.files.map((file) => [file.path, file.editable]));
  const own = new Map(Object.entries(baseline).map(([file, entry]) => [file, new Allowance([entry])]));
  const takeExact = (from: Allowance | undefined, change: Diagnostic): boolean =>
    fingerprints(change).filter((print) => from?.take(change.id, print)).length > 0;
  let fresh = changes.filter((change) => !takeExact(own.get(change.place.file), change));

  // What a file has lost may have moved to another, and all of it has if the file was renamed.
  const gone = Object.keys(baseline).filter((file) => !editable.has(file));
  const renamed = new Allowance(gone.map((file) => baseline[file]));
  const judged = (focus ?? [...own.keys()]).flatMap((file) => (editable.get(file) && own.get(file)) || []);
  const givers = [renamed, ...judged.filter((allowance) => allowance.size > 0)];
  fresh = fresh.filter((change) => !givers.some((giver) => takeExact(giver, change)));

  // Text that a codemod wrote varies with the file's name and with fortlift's version, so only its amount counts.
  return fresh.filter(({ isDerived, id, place }) => !isDerived || !(own.get(place.file) ?? renamed).take(id));
}

/** Accepted rewrites that no change has been matched with yet. */
class Allowance {
  size = 0;
  private readonly counts = new Map<string, Map<string, number>>();

  constructor(entries: Baseline[string][]) {
    for (const [id, prints] of entries.flatMap((entry) => Object.entries(entry))) {
      const counts = this.counts.get(id) ?? new Map<string, number>();
      for (const print of prints.split(' ')) counts.set(print, (counts.get(print) ?? 0) + 1);
      this.size += prints.split(' ').length;
      this.counts.set(id, counts);
    }
  }

  /** Uses up one entry of a codemod: one with this fingerprint, or any. */
  take(id: string, print = this.counts.get(id)?.keys().next().value ?? ''): boolean {
    const counts = this.counts.get(id);
    const left = counts?.get(print);
    if (!counts || !left) return false;
    if (left === 1) counts.delete(print);
    else counts.set(print, left - 1);
    this.size--;
    return true;
  }
}
