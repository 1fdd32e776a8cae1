import { namesInPragma } from '@fortlift/syntax';
import type { FortranSymbol } from './symbol';
import type { Unit } from './unit';

const CHANGES_DEFAULTS = /^(?:real|integer)\s*:/i;

const BY_VALUE = /^attributes\b.*\b(?:value|c|stdcall)\b.*::/i;

function pragmasIn({ items, leading, children }: Unit): string[] {
  const nested = children.length > 0 ? items.indexOf(children[0].start) : items.length;
  const pragmas: string[] = [];
  for (const list of [leading, items.slice(0, nested)])
    for (const item of list)
      if (item.kind === 'directive' && item.name === 'pragma' && !item.dead) pragmas.push(item.argument);
  return pragmas;
}

/** Whether a directive has some compiler pass a dummy by value: one that names it, or its procedure. */
export function isDirectedByValue({ name, unit }: FortranSymbol): boolean {
  const isMeant = (named: string): boolean => named === name || named === unit.name;
  return (
    unit.scope.directed.length > 0 &&
    pragmasIn(unit).some((pragma) => BY_VALUE.test(pragma) && namesInPragma(pragma).some(isMeant))
  );
}

/**
 * Takes in the compiler directives of a unit. One such as `!DEC$ ATTRIBUTES` needs the name that it gives attributes to,
 * and needs a procedure or COMMON block to stay the symbol that it is.
 */
export function notePragmas(unit: Unit): void {
  const { scope } = unit;
  for (const pragma of pragmasIn(unit)) {
    if (CHANGES_DEFAULTS.test(pragma)) scope.opaque ??= 'a compiler directive changes the default kinds';
    for (const name of namesInPragma(pragma)) {
      const symbol = scope.symbols.get(name);
      if (symbol) symbol.used = true;
      const block = symbol?.common === undefined ? undefined : `/${symbol.common}/`;
      const isLocal = symbol !== undefined && !symbol.isProcedure && !symbol.isResult && !symbol.isDummy;
      if (block ?? !isLocal) scope.directed.push(block ?? (symbol?.isDummy ? unit.name : name));
    }
  }
}
