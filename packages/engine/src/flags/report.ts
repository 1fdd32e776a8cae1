import { addTo } from '@fortlift/semantics';
import type { ProjectFile } from '../project';
import type { FileFlags } from './file-flags';

const mostListed = 8;

/** `-a -b (Makefile:3), -c (src/Makefile:1)` */
function listed(places: Map<string, string>): string {
  const byPlace = new Map<string, string[]>();
  for (const [flag, place] of places) addTo(byPlace, place, flag);
  return abridged(
    [...byPlace].map(([place, flags]) => `${abridged(flags, ' ')} (${place})`),
    ', ',
  );
}

function abridged(items: string[], separator: string): string {
  const more = items.length - mostListed;
  return items.slice(0, mostListed).join(separator) + (more > 0 ? ` and ${more} more` : '');
}

/** What the user is told of the flags: what was taken from where, and what is in doubt. */
export function reportFlags(
  { taken, unknown, strays }: FileFlags,
  files: ProjectFile[],
): { notes: string[]; warnings: string[] } {
  const isMacro = ([flag]: [string, string]): number => Number(/^-[DU]/.test(flag));
  const varied = files.filter(({ variants, language }) => variants && language === 'fortran');
  const which = varied.length > 1 ? `${varied[0].path} and ${varied.length - 1} more are` : `${varied[0]?.path} is`;
  const notes = [
    taken.size > 0 &&
      `flags taken from the build: ${listed(new Map([...taken].sort((a, b) => isMacro(a) - isMacro(b))))}`,
    strays.size > 0 && `flags that may apply, to files that the build does not show: ${listed(strays)}`,
    varied.length > 0 && `${which} built in more than one way, so only what is right for each way is rewritten`,
  ];
  return {
    notes: notes.filter((note) => note !== false),
    warnings:
      unknown.size > 0
        ? [
            `what these flags do to the meaning of the code is not known, so check the result with verify: ${listed(unknown)}`,
          ]
        : [],
  };
}
