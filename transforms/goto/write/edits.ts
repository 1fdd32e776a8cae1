import { insertAfter, insertBefore, relabel, remove, retext, shift, type Edit, type NewItem } from '@fortlift/engine';
import { addTo, type Unit } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import type { Line } from './lines';

/** The indexes of a longest rising run among `values`, of which the negative ones do not count. */
function longestRise(values: readonly number[]): Set<number> {
  const ends: number[] = [];
  const previous = new Int32Array(values.length);
  values.forEach((value, index) => {
    if (value < 0) return;
    let [low, high] = [0, ends.length];
    if (high > 0 && values[ends[high - 1]] < value) low = high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]] < value) low = middle + 1;
      else high = middle;
    }
    previous[index] = low > 0 ? ends[low - 1] : -1;
    ends[low] = index;
  });
  const kept = new Set<number>();
  for (let index = ends.at(-1) ?? -1; index >= 0; index = previous[index]) kept.add(index);
  return kept;
}

/** Which lines stay where they are: the fixed ones, and as many of the others as can. */
function staying(lines: readonly Line[], items: readonly Item[]): Set<number> {
  const placeOf = new Map(items.map((item, index) => [item, index]));
  const places = lines.map(({ origin }) => (origin && placeOf.get(origin)) ?? -1);
  let [floor, ceiling] = [-1, Infinity];
  lines.forEach(({ isFixed }, index) => {
    if (places[index] < floor) places[index] = -1;
    else if (isFixed) floor = places[index];
  });
  for (let index = lines.length - 1; index >= 0; index--) {
    if (places[index] > ceiling) places[index] = -1;
    else if (lines[index].isFixed && places[index] >= 0) ceiling = places[index];
  }
  return longestRise(places);
}

function newItemOf({ origin, lines, text = '', label, comment }: Line, column: number | undefined): NewItem {
  return (
    origin ??
    (lines ? { lines: lines.map((line) => ' '.repeat((column ?? 1) - 1) + line) } : { text, label, comment, column })
  );
}

function arrange(
  lines: readonly Line[],
  items: readonly Item[],
  columns: ReadonlyMap<Line, number>,
  edits: Edit[],
): void {
  const stays = staying(lines, items);
  const kept = new Set<Item>();
  let waiting: NewItem[] = [];
  let previous: Item | undefined;
  const flush = (next: Item | undefined): void => {
    if (waiting.length === 0) return;
    // A new item takes the preprocessor branch of its anchor, which for a preprocessor line is not that of its neighbours.
    if (next && (!previous || previous.kind === 'directive')) edits.push(insertBefore(next, waiting));
    else edits.push(previous ? insertAfter(previous, waiting) : insertBefore(items[0], waiting));
    waiting = [];
  };
  lines.forEach((line, index) => {
    if (!line.origin || !stays.has(index)) return void waiting.push(newItemOf(line, columns.get(line)));
    flush(line.origin);
    kept.add((previous = line.origin));
  });
  flush(undefined);
  for (const item of items) if (!kept.has(item)) edits.push(remove(item));
}

function columnOf(item: Item | undefined): number | undefined {
  if (item?.kind === 'statement') return item.column;
  const indent = item?.kind === 'comments' ? /^( *)!/m.exec(item.text)?.[1].length : undefined;
  return indent === undefined ? undefined : indent + 1;
}

/** In free form: the columns of new lines, and of old ones within new constructs. */
function columnsOf(lines: readonly Line[], unit: Unit): Map<Line, number> {
  const isGuide = ({ origin, isInNew }: Line): boolean =>
    origin?.kind === 'statement' && origin.label === 0 && origin.sharing >= 0 && !isInNew && origin.sentinel === '';
  const guides = lines.filter(isGuide);
  const first = guides.at(0);
  const deeper = guides.find(({ depth }) => depth === (first?.depth ?? 0) + 1);
  const body = columnOf(first?.origin) ?? unit.scope.execution[0].column;
  const offset = (columnOf(deeper?.origin) ?? body + body - unit.start.column) - body;
  const step = offset >= 2 && offset <= 4 ? offset : 2;
  let base = body - step * (first?.depth ?? 0);
  const columns = new Map<Line, number>();
  for (const line of lines) {
    if (isGuide(line)) base = (columnOf(line.origin) ?? base + step * line.depth) - step * line.depth;
    else if (line.isInNew || !line.origin || line.text !== undefined)
      columns.set(line, Math.max(1, base + step * line.depth));
  }
  return columns;
}

/** The fewest edits that turn a unit's executable items into these lines. */
export function editsFor(lines: readonly Line[], items: readonly Item[], unit: Unit): Edit[] {
  const edits: Edit[] = [];
  const columns = unit.end.form === 'free' ? columnsOf(lines, unit) : new Map<Line, number>();
  const linesBelow = new Map<Item['parent'], Line[]>([[unit.end.parent, []]]);
  for (const line of lines) {
    const { origin, text, label } = line;
    addTo(linesBelow, line.parent, line);
    if (origin && origin.kind !== 'comments' && origin.included && line.isFixed) linesBelow.set(origin, []);
    if (!origin || (line.isFixed && label === undefined)) continue;
    const [from, to] = [columnOf(origin), columns.get(line)];
    const isAtMargin = origin.kind === 'comments' && from === 1;
    if (from !== undefined && to !== undefined && from !== to && !isAtMargin && !line.isFixed)
      edits.push(shift(origin, to - from));
    if (origin.kind !== 'statement') continue;
    if (text !== undefined && text !== origin.text) edits.push(retext(origin, text));
    if (label !== undefined && label !== origin.label) edits.push(relabel(origin, label));
  }
  const itemsBelow = new Map<Item['parent'], Item[]>();
  for (const item of items) addTo(itemsBelow, item.parent, item);
  for (const [parent, own] of linesBelow) arrange(own, itemsBelow.get(parent) ?? [], columns, edits);
  return edits;
}
