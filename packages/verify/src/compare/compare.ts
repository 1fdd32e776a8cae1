import type { SetAside } from '@fortlift/engine';
import type { Observation } from '../trials/observe';
import { VaryingText } from './varying-text';

/** The first thing in which two runs differ. */
export interface Difference {
  /** Such as `exit status`, `stdout, line 3` or `out.bin, byte 16`. */
  where: string;
  before: string;
  after: string;
}

/** The lines that count, with their line ends, and their numbers. One character stands for each byte. */
function keptLines(bytes: Buffer, ignore: RegExp[]): { lines: string[]; numbers: number[] } {
  const all = bytes.length > 0 ? bytes.toString('latin1').split(/(?<=\n)/) : [];
  const isKept = (line: string): boolean =>
    !ignore.some((pattern) => pattern.test(readable(line).replace(/\r?\n$/, '')));
  const numbers = all.flatMap((line, index) => (isKept(line) ? index + 1 : []));
  return { lines: numbers.map((number) => all[number - 1]), numbers };
}

const readable = (line: string): string => Buffer.from(line, 'latin1').toString();
/** A stray zero does not make a listing binary: old programs print unset strings. */
const isBinary = (bytes: Buffer): boolean =>
  bytes.subarray(0, 16).includes(0) || (bytes.includes(0) && !bytes.includes(10));

function firstUnequal(a: ArrayLike<unknown>, b: ArrayLike<unknown>, varies?: (offset: number) => boolean): number {
  let offset = 0;
  while (offset < Math.min(a.length, b.length) && (a[offset] === b[offset] || varies?.(offset))) offset++;
  return offset;
}

/** One output of a run, with what varies in it between runs of the original. */
class Output {
  private readonly text: VaryingText | undefined;
  /** In a binary file, by offset over 4. A number may lie across two such words, so their neighbours go too. */
  private readonly words = new Set<number>();
  private readonly isWhollyVarying: boolean = false;

  constructor(
    private readonly first: Buffer,
    repeats: Buffer[],
    private readonly ignore: RegExp[],
  ) {
    const others = repeats.filter((other) => !other.equals(first));
    const linesOf = (bytes: Buffer): string[] => keptLines(bytes, ignore).lines;
    if (others.length > 0 && !isBinary(first)) this.text = new VaryingText(linesOf(first), others.map(linesOf));
    else if (others.some(({ length }) => length !== first.length)) this.isWhollyVarying = true;
    else {
      for (const other of others)
        for (let at = 0; at < first.length; at++)
          if (first[at] !== other[at]) for (const near of [-1, 0, 1]) this.words.add((at >> 2) + near);
    }
  }

  setAside(where: string): SetAside[] {
    if (this.isWhollyVarying) return [{ where, what: 'all of it', share: 1, samples: [] }];
    const bytes = Math.min(4 * this.words.size, this.first.length);
    if (bytes > 0)
      return [{ where, what: `${bytes} of ${this.first.length} bytes`, share: bytes / this.first.length, samples: [] }];
    const { fields = 0, lines = 0, of = 0, isUnordered, samples = [] } = this.text?.extent ?? {};
    const what = [
      fields > 0 && `${fields} of ${of} fields`,
      lines > 0 && `lines that come and go, in ${lines} ${lines === 1 ? 'place' : 'places'}`,
      isUnordered && 'the order of the lines',
    ].filter(Boolean);
    return what.length > 0
      ? [{ where, what: what.join('; '), share: fields / (of || 1), samples: samples.map(readable) }]
      : [];
  }

  difference(name: string, a: Buffer, b: Buffer): Difference | undefined {
    if (this.isWhollyVarying || a.equals(b)) return undefined;
    if (this.words.size > 0 || (this.ignore.length === 0 && isBinary(a))) return this.binaryDifference(name, a, b);
    const [x, y] = [keptLines(a, this.ignore), keptLines(b, this.ignore)];
    const unequal = (this.text ?? new VaryingText([], [])).firstUnequal(x.lines, y.lines);
    if (!unequal) return undefined;
    const [left, right] = [x.lines.at(unequal[0]), y.lines.at(unequal[1])];
    const from = left && right ? Math.max(0, firstUnequal(left, right) - 100) : 0;
    // Quoted, so that a difference in blanks or line ends can be seen.
    const show = (line?: string): string =>
      line ? JSON.stringify(readable(line.slice(from, from + 200))) : '(end of output)';
    return {
      where: `${name}, line ${x.numbers[unequal[0]] ?? y.numbers[unequal[1]]}`,
      before: show(left),
      after: show(right),
    };
  }

