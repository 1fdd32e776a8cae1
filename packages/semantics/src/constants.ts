import { foreignHeaderOf, type Apply, type Expression } from '@fortlift/syntax';
import { withoutKeyword } from './references';
import type { Extent, FortranSymbol } from './scope/symbol';
import type { Unit } from './scope/unit';
import { bytesOf } from './types';

/** The value of a scalar integer or real PARAMETER. One in a foreign header may have another at the next build. */
export function constantOf(symbol: FortranSymbol): number | undefined {
  if (symbol.knownConstant !== null) return symbol.knownConstant;
  // Stops a definition in terms of itself.
  symbol.knownConstant = undefined;
  if (symbol.category !== 'parameter' || !symbol.value || symbol.varies || symbol.rank > 0) return undefined;
  if (foreignHeaderOf(symbol.value.statement)) return undefined;
  const value = evaluate(symbol.value.node, symbol.unit);
  const base = symbol.unit.typeOfSymbol(symbol)?.base;
  if (value !== undefined && (base === 'integer' || base === 'real'))
    symbol.knownConstant = base === 'integer' ? Math.trunc(value) : value;
  return symbol.knownConstant;
}

/** The value of an integer constant expression that is the same in every configuration. */
export function evaluateInteger(expression: Expression, unit: Unit): number | undefined {
  if (expression.kind === 'integer') return Number(expression.digits);
  const value = evaluate(expression, unit);
  return Number.isSafeInteger(value) && unit.typeOf(expression)?.base === 'integer' ? value : undefined;
}

/** Reals count only where they are whole, or simple fractions: those are exact in every precision. */
const exact = (value: number): number | undefined =>
  Math.abs(value) < 2 ** 20 && Number.isInteger(value * 8) ? value : undefined;

/** The value of an integer constant expression, or of a real one where that is exact. */
export function evaluate(expression: Expression, unit: Unit): number | undefined {
  switch (expression.kind) {
    case 'integer':
      return Number(expression.digits);
    case 'real':
      return exact(Number(`${expression.mantissa}e${expression.exponent || 0}`));
    case 'name': {
      const symbol = unit.lookup(expression.name);
      return symbol && constantOf(symbol);
    }
    case 'parenthesised':
      return evaluate(expression.inner, unit);
    case 'unary': {
      const value = evaluate(expression.operand, unit);
      return value === undefined || expression.operator.startsWith('.')
        ? undefined
        : expression.operator === '-'
          ? -value
          : value;
    }
    case 'binary': {
      const right = evaluate(expression.right, unit);
      const left = right === undefined ? undefined : evaluate(expression.left, unit);
      const value =
        left === undefined || right === undefined ? undefined : arithmetic(expression.operator, left, right);
      if (value === undefined || !Number.isFinite(value)) return undefined;
      return unit.typeOf(expression)?.base === 'integer' ? Math.trunc(value) : exact(value);
    }
    case 'apply':
      return evaluateIntrinsic(expression, unit);
    default:
      return undefined;
  }
}

function arithmetic(operator: string, left: number, right: number): number | undefined {
  if (operator === '+') return left + right;
  if (operator === '-') return left - right;
  if (operator === '*') return left * right;
  if (operator === '/') return left / right;
  return operator === '**' ? left ** right : undefined;
}

const FUNCTIONS: Partial<Record<string, (...args: number[]) => number | undefined>> = {
  abs: Math.abs,
  iabs: Math.abs,
  int: Math.trunc,
  max: Math.max,
  max0: Math.max,
  min: Math.min,
  min0: Math.min,
  mod: (a, b) => a % b,
  selected_int_kind: (range) => [1, 2, 4, 8, 16][[2, 4, 9, 18, 38].findIndex((most) => range <= most)],
  // Between double and quadruple precision, the answer depends on the machine.
  selected_real_kind: (precision, range = 0) =>
    precision <= 6 && range <= 37 ? 4 : precision <= 15 && range <= 307 ? 8 : precision > 18 ? 16 : undefined,
};

function evaluateIntrinsic({ target, args }: Apply, unit: Unit): number | undefined {
  if (target.kind !== 'name' || args.length === 0 || unit.lookup(target.name)?.category !== 'intrinsic')
    return undefined;
  const first = withoutKeyword(args[0]);
  if (target.name === 'kind') return unit.typeOf(first)?.kind;
  if (target.name === 'len') return bytesOf(unit.typeOf(first));
  if (target.name === 'size' && args.length === 1 && first.kind === 'name') {
    const array = unit.lookup(first.name);
    return array && elementCount(array);
  }
  const inOrder = args.every((arg, index) => arg.kind !== 'keyword' || arg.keyword.name === ['p', 'r'][index]);
  const values = args.map((arg) => evaluate(withoutKeyword(arg), unit)).filter((value) => value !== undefined);
  return inOrder && values.length === args.length ? FUNCTIONS[target.name]?.(...values) : undefined;
}

/** One extent for each dimension. Empty for a scalar. */
export function shapeOf(symbol: FortranSymbol): Extent[] {
  if (symbol.imported) return symbol.imported.shape;
  const bound = (node: Expression | undefined): number | undefined =>
    node && !symbol.varies ? evaluateInteger(node, symbol.unit) : undefined;
  return (symbol.bounds?.node.items ?? []).map((item) =>
    item.kind === 'range' ? { lower: bound(item.lower), upper: bound(item.upper) } : { lower: 1, upper: bound(item) },
  );
}

/** 1 for a scalar; undefined where a bound is not a known constant. */
export function elementCount(symbol: FortranSymbol): number | undefined {
  let count = 1;
  for (const { lower, upper } of shapeOf(symbol)) {
    if (lower === undefined || upper === undefined) return undefined;
    count *= Math.max(0, upper - lower + 1);
  }
  return count;
}
