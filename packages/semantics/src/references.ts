import type { Apply, Expression, Name } from '@fortlift/syntax';
import type { Unit } from './scope/unit';

/** The name that a variable, element, substring, component or function reference starts with. */
export function rootName(expression: Expression): Name | undefined {
  let node = expression;
  while (node.kind === 'apply' || node.kind === 'component' || node.kind === 'coindex') node = node.target;
  return node.kind === 'name' ? node : undefined;
}

/** An actual argument without its `keyword=`. */
export function withoutKeyword(argument: Expression): Expression {
  return argument.kind === 'keyword' ? argument.value : argument;
}

export type ApplyMeaning =
  'element' | 'section' | 'substring' | 'function' | 'intrinsic' | 'statementFunction' | 'unknown';

/** What `target(args)` is. A subscript that is itself an array still counts as an element here; `rankOf` knows better. */
export function meaningOf(node: Apply, unit: Unit): ApplyMeaning {
  const hasRange = node.args.some((arg) => arg.kind === 'range');
  if (node.target.kind === 'component') return 'unknown';
  if (node.target.kind !== 'name') return 'substring';
  const symbol = unit.lookup(node.target.name);
  if (!symbol || symbol.category === 'unknown' || symbol.category === 'type') return 'unknown';
  if (symbol.category === 'intrinsic' || symbol.category === 'statementFunction') return symbol.category;
  if (symbol.isProcedure) return 'function';
  if (symbol.rank > 0) return hasRange ? 'section' : 'element';
  if (symbol.selector || symbol.isAmbiguous) return 'unknown';
  return hasRange ? 'substring' : 'function';
}

/** Whether an expression is, or may be, a variable: something that a callee could change. */
export function isVariable(expression: Expression, unit: Unit): boolean {
  const root = rootName(expression);
  const symbol = root && unit.lookup(root.name);
  if (!symbol || (symbol.category !== 'variable' && symbol.category !== 'unknown')) return false;
  return expression.kind !== 'apply' || meaningOf(expression, unit) !== 'function';
}
