import { LINE_MARK, newDirective, type Directive, type Form, type Item, type Statement } from '../items';
import { linesWithin } from '../prescan';
import { nesting } from '../prescan/assembler';

/** How the prescanner hands on a continuation line that has nothing to continue. */
const STRAY_CONTINUATION = /^\?(?: {5}[^\s0]|\t[1-9])/gm;

export function includedName({ argument }: Directive): string {
  return /^["<]([^">]*)/.exec(argument)?.[1] ?? argument;
}

/** The names in the #include lines that stand between the lines of a statement. */
export function includesWithin({ text }: Statement): string[] {
  const lines = text.includes(LINE_MARK) ? (text.match(/\u0101[ \t]*#[ \t]*include[^\n]*/g) ?? []) : [];
  return lines.map((line) => includedName(newDirective(line.slice(1), 'free', '', 0)));
}

/** The text that a file adds to a statement that it is included in. Undefined if it starts one of its own. */
export function fragmentOf(items: readonly Item[], form: Form): string | undefined {
  const statements = items.filter((item) => item.kind === 'statement');
  if (form === 'fixed' && statements.some(({ text }) => text.search(STRAY_CONTINUATION) < 0)) return undefined;
  if (statements.length > 1 || statements.some((one) => includesWithin(one).length > 0)) return undefined;
  if (items.some((item) => item.kind === 'directive' && !/^(?:if|el|endif|comment)/.test(item.name))) return undefined;
  const text = items.flatMap(linesWithin).join('\n');
  return text.replace(form === 'free' ? /^[ \t]*&/gm : STRAY_CONTINUATION, '');
}

/**
 * Takes into a fixed-form statement the #include lines after it that bring in its last continuation lines, with any
 * conditional around them.
 */
export function absorbFragments(items: Item[], index: number, continues: (line: Directive) => boolean): void {
  const statement = items[index];
  if (statement.kind !== 'statement' || statement.raw === undefined || statement.sharing !== 0) return;
  let [last, depth, isContinued] = [index, 0, false];
  for (let at = index + 1; at < items.length && depth >= 0; at++) {
    const item = items[at];
    if (item.kind === 'statement') break;
    if (item.kind === 'comments') continue;
    if (item.name === 'include' && !continues(item)) break;
    isContinued ||= item.name === 'include';
    depth += nesting(item);
    if (depth === 0 && isContinued) [last, isContinued] = [at, false];
  }
  if (last === index) return;
  const parts = [statement, ...items.splice(index + 1, last - index)];
  statement.text = parts.flatMap(linesWithin).join('\n');
  statement.raw = parts.map(({ raw }) => raw).join('');
  statement.comment = '';
}
