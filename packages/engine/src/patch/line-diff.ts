import { diffArrays } from 'diff';

/** Lines as numbers, equal where the text is, and where each starts in its file. */
export interface Lines {
  count: number;
  /** One more than there are lines: the last is the file's length. */
  starts: Int32Array;
}

/** Lines `oldStart` to `oldEnd` give way to lines `newStart` to `newEnd`. Counted from 0, ends excluded. */
export interface LineEdit {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

export interface LineDiff {
  before: Lines;
  after: Lines;
  edits: LineEdit[];
}

/** The search costs the square of this. Past it, a stretch is split at landmarks, or paired greedily. */
const longestSearch = 32;

export function diffLines(oldBytes: Uint8Array, newBytes: Uint8Array): LineDiff {
  const ids = new Map<string, number>();
  const [before, oldIds] = numberLines(oldBytes, ids, true);
  const [after, newIds] = numberLines(newBytes, ids, false);

  // A line that occurs on one side only cannot match, and after a change of source form that is most of them.
  const shared = new Uint8Array(ids.size);
  for (const id of newIds) if (id >= 0) shared[id] = 1;
  const a = keep(oldIds, shared);
  const b = keep(newIds, shared);

  const edits: LineEdit[] = [];
  let [oldStart, newStart] = [0, 0];
  const matched = (oldEnd: number, newEnd: number): void => {
    if (oldEnd > oldStart || newEnd > newStart) edits.push({ oldStart, oldEnd, newStart, newEnd });
    oldStart = oldEnd + 1;
    newStart = newEnd + 1;
  };
  align(a.ids, b.ids, 0, 0, (i, j) => matched(a.lines[i], b.lines[j]));
  matched(before.count, after.count);
  return { before, after, edits };
}

function numberLines(bytes: Uint8Array, ids: Map<string, number>, add: boolean): [Lines, number[]] {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const starts = [0];
  const numbers: number[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const line = text.slice(start, end);
    let id = ids.get(line);
    if (id === undefined && add) ids.set(line, (id = ids.size));
    numbers.push(id ?? -1);
    starts.push((start = end));
  }
  return [{ count: numbers.length, starts: Int32Array.from(starts) }, numbers];
}

function keep(all: number[], shared: Uint8Array): { ids: number[]; lines: number[] } {
  const ids: number[] = [];
  const lines: number[] = [];
  for (let line = 0; line < all.length; line++) {
    if (all[line] < 0 || !shared[all[line]]) continue;
    ids.push(all[line]);
    lines.push(line);
  }
  return { ids, lines };
}

type OnMatch = (oldIndex: number, newIndex: number) => void;

/** Reports, in order, pairs of equal items. `a` and `b` start at `i` and `j` of the whole. */
function align(a: number[], b: number[], i: number, j: number, onMatch: OnMatch, depth = 0): void {
  if (a.length === 0 || b.length === 0) return;
  const parts = diffArrays(a, b, { maxEditLength: longestSearch });
  if (parts) {
    for (const { added, removed, count } of parts) {
      if (!added && !removed) for (let step = 0; step < count; step++) onMatch(i + step, j + step);
      if (!added) i += count;
      if (!removed) j += count;
    }
    return;
  }
  const marks = depth < 4 ? landmarks(a, b) : [];
  if (marks.length === 0) return alignGreedily(a, b, (x, y) => onMatch(i + x, j + y));
  let [x, y] = [0, 0];
  for (const [nextX, nextY] of [...marks, [a.length, b.length]]) {
    align(a.slice(x, nextX), b.slice(y, nextY), i + x, j + y, onMatch, depth + 1);
    if (nextX < a.length) onMatch(i + nextX, j + nextY);
    [x, y] = [nextX + 1, nextY + 1];
  }
}

/** The longest run of pairs, in order on both sides, among the items that each side has exactly once. */
function landmarks(a: number[], b: number[]): [number, number][] {
  const soleIndex = (items: number[]): Map<number, number> => {
    const indexes = new Map<number, number>();
    items.forEach((item, index) => indexes.set(item, indexes.has(item) ? -1 : index));
    return indexes;
  };
  const inB = soleIndex(b);
  type Link = { pair: [number, number]; previous?: Link };
  const tails: Link[] = [];
  for (const [item, x] of soleIndex(a)) {
    const y = inB.get(item) ?? -1;
    if (x < 0 || y < 0) continue;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (tails[middle].pair[1] < y) low = middle + 1;
      else high = middle;
    }
    tails[low] = { pair: [x, y], previous: tails[low - 1] };
  }
  const pairs: [number, number][] = [];
  for (let link = tails.at(-1); link; link = link.previous) pairs.push(link.pair);
  return pairs.reverse();
}

/** Linear time: at a mismatch, skips ahead on the side that finds the other's item sooner. */
function alignGreedily(a: number[], b: number[], onMatch: OnMatch): void {
  for (let x = 0, y = 0; x < a.length && y < b.length;) {
    let skip = 0;
    while (skip < longestSearch && a[x + skip] !== b[y] && a[x] !== b[y + skip]) skip++;
    if (skip === 0) onMatch(x, y);
    if (skip === 0 || skip === longestSearch) [x, y] = [x + 1, y + 1];
    else if (a[x + skip] === b[y]) x += skip;
    else y += skip;
  }
}
