import { diffArrays } from 'diff';
import type { Line, Statement, Token } from './statements';

/** Statements that face each other. `cosmetic` ones differ only in case and layout. */
export interface Pair {
  before?: Statement;
  after?: Statement;
  change: 'none' | 'cosmetic' | 'real';
}

const textOf = ({ lines }: Statement): string =>
  lines.map((line: Line) => line.tokens.map((t) => t.text).join('')).join('\n');
const meaningful = ({ lines }: Statement): Token[] => lines.flatMap((line) => line.tokens).filter((token) => token.key);

function pair(before?: Statement, after?: Statement): Pair {
  if ((before?.key ?? '') !== (after?.key ?? '')) return { before, after, change: 'real' };
  return { before, after, change: before && after && textOf(before) === textOf(after) ? 'none' : 'cosmetic' };
}

/** Within a block that was replaced, faces each statement with the one most like it, keeping their order. */
function pairSimilar(before: Statement[], after: Statement[]): Pair[] {
  if (before.length * after.length > 40_000) {
    return Array.from({ length: Math.max(before.length, after.length) }, (_, n) => pair(before[n], after[n]));
  }
  const words = (statement: Statement): Set<string> =>
    new Set(
      meaningful(statement)
        .map((t) => t.key)
        .filter((key) => /\w/.test(key)),
    );
  const [left, right] = [before.map(words), after.map(words)];
  // Any two count for a little, so that they share a row where nothing better is on offer.
  const likeness = (i: number, j: number): number =>
    0.01 + [...left[i]].filter((word) => right[j].has(word)).length / (left[i].size + right[j].size || 1);
  const best = Array.from({ length: before.length + 1 }, () => new Float64Array(after.length + 1));
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      best[i][j] = Math.max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + likeness(i, j));
    }
  }
  const pairs: Pair[] = [];
  for (let i = 0, j = 0; i < before.length || j < after.length;) {
    const both = i < before.length && j < after.length;
    if (both && best[i][j] === best[i + 1][j + 1] + likeness(i, j)) pairs.push(pair(before[i++], after[j++]));
    else if (j === after.length || (both && best[i][j] === best[i + 1][j])) pairs.push(pair(before[i++], undefined));
    else pairs.push(pair(undefined, after[j++]));
  }
  return pairs;
}

function alignStretch(before: Statement[], after: Statement[]): Pair[] {
  // Blank lines are everywhere, and matching on them would tear replaced blocks apart.
  const parts = diffArrays(before, after, {
    comparator: (a, b) => a.key !== '' && a.key === b.key,
    maxEditLength: 2000,
  });
  if (!parts) return pairSimilar(before, after);
  const pairs: Pair[][] = [];
  let [i, j, matchedI, matchedJ] = [0, 0, 0, 0];
  for (const { added, removed, count } of parts) {
    if (added) j += count;
    else if (removed) i += count;
    else {
      pairs.push(pairSimilar(before.slice(matchedI, i), after.slice(matchedJ, j)));
      pairs.push(Array.from({ length: count }, () => pair(before[i++], after[j++])));
      [matchedI, matchedJ] = [i, j];
    }
  }
  return [...pairs.flat(), ...pairSimilar(before.slice(matchedI), after.slice(matchedJ))];
}

/** Where each statement that occurs just once is. */
function uniquePositions(statements: Statement[]): Map<string, number> {
  const positions = new Map<string, number>();
  statements.forEach(({ key }, n) => positions.set(key, positions.has(key) ? -1 : n));
  return positions;
}

/** The longest run of statements that are unique on both sides and in the same order, as in a patience diff. */
function anchors(before: Statement[], after: Statement[]): [number, number][] {
  type Link = { at: [number, number]; previous?: Link };
  const onRight = uniquePositions(after);
  const piles: Link[] = [];
  for (const [key, i] of uniquePositions(before)) {
    const j = onRight.get(key) ?? -1;
    if (i < 0 || j < 0 || key === '') continue;
    const pile = piles.findLastIndex((top) => top.at[1] < j) + 1;
    piles[pile] = { at: [i, j], previous: piles[pile - 1] };
  }
  const run: [number, number][] = [];
  for (let link = piles.at(-1); link; link = link.previous) run.push(link.at);
  return run.reverse();
}

/** Faces the two versions of a file. A long one is first cut at anchors, since a diff takes quadratic time. */
export function align(before: Statement[], after: Statement[]): Pair[] {
  const cuts = before.length + after.length > 1000 ? anchors(before, after) : [];
  let [i, j] = [0, 0];
  return [...cuts, [before.length, after.length]].flatMap(([nextI, nextJ]) => {
    const stretch = alignStretch(before.slice(i, nextI), after.slice(j, nextJ));
    [i, j] = [nextI, nextJ];
    return stretch;
  });
}

/** The tokens to point out in two statements that are mostly alike. */
export function changedTokens({ before, after, change }: Pair): Set<Token> {
  if (!before || !after || change !== 'real') return new Set();
  const [left, right] = [meaningful(before), meaningful(after)];
  const maxEditLength = Math.min(200, Math.ceil((left.length + right.length) * 0.6));
  const parts = diffArrays(left, right, { comparator: (a, b) => a.key === b.key, maxEditLength }) ?? [];
  return new Set(parts.flatMap((part) => (part.added || part.removed ? part.value : [])));
}
