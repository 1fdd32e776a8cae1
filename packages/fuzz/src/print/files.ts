import type { Feature } from '../generate/features';
import type { Piece, Program, Statement } from '../generate/model';
import { Random } from '../generate/random';
import { CardPunch } from './cards';
import { statementsOf, wordsOf } from './statements';

/** Text by file name. */
export type Files = Map<string, string>;

/** What a shrunk case does without. */
export interface Omissions {
  pieces: ReadonlySet<Piece>;
  features: ReadonlySet<Feature>;
}

export const NO_OMISSIONS: Omissions = { pieces: new Set(), features: new Set() };

/** The statements of each unit that the main program can reach, by the unit's place in the program. */
function reachableUnits(program: Program, omitted: ReadonlySet<Piece>): Map<number, Statement[]> {
  const reached = new Map<number, Statement[]>();
  const mentioned = new Set<string>();
  for (let known = -1; known !== reached.size;) {
    known = reached.size;
    program.units.forEach(({ names, parts }, index) => {
      if (reached.has(index) || (names.length && !names.some((name) => mentioned.has(name)))) return;
      const statements = statementsOf(parts, omitted);
      for (const word of statements.flatMap(({ text }) => wordsOf(text))) mentioned.add(word);
      const isEmptyBlockData =
        statements[0].text.startsWith('BLOCK DATA') && !statements.some(({ text }) => text.startsWith('DATA '));
      reached.set(index, isEmptyBlockData ? [] : statements);
    });
  }
  return reached;
}

export function printProgram(program: Program, omissions: Omissions = NO_OMISSIONS): Files {
  const features = new Set([...program.features].filter((feature) => !omissions.features.has(feature)));
  const punch = new CardPunch(new Random(program.seed, 1), features);
  const fileCount = features.has('several-files') ? 2 + (program.seed % 2) : 1;
  const files: Files = new Map();
  for (const [index, statements] of [...reachableUnits(program, omissions.pieces)].sort(([a], [b]) => a - b)) {
    const name = `part${(index % fileCount) + 1}.f`;
    if (statements.length) files.set(name, (files.get(name) ?? '') + punch.print(statements));
  }
  for (const [name, text] of [...files]) {
    if (!/^#/m.test(text)) continue;
    files.delete(name);
    files.set(name.replace(/f$/, 'F'), text);
  }
  for (const [name, parts] of [...program.includes].reverse()) {
    const isIncluded = [...files.values()].some((text) => text.includes(`'${name}'`));
    if (isIncluded) files.set(name, punch.print(statementsOf(parts, omissions.pieces)));
  }
  return files;
}
