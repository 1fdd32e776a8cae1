import path from 'node:path';
import { configName, languageOf, matcher, recordName, textOf } from '@fortlift/engine';
import { type Entry, listTree, readBlobs } from './blobs';
import type { Repository } from './repository';

/** A file of settings, as the conversion had it and as the code before it had. */
export interface OldSettings {
  text: string;
  base?: { id: string; text: string };
}

/** A source's path before and after the conversion, from the folder of the settings. */
type Rename = [from: string, to: string];

export const isSettings = (entry: Entry): boolean => [configName, recordName].includes(path.posix.basename(entry.path));

export async function readText(git: Repository, entry: Entry): Promise<string> {
  const [bytes] = (await readBlobs(git.top, [entry])).values();
  return textOf(bytes);
}

/**
 * The settings in the `settled` commits, by path, the first that has a file counting. A conversion makes them follow its
 * renames, so here they are made to speak of the old files again: else those would lose their flags.
 */
export async function oldSettings(git: Repository, base: string, settled: string[]): Promise<Map<string, OldSettings>> {
  const found = new Map<string, OldSettings>();
  const before = await listTree(git.top, base);
  for (const commit of settled) {
    const after = await listTree(git.top, commit);
    for (const entry of after.filter((each) => isSettings(each) && !found.has(each.path))) {
      const renames = renamesUnder(path.posix.dirname(entry.path), before, after);
      const old = before.find((each) => each.path === entry.path);
      const original = old && { id: old.id, text: await readText(git, old) };
      const text = entry.path.endsWith(configName)
        ? configForOld(await readText(git, entry), original?.text ?? '', renames)
        : await recordForOld(git, commit, entry.path, renames);
      found.set(entry.path, { text, base: original });
    }
  }
  return found;
}

function renamesUnder(folder: string, before: Entry[], after: Entry[]): Rename[] {
  const [old, now] = [before, after].map(
    (entries) => new Set(entries.map((entry) => path.posix.relative(folder, entry.path))),
  );
  return [...old].flatMap((from): Rename[] => {
    if (now.has(from) || languageOf(from) !== 'fortran') return [];
    const to = ['.f90', '.F90']
      .map((suffix) => from.replace(/\.\w+$/, suffix))
      .find((each) => now.has(each) && !old.has(each));
    return to ? [[from, to]] : [];
  });
}

/** Each pattern that the conversion wrote for renamed files gets a twin for their old suffix. */
export function configForOld(text: string, original: string, renames: Rename[]): string {
  const oldSuffixes = (pattern: string): string[] => {
    const matches = matcher([pattern.replace(/^!/, '')], '/', '/');
    return [...new Set(renames.filter(([, to]) => matches(to)).map(([from]) => path.posix.extname(from)))];
  };
  const withTwins = (quoted: string, stem: string, suffix: string): string =>
    original.includes(quoted)
      ? quoted
      : [quoted, ...oldSuffixes(stem + suffix).map((old) => `"${stem}${old}"`)].join(', ');
  return text
    .replace(/^\[\[override\]\]\r?\nfiles = \[.*\]\r?\nform = "free"\r?$/gm, (table) =>
      original.includes(table) ? table : '',
    )
    .replace(/^\s*(?:exclude|omit|files|f2py-sources)\s*=\s*\[(?:"[^"\n]*"|'[^'\n]*'|#.*|[\s,])*\]/gm, (list) =>
      list.replace(/"([^"\n]*)(\.[fF]90)"/g, withTwins),
    );
}

/** The last version that names the old files, since only that has their flags for fixed form. Else the first, renamed back. */
async function recordForOld(git: Repository, commit: string, file: string, renames: Rename[]): Promise<string> {
  const oldNames = new Map(renames.map(([from, to]) => [JSON.stringify(to), JSON.stringify(from)]));
  let renamedBack = '';
  for (const version of (await git.run(['rev-list', commit, '--', file])).split('\n')) {
    const text = await git.attempt('cat-file', 'blob', `${version}:${file}`);
    if (text === undefined) break;
    renamedBack = text.replace(/"(?:[^"\\]|\\.)*"/g, (name) => oldNames.get(name) ?? name);
    if (renamedBack === text) break;
  }
  return `${renamedBack}\n`;
}
