import type { FortranSymbol, Unit } from '@fortlift/semantics';
import { dropEntities } from '../shared/declarations';
import { receiversOf } from '../shared/passing';
import { respell, type Fix } from './fix';

/** How a dummy procedure is called: in its own unit, or where that passes it within the file. */
function callsOf(symbol: FortranSymbol, units: readonly Unit[]): Set<FortranSymbol['calledAs']> {
  const reached = new Set([symbol]);
  for (const one of reached) for (const receiver of receiversOf(one, units)) reached.add(receiver);
  return new Set([...reached].map(({ calledAs }) => calledAs));
}

/** Takes the type off a dummy that is only handed on, and in the end is called as a subroutine. */
export function typedSubroutineFixes(unit: Unit, units: readonly Unit[]): Fix[] {
  const dummies = (unit.signature?.dummies ?? []).flatMap((dummy) =>
    dummy.kind === 'name' ? (unit.scope.symbols.get(dummy.name) ?? []) : [],
  );
  const mistyped = dummies.filter((symbol) => {
    if (!symbol.typed || symbol.calledAs || symbol.varies || !symbol.has('external')) return false;
    const calls = callsOf(symbol, units);
    return calls.has('subroutine') && !calls.has('function');
  });
  const typings = new Set(mistyped.flatMap(({ typeSpec }) => typeSpec?.statement ?? []));
  return [...typings].flatMap((statement) => {
    const { node, parent } = statement;
    if (node.kind !== 'declaration' || node.attributes.length > 0 || parent !== unit.end.parent) return [];
    const edits = dropEntities(statement, ({ name }) => mistyped.some((symbol) => symbol.name === name.name));
    return respell(statement, 'a dummy subroutine with a type', edits);
  });
}
