import { createHash } from 'node:crypto';
import { UserError } from './errors';
import type { Diagnostic } from './plan';
import type { Project } from './project';
import { readTextIfPresent } from './project/paths';
import { writeDurably } from './write/files';

const baselineVersion = 1;

/**
 * Accepted work: for each file and codemod, the fingerprints of the statements, separated by blanks, one for each
 * occurrence. A string on one line keeps the file small and quick to read.
 */
export type Baseline = Record<string, Record<string, string>>;

function fingerprint({ anchor }: Diagnostic): string {
  return createHash('sha1').update(anchor).digest('hex').slice(0, 8);
}

export function readBaseline(file: string): Baseline | undefined {
  const text = readTextIfPresent(file);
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
  const old = readBaseline(file) ?? {};
  const focused = focus && new Set(focus);
  const found = new Map<string, Map<string, string[]>>();
  for (const change of changes) {
    const byCodemod = found.get(change.place.file) ?? new Map<string, string[]>();
    const prints = byCodemod.get(change.id) ?? [];
    prints.push(fingerprint(change));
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

/** The changes that the baseline does not cover. Entries of files that are gone cover any file: they were renamed. */
export function newSince(baseline: Baseline, changes: Diagnostic[], project: Project): Diagnostic[] {
  const present = new Set(project.files.map((file) => file.path));
  const renamed = allowance(Object.keys(baseline).flatMap((file) => (present.has(file) ? [] : [baseline[file]])));
  const byFile = new Map<string, Map<string, number>>();
  return changes.filter((change) => {
    const { file } = change.place;
    const own = byFile.get(file) ?? allowance([baseline[file] ?? {}]);
    byFile.set(file, own);
    const key = `${change.id} ${fingerprint(change)}`;
    const source = [own, renamed].find((counts) => counts.get(key));
    source?.set(key, (source.get(key) ?? 0) - 1);
    return !source;
  });
}

function allowance(entries: Record<string, string>[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [id, prints] of entries.flatMap((entry) => Object.entries(entry))) {
    for (const print of prints.split(' ')) counts.set(`${id} ${print}`, (counts.get(`${id} ${print}`) ?? 0) + 1);
  }
  return counts;
}
