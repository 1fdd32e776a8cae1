import { remove, type Edit, type NewItem } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import { commentInFreeForm, linesOf, type Comments, type Item } from '@fortlift/syntax';

/** Longer comments are more than a heading. */
const MOST_LINES = 2;

const isUse = (item: NewItem): boolean =>
  /^use\b/i.test(typeof item === 'string' ? item : 'text' in item && !('kind' in item) ? item.text : '');

function wordsOf(comments: Comments): string[] {
  const lines = linesOf(comments.text).map((line) => commentInFreeForm(line, comments).trim());
  return lines.filter((line) => line !== '' && line !== '!');
}

/** The short comments among a unit's declarations below which all is removed, up to the next comment or blank line. */
function orphanedHeadings(unit: Unit, edits: readonly Edit[]): Comments[] {
  const removed = new Set(edits.flatMap((edit) => (edit.kind === 'remove' ? [edit.item] : [])));
  const refilled = new Set<Item>(
    edits.flatMap((edit) => (edit.kind === 'insert' && !edit.items.some(isUse) ? [edit.anchor] : [])),
  );
  const last = unit.scope.execution.at(0) ?? unit.contains ?? unit.end;
  const items = unit.items.slice(0, unit.items.indexOf(last)).filter(({ parent }) => parent === unit.start.parent);
  return items.filter((item, index): item is Comments => {
    if (item.kind !== 'comments' || item.isPrologue || removed.has(item) || item.guard !== unit.start.guard)
      return false;
    const { length } = wordsOf(item);
    if (index === 0 || items[index - 1] === unit.header || length === 0 || length > MOST_LINES) return false;
    let next = index + 1;
    while (removed.has(items[next]) && !refilled.has(items[next])) next++;
    return next > index + 1 && items.at(next)?.kind === 'comments' && !item.text.includes('fortlift:');
  });
}

/** Where edits replace a unit's declarations with USE statements, takes the headings of those declarations along. */
export function withHeadings(unit: Unit, edits: readonly Edit[]): Edit[] {
  const uses = edits.find(
    (edit) => edit.kind === 'insert' && edit.items.some(isUse) && unit.items.includes(edit.anchor),
  );
  const headings =
    uses?.kind === 'insert' && uses.anchor.parent === unit.start.parent ? orphanedHeadings(unit, edits) : [];
  if (uses?.kind !== 'insert' || headings.length === 0) return [...edits];
  const headed = { ...uses, items: [{ lines: headings.flatMap(wordsOf) }, ...uses.items] };
  return [...edits.map((edit) => (edit === uses ? headed : edit)), ...headings.map((heading) => remove(heading))];
}