  private binaryDifference(name: string, a: Buffer, b: Buffer): Difference | undefined {
    const offset = firstUnequal(a, b, (at) => this.words.has(at >> 2));
    if (offset === a.length && offset === b.length) return undefined;
    const show = (bytes: Buffer): string =>
      bytes.toString('hex', offset, offset + 16).replace(/..(?!$)/g, '$& ') || '(end of file)';
    return { where: `${name}, byte ${offset + 1}`, before: show(a), after: show(b) };
  }
}

const patternOf = (path: string): string => path.replace(/\d+/g, '#');
const fate = (content?: Buffer | null): string => (content ? 'written' : content === null ? 'deleted' : 'not written');

/** Compares runs bit for bit, but for the lines that match `ignore` and for what `repeats` do differently from `first`. */
export class Comparison {
  private readonly stdout: Output;
  private readonly files = new Map<string, Output>();
  /** The names of files that have a date or a process number in them, with # for digits. */
  private readonly varyingNames = new Set<string>();

  constructor(
    first: Observation,
    repeats: Observation[],
    private readonly ignore: RegExp[],
  ) {
    this.stdout = new Output(
      first.stdout,
      repeats.map(({ stdout }) => stdout),
      ignore,
    );
    for (const path of first.files.keys())
      if (/\d/.test(path) && repeats.some(({ files }) => !files.has(path))) this.varyingNames.add(patternOf(path));
    const others = repeats.map((repeat) => this.filesOf(repeat));
    for (const [path, content] of this.filesOf(first))
      if (content)
        this.files.set(
          path,
          new Output(
            content,
            others.flatMap((files) => files.get(path) ?? []),
            ignore,
          ),
        );
  }

  get setAside(): SetAside[] {
    return [
      ...this.stdout.setAside('stdout'),
      ...[...this.varyingNames].map((where) => ({ where, what: 'the digits in its name', share: 0, samples: [] })),
      ...[...this.files].flatMap(([path, output]) => output.setAside(path)),
    ];
  }

  firstDifference(before: Observation, after: Observation): Difference | undefined {
    if (before.cutShort !== after.cutShort) {
      return { where: 'the run', before: before.cutShort ?? 'finished', after: after.cutShort ?? 'finished' };
    }
    if (before.status !== after.status) {
      return { where: 'exit status', before: String(before.status), after: String(after.status) };
    }
    const printed = this.stdout.difference('stdout', before.stdout, after.stdout);
    if (printed) return printed;
    const [left, right] = [this.filesOf(before), this.filesOf(after)];
    for (const path of [...new Set([...left.keys(), ...right.keys()])].sort()) {
      const [a, b] = [left.get(path), right.get(path)];
      if (fate(a) !== fate(b)) return { where: path, before: fate(a), after: fate(b) };
      const written = a && b && (this.files.get(path) ?? new Output(a, [], this.ignore)).difference(path, a, b);
      if (written) return written;
    }
    return undefined;
  }

  /** Files whose names vary are known by their pattern, and by their order where several share it. */
  private filesOf({ files }: Observation): Observation['files'] {
    const named: Observation['files'] = new Map();
    for (const path of [...files.keys()].sort()) {
      let name = this.varyingNames.has(patternOf(path)) ? patternOf(path) : path;
      while (named.has(name)) name += '+';
      named.set(name, files.get(path) ?? null);
    }
    return named;
  }
}

/** Compares two runs bit for bit, but for the lines that match a pattern in `ignore`. */
export function firstDifference(
  before: Observation,
  after: Observation,
  ignore: RegExp[] = [],
): Difference | undefined {
  return new Comparison(before, [], ignore).firstDifference(before, after);
}
