import type { Compilation } from '@fortlift/engine';

/** What one way through a build file compiles and links. */
export interface Outcome {
  compiles: Found[];
  /** The sources of each link. Where a reader does not follow links, all that is compiled counts as one. */
  links?: string[][];
}

export interface Found extends Omit<Compilation, 'from'> {
  source: string;
  /** The build files that had a say. */
  files: ReadonlySet<string>;
  /** The build has a rule for such a file, but is not seen to ask for this one. */
  isGuess?: boolean;
}

const other = '\0';
const mostWorlds = 48;
const namesPlatform = /compiler|\b(FC|F77|F90|FORT\w*|OS|ARCH)\b|uname|get_id|system/i;

/** One choice of the options, compiler and platform that a build file asks about. */
export class World {
  readonly untaken: [subject: string, value: string][] = [];
  readonly asked: [subject: string, value: string, holds: boolean][] = [];

  constructor(readonly assumed: ReadonlyMap<string, string> = new Map()) {}

  /** Whether a subject has a value. `usual` is the answer for a plain build with gfortran. */
  is(subject: string, value: string, usual: boolean): boolean {
    const holds = this.assumed.has(subject) ? this.assumed.get(subject) === value : usual;
    this.asked.push([subject, value, holds]);
    if (!holds || !this.assumed.has(subject)) this.untaken.push([subject, holds ? other : value]);
    return holds;
  }

  holds(condition: string, usual: boolean): boolean {
    return this.is(condition, '', usual);
  }
}

/**
 * Reads a build as it runs by default, and then once for each branch that this passed over. `read` gives nothing
 * where the build would stop with an error.
 */
export function explore(read: (world: World) => Outcome | undefined): Outcome[] {
  const worlds = [new World()];
  const tried = new Set<string>();
  const values = new Map<string, Set<string>>();
  const results: [Outcome, subject: string | undefined][] = [];
  for (const world of worlds) {
    const outcome = read(world);
    const [subject, value] = [...world.assumed].at(-1) ?? [];
    if (outcome) results.push([outcome, value === other ? subject : undefined]);
    for (const [name, asked, holds] of world.asked) {
      values.set(name, (values.get(name) ?? new Set()).add(asked));
      if (holds) tried.add(`${name}=${asked}`);
    }
    for (const choice of world.untaken) {
      if (tried.has(choice.join('=')) || worlds.length >= mostWorlds) continue;
      tried.add(choice.join('='));
      worlds.push(new World(new Map([...[...world.assumed].filter(([name]) => name !== choice[0]), choice])));
    }
  }
  // A compiler that the build has never heard of is no configuration of it, unless an `else` provides for one.
  const isStranger = (subject: string | undefined): boolean =>
    subject !== undefined && (namesPlatform.test(subject) || (values.get(subject)?.size ?? 0) > 1);
  const wordsOf = ({ compiles }: Outcome): string[] => compiles.flatMap(({ source, words }) => [source, ...words]);
  const known = new Set(results.flatMap(([outcome, subject]) => (isStranger(subject) ? [] : wordsOf(outcome))));
  return results
    .filter(([outcome, subject]) => !isStranger(subject) || wordsOf(outcome).some((word) => !known.has(word)))
    .map(([outcome]) => outcome);
}
