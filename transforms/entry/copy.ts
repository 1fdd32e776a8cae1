import type { NewItem } from '@fortlift/engine';
import type { Item, Statement } from '@fortlift/syntax';

const directiveOf = (item: NewItem | undefined): string =>
  typeof item === 'object' && 'kind' in item && item.kind === 'directive' ? item.name : '';

/** Appends an item. A preprocessor conditional that is left with nothing in it goes. */
export function append(items: NewItem[], item: NewItem): void {
  if (directiveOf(item) === 'endif') {
    const last = items.findLastIndex((earlier) => !directiveOf(earlier).startsWith('el'));
    if (directiveOf(items.at(last)).startsWith('if')) return void items.splice(last);
  }
  items.push(item);
}

/** An include line if all that it brings in is wanted as it is; else what `share` makes of that. */
export function copyInclude(line: Item, share: (statement: Statement) => NewItem[], cut: Set<string>): NewItem[] {
  const items: NewItem[] = [];
  let isWhole = true;
  for (const item of line.kind === 'comments' ? [] : (line.included?.items ?? [])) {
    if (item.kind === 'comments') continue;
    const made = item.included
      ? copyInclude(item, share, cut)
      : item.kind === 'statement' && !item.dead
        ? share(item)
        : [item];
    isWhole &&= made.length === 1 && made[0] === item;
    for (const one of made) append(items, one);
  }
  if (!isWhole && items.length > 0 && line.kind !== 'comments' && line.included?.foreign) cut.add(line.included.path);
  return isWhole ? [line] : items;
}
