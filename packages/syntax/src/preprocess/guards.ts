import { LINE_MARK, newDirective, type Directive, type Item, type Statement } from '../items';
import { conditionOf, guardImplies, guardsExclude, negated } from './conditions';

const termsOf = (guard: string): string[] => (guard === '' ? [] : guard.split('\n'));

/** The conditions of `guard` that `outer` does not have. */
export function guardWithin(guard: string, outer: string): string {
  if (outer === '') return guard;
  const known = termsOf(outer);
  return termsOf(guard)
    .filter((term) => !known.includes(term))
    .join('\n');
}

/** The guard of a place in a statement, which may stand between preprocessor lines of the statement's own. */
export function guardAt({ guard, text }: Statement, offset: number): string {
  if (!text.includes(LINE_MARK)) return guard;
  const open: string[][] = [];
  for (const line of text.slice(0, offset).split('\n')) {
    if (!line.startsWith(LINE_MARK) || !line.slice(1).trimStart().startsWith('#')) continue;
    const { name, argument } = newDirective(line.slice(1), 'free', '', 0);
    const terms = open.at(-1);
    if (name.startsWith('if')) open.push([conditionOf(name, argument)]);
    else if (name === 'endif') open.pop();
    else if (terms && name.startsWith('el'))
      terms.push(negated(terms.pop() ?? ''), ...(name === 'elif' ? [conditionOf(name, argument)] : []));
  }
  return [...termsOf(guard), ...open.flat()].join('\n');
}

/** Fewer or shorter guards, one of which holds just when one of these does. `['']` is always. */
export function anyOf(guards: readonly string[]): string[] {
  const all = [...new Set(guards)];
  for (const first of all) {
    for (const second of all) {
      if (first === second) continue;
      const others = all.filter((guard) => guard !== first);
      if (guardImplies(first, second)) return anyOf(others);
      const extra = termsOf(guardWithin(second, first));
      if (extra.length !== 1 || !guardsExclude(first, extra[0])) continue;
      const shorter = termsOf(first).filter((term) => !guardsExclude(term, extra[0]));
      return anyOf([...others, shorter.join('\n')]);
    }
  }
  return all;
}

/** The line that opens a branch which is taken when any of the guards holds. */
export function openingFor(guards: readonly string[]): string {
  const simple = guards.length === 1 ? /^(!?)defined\((\w+)\)$/.exec(guards[0]) : null;
  if (simple) return `#if${simple[1] ? 'n' : ''}def ${simple[2]}`;
  const joined = (parts: string[], operator: string): string =>
    parts.map((part) => (parts.length === 1 || /^!?defined\(\w+\)$/.test(part) ? part : `(${part})`)).join(operator);
  const alternatives = guards.map((guard) => joined(termsOf(guard), ' && '));
  return `#if ${joined(alternatives, ' || ')}`;
}

/** The three lines of an include guard, where the whole file stands in `#ifndef X`, `#define X` … `#endif`. */
export function includeGuardOf(items: readonly Item[]): Directive[] | undefined {
  const code = items.filter(
    (item) => item.kind !== 'comments' && (item.kind !== 'directive' || item.name !== 'comment'),
  );
  const [first, second] = code;
  const last = code.at(-1);
  if (code.length < 3 || first.kind !== 'directive' || second.kind !== 'directive') return undefined;
  const [macro, value = '1'] = second.argument.split(/\s+/);
  if (first.name !== 'ifndef' || second.name !== 'define' || macro !== first.argument || value !== '1')
    return undefined;
  let depth = 0;
  const closing = code.find((item) => {
    if (item.kind !== 'directive') return false;
    depth += item.name.startsWith('if') ? 1 : item.name === 'endif' ? -1 : 0;
    return depth === 0 || (depth === 1 && item.name.startsWith('el'));
  });
  // `#ifndef N`, `#define N 1`, `#endif` gives a macro its default value.
  const isDefault = code.length === 3 && macro !== second.argument;
  return closing === last && last?.kind === 'directive' && !isDefault ? [first, second, last] : undefined;
}

/** Whether text that does not parse is a sentence in a branch, put there to stop any build that takes that branch. */
export function isDeliberateError({ guard, text }: Statement): boolean {
  return guard !== '' && /(?:\b[a-z]+[,.]? ){4}[a-z]/i.test(text.replace(/'[^']*'|"[^"]*"/g, '.'));
}
