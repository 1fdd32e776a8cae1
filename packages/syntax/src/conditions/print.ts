import { always, and, dependsOnIntel, formulaOf, intelExpression, termsOf, type Condition } from './condition';
import { atomsOf, spell, type Formula, type Notation } from './formula';

function opening(formula: Formula): string {
  const tested = formula.kind === 'not' ? formula.operand : formula;
  const macro = tested.kind === 'atom' ? /^defined\((\w+)\)$/.exec(tested.text)?.[1] : undefined;
  return macro ? `#if${tested === formula ? '' : 'n'}def ${macro}` : `#if ${spell(formula)}`;
}

const FORTRAN: Notation = { and: '.AND.', or: '.OR.', not: '.NOT. ', atom: (text) => intelExpression(text) ?? text };

function intelOpening(formula: Formula): string {
  if (atomsOf(formula).some((atom) => intelExpression(atom) === undefined))
    throw new Error('no directive can test alternatives of both #if and !DEC$ IF');
  return `!DEC$ IF (${spell(formula, FORTRAN)})`;
}

/** Puts lines between the directives that compile them under a condition only. */
export function under<T>(condition: Condition, lines: readonly T[]): (T | { directive: string })[] {
  if (condition === always || lines.length === 0) return [...lines];
  const intel = and(...termsOf(condition).filter(dependsOnIntel));
  if (intel === always) return [{ directive: opening(formulaOf(condition)) }, ...lines, { directive: '#endif' }];
  const inner = [{ directive: intelOpening(formulaOf(intel)) }, ...lines, { directive: '!DEC$ ENDIF' }];
  return under(and(...termsOf(condition).filter((term) => !dependsOnIntel(term))), inner);
}
