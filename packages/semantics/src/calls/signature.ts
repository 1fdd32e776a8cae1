import { foreignHeaderOf, type Span, type Statement } from '@fortlift/syntax';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { resultOf } from '../typing';

function namesUnder({ syntax }: Statement, { start, end }: Span): string[] {
  return syntax.names.flatMap((name) => (name.start >= start && name.end <= end ? [name.name] : []));
}

/** The names in a symbol's type, bounds and value. */
function needsOf({ typeSpec, bounds, value, declarations, category }: FortranSymbol): string[] {
  const parts = [typeSpec, bounds, category === 'parameter' ? value : undefined];
  const stars = declarations.map(({ statement, node }) => node.star && { statement, node: node.star });
  return [...parts, ...stars].flatMap((part) => (part ? namesUnder(part.statement, part.node) : []));
}

/** A procedure's dummies and result with all that their declarations refer to, each after what it needs. */
export function signatureSymbols(unit: Unit): FortranSymbol[] {
  const seen = new Set<FortranSymbol>();
  const ordered: FortranSymbol[] = [];
  const visit = (symbol: FortranSymbol | undefined): void => {
    if (!symbol || symbol.category === 'intrinsic' || seen.has(symbol)) return;
    seen.add(symbol);
    if (!symbol.imported) for (const name of needsOf(symbol)) visit(unit.lookup(name));
    ordered.push(symbol);
  };
  for (const dummy of unit.signature?.dummies ?? []) if (dummy.kind === 'name') visit(unit.lookup(dummy.name));
  visit(resultOf(unit));
  return ordered;
}

/** Whether a declaration of its own, or a USE, says all that a signature needs to know of a symbol. */
export function isRestatable(symbol: FortranSymbol): boolean {
  if (symbol.imported) return symbol.imported.module !== '';
  const isPlain = ({ statement }: FortranSymbol['declarations'][number]): boolean =>
    statement.guard === symbol.unit.start.guard && statement.syntax.macros.length === 0 && !foreignHeaderOf(statement);
  if (symbol.typeSpec && foreignHeaderOf(symbol.typeSpec.statement)) return false;
  if (symbol.varies || !symbol.declarations.every(isPlain)) return false;
  if (symbol.isDummy || symbol.isResult) return symbol.category === 'variable' || symbol.category === 'external';
  return symbol.category === 'parameter';
}
