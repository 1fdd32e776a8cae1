import { addTo } from '../collections';
import { folderOf, type Link } from './link';

/**
 * For each source, the programs that it may be linked into, by their files. What no program needs, such as BLOCK DATA
 * or a library, counts with the programs in its folder; failing those, with the only program, or else with its folder.
 */
export function programsBySource(link: Link): Map<string, string[]> {
  const programs = new Map<string, string[]>();
  const byFolder = new Map<string, string[]>();
  const mains = new Set(link.programs.map(({ file }) => file));
  for (const main of mains) {
    addTo(byFolder, folderOf(main.path), main.path);
    for (const { path } of link.closureOf(main)) addTo(programs, path, main.path);
  }
  const only = mains.size === 1 ? [link.programs[0].file.path] : undefined;
  for (const path of link.files.keys())
    if (!programs.has(path)) programs.set(path, byFolder.get(folderOf(path)) ?? only ?? [`${folderOf(path)}/`]);
  return programs;
}
