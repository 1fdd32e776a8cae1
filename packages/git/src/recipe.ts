import { UserError } from '@fortlift/engine';
import type { Repository } from './repository';

/** How a series was made, so that `carry` can convert other commits alike. It is a trailer of the last commit. */
export interface Recipe {
  /** The commit that was converted. */
  base: string;
  /** The working folder, from the top of the work tree. */
  folder: string;
  /** The paths and flags of the command line. */
  options: Record<string, unknown>;
}

const trailer = 'Fortlift-Series: ';
const recipeVersion = 1;

export function recipeLine(recipe: Recipe): string {
  return trailer + JSON.stringify({ version: recipeVersion, ...recipe });
}

/** The recipes that `converted` has in its history and `old` has not, oldest first, each with its commit. */
export async function recipesBetween(
  git: Repository,
  old: string,
  converted: string,
): Promise<(Recipe & { commit: string })[]> {
  const log = ['log', '-z', '--reverse', '--no-show-signature', '--format=%H%n%B', `--grep=${trailer}`];
  return (await git.records(...log, converted, `^${old}`, '--')).flatMap((record) => {
    const [commit, ...lines] = record.split('\n').map((line) => line.trim());
    return lines.filter((line) => line.startsWith(`${trailer}{`)).map((line) => ({ ...parse(line, commit), commit }));
  });
}

function parse(line: string, commit: string): Recipe {
  let stored: Partial<Recipe> & { version?: number } = {};
  try {
    stored = JSON.parse(line.slice(trailer.length)) as typeof stored;
  } catch {
    // Refused below.
  }
  const { version, base, folder, options } = stored;
  if (version === recipeVersion && base && typeof folder === 'string' && options) return { base, folder, options };
  throw new UserError(`this fortlift cannot read the line "${trailer.trim()}" of commit ${commit.slice(0, 12)}`);
}
