import { splice, type Edit } from '@fortlift/engine';
import { addTo, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Entity, Statement } from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';

/**
 * Takes names that are no longer used out of a unit's declarations. In an INTRINSIC statement, the generic name that
 * replaced one takes its place. A type given to such a generic name goes too, as it would now mislead.
 */
export function staleDeclarations(unit: Unit, stale: ReadonlyMap<FortranSymbol, string | undefined>): Edit[] {
  const dropped = new Map<Statement, Entity[]>();
  const edits: Edit[] = [];
  const listed = new Set<string>();
  const untyped = new Set<FortranSymbol>();
  for (const [symbol, generic] of stale) {
    const known = generic === undefined ? undefined : unit.scope.symbols.get(generic);
    if (known?.typed && !known.has('intrinsic')) untyped.add(known);
    for (const { statement, node } of symbol.declarations) {
      const isList = statement.node.kind === 'attributeStatement';
      if (isList && generic && !known?.has('intrinsic') && !listed.has(generic)) {
        listed.add(generic);
        edits.push(splice(statement, node, generic));
      } else if (isList || statement.parent === unit.end.parent) addTo(dropped, statement, node);
    }
  }
  for (const { declarations } of untyped)
    for (const { statement, node } of declarations)
      if (statement.parent === unit.end.parent) addTo(dropped, statement, node);
  for (const [statement, entities] of dropped)
    edits.push(...dropEntities(statement, (entity) => entities.includes(entity)));
  return edits;
}
