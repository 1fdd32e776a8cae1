import { typeOfSymbol, type FortranSymbol } from '@fortlift/semantics';

/** The results of a function's entries, in groups of one type. */
export function resultGroups(symbols: Iterable<FortranSymbol>): FortranSymbol[][] {
  const groups = new Map<string, FortranSymbol[]>();
  for (const symbol of symbols) {
    if (!symbol.isResult) continue;
    const type = typeOfSymbol(symbol);
    const key = type?.kind === undefined ? symbol.name : `${type.base} ${type.kind} ${type.length}`;
    groups.set(key, [...(groups.get(key) ?? []), symbol]);
  }
  return [...groups.values()];
}
