import { diffLines } from '@fortlift/engine';
import { decode, encode } from '@fortlift/syntax';

const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
const unindented = (text: string): Buffer => Buffer.from(text.replace(/^[ \t]+/gm, ''), 'latin1');
const labelOf = (line: string): string | undefined => /^\s*0*(\d+)\s/.exec(line)?.[1];

const labelledEnd = /^[ \t]*\d+(?= +end (?:do|if|select|block)\b)/gm;
const constructEnd = /^\s*end (?:do|if|select|block)\b/;
const unitEnd = /^\s*(?:\d+\s+)?end (?:subroutine|function|program)\b/;

/**
 * `after`, with the left margin that its lines had in `before`. Both are laid out, in free form, so it means the same.
 * A line that is only indented anew stays as it was, so that the difference shows what really changes. An `end do`
 * keeps the label of the `continue` that it replaces, since git blame pairs only lines with some text in common.
 */
export function keepMargins(before: Uint8Array, after: Uint8Array): Uint8Array {
  const [old, { text, encoding }] = [decode(before).text, decode(after)];
  const [oldLines, newLines] = [linesOf(old), linesOf(text)];
  const lines = [...newLines];
  const labels = labelsByLine(newLines);
  const keep = (index: number, line: string): void => {
    const label = labelOf(line);
    if (label && !labelOf(newLines[index])) {
      if (labels[index].has(label)) return;
      labels[index].add(label);
    }
    lines[index] = line;
  };

  const { edits } = diffLines(unindented(old.replace(labelledEnd, '')), unindented(text));
  const last = { oldStart: oldLines.length, oldEnd: 0, newStart: newLines.length, newEnd: 0 };
  let index = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of [...edits, last]) {
    for (; index < newStart; index++) keep(index, oldLines[index + oldStart - newStart]);
    const margins = oldLines.slice(oldStart, oldEnd).flatMap((line) => /^\s*\d+ +(?=continue\b)/.exec(line) ?? []);
    for (; index < newEnd; index++) {
      const margin = constructEnd.test(newLines[index]) && margins.shift();
      if (margin) keep(index, margin + newLines[index].trimStart());
    }
  }
  return encode(lines.join(''), encoding);
}

/** For each line, the labels of its program unit. */
function labelsByLine(lines: string[]): Set<string | undefined>[] {
  let labels = new Set<string | undefined>();
  return lines.map((line) => {
    const own = labels.add(labelOf(line));
    if (unitEnd.test(line)) labels = new Set();
    return own;
  });
}
