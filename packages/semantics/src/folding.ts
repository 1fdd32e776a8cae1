import type { Apply, Binary, Call, Expression, LoopControl, Name, Statement, StatementNode } from '@fortlift/syntax';
import { evaluate, shapeOf } from './constants';
import { intrinsicFunctions } from './intrinsics';
import { meaningOf, rootName } from './references';
import type { FortranSymbol } from './scope/symbol';
import type { Unit } from './scope/unit';
import type { FortranType } from './types';
import { typeOf, typeOfSymbol } from './typing';

/** The value of a simple constant, near enough to tell its size. NaN for anything else. */
export function roughValue(value: Expression, unit: Unit): number {
  if (value.kind === 'real') return rounded(Number(`${value.mantissa}e${value.exponent || 0}`), typeOf(value, unit));
  if (value.kind === 'unary') return (value.operator === '-' ? -1 : 1) * roughValue(value.operand, unit);
  const symbol = value.kind === 'name' ? unit.lookup(value.name) : undefined;
  const type = symbol?.category === 'parameter' && !symbol.varies ? typeOfSymbol(symbol) : undefined;
  const defined = symbol?.value?.node;
  const isLiteral = defined?.kind === 'real' || (defined?.kind === 'unary' && defined.operand.kind === 'real');
  return symbol && defined && isLiteral
    ? rounded(roughValue(defined, symbol.unit), type)
    : (evaluate(value, unit) ?? NaN);
}

/** A number as a variable of this type holds it. NaN for an underflow. */
export function rounded(value: number, type: FortranType | undefined): number {
  if (type?.base === 'integer') return Math.trunc(value);
  if (type?.base !== 'real' || type.kind === undefined) return NaN;
  return type.kind === 4 && value ? Math.fround(value) || NaN : value;
}

/** Whether a result is so far from overflow and underflow that a compiler takes it without a word. */
function fits(value: number, type: FortranType | undefined): boolean {
  const size = Math.abs(value);
  if (type?.kind === undefined) return false;
  if (type.base === 'integer') return size < 2 ** (8 * type.kind - 1) - 1;
  const limit = type.kind === 4 ? 1e36 : 1e300;
  return type.base === 'real' && (size === 0 || (size < limit && size > 1 / limit));
}

/** An expression that would be constant. `causes` are the variables that make it so; none, if it is already. */
interface Known {
  value: number;
  causes: FortranSymbol[];
}

/** A constant that would be an actual argument, where a variable or a temporary is now. */
export interface ConstantArgument {
  callee: string;
  position: number;
  isArray: boolean;
}

const ARITHMETIC: Partial<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  // An underflow to 0 counts as one.
  '*': (left, right) => left * right || (left && right ? NaN : 0),
  '/': (left, right) => left / right || (left || !right ? NaN : 0),
  '**': (left, right) => (right < 0 ? NaN : left ** right || (left ? NaN : 0)),
};

/** These round as the compiler does. */
const EXACT: [names: RegExp, value: (...args: number[]) => number][] = [
  [/^[di]?abs$/, Math.abs],
  [/^d?sqrt$/, Math.sqrt],
  [/^(?:real|dble|d?float|sngl|int|ifix|idint)$/, (value) => value],
  [/^(?:max0?|[ad]max1)$/, Math.max],
  [/^(?:min0?|[ad]min1)$/, Math.min],
];

/** With one argument that varies, these are computed as before, and a compiler checks none of the others. */
const UNCHECKED =
  /^(?:[ad]?(?:max|min)[01]?|[di]?(?:sign|dim)|i?(?:and|or)|ieor|xor|index|scan|verify|l[gl][et]|merge)$/;
const REMAINDERS = /^(?:[ad]?mod|modulo)$/;

/** Whether the library may round an intrinsic otherwise than the compiler would. */
export function isInexact({ category, name }: FortranSymbol): boolean {
  return category === 'intrinsic' && /sin|cos|tan|exp$|log(?!i)|gam|erf|bes|hypot|^(?:c|z|cd)(?:abs|sqrt)/.test(name);
}

/**
 * What would follow if some variables were named constants. A compiler then works out expressions that ran before: it
 * rounds library functions in its own way, expands powers, and stops at an overflow in a statement that never runs. A
 * variable is `unsafe` unless every use of it is of a kind that we know to be free of that.
 */
export class Folding {
  readonly unsafe = new Set<FortranSymbol>();
  readonly passes = new Map<FortranSymbol, ConstantArgument[]>();
  /** Those whose address is taken, so that an optimiser does not know their value today. */
  readonly addressed = new Set<FortranSymbol>();
  private readonly understood = new Set<Name>();
  private unit: Unit;

  /** `values` has NaN for an array, and for what is no number. */
  constructor(
    owner: Unit,
    private readonly values: ReadonlyMap<FortranSymbol, number>,
  ) {
    this.unit = owner;
    for (this.unit of [owner, ...owner.children]) for (const statement of this.unit.statements) this.check(statement);
  }

