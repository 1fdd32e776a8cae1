import { always, and, conditionOf, not, type Condition } from '../conditions/condition';
import { LINE_MARK, newDirective, type Directive, type Item, type Statement } from '../items';

/** The guard of a place in a statement, which may stand between preprocessor lines of the statement's own. */
export function guardAt({ guard, text }: Statement, offset: number): Condition {
  if (!text.includes(LINE_MARK)) return guard;
  const open: Condition[][] = [];
  for (const line of text.slice(0, offset).split('\n')) {
    if (!line.startsWith(LINE_MARK) || !line.slice(1).trimStart().startsWith('#')) continue;
    const { name, argument } = newDirective(line.slice(1), 'free', '', 0);
    const terms = open.at(-1);
    if (name.startsWith('if')) open.push([conditionOf(name, argument)]);
    else if (name === 'endif') open.pop();
    else if (terms && name.startsWith('el'))
      terms.push(not(terms.pop() ?? always), ...(name === 'elif' ? [conditionOf(name, argument)] : []));
  }
  return and(guard, ...open.flat());
}

/** Whether a `!DEC$ IF` stands between the lines of a statement. */
export function hasIntelConditional({ text }: Statement): boolean {
  return text.includes(LINE_MARK) && /\u0101!(?:DEC|DIR|MS)\$[ \t]*IF\b/i.test(text);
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
  return guard !== always && /(?:\b[a-z]+[,.]? ){4}[a-z]/i.test(text.replace(/'[^']*'|"[^"]*"/g, '.'));
}
