import { insertAfter, targetOf, remove, splice, type Edit } from '@fortlift/engine';
import { addTo, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Entity, Groups, Statement } from '@fortlift/syntax';
import { entriesOf, isPlainDeclaration, redeclare } from './entries';
import { dropFromList, dropItems } from './lists';
import { outermost, placeOfDeclarations } from './places';

function dropFromGroups(statement: Statement, { groups }: Groups, isDropped: (entity: Entity) => boolean): Edit[] {
  const left = groups.filter((group) => !group.entities.every(isDropped));
  if (left.length === 0) return [remove(statement)];
  return groups.flatMap((group, index) => {
    if (left.includes(group)) {
      return dropFromList(statement, group.entities, isDropped);
    }
    const isTail = groups.slice(index).every((later) => !left.includes(later));
    const span = isTail
      ? { start: groups[index - 1].end, end: group.end }
      : { start: group.start, end: groups[index + 1].start };
    return [splice(statement, span, '')];
  });
}

/** Takes entities out of a declaration, attribute or COMMON statement, and removes it if it is left empty. */
export function dropEntities(statement: Statement, isDropped: (entity: Entity) => boolean): Edit[] {
  const { node } = statement;
  if (node.kind === 'common' || node.kind === 'namelist') return dropFromGroups(statement, node, isDropped);
  if (node.kind === 'declaration') return dropItems(statement, node.entities, isDropped);
  if (node.kind !== 'attributeStatement') return [];
  const items = [...node.entities, ...node.blocks, ...node.generics].sort((a, b) => a.start - b.start);
  return dropItems(statement, items, (item) => item.kind === 'entity' && isDropped(item));
}

/** Removes every declaration of these symbols. Call it once for a unit, as symbols share statements. */
export function undeclare(symbols: Iterable<FortranSymbol>): Edit[] {
  const dropped = new Map<Statement, string[]>();
  for (const { name, declarations } of symbols)
    for (const { statement } of declarations) addTo(dropped, statement, name);
  return [...dropped].flatMap(([statement, names]) =>
    dropEntities(statement, (entity) => names.includes(entity.name.name)),
  );
}

/**
 * Adds declarations that nothing else among the declarations depends on. They stay out of an include that ends in DATA
 * or statement functions, which its other includers would not agree to.
 */
export function declareLocals(unit: Unit, declarations: readonly string[]): Edit[] {
  if (declarations.length === 0) return [];
  const edit = placeOfDeclarations(unit)(declarations);
  const line = outermost(targetOf(edit), unit);
  const hasCode = outermost(unit.scope.execution.at(0) ?? unit.end, unit) === line;
  return [line === targetOf(edit) || hasCode ? edit : insertAfter(line, declarations)];
}

/**
 * Gives symbols an attribute each, such as `intent(in)`: in their type declarations, which are split as needed, or else
 * in statements of their own. Call it once for a unit.
 */
export function giveAttributes(
  unit: Unit,
  attributes: ReadonlyMap<FortranSymbol, string>,
  canEdit: (statement: Statement) => boolean,
): Edit[] {
  const inDeclarations = new Map<Statement, Map<string, string>>();
  const separate = new Map<Statement | undefined, Map<string, string[]>>();
  for (const [symbol, attribute] of attributes) {
    const typings = symbol.declarations
      .map(({ statement }) => statement)
      .filter(({ node }) => node.kind === 'declaration');
    const isShared = (statement: Statement): boolean => statement.parent !== unit.end.parent || !canEdit(statement);
    if (typings.length > 0 && typings.every((statement) => isPlainDeclaration(statement) && !isShared(statement))) {
      for (const statement of typings)
        inDeclarations.set(
          statement,
          (inDeclarations.get(statement) ?? new Map<string, string>()).set(symbol.name, attribute),
        );
      continue;
    }
    // A name that exists in some configurations only gets its attribute in the same ones.
    const isConditional =
      typings.length > 0 && typings.every((statement) => statement.guard !== unit.start.guard && !isShared(statement));
    for (const anchor of isConditional ? typings : [undefined]) {
      const names = separate.get(anchor) ?? new Map<string, string[]>();
      addTo(names, attribute, symbol.spelling);
      separate.set(anchor, names);
    }
  }
  const edits: Edit[] = [];
  for (const [statement, byName] of inDeclarations) {
    if (statement.node.kind !== 'declaration') continue;
    const entries = entriesOf(statement, statement.node);
    for (const entry of entries) if (byName.has(entry.name)) entry.head += `, ${byName.get(entry.name)}`;
    edits.push(...redeclare(statement, statement.node, entries));
  }
  for (const [anchor, names] of separate) {
    const statements = [...names].map(([attribute, list]) => `${attribute} :: ${list.join(', ')}`);
    edits.push(anchor ? insertAfter(anchor, statements) : placeOfDeclarations(unit)(statements));
  }
  return edits;
}
