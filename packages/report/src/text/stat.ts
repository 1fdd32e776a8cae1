import { diffLines, type FileChange, isBinary, type Plan } from '@fortlift/engine';
import { count, type TextStyle } from './style';

const barWidth = 30;
const widestName = 60;
const nothing = new Uint8Array();

/** Lines added and removed in each file, in the manner of `git diff --stat`. */
export function statText(plan: Plan, style: TextStyle): string {
  if (plan.changes.length === 0) return '';
  const rows = plan.changes.map((change) => ({ name: nameOf(change, style), ...lineCounts(change) }));
  const nameWidth = Math.min(
    widestName,
    rows.reduce((most, row) => Math.max(most, row.name.length), 0),
  );
  const most = rows.reduce((most, row) => Math.max(most, row.added + row.removed), 1);
  const bar = (sign: string, lines: number): string => sign.repeat(Math.ceil(lines * Math.min(1, barWidth / most)));
  const lines = rows.map(({ name, added, removed, binary }) => {
    const bars = style.colors.green(bar('+', added)) + style.colors.red(bar('-', removed));
    const size = binary ? 'Bin' : `${String(added + removed).padStart(String(most).length)} ${bars}`;
    return ` ${name.padEnd(nameWidth)} | ${size}`.trimEnd();
  });
  const sum = (key: 'added' | 'removed'): number => rows.reduce((total, row) => total + row[key], 0);
  lines.push(
    ` ${count(rows.length, 'file')} changed, ${count(sum('added'), 'insertion')}(+), ${count(sum('removed'), 'deletion')}(-)`,
  );
  return `${lines.join('\n')}\n`;
}

function nameOf({ before, after }: FileChange, style: TextStyle): string {
  const [from, to] = [before, after].map((file) => file && style.path(file.path));
  if (!from || !to) return from ? `${from} (deleted)` : `${to} (new)`;
  if (from === to) return from;
  const folder = from.slice(0, from.lastIndexOf('/') + 1);
  return folder && to.startsWith(folder)
    ? `${folder}{${from.slice(folder.length)} => ${to.slice(folder.length)}}`
    : `${from} => ${to}`;
}

function lineCounts({ before, after }: FileChange): { added: number; removed: number; binary: boolean } {
  const counts = { added: 0, removed: 0, binary: isBinary(before?.bytes) || isBinary(after?.bytes) };
  if (counts.binary) return counts;
  for (const edit of diffLines(before?.bytes ?? nothing, after?.bytes ?? nothing).edits) {
    counts.added += edit.newEnd - edit.newStart;
    counts.removed += edit.oldEnd - edit.oldStart;
  }
  return counts;
}
