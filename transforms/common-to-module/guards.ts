import type { NewItem } from '@fortlift/engine';
import { always, given, implies, under, withOpenMp, type Condition } from '@fortlift/syntax';

export interface Guarded {
  guard: Condition;
  item: NewItem;
}

export const isOpenMpOnly = (guard: Condition): boolean => guard !== always && implies(guard, withOpenMp);

function withSentinel({ guard, item }: Guarded): Guarded {
  if (!isOpenMpOnly(guard)) return { guard, item };
  const statement = typeof item === 'string' ? { text: item } : item;
  return {
    guard: given(guard, withOpenMp),
    item: 'text' in statement && !('kind' in statement) ? { sentinel: '$', ...statement } : item,
  };
}

/** Puts each run of items that have the same conditions between `#if` and `#endif`. */
export function withGuards(guarded: readonly Guarded[]): NewItem[] {
  const runs: { guard: Condition; items: NewItem[] }[] = [];
  for (const { guard, item } of guarded.map(withSentinel)) {
    const last = runs.at(-1);
    if (last?.guard === guard) last.items.push(item);
    else runs.push({ guard, items: [item] });
  }
  return runs.flatMap(({ guard, items }) => under(guard, items));
}
