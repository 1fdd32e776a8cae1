import type { NewItem } from '@fortlift/engine';
import { guardImplies } from '@fortlift/syntax';

const isSimple = (term: string): boolean => /^!?(?:defined\(\w+\)|\w+)$/.test(term);

/** The preprocessor condition under which any of `guards` holds, given that `outer` does. '' if that is always. */
export function conditionFor(guards: Iterable<string>, outer: string): string {
  const known = outer.split('\n');
  const own = [
    ...new Set(
      [...guards].map((guard) =>
        guard
          .split('\n')
          .filter((term) => term && !known.includes(term))
          .join('\n'),
      ),
    ),
  ];
  const weakest = own.filter(
    (guard, index) =>
      !own.some(
        (other, at) => at !== index && guardImplies(guard, other) && (at < index || !guardImplies(other, guard)),
      ),
  );
  const all = weakest.map((guard) => {
    const terms = guard.split('\n');
    return terms.map((term) => (terms.length > 1 && !isSimple(term) ? `(${term})` : term)).join(' && ');
  });
  return all.map((text) => (all.length > 1 && !isSimple(text) ? `(${text})` : text)).join(' || ');
}

export function under(condition: string, items: readonly NewItem[]): NewItem[] {
  if (!condition) return [...items];
  const [, not, macro] = /^(!?)defined\((\w+)\)$/.exec(condition) ?? [];
  return [
    { directive: macro ? `#if${not ? 'n' : ''}def ${macro}` : `#if ${condition}` },
    ...items,
    { directive: '#endif' },
  ];
}
