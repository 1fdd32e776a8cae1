import type { Apply, Expression, LoopControl } from '@fortlift/syntax';
import { evaluateInteger, shapeOf } from '../constants';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { typeOfSymbol } from '../typing';
import { isInteger } from './sources';
import type { Arithmetic, Relation, Terms } from './terms';

/** What the variables of a unit hold where no statement has been seen to set them. */
export interface Background {
  unit: Unit;
  terms: Terms;
  /** Undefined for a local that has no value until a statement gives it one. */
  onEntry: (symbol: FortranSymbol) => number | undefined;
  /** The elements of an array that never changes. */
  tableOf: (symbol: FortranSymbol) => readonly number[] | undefined;
}

const FUNCTIONS: Partial<Record<string, Arithmetic>> = {
  min: 'min',
  min0: 'min',
  max: 'max',
  max0: 'max',
  mod: 'mod',
  modulo: 'mod',
};

/** Which of less, equal and greater hold, in that order. */
export type Outcomes = readonly boolean[];

const OUTCOMES: Partial<Record<string, Outcomes>> = {
  '<': [true, false, false],
  '<=': [true, true, false],
  '==': [false, true, false],
  '/=': [true, false, true],
  '>=': [false, true, true],
  '>': [false, false, true],
};

/** Longer expressions are no subscripts or counts. */
const MOST_LEVELS = 16;

/** The integer variables at one point of a unit, as terms. It never changes: each step gives a new one. */
export class Values {
  constructor(
    private readonly background: Background,
    private readonly known: ReadonlyMap<FortranSymbol, number> = new Map(),
  ) {}

  /** Undefined where no path has given it a value. */
  find(symbol: FortranSymbol): number | undefined {
    return this.known.get(symbol) ?? this.background.onEntry(symbol);
  }

  of(symbol: FortranSymbol): number {
    return this.find(symbol) ?? this.background.terms.unknown;
  }

  with(changes: readonly (readonly [FortranSymbol, number])[]): Values {
    if (changes.length === 0) return this;
    const known = new Map(this.known);
    for (const [symbol, term] of changes) known.set(symbol, term);
    return new Values(this.background, known);
  }

  /** `place` tells this meeting of two paths from all others. */
  joined(other: Values, place: number): Values {
    if (other === this) return this;
    const changes: [FortranSymbol, number][] = [];
    const join = (symbol: FortranSymbol, first: number | undefined, second: number | undefined): void => {
      if (second !== undefined && first !== second)
        changes.push([symbol, first === undefined ? second : this.background.terms.either(place, first, second)]);
    };
    for (const [symbol, term] of this.known) join(symbol, term, other.find(symbol));
    for (const [symbol, term] of other.known) if (!this.known.has(symbol)) join(symbol, this.find(symbol), term);
    return this.with(changes);
  }

  termOf(node: Expression, level = 0): number {
    const { unit, terms } = this.background;
    if (level > MOST_LEVELS) return terms.unknown;
    if (node.kind === 'parenthesised') return this.termOf(node.inner, level + 1);
    const symbol = node.kind === 'name' ? unit.lookup(node.name) : undefined;
    if (isInteger(symbol)) return this.of(symbol);
    if (node.kind === 'unary' && (node.operator === '+' || node.operator === '-'))
      return terms.arithmetic(node.operator, terms.constant(0), this.termOf(node.operand, level + 1));
    if (node.kind === 'binary') {
      const { operator, left, right } = node;
      if (operator === '+' || operator === '-' || operator === '*' || operator === '/')
        return terms.arithmetic(operator, this.termOf(left, level + 1), this.termOf(right, level + 1));
    }
    const applied = node.kind === 'apply' ? this.applied(node, level + 1) : undefined;
    const value = applied === undefined ? evaluateInteger(node, unit) : undefined;
    return applied ?? (value === undefined ? terms.unknown : terms.constant(value));
  }

  /** The first value, the limit and the step. */
  boundsOf({ from, to, step }: LoopControl): number[] {
    return [this.termOf(from), this.termOf(to), step ? this.termOf(step) : this.background.terms.constant(1)];
  }

  /** Within an implied DO or a FORALL. */
  within(control: LoopControl): Values {
    const { unit, terms } = this.background;
    const symbol = unit.lookup(control.variable.name);
    return symbol ? this.with([[symbol, terms.add('counter', terms.size, ...this.boundsOf(control))]]) : this;
  }