  private candidate(name: Name | undefined): FortranSymbol | undefined {
    const symbol = name && this.unit.lookup(name.name);
    return symbol && this.values.has(symbol) ? symbol : undefined;
  }

  private check(statement: Statement): void {
    const { node, syntax } = statement;
    if (node.kind === 'data' || !syntax.names.some((name) => this.candidate(name))) return;
    this.understood.clear();
    if (syntax.variants.length === 1 && syntax.macros.length === 0) this.statement(node);
    for (const name of syntax.names) {
      const symbol = this.understood.has(name) ? undefined : this.candidate(name);
      if (
        symbol &&
        !symbol.declarations.some((one) => one.statement === statement && one.node.name.start === name.start)
      )
        this.unsafe.add(symbol);
    }
  }

  private require(holds: boolean, ...parts: (Known | undefined)[]): void {
    if (!holds) for (const part of parts) for (const cause of part?.causes ?? []) this.unsafe.add(cause);
  }

  private statement(node: StatementNode): void {
    if (node.kind === 'assignment') this.assignment(node.target, node.value);
    else if (node.kind === 'call') this.call(node);
    else if (node.kind === 'ifThen' || node.kind === 'elseIf') this.visit(node.condition);
    else if (node.kind === 'arithmeticIf') this.visit(node.value);
    else if (node.kind === 'selectCase') for (const { selector } of node.associations) this.visit(selector);
    else if (node.kind === 'do' && node.control) this.loop(node.control);
    else if (node.kind === 'do' && node.condition) this.visit(node.condition);
    else if (node.kind === 'if') {
      this.visit(node.condition);
      this.statement(node.action);
    } else if (node.kind === 'io') {
      for (const { name, value } of node.specifiers) {
        const known = value && this.visit(value);
        if (value && known)
          this.require(name === 'unit' ? this.isCount(value, known, 0) : isFileName(name, node.verb), known);
      }
      const isOutput = /^(?:write|print)$/.test(node.verb);
      for (const item of node.items) this.item(item, isOutput);
    }
  }

  private isCount(value: Expression, known: Known, least: number): boolean {
    return typeOf(value, this.unit)?.base === 'integer' && known.value >= least;
  }

  private assignment(target: Expression, value: Expression): void {
    // The dummies of a statement function stay unvisited, and so unsafe.
    const isDefinition = this.unit.lookup(rootName(target)?.name ?? '')?.category === 'statementFunction';
    if (!isDefinition) this.written(target);
    const known = this.visit(value);
    if (!known?.causes.length) return;
    const [from, to] = [typeOf(value, this.unit), typeOf(target, this.unit)];
    const isExact = from?.base === to?.base && (from?.kind ?? NaN) <= (to?.kind ?? NaN);
    this.require(isExact || fits(known.value, to?.base === 'complex' ? { ...to, base: 'real' } : to), known);
  }

  private written(target: Expression): void {
    const symbol = this.candidate(rootName(target));
    if (symbol) this.unsafe.add(symbol);
    this.visit(target);
  }

  private loop({ variable, from, to, step }: LoopControl): void {
    const type = typeOf(variable, this.unit);
    for (const bound of [from, to, step]) {
      const known = bound && this.visit(bound);
      if (known)
        this.require(
          type?.base === 'integer' && fits(known.value, type) && (bound !== step || Math.abs(known.value) >= 1),
          known,
        );
    }
  }

  private item(item: Expression, isOutput: boolean): void {
    if (item.kind === 'impliedDo') {
      this.loop(item.control);
      for (const inner of item.items) this.item(inner, isOutput);
    } else if (isOutput) {
      this.visit(item);
      const symbol = this.candidate(rootName(item));
      if (symbol) this.addressed.add(symbol);
    } else this.written(item);
  }

  private call({ target, args }: Call | Apply): void {
    const callee = target.kind === 'name' ? this.unit.lookup(target.name) : undefined;
    if (!callee || callee.category === 'intrinsic') return;
    args.forEach((arg, position) => {
      const symbol = this.candidate(rootName(arg));
      // An element may stand for the rest of its array.
      if (symbol && arg.kind !== 'name') this.unsafe.add(symbol);
      if (symbol) this.addressed.add(symbol);
      const pass = { callee: callee.imported?.name ?? callee.name, position, isArray: (symbol?.rank ?? 0) > 0 };
      for (const cause of this.visit(arg)?.causes ?? [])
        this.passes.set(cause, [...(this.passes.get(cause) ?? []), pass]);
    });
  }

