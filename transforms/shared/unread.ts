import type { Unit } from '@fortlift/semantics';
import { linesOf, type Item } from '@fortlift/syntax';

/** D lines, before and after `free-form`, and the directives of compilers and wrappers: `CDIR$`, `!$`, `!f2py`. */
const CODE_IN_COMMENT = /^(?:!?[dD][\s\d]|\s*[cC*!](?:\w*\$|f2py))/i;

function unreadText(item: Item): string[] {
  if (item.kind === 'comments') return linesOf(item.text).filter((line) => CODE_IN_COMMENT.test(line));
  return item.dead || (item.kind === 'directive' && /^(?:define|pragma)$/.test(item.name)) ? [item.text] : [];
}

/** The words of a unit that another build or tool may read as code, and we do not. */
export function unreadWords(unit: Unit): Set<string> {
  const text = unit.items.flatMap(unreadText).join('\n');
  return new Set(text.toLowerCase().match(/[a-z][\w$]*|\d+/g));
}

/** Whether part of a unit's code or declarations is missing, or cannot be laid out in order. */
export function isIncomplete({ irregular, missingCode, scope, children }: Unit): boolean {
  return irregular || missingCode.length > 0 || scope.opaque !== undefined || children.some(isIncomplete);
}
