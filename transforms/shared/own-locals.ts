import { insertAfter, targetOf, type Edit } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import { declareLocals } from './declarations';

/**
 * Like `declareLocals`, for names that only executable statements use. They stay out of an include that ends in DATA or
 * statement functions, which its other includers would not agree to.
 */
export function declareForCode(unit: Unit, declarations: readonly string[]): Edit[] {
  const outermost = (item: Item): Item =>
    item.parent && item.parent !== unit.end.parent ? outermost(item.parent) : item;
  return declareLocals(unit, declarations).map((edit) => {
    const anchor = targetOf(edit);
    const line = outermost(anchor);
    const hasCode = outermost(unit.scope.execution.at(0) ?? unit.end) === line;
    return line === anchor || hasCode ? edit : insertAfter(line, declarations);
  });
}
