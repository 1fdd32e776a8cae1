export type Arithmetic = '+' | '-' | '*' | '/' | 'min' | 'max' | 'mod';

/** The first operand, on a path where a test has shown it to stand so to the second. */
export type Relation = '<=' | '>=' | '==' | '/=';

export type Operator =
  | Arithmetic
  | Relation
  /** The tag is its value. */
  | 'constant'
  | 'unknown'
  /** It has no value at all, so that an `either` comes to its other operands. */
  | 'nothing'
  /** The value on entry of the dummy that the tag names. */
  | 'dummy'
  /** A variable in COMMON or in a module. The tag is from `sharedKeys`. */
  | 'shared'
  /** One of its operands. All with one tag, which stands for a place where paths meet, take the same. */
  | 'either'
  /** Of a loop from, to and by its operands: its variable, the trips before this one, and all its trips. */
  | 'counter'
  | 'trip'
  | 'trips'
  /** What a jump backwards brings: its operand, which may depend on this term. The tag is 1 if it grows, -1 if it shrinks. */
  | 'again'
  /** Its operand, after it was an argument. The tag is the callee's name and the position. */
  | 'passed'
  /** What the function that the tag names gives for its operands. */
  | 'result'
  /** An element of a constant table: the index from 0, then all values. */
  | 'element';

/** How an integer comes about. Its operands are indices into the table that it stands in. Plain data. */
export type Term = readonly [operator: Operator, tag: number | string, ...operands: number[]];

export const operandsOf = ([, , ...operands]: Term): number[] => operands;

export const isRelation = (operator: Operator): operator is Relation => operator.endsWith('=');

export function calculate(operator: Arithmetic, left: number, right: number): number {
  if (operator === '+') return left + right;
  if (operator === '-') return left - right;
  if (operator === '*') return left * right;
  if (operator === '/') return Math.trunc(left / right);
  return operator === 'mod' ? left % right : Math[operator](left, right);
}

/** A term that is nested deeper than this counts as unknown. */
const MOST_LEVELS = 24;

/** The terms whose value is chosen, or read, at some point of a run. */
const VARYING = new Set<Operator>(['unknown', 'either', 'counter', 'trip', 'again', 'passed', 'result']);

/** The terms of one unit. Equal ones are stored once. */
export class Terms {
  private readonly table: Term[] = [];
  private readonly indices = new Map<string | number, number>();
  private readonly levels: number[] = [];
  /** For each term, the latest varying one in it. */
  private readonly births: number[] = [];
  readonly unknown = this.add('unknown', 0);

  get size(): number {
    return this.table.length;
  }

  at(index: number): Term {
    return this.table[index];
  }

  add(operator: Operator, tag: number | string, ...operands: number[]): number {
    const term: Term = [operator, tag, ...operands];
    const key = operator === 'constant' ? tag : term.join();
    let index = this.indices.get(key);
    if (index !== undefined) return index;
    index = this.table.length;
    let [level, birth] = [0, operator === 'unknown' ? Infinity : VARYING.has(operator) ? index : -1];
    for (const operand of operands) {
      level = Math.max(level, this.levels[operand] + 1);
      birth = Math.max(birth, this.births[operand]);
    }
    if (level > MOST_LEVELS) return this.unknown;
    this.indices.set(key, index);
    this.table.push(term);
    this.levels.push(level);
    this.births.push(birth);
    return index;
  }

  constant(value: number): number {
    return this.add('constant', value);
  }

  valueOf(index: number): number | undefined {
    const [operator, tag] = this.table[index];
    return operator === 'constant' ? Number(tag) : undefined;
  }

  arithmetic(operator: Arithmetic, left: number, right: number): number {
    const [a, b] = [this.valueOf(left), this.valueOf(right)];
    const value = a === undefined || b === undefined ? NaN : calculate(operator, a, b);
    if (Number.isSafeInteger(value)) return this.constant(value);
    if (operator === '+' && a === 0) return right;
    if (b === (operator === '+' || operator === '-' ? 0 : operator === '*' || operator === '/' ? 1 : NaN)) return left;
    const isLost = operator !== 'min' && operator !== 'mod' && (left === this.unknown || right === this.unknown);
    return isLost && operator !== '*' ? this.unknown : this.add(operator, 0, left, right);
  }

  /** Where two paths meet. What tests have shown on one path only is forgotten. */
  either(place: number | string, first: number, second: number): number {
    for (let one: number | undefined = first; one !== undefined; one = this.untested(one))
      for (let other: number | undefined = second; other !== undefined; other = this.untested(other))
        if (one === other) return one;
    return this.add('either', place, first, second);
  }

  /** A term that stands for `first` until it is `settle`d, as a loop is met before what it does is known. */
  provisional(first: number): number {
    return this.add('either', `?${this.size}`, this.levels[first] < MOST_LEVELS ? first : this.unknown);
  }

  settle(provisional: number, ...alternatives: number[]): void {
    this.table[provisional] = ['either', this.table[provisional][1], ...alternatives];
  }

  /** What a term adds to `base`, if it is that and a sum. */
  gainOver(base: number, index: number): number | undefined {
    if (index === base) return this.constant(0);
    const [operator, , left, right] = this.table[index];
    if (index < base || !(operator === '+' || operator === '-' || isRelation(operator))) return undefined;
    const gain = this.gainOver(base, left);
    if (isRelation(operator)) return gain;
    if (gain !== undefined) return this.arithmetic(operator, gain, right);
    const swapped = operator === '+' ? this.gainOver(base, right) : undefined;
    return swapped === undefined ? undefined : this.arithmetic('+', swapped, left);
  }

  /** Whether all that a term depends on was fixed when the table had this size. */
  predates(index: number, size: number): boolean {
    return this.births[index] < size;
  }

  /** Gives a function that copies a term, with all that it needs, into `into`, and tells its index there. */
  copier(into: Term[]): (index: number) => number {
    const copies = new Map<number, number>();
    const copy = (index: number): number => {
      let place = copies.get(index);
      if (place !== undefined) return place;
      const term = this.table[index];
      place = into.push(term) - 1;
      copies.set(index, place);
      if (term.length > 2) into[place] = [term[0], term[1], ...operandsOf(term).map(copy)];
      return place;
    };
    return copy;
  }

  private untested(index: number): number | undefined {
    const [operator, , operand] = this.table[index];
    return isRelation(operator) ? operand : undefined;
  }
}
