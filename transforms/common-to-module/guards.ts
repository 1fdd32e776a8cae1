import type { NewItem } from '@fortlift/engine';

export interface Guarded {
  guard: string;
  item: NewItem;
}

/** The term in a guard that stands for the `!$` sentinel. */
export const OPENMP = '$';

export const isOpenMpOnly = (guard: string): boolean => guard.split('\n').includes(OPENMP);

function withSentinel({ guard, item }: Guarded): Guarded {
  if (!isOpenMpOnly(guard)) return { guard, item };
  const statement = typeof item === 'string' ? { text: item } : item;
  return {
    guard: guard
      .split('\n')
      .filter((term) => term !== OPENMP)
      .join('\n'),
    item: 'text' in statement && !('kind' in statement) ? { sentinel: OPENMP, ...statement } : item,
  };
}

function opening(guard: string): string {
  const single = /^(!?)defined\((\w+)\)$/.exec(guard);
  if (single) return `#if${single[1] ? 'n' : ''}def ${single[2]}`;
  const terms = guard.split('\n');
  return `#if ${terms.map((term) => (terms.length === 1 || /^!?defined\(\w+\)$/.test(term) ? term : `(${term})`)).join(' && ')}`;
}

/** Puts each run of items that have the same conditions between `#if` and `#endif`. */
export function withGuards(guarded: readonly Guarded[]): NewItem[] {
  const lines = guarded.map(withSentinel);
  return lines.flatMap(({ guard, item }, index) => [
    ...(guard && lines[index - 1]?.guard !== guard ? [{ directive: opening(guard) }] : []),
    item,
    ...(guard && lines[index + 1]?.guard !== guard ? [{ directive: '#endif' }] : []),
  ]);
}