  /** On the path where a condition is true, or is false. */
  where(condition: Expression, isTrue: boolean, level = 0): Values {
    if (level > MOST_LEVELS) return this;
    if (condition.kind === 'parenthesised') return this.where(condition.inner, isTrue, level + 1);
    if (condition.kind === 'unary' && condition.operator === '.not.')
      return this.where(condition.operand, !isTrue, level + 1);
    if (condition.kind !== 'binary') return this;
    const { operator, left, right } = condition;
    if (operator === (isTrue ? '.and.' : '.or.'))
      return this.where(left, isTrue, level + 1).where(right, isTrue, level + 1);
    const outcomes = OUTCOMES[operator]?.map((holds) => holds === isTrue);
    return outcomes
      ? this.compared(left, this.termOf(right), outcomes).compared(right, this.termOf(left), outcomes.toReversed())
      : this;
  }

  /** On the path where an expression compares so with a term. */
  compared(node: Expression, bound: number, outcomes: Outcomes, level = 0): Values {
    const { unit, terms } = this.background;
    if (level > 3) return this;
    if (node.kind === 'parenthesised') return this.compared(node.inner, bound, outcomes, level + 1);
    if (node.kind === 'binary' && (node.operator === '+' || node.operator === '-')) {
      const [left, right] = [this.termOf(node.left), this.termOf(node.right)];
      const isSum = node.operator === '+';
      const first = this.compared(node.left, terms.arithmetic(isSum ? '-' : '+', bound, right), outcomes, level + 1);
      return isSum
        ? first.compared(node.right, terms.arithmetic('-', bound, left), outcomes, level + 1)
        : first.compared(node.right, terms.arithmetic('-', left, bound), outcomes.toReversed(), level + 1);
    }
    const symbol = node.kind === 'name' ? unit.lookup(node.name) : undefined;
    const [less, equal, greater] = outcomes;
    if (!isInteger(symbol) || (less && equal && greater)) return this;
    const relation: Relation = less === greater ? (equal ? '==' : '/=') : less ? '<=' : '>=';
    const limit = terms.arithmetic('+', bound, terms.constant(less === greater || equal ? 0 : less ? -1 : 1));
    return this.with([[symbol, terms.add(relation, 0, this.of(symbol), limit)]]);
  }

  private applied({ target, args }: Apply, level: number): number | undefined {
    const { unit, terms, tableOf } = this.background;
    const symbol = target.kind === 'name' && args.length > 0 ? unit.lookup(target.name) : undefined;
    const table = symbol?.rank === 1 ? tableOf(symbol) : undefined;
    if (symbol && table) {
      const index = terms.arithmetic('-', this.termOf(args[0], level), terms.constant(shapeOf(symbol)[0].lower ?? 1));
      return terms.add('element', 0, index, ...table.map((value) => terms.constant(value)));
    }
    const definition = symbol?.category === 'statementFunction' ? symbol.value?.statement.node : undefined;
    if (definition?.kind === 'assignment' && definition.target.kind === 'apply') {
      const given = definition.target.args.flatMap((dummy, index): [FortranSymbol, number][] => {
        const variable = dummy.kind === 'name' ? unit.lookup(dummy.name) : undefined;
        return variable && index < args.length ? [[variable, this.termOf(args[index], level)]] : [];
      });
      return this.with(given).termOf(definition.value, level);
    }
    if (symbol && (symbol.category === 'external' || symbol.category === 'procedure')) {
      const operands =
        typeOfSymbol(symbol)?.base === 'integer' ? args.map((arg) => this.termOf(arg, level)) : undefined;
      return operands && terms.add('result', symbol.imported?.name ?? symbol.name, ...operands);
    }
    if (symbol?.category !== 'intrinsic') return undefined;
    const operator = FUNCTIONS[symbol.name];
    if (operator)
      return args
        .map((arg) => this.termOf(arg, level))
        .reduce((left, right) => terms.arithmetic(operator, left, right));
    const value = /^i?abs$/.test(symbol.name) ? this.termOf(args[0], level) : undefined;
    return value && terms.arithmetic('max', value, terms.arithmetic('-', terms.constant(0), value));
  }
}
