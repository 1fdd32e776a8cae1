import { always, formulaOf, type Condition } from './condition';
import { spell, type Formula } from './formula';

function opening(formula: Formula): string {
  const tested = formula.kind === 'not' ? formula.operand : formula;
  const macro = tested.kind === 'atom' ? /^defined\((\w+)\)$/.exec(tested.text)?.[1] : undefined;
  return macro ? `#if${tested === formula ? '' : 'n'}def ${macro}` : `#if ${spell(formula)}`;
}

/** Puts lines between the directives that compile them under a condition only. */
export function under<T>(condition: Condition, lines: readonly T[]): (T | { directive: string })[] {
  if (condition === always || lines.length === 0) return [...lines];
  return [{ directive: opening(formulaOf(condition)) }, ...lines, { directive: '#endif' }];
}
