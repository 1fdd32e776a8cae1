import type { Apply, Expression } from '@fortlift/syntax';
import { intrinsicFunctions } from './intrinsics';
import { meaningOf } from './references';
import type { Unit } from './scope/unit';
import { resultOf, typeOf } from './typing';

function highest(expressions: readonly Expression[], unit: Unit): number | undefined {
  const ranks = expressions.map((expression) => rankOf(expression, unit));
  return ranks.find((rank) => rank !== undefined && rank > 0) ?? (ranks.includes(undefined) ? undefined : 0);
}

/** The length of an array constructor that lists scalars. */
export function scalarsIn(list: Expression, unit: Unit): number | undefined {
  if (list.kind !== 'constructor') return undefined;
  return list.items.every((item) => item.kind !== 'impliedDo' && rankOf(item, unit) === 0)
    ? list.items.length
    : undefined;
}

const REDUCTIONS = /^(?:all|any|count|maxval|minval|norm2|product|sum)$/;

function intrinsicRank(name: string, args: Expression[], unit: Unit): number | undefined {
  const behaviour = intrinsicFunctions.get(name)?.behaviour;
  if (behaviour === 'elemental') return highest(args, unit);
  if (name === 'transfer') return args.length > 2 ? 1 : Math.min(1, rankOf(args[args.length - 1], unit) ?? 1);
  if (/^(?:cshift|eoshift)$/.test(name) && args.length > 0 && args[0].kind !== 'keyword') return rankOf(args[0], unit);
  if (name === 'transpose' || name === 'pack') return name === 'pack' ? 1 : 2;
  if (name === 'reshape') return args.length > 1 ? scalarsIn(args[1], unit) : undefined;
  if (name === 'matmul') {
    const [left = 0, right = 0] = args.map((arg) => rankOf(arg, unit));
    return left > 0 && right > 0 ? left + right - 2 : undefined;
  }
  if (/^(?:shape|[lu]bound)$/.test(name)) return name === 'shape' || args.length === 1 ? 1 : 0;
  return behaviour !== 'other' || (REDUCTIONS.test(name) && args.length === 1) ? 0 : undefined;
}

function applyRank(node: Apply, unit: Unit): number | undefined {
  const meaning = meaningOf(node, unit);
  const symbol = node.target.kind === 'name' ? unit.lookup(node.target.name) : undefined;
  if (meaning === 'substring') return rankOf(node.target, unit);
  if (meaning === 'unknown' || !symbol || symbol.category === 'generic') return undefined;
  if (meaning === 'intrinsic') return intrinsicRank(symbol.name, node.args, unit);
  if (meaning === 'element' || meaning === 'section') {
    const ranks = node.args.map((arg) => (arg.kind === 'range' ? 1 : rankOf(arg, unit)));
    return ranks.reduce((sum, rank) => (sum === undefined || rank === undefined ? undefined : sum + rank), 0);
  }
  if (symbol.category !== 'procedure') return 0;
  // It may be elemental, or return an array.
  const declared = symbol.procedure ? resultOf(symbol.procedure)?.rank : undefined;
  const isElemental = symbol.procedure?.signature?.prefixes.some((prefix) => prefix.name === 'elemental');
  return isElemental ? highest(node.args, unit) : declared;
}

/** 0 for a scalar; undefined where we cannot know. */
export function rankOf(expression: Expression, unit: Unit): number | undefined {
  switch (expression.kind) {
    case 'name': {
      const symbol = unit.lookup(expression.name);
      if (symbol?.selector && !symbol.varies) return rankOf(symbol.selector.node, unit);
      return !symbol || symbol.category === 'unknown' || symbol.isAmbiguous ? undefined : symbol.rank;
    }
    case 'apply':
      return applyRank(expression, unit);
    case 'unary':
      return rankOf(expression.operand, unit);
    case 'binary': {
      const operands: Expression[] = [];
      let left: Expression = expression;
      for (; left.kind === 'binary'; left = left.left) operands.push(left.right);
      return highest([left, ...operands], unit);
    }
    case 'parenthesised':
      return rankOf(expression.inner, unit);
    case 'keyword':
      return rankOf(expression.value, unit);
    case 'constructor':
      return 1;
    case 'component':
      // Only the parts of a complex have a type that we know.
      return typeOf(expression, unit) && rankOf(expression.target, unit);
    case 'coindex':
    case 'passedBy':
      return undefined;
    default:
      return 0;
  }
}
