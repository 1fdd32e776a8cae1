import { diffLines } from '@fortlift/engine';

/** A number, a word, a date or a time of day; else one character. */
const field = /[\w.:/+*-]+|\S/g;
/** Lines have one character for each byte. */
const ellipsis = Buffer.from('…').toString('latin1');
const fieldsOf = (line: string): string[] => line.match(field) ?? [];
const shapeOf = (line: string): string => line.replace(/[\d\s.+*-]+/g, '');
const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** The fields of one line that vary, and whether their number does. */
interface Mask {
  fields: Set<number>;
  isElastic: boolean;
}

/** What varies by itself in one text: single fields where that is enough, else lines, else the order of the lines. */
export class VaryingText {
  /** By the index of a line in the first run's text. */
  private readonly masks = new Map<number, Mask>();
  private readonly optional = new Set<number>();
  /** Other lines may stand before these. */
  private readonly gaps = new Set<number>();
  private isUnordered = false;

  /** `others` are the same text from later runs of the same program. */
  constructor(
    private readonly first: string[],
    others: string[][],
  ) {
    const shapes = (lines: string[]): string => lines.map(shapeOf).join('\n');
    const sorted = (lines: string[]): string[] => orderOf(lines).map((index) => lines[index]);
    this.isUnordered = others.some(
      (other) => shapes(other) !== shapes(first) && shapes(sorted(other)) === shapes(sorted(first)),
    );
    const arranged = (lines: string[]): string[] => (this.isUnordered ? sorted(lines) : lines);
    this.first = arranged(first);
    for (const other of others) this.learn(arranged(other));
  }

  /** How much is set aside, and of how much. */
  get extent(): { fields: number; lines: number; of: number; isUnordered: boolean; samples: string[] } {
    const whole = [...this.optional].reduce((sum, index) => sum + fieldsOf(this.first[index]).length, 0);
    const masked = [...this.masks].sort(([a], [b]) => a - b);
    const samples = new Map<string, string>();
    for (const [index, { fields }] of masked) {
      let n = 0;
      const sample = this.first[index].replace(field, (text) => (fields.has(n++) ? ellipsis : text));
      samples.set(shapeOf(sample), sample.trim().replace(/\s+/g, ' '));
    }
    return {
      fields: masked.reduce((sum, [, { fields }]) => sum + fields.size, whole),
      lines: new Set([...this.optional, ...this.gaps]).size,
      of: this.first.reduce((sum, line) => sum + fieldsOf(line).length, 0),
      isUnordered: this.isUnordered,
      samples: [...samples.values()],
    };
  }

  /** The indices of the first lines that differ in more than what varies. An index past the end stands for the end. */
  firstUnequal(before: string[], after: string[]): [number, number] | undefined {
    const [left, right] = [before, after].map((lines) => (this.isUnordered ? orderOf(lines) : [...lines.keys()]));
    let [i, j] = [0, 0];
    let skipped: [number, number] | undefined;
    while (i < left.length || j < right.length) {
      if (i < left.length && j < right.length && this.matches(i, before[left[i]], after[right[j]])) {
        [i, j, skipped] = [i + 1, j + 1, undefined];
      } else if (this.optional.has(i)) i++;
      else {
        skipped ??= [left[i] ?? i, right[j] ?? j];
        if (!this.gaps.has(i) || j === right.length) return skipped;
        j++;
      }
    }
    return undefined;
  }

  private matches(index: number, a: string, b: string): boolean {
    const mask = this.masks.get(index);
    if (a === b || !mask) return a === b;
    const [x, y] = [fieldsOf(a), fieldsOf(b)];
    if (x.length === y.length && x.every((text, n) => text === y[n] || mask.fields.has(n))) return true;
    // A date that is padded with blanks, as in 1/ 2/26, has more fields on some days.
    const [from, to] = [Math.min(...mask.fields), Math.max(...mask.fields)];
    const isDate = mask.fields.size === to - from + 1 && /\d[/:-]/.test(x[from]) && Math.abs(x.length - y.length) <= 2;
    const { head, tail } = sharedEnds(x, y);
    return (mask.isElastic || isDate) && head >= from && tail >= x.length - to - 1;
  }

  private learn(other: string[]): void {
    const { first } = this;
    const bytes = (lines: string[]): Buffer => Buffer.from(lines.map((line) => `${shapeOf(line)}\n`).join(''));
    const edits = diffLines(bytes(first), bytes(other)).edits.filter(
      ({ oldStart, oldEnd, newStart, newEnd }) => oldEnd - oldStart !== newEnd - newStart,
    );
    const end = { oldStart: first.length, oldEnd: first.length, newStart: other.length, newEnd: other.length };
    let [i, j] = [0, 0];
    for (const { oldStart, oldEnd, newStart, newEnd } of [...edits, end]) {
      for (; i < oldStart; i++, j++) if (first[i] !== other[j]) this.learnLine(i, other[j]);
      for (; i < oldEnd; i++) this.optional.add(i);
      if (newEnd > newStart) this.gaps.add(oldEnd);
      j = newEnd;
    }
  }

  private learnLine(index: number, other: string): void {
    const [x, y] = [fieldsOf(this.first[index]), fieldsOf(other)];
    const mask = this.masks.get(index) ?? { fields: new Set(), isElastic: false };
    this.masks.set(index, mask);
    if (x.length === y.length) {
      x.forEach((text, n) => text === y[n] || mask.fields.add(n));
      return;
    }
    const { head, tail } = sharedEnds(x, y);
    mask.isElastic = true;
    for (let n = head; n < Math.max(x.length - tail, head + 1); n++) mask.fields.add(n);
  }
}

function orderOf(lines: string[]): number[] {
  const shapes = lines.map(shapeOf);
  return [...lines.keys()].sort((a, b) => compareText(shapes[a], shapes[b]) || compareText(lines[a], lines[b]));
}

/** How many fields two lines share at their start, and then at their end. */
function sharedEnds(x: string[], y: string[]): { head: number; tail: number } {
  const most = Math.min(x.length, y.length);
  let [head, tail] = [0, 0];
  while (head < most && x[head] === y[head]) head++;
  while (head + tail < most && x.at(-1 - tail) === y.at(-1 - tail)) tail++;
  return { head, tail };
}
