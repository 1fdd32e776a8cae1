import type { Apply, Expression } from '@fortlift/syntax';
import { intrinsicFunctions } from './intrinsics';
import { meaningOf } from './references';
import type { Unit } from './scope/unit';
import { resultOf, typeOf } from './typing';

function highest(expressions: readonly Expression[], unit: Unit): number | undefined {
  const ranks = expressions.map((expression) => rankOf(expression, unit));
  return ranks.find((rank) => rank !== undefined && rank > 0) ?? (ranks.includes(undefined) ? undefined : 0);
}

const REDUCTIONS = /^(?:all|any|count|maxval|minval|norm2|product|sum)$/;

function intrinsicRank(name: string, args: Expression[], unit: Unit): number | undefined {
  const behaviour = intrinsicFunctions.get(name)?.behaviour;
  if (behaviour === 'elemental') return highest(args, unit);
  if (name === 'transfer') return args.length > 2 ? 1 : Math.min(1, rankOf(args[args.length - 1], unit) ?? 1);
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
