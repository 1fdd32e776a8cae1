import { remove, splice, type Edit } from '@fortlift/engine';
import type { Span, Statement } from '@fortlift/syntax';

/** Takes some items, but not all, out of a comma-separated list. */
export function dropFromList<T extends Span>(
  statement: Statement,
  items: readonly T[],
  isDropped: (item: T) => boolean,
): Edit[] {
  const edits: Edit[] = [];
  for (let first = 0; first < items.length; first++) {
    if (!isDropped(items[first])) continue;
    let last = first;
    while (last + 1 < items.length && isDropped(items[last + 1])) last++;
    const next = items.at(last + 1);
    const { start } = items[first];
    // Of the two separators, the one without a line break goes.
    const takesNext = next && (first === 0 || !statement.text.slice(items[last].end, next.start).includes('\n'));
    edits.push(
      splice(
        statement,
        takesNext ? { start, end: next.start } : { start: items[first - 1].end, end: items[last].end },
        '',
      ),
    );
    first = last;
  }
  return edits;
}

/** The same, and removes the statement if no item is left. */
export function dropItems<T extends Span>(
  statement: Statement,
  items: readonly T[],
  isDropped: (item: T) => boolean,
): Edit[] {
  return items.every(isDropped) ? [remove(statement)] : dropFromList(statement, items, isDropped);
}
