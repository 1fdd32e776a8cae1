import { declaredType, spellType, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { flatText } from '../shared/text';

/** The symbols of a name in a unit and the procedures inside it. */
export function symbolsNamed(unit: Unit, name: string): FortranSymbol[] {
  return unit.withContained.flatMap((member) => member.scope.symbols.get(name) ?? []);
}

/** A symbol's type as its author wrote it, where one piece of text says it all. */
export function typeText(symbol: FortranSymbol): string {
  const { typeSpec, declarations, unit } = symbol;
  const type = declaredType(symbol);
  const star = declarations.find(({ node }) => node.star);
  const isSized = star !== undefined || (typeSpec?.statement === unit.header && unit.signature?.star !== undefined);
  if (typeSpec && !isSized) return flatText(typeSpec.statement, typeSpec.node);
  if (type?.base === 'character' && star?.node.star)
    return `character(len=${flatText(star.statement, star.node.star.value)})`;
  return type ? spellType(type, unit.flags) : 'real';
}
