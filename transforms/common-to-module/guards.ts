import type { NewItem } from '@fortlift/engine';

export interface Guarded {
  guard: string;
  item: NewItem;
}

function opening(guard: string): string {
  const single = /^(!?)defined\((\w+)\)$/.exec(guard);
  if (single) return `#if${single[1] ? 'n' : ''}def ${single[2]}`;
  const terms = guard.split('\n');
  return `#if ${terms.map((term) => (terms.length === 1 || /^!?defined\(\w+\)$/.test(term) ? term : `(${term})`)).join(' && ')}`;
}

/** Puts each run of items that have the same conditions between `#if` and `#endif`. */
export function withGuards(lines: readonly Guarded[]): NewItem[] {
  return lines.flatMap(({ guard, item }, index) => [
    ...(guard && lines[index - 1]?.guard !== guard ? [{ directive: opening(guard) }] : []),
    item,
    ...(guard && lines[index + 1]?.guard !== guard ? [{ directive: '#endif' }] : []),
  ]);
}
