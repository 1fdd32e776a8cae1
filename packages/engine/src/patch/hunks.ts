import { diffLines, type LineEdit, type Lines } from './line-diff';

const context = 3;
const noNewline = '\n\\ No newline at end of file\n';
const [space, minus, plus, newline] = Buffer.from(' -+\n');

/** The hunks of a unified diff. Bytes pass through undecoded, so any encoding and line end survives. */
export function unifiedHunks(oldBytes: Uint8Array, newBytes: Uint8Array): Buffer {
  const { before, after, edits } = diffLines(oldBytes, newBytes);
  const groups = groupEdits(edits);
  const room = oldBytes.length + newBytes.length + before.count + after.count + 64 * (groups.length + 1);
  const out = Buffer.allocUnsafe(room);
  let length = 0;

  const emit = (sign: number, bytes: Uint8Array, { starts }: Lines, from: number, to: number): void => {
    let at = length;
    for (let line = from; line < to; line++) {
      out[at++] = sign;
      // Lines are short: a loop beats a call to copy.
      for (let index = starts[line], end = starts[line + 1]; index < end; index++) out[at++] = bytes[index];
    }
    length = at;
    if (to > from && out[at - 1] !== newline) length += out.write(noNewline, at, 'latin1');
  };

  for (const group of groups) {
    const [first, last] = [group[0], group[group.length - 1]];
    const lead = Math.min(context, first.oldStart);
    const trail = Math.min(context, before.count - last.oldEnd);
    const oldRange = range(first.oldStart - lead, last.oldEnd + trail);
    length += out.write(`@@ -${oldRange} +${range(first.newStart - lead, last.newEnd + trail)} @@\n`, length, 'latin1');
    let line = first.oldStart - lead;
    for (const edit of group) {
      emit(space, oldBytes, before, line, edit.oldStart);
      emit(minus, oldBytes, before, edit.oldStart, edit.oldEnd);
      emit(plus, newBytes, after, edit.newStart, edit.newEnd);
      line = edit.oldEnd;
    }
    emit(space, oldBytes, before, line, line + trail);
  }
  return out.subarray(0, length);
}

function groupEdits(edits: LineEdit[]): LineEdit[][] {
  const groups: LineEdit[][] = [];
  edits.forEach((edit, index) => {
    if (index > 0 && edit.oldStart - edits[index - 1].oldEnd <= 2 * context) groups[groups.length - 1].push(edit);
    else groups.push([edit]);
  });
  return groups;
}

function range(start: number, end: number): string {
  return end - start === 1 ? `${end}` : `${end > start ? start + 1 : start},${end - start}`;
}
