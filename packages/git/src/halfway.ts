import { diffLines } from '@fortlift/engine';
import { decode, dottedRelations, encode } from '@fortlift/syntax';

const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
const stringsIn = (line: string): string => String(line.match(/'[^']*'?|"[^"]*"?/g));

function withoutLayout(text: string): Buffer {
  const plain = text
    .toLowerCase()
    .replace(/[ \t]+/g, '')
    .replace(/^!(?=\r?$)/gm, '')
    .replace(/\.\w\w\./g, (word) => dottedRelations[word] ?? word);
  return Buffer.from(plain, 'latin1');
}

/**
 * `after`, with every other line still laid out as in `before`. Both are in free form, so it means the same. Where a
 * commit changes all lines, git blame has to guess how they pair up, and soon goes astray. The lines left hold it in step.
 */
export function halfway(before: Uint8Array, after: Uint8Array): Uint8Array {
  const [old, { text, encoding }] = [decode(before).text, decode(after)];
  const [oldLines, lines] = [linesOf(old), linesOf(text)];
  const last = { oldStart: oldLines.length, newStart: lines.length, newEnd: 0 };
  let index = 0;
  for (const { oldStart, newStart, newEnd } of [...diffLines(withoutLayout(old), withoutLayout(text)).edits, last]) {
    for (; index < newStart; index += 2) {
      const line = oldLines[index + oldStart - newStart];
      if (stringsIn(line) === stringsIn(lines[index])) lines[index] = line;
    }
    index = newEnd;
  }
  return encode(lines.join(''), encoding);
}
