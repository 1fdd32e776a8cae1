import type { Edit } from '@fortlift/engine';
import type { FortranSymbol, Unit } from '@fortlift/semantics';
import type { Item, Statement } from '@fortlift/syntax';
import { declareLocals, undeclare } from '../shared/declarations';
import { typeTextOf } from '../shared/type-text';
import type { Definition } from './definitions';

/** The names that the host still uses once these functions have left it. */
function namesLeft(unit: Unit, moved: readonly Definition[]): Set<string> {
  const gone = new Set<Statement>(moved.map(({ statement }) => statement));
  const names = new Set<string>();
  for (const statement of [unit, ...unit.children].flatMap(({ statements }) => statements)) {
    if (gone.has(statement)) continue;
    const { node } = statement;
    const declared = node.kind === 'declaration' ? node.entities.map(({ name }) => name) : [];
    for (const name of statement.syntax.names) if (!declared.includes(name)) names.add(name.name);
  }
  return names;
}

/** Removes the declarations that only served the functions, and keeps what the functions called a procedure in the host. */
export function hostDeclarations(unit: Unit, moved: readonly Definition[]): Edit[] {
  const left = namesLeft(unit, moved);
  const free = new Set(moved.flatMap((definition) => definition.free));
  const isSpare = (dummy: FortranSymbol): boolean =>
    dummy.unit === unit &&
    !left.has(dummy.name) &&
    !free.has(dummy) &&
    !dummy.isDummy &&
    !dummy.isResult &&
    // Other includers may need it.
    dummy.declarations.every(({ statement }) => statement.parent === unit.end.parent);
  const spare = new Set(moved.flatMap(({ symbol, dummies }) => [symbol, ...dummies.filter(isSpare)]));
  const added = [...free].flatMap((symbol) => {
    if (symbol.unit !== unit || symbol.imported) return [];
    if (symbol.category === 'intrinsic')
      return symbol.typed && !symbol.has('intrinsic') ? [`intrinsic :: ${symbol.spelling}`] : [];
    if (symbol.category !== 'external') return [];
    const isExternal = symbol.has('external') || symbol.typeSpec?.node.keyword === 'procedure';
    if (symbol.typed) return isExternal ? [] : [`external :: ${symbol.spelling}`];
    return [`${typeTextOf(symbol) ?? 'real'}${isExternal ? '' : ', external'} :: ${symbol.spelling}`];
  });
  return [...undeclare(spare), ...declareLocals(unit, added)];
}

/** The comment lines right above a definition or declaration, which describe it. */
export function commentsAbove(unit: Unit, statement: Statement): Item[] {
  const previous = unit.items.at(unit.items.indexOf(statement) - 1);
  const isOwn =
    previous?.kind === 'comments' && previous.parent === unit.end.parent && statement.parent === previous.parent;
  return isOwn && !previous.isPrologue && /\w\w/.test(previous.text) ? [previous] : [];
}
