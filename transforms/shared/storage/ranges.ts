import { evaluateInteger, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { walk, type Expression, type LoopControl, type Statement } from '@fortlift/syntax';

/**
 * `plus + times * (the product of of)`, where each of `of` is a value that only other units know: `#2` is the dummy at
 * that position, and `block/name` a variable in COMMON.
 */
export interface Amount {
  plus: number;
  times: number;
  of: string[];
}

/** The values that an integer expression is seen to take. Evidence, not proof: it may take others. */
export interface Range {
  low?: number;
  high?: Amount;
}

export const amount = (plus: number): Amount => ({ plus, times: 0, of: [] });

export function added(left: Amount | undefined, right: Amount | undefined): Amount | undefined {
  if (!left || !right || (left.times && right.times)) return undefined;
  return { ...(left.times ? left : right), plus: left.plus + right.plus };
}

export function multiplied(left: Amount | undefined, right: Amount | undefined): Amount | undefined {
  if (!left || !right) return undefined;
  if (left.times && right.times) {
    return left.plus || right.plus
      ? undefined
      : { plus: 0, times: left.times * right.times, of: [...left.of, ...right.of] };
  }
  const [{ plus, times, of }, { plus: factor }] = left.times ? [left, right] : [right, left];
  return factor < 0 ? undefined : { plus: plus * factor, times: times * factor, of };
}

/** Undefined where nothing is known of one of its values. */
export function amountOf(
  { plus, times, of }: Amount,
  valueOf: (source: string) => number | undefined,
): number | undefined {
  const value = of.reduce((total, source) => total * (valueOf(source) ?? NaN), times) + plus;
  return Number.isNaN(value) ? undefined : value;
}

export function sharedSource({ common, imported, name }: FortranSymbol): string | undefined {
  return common === undefined ? undefined : `${common}/${imported?.name ?? name}`;
}

/** The integer constants that assignments and plain DATA give a scalar. */
export interface Assigned {
  largest: number;
  /** Whether it is also given values that are not constants. */
  varies: boolean;
}

export function assignedValues(unit: Unit): Map<FortranSymbol, Assigned> {
  const assigned = new Map<FortranSymbol, Assigned>();
  const note = (target: Expression, given: Expression): void => {
    const symbol = target.kind === 'name' ? unit.lookup(target.name) : undefined;
    if (!symbol || typeOfSymbol(symbol)?.base !== 'integer') return;
    const value = evaluateInteger(given, unit);
    const { largest = 0, varies = false } = assigned.get(symbol) ?? {};
    assigned.set(symbol, { largest: Math.max(largest, value ?? 0), varies: varies || value === undefined });
  };
  for (const statement of unit.statements) {
    const node = statement.node.kind === 'if' ? statement.node.action : statement.node;
    if (node.kind === 'assignment') note(node.target, node.value);
    for (const { objects, values } of node.kind === 'data' ? node.sets : []) {
      if (objects.length === values.length) objects.forEach((object, index) => note(object, values[index].value));
    }
  }
  // A loop that is made of GO TO or DO WHILE counts up to what its test compares with.
  for (const { node } of unit.scope.execution) {
    const test = 'condition' in node ? node.condition : undefined;
    if (test?.kind !== 'binary' || test.left.kind !== 'name' || !/^[<>]=?$/.test(test.operator)) continue;
    const counter = assigned.get(unit.lookup(test.left.name) as FortranSymbol);
    const limit = counter?.varies ? evaluateInteger(test.right, unit) : undefined;
    if (counter && limit !== undefined) counter.largest = Math.max(counter.largest, limit - 1);
  }
  return assigned;
}

interface Loop {
  control: LoopControl | undefined;
  label: number | undefined;
  /** Whether a condition has looked at its variable, and so may keep the first or last trip from a subscript. */
  isTested: boolean;
}

/** Follows the DO loops of a unit, statement by statement, to tell the range of a subscript. */
export class Ranges {
  private readonly loops: Loop[] = [];
  private statement: Statement | undefined;
  private assigned: Map<FortranSymbol, Assigned> | undefined;

  constructor(private readonly unit: Unit) {}

  /** Call it for each statement in turn. */
  enter(statement: Statement): void {
    const { loops, statement: previous } = this;
    const last = previous?.node;
    if (last?.kind === 'do') loops.push({ control: last.control, label: last.label?.value, isTested: false });
    else if (last?.kind === 'end' && last.construct === 'do') loops.pop();
    while (previous?.label && loops.at(-1)?.label === previous.label) loops.pop();
    this.statement = statement;
    const { node } = statement;
    const test = node.kind === 'arithmeticIf' ? node.value : 'condition' in node ? node.condition : undefined;
    if (!test) return;
    for (const loop of loops) {
      loop.isTested ||= statement.syntax.names.some(
        ({ name, end }) => end <= test.end && name === loop.control?.variable.name,
      );
    }
  }

  of(expression: Expression, depth = 0): Range {
    if (depth > 12) return {};
    if (expression.kind === 'parenthesised') return this.of(expression.inner, depth + 1);
    if (expression.kind === 'name') return this.ofName(expression, depth);
    if (expression.kind !== 'binary' || !'+-*'.includes(expression.operator)) return this.ofConstant(expression);
    const [left, right] = [this.of(expression.left, depth + 1), this.of(expression.right, depth + 1)];
    const known = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);
    const [a = NaN, b = NaN] = [left.low, right.low];
    if (expression.operator === '+') return { low: known(a + b), high: added(left.high, right.high) };
    if (expression.operator === '*')
      return a < 0 || b < 0 ? {} : { low: known(a * b), high: multiplied(left.high, right.high) };
    // `n - i` with `i` up to `n` is common, and the two ends cannot be taken apart.
    const isFixed = right.high?.times === 0 && right.high.plus === b;
    return { low: isFixed ? known(a - b) : undefined, high: isFixed ? added(left.high, amount(-b)) : undefined };
  }

  private ofConstant(expression: Expression): Range {
    const value = evaluateInteger(expression, this.unit);
    return value === undefined ? {} : { low: value, high: amount(value) };
  }

  private ofName(node: Extract<Expression, { kind: 'name' }>, depth: number): Range {
    const { control, isTested } = this.loopOver(node) ?? {};
    if (control) {
      const step = control.step ? evaluateInteger(control.step, this.unit) : 1;
      if (!step) return {};
      const [from, to] = [this.of(control.from, depth + 1), this.of(control.to, depth + 1)];
      const [low, high] = step > 0 ? [from.low, to.high] : [to.low, from.high];
      // An unrolled loop stops a whole step short.
      const short = step < 2 ? 0 : low !== undefined && high?.times === 0 ? (high.plus - low) % step : step - 1;
      return { low: isTested ? undefined : low, high: added(high, amount(-short - Number(isTested))) };
    }
    const symbol = this.unit.lookup(node.name);
    if (symbol?.category !== 'variable' || symbol.rank > 0) return this.ofConstant(node);
    const position =
      this.unit.signature?.dummies.findIndex((dummy) => dummy.kind === 'name' && dummy.name === node.name) ?? -1;
    const source = position >= 0 ? `#${position}` : sharedSource(symbol);
    if (source) return { high: { plus: 0, times: 1, of: [source] } };
    const value = (this.assigned ??= assignedValues(this.unit)).get(symbol)?.largest ?? 0;
    return value < 2 ? {} : { high: amount(value) };
  }

  private loopOver({ name, start }: Extract<Expression, { kind: 'name' }>): Loop | undefined {
    let control: LoopControl | undefined;
    const node = this.statement?.node;
    const action = node?.kind === 'if' ? node.action : node;
    if (action?.kind === 'io') {
      walk(action, (inner) => {
        const isAround = inner.kind === 'impliedDo' && inner.start <= start && start < inner.control.start;
        if (isAround && inner.control.variable.name === name) control = inner.control;
      });
    }
    return control
      ? { control, label: undefined, isTested: false }
      : this.loops.findLast((loop) => loop.control?.variable.name === name);
  }
}
