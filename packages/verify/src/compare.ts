import type { Observation } from './observe';

/** The first thing in which two runs differ. */
export interface Difference {
  /** Such as `exit status`, `stdout, line 3` or `out.bin, byte 16`. */
  where: string;
  before: string;
  after: string;
}

/** Numbered lines, with their line ends. */
function* keptLines(bytes: Buffer, ignore: RegExp[]): Generator<{ number: number; bytes: Buffer }, undefined> {
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const end = bytes.indexOf(10, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    start = end;
    const text = ignore.length > 0 ? line.toString().replace(/\r?\n$/, '') : '';
    if (!ignore.some((pattern) => pattern.test(text))) yield { number, bytes: line };
  }
}

function firstUnequal(a: Buffer, b: Buffer): number {
  let offset = 0;
  while (offset < a.length && a[offset] === b[offset]) offset++;
  return offset;
}

function compareBinary(name: string, a: Buffer, b: Buffer): Difference {
  const offset = firstUnequal(a, b);
  const show = (bytes: Buffer): string =>
    bytes.toString('hex', offset, offset + 16).replace(/..(?!$)/g, '$& ') || '(end of file)';
  return { where: `${name}, byte ${offset + 1}`, before: show(a), after: show(b) };
}

function compareContent(name: string, a: Buffer, b: Buffer, ignore: RegExp[]): Difference | undefined {
  if (a.equals(b)) return undefined;
  const [left, right] = [keptLines(a, ignore), keptLines(b, ignore)];
  for (;;) {
    const [x, y] = [left.next().value, right.next().value];
    if (!x && !y) return undefined;
    if (x && y && x.bytes.equals(y.bytes)) continue;
    if (ignore.length === 0 && (a.includes(0) || b.includes(0))) return compareBinary(name, a, b);
    const from = x && y ? Math.max(0, firstUnequal(x.bytes, y.bytes) - 100) : 0;
    // Quoted, so that a difference in blanks or line ends can be seen.
    const show = (line: typeof x): string =>
      line ? JSON.stringify(line.bytes.toString('utf8', from, from + 200)) : '(end of output)';
    return { where: `${name}, line ${(x ?? y)!.number}`, before: show(x), after: show(y) };
  }
}

/** Compares two runs bit for bit, but for the lines that match a pattern in `ignore`. */
export function firstDifference(
  before: Observation,
  after: Observation,
  ignore: RegExp[] = [],
): Difference | undefined {
  if (before.cutShort !== after.cutShort) {
    return { where: 'the run', before: before.cutShort ?? 'finished', after: after.cutShort ?? 'finished' };
  }
  if (before.status !== after.status) {
    return { where: 'exit status', before: String(before.status), after: String(after.status) };
  }
  const printed = compareContent('stdout', before.stdout, after.stdout, ignore);
  if (printed) return printed;
  const fate = (content?: Buffer | null): string =>
    content ? 'written' : content === null ? 'deleted' : 'not written';
  for (const path of [...new Set([...before.files.keys(), ...after.files.keys()])].sort()) {
    const [a, b] = [before.files.get(path), after.files.get(path)];
    if (fate(a) !== fate(b)) return { where: path, before: fate(a), after: fate(b) };
    const written = a && b ? compareContent(path, a, b, ignore) : undefined;
    if (written) return written;
  }
  return undefined;
}
