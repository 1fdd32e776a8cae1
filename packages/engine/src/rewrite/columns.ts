import { nestingOf, type Item, type Statement } from '@fortlift/syntax';

const STEP = 2;

/** A label in column 1 pushes a statement to the right. Of an END that is so placed, we know where it belongs. */
export function columnWithoutLabel({ form, node, label, column }: Statement): number {
  const isPushed = form === 'free' && column === String(label).length + 2;
  return isPushed && node.kind === 'end' && !/^(?:do|if|select)$/.test(node.construct) ? 1 : column;
}

/** The column of the statements that go on from an item of `list`, if the next one shows it. */
function columnAfter(anchor: Item, list: readonly Item[]): number | undefined {
  for (let index = list.indexOf(anchor) + 1; index > 0 && index < list.length; index++) {
    const item = list[index];
    if (item.kind !== 'statement' || item.sentinel) continue;
    if (item.label > 0 || item.form !== 'free') return undefined;
    return (nestingOf(item.node) ?? 'opens') === 'opens' ? item.column : undefined;
  }
  return undefined;
}

/** The column for a new statement that stands beside an item of `list`. */
export function columnBeside(anchor: Item, side: 'before' | 'after', list: readonly Item[]): number {
  const isOwn = anchor.kind === 'statement' && anchor.sharing >= 0;
  if (anchor.form === 'fixed') return isOwn ? anchor.column : 7;
  if (!isOwn) return (anchor.kind === 'statement' ? undefined : columnAfter(anchor, list)) ?? 1;
  const column = columnWithoutLabel(anchor);
  const nesting = nestingOf(anchor.node);
  if (!nesting || nesting === (side === 'after' ? 'closes' : 'opens')) return column;
  const inner = side === 'after' ? columnAfter(anchor, list) : undefined;
  return inner !== undefined && inner >= column ? inner : column + STEP;
}
