import type { FileContent } from '../src/html/data';
import { align, changedTokens, type Pair } from './align';
import { button, count, html } from './dom';
import { readStatements, type Line, type Token } from './statements';

export interface TableOptions {
  hideCosmetic: boolean;
  /** What to show under a line of the original. */
  remarks: Map<number, HTMLElement[]>;
  /** A line of the original to point out. */
  line?: number;
}

const context = 3;
const batchSize = 400;

function cells(line: Line | undefined, side: string, change: Pair['change'], marked: Set<Token>): HTMLElement[] {
  if (!line) return [html('td', { class: 'void' }), html('td', { class: 'void' })];
  const style = change === 'none' ? side : `${side} ${change}`;
  const code = html('td', { class: `code ${style}` });
  for (const token of line.tokens) {
    const tag = marked.has(token) ? (side === 'old' ? 'del' : 'ins') : 'span';
    code.append(token.style || tag !== 'span' ? html(tag, { class: token.style ?? '' }, token.text) : token.text);
  }
  return [html('td', { class: `line ${style}` }, String(line.number)), code];
}

function rowsOf(pair: Pair, { hideCosmetic, remarks, line }: TableOptions): HTMLElement[] {
  const change = hideCosmetic && pair.change === 'cosmetic' ? 'none' : pair.change;
  const [left, right] = [pair.before?.lines ?? [], pair.after?.lines ?? []];
  const marked = changedTokens(pair);
  const rows = Array.from({ length: Math.max(left.length, right.length) }, (_, n) => {
    const attributes = line !== undefined && left[n]?.number === line ? { class: 'target' } : undefined;
    return html('tr', attributes, ...cells(left[n], 'old', change, marked), ...cells(right[n], 'new', change, marked));
  });
  const under = left.flatMap(({ number }) => remarks.get(number) ?? []);
  return [...rows, ...under.map((remark) => html('tr', {}, html('td', { colspan: 4, class: 'remark' }, remark)))];
}

/** A row that stands for statements not yet drawn. One that is `eager` draws them as it scrolls into sight. */
function fold(label: string, eager: boolean, rows: () => HTMLElement[]): HTMLElement {
  const row = html('tr', { class: 'fold' });
  const observer = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && open());
  const open = (): void => {
    observer.disconnect();
    const drawn = rows();
    const focused = row.contains(document.activeElement);
    row.replaceWith(...drawn);
    if (!focused) return;
    drawn[0].tabIndex = -1;
    drawn[0].focus({ preventScroll: true });
  };
  if (eager) observer.observe(row);
  row.append(html('td', { colspan: 4 }, button(label, open)));
  return row;
}

function draw(pairs: Pair[], shown: Set<Pair> | undefined, options: TableOptions): HTMLElement[] {
  const rows: HTMLElement[] = [];
  const lines = (list: Pair[]): string =>
    count(
      list.reduce((sum, { before, after }) => sum + (before ?? after)!.lines.length, 0),
      'line',
    );
  for (let at = 0; at < pairs.length;) {
    if (rows.length >= batchSize) {
      const rest = pairs.slice(at);
      return [...rows, fold(`Show the next of ${lines(rest)}`, true, () => draw(rest, shown, options))];
    }
    const start = at;
    while (shown && at < pairs.length && !shown.has(pairs[at])) at++;
    const hidden = pairs.slice(start, at);
    if (hidden.length > context) {
      const what = hidden.some(({ change }) => change === 'cosmetic') ? 'changed only in case and layout' : 'unchanged';
      rows.push(fold(`${lines(hidden)} ${what}`, false, () => draw(hidden, undefined, options)));
    } else rows.push(...(hidden.length > 0 ? hidden : [pairs[at++]]).flatMap((pair) => rowsOf(pair, options)));
  }
  return rows;
}

export function sideBySide(content: FileContent, titles: [string, string], options: TableOptions): HTMLElement {
  const pairs = align(readStatements(content.before), readStatements(content.after));
  const has = (pair: Pair, test: (line: number) => boolean): boolean =>
    pair.before?.lines.some(({ number }) => test(number)) ?? false;
  const target = pairs.findIndex((pair) => has(pair, (line) => line === options.line));
  const shown = new Set<Pair>();
  pairs.forEach((pair, n) => {
    const changed = pair.change === 'real' || (pair.change === 'cosmetic' && !options.hideCosmetic);
    if (!changed && n !== target && !has(pair, (line) => options.remarks.has(line))) return;
    for (const near of pairs.slice(Math.max(0, n - context), n + context + 1)) shown.add(near);
  });

  // A link deep into a long file starts the drawing there.
  const start = target > batchSize / 4 ? target - 10 : 0;
  const earlier = start > 0 ? [fold('Show the lines above', false, () => drawAll(pairs.slice(0, start)))] : [];
  const drawAll = (list: Pair[]): HTMLElement[] => draw(list, shown, options);
  const columns = ['line', 'code', 'line', 'code'].map((name) => html('col', { class: name }));
  return html(
    'table',
    { class: 'diff' },
    html('colgroup', {}, ...columns),
    html('thead', {}, html('tr', {}, ...titles.map((title) => html('th', { colspan: 2, scope: 'colgroup' }, title)))),
    html('tbody', {}, ...earlier, ...drawAll(pairs.slice(start))),
  );
}
