import path from 'node:path';
import { addTo } from '@fortlift/semantics';
import type { ProjectFile } from '../project';
import { readTextIfPresent } from '../project/paths';
import type { FileFlags } from './file-flags';
import { withoutComments } from './reading';

const mostListed = 12;

/** Where a flag is written, as `file:line`; for one that is put together, the main file. */
function placeOf(flag: string, from: string[], root: string): string {
  for (const file of from.filter((name) => !name.endsWith('.json'))) {
    const line = withoutComments(readTextIfPresent(path.join(root, file)) ?? '')
      .split('\n')
      .findIndex((text) => text.includes(flag));
    if (line >= 0) return `${file}:${line + 1}`;
  }
  return from[0];
}

/** `-a -b (Makefile:3), -c (src/Makefile:1)`, with macros last. */
function listed(flags: Map<string, string[]>, root: string): string {
  const isMacro = ([flag]: [string, string[]]): number => Number(/^-[DU]/.test(flag));
  const sorted = [...flags].sort((a, b) => isMacro(a) - isMacro(b));
  const byPlace = new Map<string, string[]>();
  for (const [flag, from] of sorted.slice(0, mostListed)) addTo(byPlace, placeOf(flag, from, root), flag);
  const more = flags.size > mostListed ? ` and ${flags.size - mostListed} more` : '';
  return [...byPlace].map(([place, names]) => `${names.join(' ')} (${place})`).join(', ') + more;
}

/** What the user is told of the flags: what was taken from where, and what is in doubt. */
export function reportFlags(
  { root, taken, unknown, strays }: FileFlags,
  files: ProjectFile[],
): { notes: string[]; warnings: string[] } {
  const varied = files.filter(({ variants, language }) => variants && language === 'fortran');
  const which = varied.length > 1 ? `${varied[0].path} and ${varied.length - 1} more are` : `${varied[0]?.path} is`;
  const notes = [
    taken.size > 0 && `flags taken from the build: ${listed(taken, root)}`,
    strays.size > 0 && `flags that may apply, to files that the build does not show: ${listed(strays, root)}`,
    varied.length > 0 && `${which} built in more than one way, so only what is right for each way is rewritten`,
  ];
  return {
    notes: notes.filter((note) => note !== false),
    warnings:
      unknown.size > 0
        ? [
            `what these flags do to the meaning of the code is not known, so check the result with verify: ${listed(unknown, root)}`,
          ]
        : [],
  };
}
