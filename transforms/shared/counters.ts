import { countersIn, type Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';

/** An undeclared counter of DATA that a procedure inside the unit uses too. gfortran shares it, and the standard does not. */
export function sharedCounter(statement: Statement, { scope, children }: Unit): string | undefined {
  if (children.length === 0 || statement.node.kind !== 'data') return undefined;
  const isUndeclaredIn = (child: Unit, name: string): boolean => {
    const own = child.scope.symbols.get(name);
    return own !== undefined && own.isImplicitlyTyped && !own.isDummy && own.declarations.length === 0;
  };
  return countersIn(statement).find(
    (name) => scope.symbols.get(name)?.isCounter && children.some((child) => isUndeclaredIn(child, name)),
  );
}
