import { evaluateInteger, type Unit } from '@fortlift/semantics';
import type { Expression } from '@fortlift/syntax';

/**
 * An integer as a polynomial in PARAMETERs, so that an offset still holds after the user changes a size. A key is a
 * product of atoms joined by `*`, and '' for the constant term. An atom is `name=value`.
 */
export type Formula = Readonly<Record<string, number>>;

export const constant = (value: number): Formula => (value === 0 ? {} : { '': value });

const atomsIn = (key: string): string[] => (key ? key.split('*') : []);

export const nameOfAtom = (atom: string): string => atom.slice(0, atom.indexOf('='));
export const valueOfAtom = (atom: string): number => Number(atom.slice(atom.indexOf('=') + 1));
export const atomsOf = (formula: Formula): string[] => Object.keys(formula).flatMap(atomsIn);

export function valueOf(formula: Formula): number {
  let total = 0;
  for (const key in formula) total += atomsIn(key).reduce((value, atom) => value * valueOfAtom(atom), formula[key]);
  return total;
}

function collect(terms: Iterable<[key: string, factor: number]>): Formula {
  const result = new Map<string, number>();
  for (const [key, factor] of terms) result.set(key, (result.get(key) ?? 0) + factor);
  return Object.fromEntries([...result].filter(([, factor]) => factor !== 0));
}

export const sum = (...formulas: Formula[]): Formula => collect(formulas.flatMap((one) => Object.entries(one)));

export function scaled(formula: Formula, by: number): Formula {
  return collect(Object.entries(formula).map(([key, factor]) => [key, factor * by]));
}

export const difference = (left: Formula, right: Formula): Formula => sum(left, scaled(right, -1));

export function product(left: Formula, right: Formula): Formula {
  const join = (first: string, second: string): string => [...atomsIn(first), ...atomsIn(second)].sort().join('*');
  return collect(
    Object.entries(left).flatMap(([first, a]) =>
      Object.entries(right).map(([second, b]): [string, number] => [join(first, second), a * b]),
    ),
  );
}

/** For a formula whose value the divisor divides. It becomes a plain number where its terms do not divide one by one. */
export function quotient(formula: Formula, divisor: number): Formula {
  const terms = Object.entries(formula).map(([key, factor]): [string, number] => [key, factor / divisor]);
  return terms.every(([, factor]) => Number.isInteger(factor)) ? collect(terms) : constant(valueOf(formula) / divisor);
}

/** Undefined where the expression is not an integer constant with one value. */
export function formulaOf(expression: Expression, unit: Unit): Formula | undefined {
  if (expression.kind === 'parenthesised') return formulaOf(expression.inner, unit);
  const value = evaluateInteger(expression, unit);
  if (value === undefined) return undefined;
  if (expression.kind === 'name') return { [`${expression.name}=${value}`]: 1 };
  if (expression.kind === 'unary') {
    const operand = formulaOf(expression.operand, unit);
    return operand && scaled(operand, expression.operator === '-' ? -1 : 1);
  }
  if (expression.kind !== 'binary') return constant(value);
  const [left, right] = [formulaOf(expression.left, unit), formulaOf(expression.right, unit)];
  const combine = { '+': sum, '-': difference, '*': product }[expression.operator];
  return left && right && combine ? combine(left, right) : constant(value);
}

/** Gives the name by which a scope knows an atom. */
export type Speller = (atom: string) => string;

/** `leading` are terms that are text already, and come first. */
export function formulaText(formula: Formula, spell: Speller, leading: readonly string[] = []): string {
  const rank = ([key, factor]: [string, number]): number => (factor < 0 ? 2 : 0) + (key ? 0 : 1);
  let text = leading.join(' + ');
  for (const [key, factor] of Object.entries(formula).sort((a, b) => rank(a) - rank(b))) {
    const size = Math.abs(factor);
    const term = [...(size === 1 && key ? [] : [size]), ...atomsIn(key).map(spell)].join('*');
    text += text ? ` ${factor < 0 ? '-' : '+'} ${term}` : `${factor < 0 ? '-' : ''}${term}`;
  }
  return text || '0';
}
