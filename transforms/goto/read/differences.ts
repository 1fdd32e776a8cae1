import { evaluateInteger, meaningOf, once, typeOf, type Unit } from '@fortlift/semantics';
import { walk, type Expression } from '@fortlift/syntax';

/** Two integers within this of 0 are less than 2**31 apart. */
const FAR = 2 ** 30;

/** The variables that count the trips of a loop or the elements of an array, and so stay near 0. */
const countsOf = once((unit: Unit) => {
  const names = new Set<string>();
  const note = (value: Expression | undefined): void => {
    if (value?.kind === 'name') names.add(value.name);
    else if (value?.kind === 'binary' && value.operator !== '/') [value.left, value.right].forEach(note);
    else if (value?.kind === 'range') [value.lower, value.upper].forEach(note);
  };
  for (const { node, syntax } of unit.statements) {
    if (node.kind === 'do') [node.control?.variable, node.control?.from, node.control?.to].forEach(note);
    for (const applied of syntax.applications) {
      if (applied.kind === 'apply' && /^(?:element|section|substring)$/.test(meaningOf(applied, unit)))
        applied.args.forEach(note);
    }
  }
  return names;
});

function isNearZero(value: Expression, unit: Unit): boolean {
  let isNear = true;
  walk(value, (node) => {
    if (node.kind === 'name') isNear &&= countsOf(unit).has(node.name) || evaluateInteger(node, unit) !== undefined;
    else isNear &&= /^(?:integer|binary|unary|parenthesised)$/.test(node.kind);
  });
  return isNear;
}

/**
 * Whether `left - right` may wrap round, so that its sign does not tell which is larger: as with two keys of a sort, or
 * two words of text. A count against any other integer is taken not to.
 */
export function mayWrap(left: Expression, right: Expression, unit: Unit): boolean {
  const sides = [left, right];
  if (sides.every((side) => (typeOf(side, unit)?.kind ?? 4) < 4)) return true;
  if (sides.some((side) => Math.abs(evaluateInteger(side, unit) ?? 0) >= FAR)) return true;
  return !sides.some((side) => isNearZero(side, unit));
}
