import { remove, type Edit, type NewItem } from '@fortlift/engine';
import { addTo, isIdleDeclaration, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { always, given, or, under, type Condition, type Statement } from '@fortlift/syntax';
import { separateResults } from '../shared/array-results';
import { declareLocals, dropEntities } from '../shared/declarations';
import { placeOfDeclarations, placeOfUses } from '../shared/places';
import { useStatement } from '../shared/uses';
import type { Context, UnitPlan } from './decision';
import { interfaceBlock } from './interface-body';

const isAccess = ({ node }: Statement): boolean =>
  node.kind === 'attributeStatement' && /^(?:public|private)$/.test(node.attribute.name);

/** The preprocessor conditions of the statements that call or pass each symbol: its file may be built only under them. */
function guardsOf(owner: Unit, symbols: readonly FortranSymbol[]): Map<FortranSymbol, Condition[]> {
  const guards = new Map<FortranSymbol, Condition[]>();
  const byName = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  for (const unit of owner.withContained) {
    for (const statement of unit.statements) {
      const { kind } = statement.node;
      if ((kind === 'declaration' || kind === 'attributeStatement') && owner.kind !== 'module') continue;
      for (const { name } of statement.syntax.names) {
        const symbol = byName.get(name);
        if (symbol && unit.lookup(name) === symbol) addTo(guards, symbol, statement.guard);
      }
    }
  }
  return guards;
}

function usesFor(unit: Unit, wanted: ReadonlyMap<FortranSymbol, string>): NewItem[] {
  const guards = unit.withContained.some(({ statements }) => statements.some(({ guard }) => guard !== unit.start.guard))
    ? guardsOf(unit, [...wanted.keys()])
    : undefined;
  const byCondition = new Map<Condition, Map<string, string[]>>([[always, new Map<string, string[]>()]]);
  for (const [symbol, module] of wanted) {
    const condition = or(...(guards?.get(symbol) ?? [always]).map((guard) => given(guard, unit.start.guard)));
    const modules = byCondition.get(condition) ?? new Map<string, string[]>();
    byCondition.set(condition, modules);
    addTo(modules, module, symbol.spelling);
  }
  return [...byCondition].flatMap(([condition, modules]) => {
    const sorted = [...modules].sort(([a], [b]) => (a < b ? -1 : 1));
    return under(
      condition,
      sorted.map(([module, names]) => useStatement({ module, names: names.sort() })),
    );
  });
}

/** Takes away a unit's own declarations and interface bodies of procedures. A module goes on exporting them. */
function forget(unit: Unit, symbols: readonly FortranSymbol[]): Edit[] {
  const dropped = new Map<Statement, string[]>();
  for (const { name, declarations } of symbols)
    for (const { statement } of declarations) if (!isAccess(statement)) addTo(dropped, statement, name);
  const edits = [...dropped].flatMap(([statement, names]) =>
    dropEntities(statement, (entity) => names.includes(entity.name.name)),
  );
  const bodies = new Set(symbols.map(({ procedure }) => procedure));
  for (const block of unit.interfaces) {
    const gone = block.bodies.filter((body) => bodies.has(body));
    const items =
      gone.length > 0 && gone.length === block.bodies.length ? block.items : gone.flatMap((body) => body.items);
    const depth = items.at(0)?.parent;
    for (const item of items)
      if (
        item.parent === depth &&
        (item.kind === 'statement' || (item.kind === 'directive' && item.name === 'include'))
      )
        edits.push(remove(item));
  }
  const access = ['public', 'private'].flatMap((word) => {
    const named = symbols.filter(
      (symbol) => symbol.has(word) && !symbol.declarations.some(({ statement }) => isAccess(statement)),
    );
    return named.length > 0 ? [`${word} :: ${named.map(({ spelling }) => spelling).join(', ')}`] : [];
  });
  return [...edits, ...declareLocals(unit, access)];
}

function isExternalName(symbol: FortranSymbol): boolean {
  if (symbol.isDummy || symbol.imported || symbol.has('pointer')) return false;
  return symbol.category === 'external' || symbol.procedure?.isInterfaceBody === true || isIdleDeclaration(symbol);
}

/**
 * Replaces the declarations of procedures that are now in modules with USE statements. `described` are the dummy
 * procedures of `top`, with the names of their interfaces.
 */
export function importEdits(
  context: Context,
  top: Unit,
  { homes, interfaces = [] }: UnitPlan,
  described: ReadonlyMap<FortranSymbol, string>,
): Edit[] {
  const isAtRisk = (array: FortranSymbol, callee: FortranSymbol): boolean =>
    (array.imported !== undefined || array.common !== undefined) && isExternalName(callee) && homes.has(callee.name);
  return top.withContained.flatMap((unit) => {
    const forgotten: FortranSymbol[] = [];
    const wanted = new Map<FortranSymbol, string>();
    for (const [name, module] of homes) {
      const symbol = unit.scope.symbols.get(name);
      if (!symbol || !isExternalName(symbol)) continue;
      const isUsed = symbol.used || unit.kind === 'module' || symbol.procedure !== undefined;
      if (isUsed || symbol.declarations.every(({ statement }) => context.canEdit(statement))) forgotten.push(symbol);
      if (isUsed && module) wanted.set(symbol, module);
    }
    const dummies = unit === top ? [...described] : [];
    const uses = usesFor(unit, wanted);
    const declarations = dummies.map(
      ([symbol, name]) => `procedure(${name})${symbol.has('optional') ? ', optional' : ''} :: ${symbol.spelling}`,
    );
    const bodies = interfaces.filter(([name]) => forgotten.some((symbol) => symbol.name === name && symbol.used));
    return [
      ...(uses.length > 0 ? [placeOfUses(unit)(uses)] : []),
      ...(top.interfaces.length + unit.interfaces.length > 0 ? separateResults(unit, isAtRisk) : []),
      ...forget(unit, [...forgotten, ...dummies.map(([symbol]) => symbol)]),
      ...(bodies.length > 0 ? [placeOfDeclarations(unit)(interfaceBlock(bodies, unit.flags))] : []),
      ...declareDummyProcedures(
        unit,
        dummies.map(([symbol]) => symbol),
        declarations,
      ),
    ];
  });
}

/** Each stands where its EXTERNAL or type declaration stood, beside any comment on it. */
function declareDummyProcedures(
  unit: Unit,
  symbols: readonly FortranSymbol[],
  declarations: readonly string[],
): Edit[] {
  return symbols.flatMap(({ declarations: old }, index): Edit[] => {
    const anchor = old.find(({ statement }) => !statement.parent && statement.guard === unit.start.guard)?.statement;
    return anchor
      ? [{ kind: 'insert', side: 'before', anchor, items: [declarations[index]] }]
      : declareLocals(unit, [declarations[index]]);
  });
}
