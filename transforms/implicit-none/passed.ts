import { resultOf, typeOfSymbol, type FortranSymbol, type FortranType, type Unit } from '@fortlift/semantics';
import { receiversOf } from '../shared/passing';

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
  const definition = symbol.isDummy ? undefined : units.find(({ name }) => name === symbol.name);
  const result = definition && resultOf(definition);
  if (definition) return result && typeOfSymbol(result);
  for (const received of receiversOf(symbol, units)) {
    const type = typeOfPassed(received, units, seen);
    if (type) return type;
  }
  return undefined;
}
