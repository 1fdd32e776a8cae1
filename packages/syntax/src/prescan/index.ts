import type { BuildFlags } from '../flags';
import { LINE_MARK, TRAILING_MARK, type Form, type Item, type Statement } from '../items';
import { embeddedLines, nesting } from './assembler';
import { prescanFixed } from './fixed';
import { prescanFree } from './free';

/** Splits source text into statements, comments and directives, without parsing them. Nothing is dropped. */
export function prescan(source: string, file: string, form: Form, flags: BuildFlags, preprocessed: boolean): Item[] {
  const items = (form === 'fixed' ? prescanFixed : prescanFree)(source, file, flags, preprocessed);
  return items.some((item) => item.kind === 'directive') ? joinSplitStarts(items) : items;
}

/** How many conditionals a statement closes that were opened before its first line. */
function closesOuter(statement: Statement): number {
  let depth = 0;
  let lowest = 0;
  for (const [, name] of statement.text.matchAll(/\u0101[ \t]*#[ \t]*(if|endif)/g)) {
    depth += name === 'if' ? 1 : -1;
    lowest = Math.min(lowest, depth);
  }
  return -lowest;
}

/** Where each branch of a conditional starts the same statement in its own way, makes one item of it all. */
function joinSplitStarts(items: Item[]): Item[] {
  const joined: Item[] = [];
  for (const item of items) {
    let open = item.kind === 'statement' && item.text.includes(LINE_MARK) ? closesOuter(item) : 0;
    let from = joined.length;
    while (open > 0 && from > 0) {
      const earlier = joined[--from];
      if (earlier.kind === 'directive') open -= nesting(earlier);
    }
    const parts = joined.slice(from);
    const labelled = [...parts, item].some((part) => part.kind === 'statement' && part.label > 0);
    if (item.kind === 'statement' && parts.length > 0 && open === 0 && !labelled) {
      joined.length = from;
      item.text = parts.flatMap(linesWithin).join('\n') + '\n' + item.text;
      item.raw = parts.map((part) => part.raw).join('') + (item.raw ?? '');
      item.line = parts[0].line;
    }
    joined.push(item);
  }
  return joined;
}

/** The lines of an item as part of the text of a statement. */
export function linesWithin(item: Item): string[] {
  if (item.kind !== 'statement') return embeddedLines(item).map((line) => LINE_MARK + line);
  return [item.comment ? item.text + TRAILING_MARK + item.comment : item.text];
}