  private visit(node: Expression): Known | undefined {
    switch (node.kind) {
      case 'name': {
        const symbol = this.candidate(node);
        this.understood.add(node);
        if (symbol) return { value: this.values.get(symbol) ?? NaN, causes: [symbol] };
        const category = this.unit.lookup(node.name)?.category;
        return category === 'parameter' || category === 'unknown'
          ? { value: roughValue(node, this.unit), causes: [] }
          : undefined;
      }
      case 'parenthesised':
        return this.visit(node.inner);
      case 'unary': {
        const known = this.visit(node.operand);
        this.require(/^(?:[-+]|\.not\.)$/.test(node.operator), known);
        return known && { ...known, value: node.operator === '-' ? -known.value : known.value };
      }
      case 'binary': {
        // A long sum leans left, and may be deeper than the stack.
        const chain = [node];
        for (let left = node.left; left.kind === 'binary'; left = left.left) chain.push(left);
        const first = this.visit(chain[chain.length - 1].left);
        return chain.reduceRight((left, link) => this.operation(link, left, this.visit(link.right)), first);
      }
      case 'apply':
        return this.application(node);
      case 'component':
      case 'coindex':
        return undefined;
      default:
        // What we do not look into may be constant.
        return { value: roughValue(node, this.unit), causes: [] };
    }
  }

  private operation(node: Binary, left: Known | undefined, right: Known | undefined): Known | undefined {
    const { operator } = node;
    const causes = [...(left?.causes ?? []), ...(right?.causes ?? [])];
    const compute = ARITHMETIC[operator];
    const type = compute && (causes.length > 0 || (left && right)) ? typeOf(node, this.unit) : undefined;
    const value = left && right && compute ? rounded(compute(left.value, right.value), type) : NaN;
    if (!compute) this.require(!/^\.(?!(?:and|or|n?eqv)\.)/.test(operator), left, right);
    else if (type?.base !== 'integer' && type?.base !== 'real') this.require(false, left, right);
    else if (left && right) {
      const isSquare = right.causes.length === 0 && right.value === 2 && node.right.kind === 'integer';
      this.require(fits(value, type) && (operator !== '**' || type.base === 'integer' || isSquare), left, right);
    } else this.require(operator !== '**' || type.base === 'integer', right);
    return left && right && { value, causes };
  }

  private application(node: Apply): Known | undefined {
    const meaning = meaningOf(node, this.unit);
    if (meaning === 'intrinsic') return this.intrinsic(node);
    if (meaning === 'function') this.call(node);
    else if (meaning === 'statementFunction') for (const arg of node.args) this.visit(arg);
    else if (meaning === 'unknown') return { value: NaN, causes: [] };
    else return this.part(node, meaning === 'substring');
    return undefined;
  }

  /** A compiler rejects a constant subscript that is out of bounds. */
  private part({ target, args }: Apply, isSubstring: boolean): Known | undefined {
    const whole = this.visit(target);
    const symbol = this.unit.lookup(rootName(target)?.name ?? '');
    const length = symbol && typeOfSymbol(symbol)?.length;
    const extents = isSubstring
      ? [{ lower: 1, upper: length === '*' ? undefined : (length ?? NaN) }]
      : symbol && shapeOf(symbol);
    const parts = args.flatMap((arg, dimension) => {
      const { lower = -Infinity, upper = Infinity } = extents?.at(dimension) ?? {};
      if (arg.kind === 'range' && arg.stride) this.require(false, whole);
      return (arg.kind === 'range' ? [arg.lower, arg.upper] : [arg]).flatMap((subscript) => {
        if (!subscript) return [];
        const known = this.visit(subscript);
        if (known) this.require(this.isCount(subscript, known, lower) && known.value <= upper, known, whole);
        // It would also compare the shape of the section with that of the other side.
        this.require(isSubstring || arg.kind !== 'range', known);
        return [known];
      });
    });
    const isKnown = whole !== undefined && !parts.includes(undefined);
    return isKnown ? { value: NaN, causes: [whole, ...parts].flatMap((part) => part?.causes ?? []) } : undefined;
  }

  private intrinsic(node: Apply): Known | undefined {
    const name = rootName(node)?.name ?? '';
    const args = node.args.map((arg) => this.visit(arg));
    if (intrinsicFunctions.get(name)?.behaviour === 'inquiry') {
      this.require(/^(?:len|size|kind|epsilon|huge|tiny)$/.test(name) && args.length === 1, ...args);
      return { value: roughValue(node, this.unit), causes: [] };
    }
    const known = args.filter((arg) => arg !== undefined);
    if (known.length < args.length) {
      const isRemainder = REMAINDERS.test(name) && (!args[1] || Math.abs(args[1].value) > 0);
      this.require(UNCHECKED.test(name) || isRemainder, ...args);
      return undefined;
    }
    const type = typeOf(node, this.unit);
    const compute = EXACT.find(([names]) => names.test(name))?.[1];
    const value = compute ? rounded(compute(...known.map((arg) => arg.value)), type) : NaN;
    const kinds = new Set([type?.kind, ...node.args.map((arg) => typeOf(arg, this.unit)?.kind)]);
    this.require(fits(value, type) && (!/max|min/.test(name) || kinds.size === 1), ...known);
    return { value, causes: known.flatMap(({ causes }) => causes) };
  }
}

const isFileName = (specifier: string, verb: string): boolean =>
  specifier === 'file' && (verb === 'open' || verb === 'inquire');
