import { FREE_MARGIN, type Item, type Statement } from '@fortlift/syntax';
import type { Edit } from '../codemod/edits';

/** Free form only. Lines move as they are written, so that an item which is not edited keeps all else. */
export function shiftItem(item: Item, columns: number): void {
  if (item.form !== 'free' || item.kind === 'directive') return;
  const moved = (blanks: string): string => ' '.repeat(Math.max(0, blanks.length + columns));
  const shifted = (lines: string): string => lines.replace(/^ *(?=[^\s#])/gm, moved);
  if (item.kind === 'comments') {
    item.text = shifted(item.text);
    item.raw &&= item.text;
    return;
  }
  item.column = Math.max(1, item.column + columns);
  const isOneLine = item.label === 0 && item.sharing === 0 && !item.text.includes('\n');
  const raw = isOneLine && item.raw ? shifted(item.raw) : undefined;
  item.raw = raw !== undefined && raw.length <= FREE_MARGIN ? raw : undefined;
}

/** Splices that move the continuation lines of a statement too, but for those that go on within a token. */
export function shiftedBreaks(statement: Statement, columns: number): Extract<Edit, { kind: 'splice' }>[] {
  const { text, form, syntax } = statement;
  const splices: Extract<Edit, { kind: 'splice' }>[] = [];
  for (let index = 3; form === 'free' && index < syntax.tokens.length; index += 3) {
    const end = syntax.tokens[index];
    const blanks = /\n( +)$/.exec(text.slice(syntax.tokens[index - 2], end))?.[1].length;
    if (blanks === undefined) continue;
    splices.push({
      kind: 'splice',
      statement,
      start: end - blanks,
      end,
      text: ' '.repeat(Math.max(1, blanks + columns)),
    });
  }
  return splices;
}
