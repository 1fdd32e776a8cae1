import { atomsOf, FALSE, junction, negation, operandsOf, parseFormula, spell, type Formula } from './formula';
import { solve } from './solve';

declare const brand: unique symbol;

/**
 * The configurations in which something is compiled. Only this module makes or takes apart a condition. It is held as
 * the normal form of its formula, so that it is plain data: `===`, map keys, threads and the cache all work on it.
 */
export type Condition = string & { readonly [brand]: true };

const MAX_REMEMBERED = 20_000;

function remembering<T>(compute: (condition: Condition) => T): (condition: Condition) => T {
  const known = new Map<Condition, T>();
  return (condition) => {
    if (known.size > MAX_REMEMBERED) known.clear();
    const result = known.get(condition) ?? compute(condition);
    known.set(condition, result);
    return result;
  };
}

export function conditionFrom(formula: Formula): Condition {
  return [...new Set(operandsOf('and', formula).map((term) => spell(term)))].join('\n') as Condition;
}

export const formulaOf = remembering((condition) =>
  junction('and', condition === '' ? [] : condition.split('\n').map((term) => parseFormula(term))),
);

export const always = '' as Condition;
export const never = conditionFrom(FALSE);
/** Holds in a build with OpenMP, which reads the lines that start with `!$`. */
export const withOpenMp = conditionFrom({ kind: 'atom', text: '$' });

/** The conditions whose conjunction this is. */
export const termsOf: (condition: Condition) => readonly Condition[] = remembering((condition) =>
  operandsOf('and', formulaOf(condition)).map(conditionFrom),
);

export const isSatisfiable = remembering((condition) => solve(formulaOf(condition)));

export function not(condition: Condition): Condition {
  return conditionFrom(negation(formulaOf(condition)));
}

export function and(...conditions: readonly Condition[]): Condition {
  const real = conditions.filter((condition) => condition !== always);
  return real.length < 2 ? (real.at(0) ?? always) : conditionFrom(junction('and', real.map(formulaOf)));
}

/** Whether no configuration meets both. */
export function excludes(first: Condition, second: Condition): boolean {
  return !isSatisfiable(and(first, second));
}

/** Whether every configuration that meets the first meets the second. */
export function implies(first: Condition, second: Condition): boolean {
  return second === always || first === second || excludes(first, not(second));
}

const disjunction = (conditions: readonly Condition[]): Condition =>
  conditionFrom(junction('or', conditions.map(formulaOf)));

/** Holds where any of them does. It is written without the alternatives and terms that make no difference. */
export function or(...conditions: readonly Condition[]): Condition {
  let alternatives = [...new Set(conditions)];
  if (alternatives.includes(always)) return always;
  if (alternatives.length === 1) return alternatives[0];
  const whole = disjunction(alternatives);
  alternatives = alternatives.map((alternative) => {
    let terms = termsOf(alternative);
    for (const term of terms.toReversed()) {
      const rest = terms.filter((other) => other !== term);
      if (implies(and(...rest), whole)) terms = rest;
    }
    return and(...terms);
  });
  for (let index = alternatives.length - 1; index >= 0; index--) {
    const others = alternatives.toSpliced(index, 1);
    if (implies(alternatives[index], disjunction(others))) alternatives = others;
  }
  return disjunction(alternatives);
}

/** What is left to test of a condition where `known` holds. */
export function given(condition: Condition, known: Condition): Condition {
  if (known === always) return condition;
  return condition === known ? always : and(...termsOf(condition).filter((term) => !implies(known, term)));
}

/** The terms that two conditions have in common: those of the innermost branch around both. */
export function commonTerms(first: Condition, second: Condition): Condition {
  return and(...termsOf(first).filter((term) => termsOf(second).includes(term)));
}

/** The macros on which a condition depends. */
export const macrosTested: (condition: Condition) => readonly string[] = remembering((condition) => {
  const words = atomsOf(formulaOf(condition)).flatMap((atom) => atom.match(/\b[A-Za-z_]\w*/g) ?? []);
  return [...new Set(words)].filter((word) => word !== 'defined');
});

/** The same test after its macros have changed so many times. It is spelled apart, so that it is unrelated to the first. */
export function retested(condition: Condition, changes: number): Condition {
  return changes === 0
    ? condition
    : conditionFrom({ kind: 'atom', text: `${changes} * (${spell(formulaOf(condition))})` });
}

const INTEL = '__intel__';

/**
 * A branch of `!DEC$ IF`, by a Fortran expression that holds just there. It excludes no other branch, because every
 * compiler but Intel's takes the directives for comments and compiles all of them.
 */
export function intelCondition(expression: string): Condition {
  return conditionFrom({ kind: 'atom', text: `${INTEL}(${expression.replace(/\s+/g, ' ')})` });
}

/** The expression of an atom that `intelCondition` made. */
export function intelExpression(atom: string): string | undefined {
  return atom.startsWith(INTEL) ? atom.slice(INTEL.length + 1, -1) : undefined;
}

export function dependsOnIntel(condition: Condition): boolean {
  return condition.includes(INTEL);
}

/** The test of an #if, #ifdef, #ifndef or #elif. */
export function conditionOf(name: string, argument: string): Condition {
  if (name.endsWith('def')) {
    const defined = conditionFrom({ kind: 'atom', text: `defined(${/^\w*/.exec(argument)?.[0] ?? ''})` });
    return name.endsWith('ndef') ? not(defined) : defined;
  }
  const text = argument.replace(/\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, 'defined($1$2)').replace(/\s+/g, ' ');
  return conditionFrom(parseFormula(text || '0'));
}
