import { declaredType, spellType, type FortranSymbol, type FortranType } from '@fortlift/semantics';
import { implies, type BuildFlags } from '@fortlift/syntax';
import { flatText } from './text';

/** A symbol's type in its author's words, for another declaration. Undefined where configurations declare it differently. */
export function typeTextOf(symbol: FortranSymbol): string | undefined {
  const { typeSpec, unit } = symbol;
  const typings = symbol.declarations.filter(({ statement }) => statement.node.kind === 'declaration');
  const isByConditionalRule =
    !symbol.typed && typeSpec !== undefined && !implies(unit.start.guard, typeSpec.statement.guard);
  if (!typeSpec || isByConditionalRule || typings.length > 1 || symbol.untypedWhere !== undefined) {
    const type = declaredType(symbol);
    return type?.kind === undefined ? undefined : spellType(type, unit.flags);
  }
  const { statement, node } = typeSpec;
  const star = statement === unit.header ? unit.signature?.star : typings.at(0)?.node.star;
  const size = star ?? node.star;
  if (node.keyword === 'character' && size) return `character(len=${flatText(statement, size.value)})`;
  return star ? node.keyword + flatText(statement, star) : flatText(statement, node);
}

/** What goes before and after a value to convert it to a numeric type. */
export function conversionTo({ base, kind }: FortranType, flags: BuildFlags): [string, string] {
  const isDefault = kind === (base === 'integer' ? flags.integerBytes : flags.realBytes);
  if (base === 'complex') return ['cmplx(', isDefault ? ')' : `, kind=${kind})`];
  return [base === 'integer' ? 'int(' : 'real(', isDefault ? ')' : `, ${kind})`];
}

export const isNumeric = (
  type: FortranType | undefined,
): type is FortranType & { base: 'integer' | 'real' | 'complex' } =>
  type?.base === 'integer' || type?.base === 'real' || type?.base === 'complex';
