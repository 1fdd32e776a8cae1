import { resultOf, typeOfSymbol, type FortranSymbol, type FortranType, type Unit } from '@fortlift/semantics';

/**
 * The type of a function that a unit only passes on. Nothing in the unit shows that it is a function, but a compiler
 * that sees the callee in the same file insists on its type.
 */
export function typeOfPassed(
  symbol: FortranSymbol,
  units: readonly Unit[],
  seen = new Set<FortranSymbol>(),
): FortranType | undefined {
  if (symbol.typed || symbol.calledAs) return typeOfSymbol(symbol);
  if (seen.has(symbol) || symbol.category !== 'external') return undefined;
  seen.add(symbol);
  const named = (name: string): Unit | undefined => units.find((unit) => unit.name === name);
  const definition = symbol.isDummy ? undefined : named(symbol.name);
  const result = definition && resultOf(definition);
  if (definition) return result && typeOfSymbol(result);
  for (const statement of symbol.unit.scope.execution) {
    for (const { target, args } of statement.syntax.applications) {
      const position = args.findIndex((arg) => arg.kind === 'name' && arg.name === symbol.name);
      const callee = position >= 0 && target.kind === 'name' ? named(target.name) : undefined;
      const dummy = callee?.signature?.dummies.at(position);
      const received = dummy?.kind === 'name' ? callee?.lookup(dummy.name) : undefined;
      const type = received?.isProcedure ? typeOfPassed(received, units, seen) : undefined;
      if (type) return type;
    }
  }
  return undefined;
}
