import { folderOf, type Link } from '../link/link';
import type { FileSummary } from '../link/summary';
import type { Routine } from './routine';

/** The files that a program may be linked from. The file of another main program is never among them. */
function linkedWith(link: Link, main: FileSummary, mains: ReadonlySet<string>): Set<string> {
  const paths = new Set([main.path]);
  for (const path of paths) {
    for (const needed of link.needsOf(link.files.get(path) ?? main)) if (!mains.has(needed)) paths.add(needed);
  }
  return paths;
}

/**
 * The definitions of one name between which the link step chooses, as when a test replaces a library's error handler.
 * Programs that each have their own routine of some name do not count.
 */
export function replacedRoutines(
  link: Link,
  definitions: ReadonlyMap<string, readonly Routine[]>,
): Map<Routine, Routine[]> {
  const replaced = new Map<Routine, Routine[]>();
  const clashes = [...definitions.values()].filter((named) => named.length > 1);
  if (clashes.length === 0) return replaced;
  const note = (rivals: readonly Routine[]): void => {
    for (const one of rivals.length > 1 ? rivals : [])
      replaced.set(one, [...new Set([...(replaced.get(one) ?? []), ...rivals.filter((other) => other !== one)])]);
  };
  const mains = new Set(link.programs.map(({ file }) => file.path));
  const homes = new Set([...mains].map(folderOf));
  const programs = link.programs.map(({ file }) => ({ path: file.path, linked: linkedWith(link, file, mains) }));
  for (const named of clashes) {
    // Where the build was watched, it has already chosen for each caller.
    if (named.some(({ file }) => link.real.isBuilt(file.path))) continue;
    const shared = named.filter(({ file }) => !mains.has(file.path));
    const reached = new Set<Routine>();
    for (const { path, linked } of shared.length > 0 ? programs : []) {
      const inProgram = named.filter(({ file }) => linked.has(file.path));
      for (const one of inProgram) reached.add(one);
      const isOwn = inProgram.some(({ file }) => file.path === path);
      const beside = isOwn ? [] : shared.filter(({ file }) => folderOf(file.path) === folderOf(path));
      const isFromElsewhere = inProgram.some(({ file }) => folderOf(file.path) !== folderOf(path));
      note([...new Set([...inProgram, ...(isFromElsewhere ? beside : [])])]);
    }
    // A library's routine that no program reaches is there to be linked in place of the other.
    const inLibraries = shared.filter(({ file }) => !homes.has(folderOf(file.path)));
    if (inLibraries.some((one) => !reached.has(one))) note(inLibraries);
  }
  return replaced;
}
