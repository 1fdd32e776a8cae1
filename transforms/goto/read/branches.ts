import { meaningOf, typeOf, type Unit } from '@fortlift/semantics';
import { sliceOf, type ArithmeticIf, type ComputedGoTo, type Expression, type Statement } from '@fortlift/syntax';
import { flatText, overlapsMacro } from '../../shared/text';
import { Condition, isPure, OF_LOCAL } from '../conditions';
import { construct, emptyArm, jump, plain, when, type Arm, type Construct, type Node } from '../tree';
import { mayWrap } from './differences';
import type { UnitState } from './unit-state';

/** Whether naming it twice is no more work, and no other value, than naming it once. */
function isSimple(expression: Expression, unit: Unit): boolean {
  if (expression.kind === 'apply')
    return meaningOf(expression, unit) === 'element' && expression.args.every((arg) => isSimple(arg, unit));
  return (
    expression.kind === 'integer' || (expression.kind === 'name' && !unit.lookup(expression.name)?.has('volatile'))
  );
}

/** The two sides to compare. For integers, `i - n` against 0 is `i` against `n`, unless it wraps; for reals it is not. */
function sidesOf(statement: Statement, value: Expression, isInteger: boolean): Expression[] {
  if (overlapsMacro(statement, value)) return [value];
  if (value.kind === 'parenthesised') return sidesOf(statement, value.inner, isInteger);
  return isInteger && value.kind === 'binary' && value.operator === '-' ? [value.left, value.right] : [value];
}

/** Conditional jumps that evaluate the expression once, and send a NaN to the third label as gfortran does. */
export function lowerArithmeticIf(
  unitState: UnitState,
  statement: Statement,
  { value, labels }: ArithmeticIf,
  origin: Statement | undefined,
  /** The label of the next statement. */
  next: number,
): Node[] {
  const { unit } = unitState;
  const type = typeOf(value, unit);
  const isInteger = type?.base === 'integer';
  const [below, zero, above] = labels.map((label) => unitState.label(label));
  const sides = sidesOf(statement, value, isInteger);
  let [left, right = '0'] = sides.map((side) => flatText(statement, side));
  let traits = { ...OF_LOCAL, isPure: () => isPure(value, unit) };
  const test = (operator: string): Condition => Condition.relation(left, operator, right, isInteger, traits);
  const goTo = (label: typeof below): Node => jump(label, statement);

  const isTwoWay = below === zero || zero === above || below === above;
  const tests = (head: Statement | undefined): Node[] => {
    if (isTwoWay) {
      const [operator, taken, other] =
        below === zero ? ['<=', below, above] : zero === above ? ['<', below, above] : ['==', zero, above];
      return taken.number === next
        ? [when(test(operator).opposite, [goTo(other)], head), goTo(taken)]
        : [when(test(operator), [goTo(taken)], head), goTo(other)];
    }
    if (below.number === next)
      return [when(test('=='), [goTo(zero)], head), when(test('<').opposite, [goTo(above)]), goTo(below)];
    const negative = when(test('<'), [goTo(below)], head);
    return zero.number === next
      ? [negative, when(test(isInteger ? '>' : '/='), [goTo(above)]), goTo(zero)]
      : [negative, when(test('=='), [goTo(zero)]), goTo(above)];
  };
  const canSave = type?.kind !== undefined && !unitState.isParallel;
  // A compiler turns `i - j < 0` into `i < j`, so only a variable keeps a difference that wraps round.
  const wraps = sides.length > 1 && below !== above && mayWrap(sides[0], sides[1], unit);
  const canRepeat = (side: Expression): boolean => (canSave ? isSimple(side, unit) : isPure(side, unit));
  if (!wraps && (isTwoWay || sides.every(canRepeat))) return tests(origin);
  traits = OF_LOCAL;
  right = '0';
  if (canSave) {
    left = unitState.local(sides.length > 1 ? 'difference' : isInteger ? 'tested_integer' : 'tested_value', type);
    return [plain(`${left} = ${sliceOf(statement, value)}`, 'action', origin), ...tests(undefined)];
  }
  left = unit.freshName('tested');
  const region = construct('region', [{ head: origin, body: tests(undefined) }]);
  region.brackets = [`associate (${left} => ${sliceOf(statement, value)})`, 'end associate'];
  return [region];
}

export function selectOn(selector: Condition, arms: Arm[], head: Statement | undefined): Construct {
  return Object.assign(construct('select', arms), { selection: { head, selector, notes: [] } });
}

/** `1, 2, 3, 5` is `1:3, 5`. */
function asRanges(values: readonly number[]): string[] {
  const ranges: string[] = [];
  for (let from = 0, to = 0; from < values.length; from = ++to) {
    while (values[to + 1] === values[to] + 1) to++;
    ranges.push(...(to - from > 1 ? [`${values[from]}:${values[to]}`] : values.slice(from, to + 1).map(String)));
  }
  return ranges;
}

/** A value out of range goes on with the next statement. */
export function lowerComputedGoTo(
  unitState: UnitState,
  statement: Statement,
  { selector, labels }: ComputedGoTo,
  origin: Statement | undefined,
): Node[] {
  const cases = new Map<number, number[]>();
  labels.forEach(({ value }, index) => {
    if (!cases.get(value)?.push(index + 1)) cases.set(value, [index + 1]);
  });
  const arms = [...cases].map(([value, values]): Arm => ({
    head: undefined,
    values: asRanges(values),
    body: [jump(unitState.label({ value }), statement)],
  }));
  const inner = selector.kind === 'parenthesised' && !overlapsMacro(statement, selector) ? selector.inner : selector;
  const written = Condition.of(statement, inner, unitState.unit);
  const isReal = typeOf(selector, unitState.unit)?.base === 'real';
  const integer = isReal ? Condition.operand(`int(${written.phrase.text})`, written.traits) : written;
  return [selectOn(integer, [...arms, emptyArm()], origin)];
}
