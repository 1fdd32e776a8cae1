import { folderOf } from '@fortlift/semantics';
import type { ForeignHeader } from '@fortlift/syntax';
import type { ProjectFiles } from '../read/files';
import type { SummaryResult } from '../summarise/summary-task';
import { BuildScript, isBuildScript } from './build-script';
import { isSignatureFile, sourcesReadByF2py } from './f2py';
import { HeaderOwners, type Inclusion } from './headers';
import { isScript } from './symbols';
import { unreadFortran } from './unread-fortran';

/** What the code and the builds around the sources ask of them. Plain data. */
export interface Neighbours {
  /** The headers that are not ours to change, by path. */
  headers: Map<string, ForeignHeader>;
  /** The sources that f2py parses, each with how we know. */
  readByF2py: Map<string, string>;
}

/** Whether a file that is not Fortran can bear on what the sources may become. */
export const isNeighbour = (path: string): boolean => isBuildScript(path) || isScript(path) || isSignatureFile(path);

function inclusionsIn(files: ProjectFiles, results: readonly [string, SummaryResult][]): Inclusion[] {
  return results.flatMap(([source, { lookups }]) =>
    lookups.flatMap(([name, from]) => {
      const found = files.locate(name, from, source, files.flagsOf(source));
      return found ? [{ header: found.path, from, source, isGuess: found.isGuess }] : [];
    }),
  );
}

/** The headers that templates and ignored sources include, and those that f2py reads. */
function sharedHeaders(
  files: ProjectFiles,
  inclusions: readonly Inclusion[],
  read: Neighbours['readByF2py'],
): Map<string, string> {
  const shared = new Map<string, string>();
  for (const { path, what, includes } of unreadFortran(files)) {
    for (const name of includes) {
      const header = files.findInclude(name, path, path, files.flagsOf(path));
      if (header !== undefined && !shared.has(header)) shared.set(header, `${what} includes it`);
    }
  }
  for (const { header, source } of inclusions) if (read.has(source)) shared.set(header, `f2py reads it with ${source}`);
  return shared;
}

/** `results` are the first summaries of all sources, which show what each includes. */
export function findNeighbours(files: ProjectFiles, results: readonly [string, SummaryResult][]): Neighbours {
  const done = results.flatMap(([, result]) => (result.state === 'done' ? [result] : []));
  const kept = files.project.files.flatMap(({ path, leftOut }) => (leftOut ? [] : [path]));
  const scripts = kept.filter(isBuildScript).map((path) => new BuildScript(path, files.text(path)));
  const readByF2py = sourcesReadByF2py(
    results.map(([path]) => path),
    done.flatMap(({ summary, hasF2pyDirective }) => (hasF2pyDirective ? [summary.path] : [])),
    kept.filter(isSignatureFile),
    scripts,
  );
  for (const path of files.project.settings.f2pySources ?? []) readByF2py.set(path, `f2py-sources lists ${path}`);
  const inclusions = inclusionsIn(files, results);
  const owners = new HeaderOwners(files, {
    inclusions,
    scripts,
    shared: sharedHeaders(files, inclusions, readByF2py),
    programFolders: new Set(done.flatMap(({ inventory }) => (inventory.program ? [folderOf(inventory.path)] : []))),
  });
  return { headers: owners.foreign(), readByF2py };
}
