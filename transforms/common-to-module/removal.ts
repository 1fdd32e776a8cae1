import { insertAfter, remove, splice, type Edit } from '@fortlift/engine';
import { addTo, rootName, spellType, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type {
  AttributeStatement,
  Entity,
  Groups,
  Identifier,
  ParallelDirective,
  Span,
  Statement,
} from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';
import { commentOf, declarationsOf, type Entry } from '../shared/entries';
import { dropItems } from '../shared/lists';
import { flatText } from '../shared/text';
import { dropData } from './data';

/** What leaves a unit. */
export interface Leaving {
  /** By name, each block with the text that an OpenMP clause lists in its place. */
  blocks: ReadonlyMap<string, () => string>;
  /** The block of each member, or variable tied to one. */
  members: ReadonlyMap<FortranSymbol, string>;
  /** The members whose DATA moves. */
  initialised: ReadonlyMap<FortranSymbol, string>;
  /** The symbols whose declarations go. */
  undeclared: ReadonlySet<FortranSymbol>;
  /** Those of them that a module goes on exporting, or hiding. */
  keepsAccess: (symbol: FortranSymbol) => boolean;
}

const isAccess = (name: string): boolean => name === 'public' || name === 'private';

/** The declarations that a COMMON statement gave to members that stay in their module. */
function declarationsFrom(
  statement: Statement,
  { groups }: Groups,
  unit: Unit,
  stays: (symbol: FortranSymbol) => boolean,
): Edit[] {
  const entities = groups.flatMap((group) => group.entities);
  const entries = entities.flatMap((entity, index): Entry[] => {
    const symbol = unit.lookup(entity.name.name);
    if (!symbol || !stays(symbol) || (symbol.typed && !entity.bounds)) return [];
    const { typeSpec, name } = symbol;
    const type = typeOfSymbol(symbol);
    const implicit = typeSpec ? flatText(typeSpec.statement, typeSpec.node) : type && spellType(type, unit.flags);
    const head = symbol.typed || !implicit ? 'dimension' : implicit;
    return [
      { name, head, text: flatText(statement, entity), needs: [], comment: commentOf(statement, entities, index) },
    ];
  });
  return entries.length > 0
    ? [
        insertAfter(
          statement,
          declarationsOf(entries).map((one) => ({ ...one, sentinel: statement.sentinel })),
        ),
      ]
    : [];
}

function attributeEdits(statement: Statement, node: AttributeStatement, unit: Unit, leaving: Leaving): Edit[] {
  const isDropped = (item: Entity | Identifier): boolean => {
    if (item.kind === 'identifier') return node.blocks.includes(item) && leaving.blocks.has(item.name);
    const symbol = unit.lookup(item.name.name);
    return (
      symbol !== undefined &&
      leaving.undeclared.has(symbol) &&
      !(isAccess(node.attribute.name) && leaving.keepsAccess(symbol))
    );
  };
  const items = [...node.entities, ...node.blocks, ...node.generics].sort((a, b) => a.start - b.start);
  return items.some(isDropped) ? dropItems(statement, items, isDropped) : [];
}

function directiveEdits(statement: Statement, { head, clauses }: ParallelDirective, { blocks }: Leaving): Edit[] {
  const isGone = (item: Span & { kind: string }): item is Identifier =>
    item.kind === 'identifier' && blocks.has((item as Identifier).name);
  if (head !== 'threadprivate')
    return clauses.flatMap((clause) =>
      clause.blocks.filter(isGone).map((block) => splice(statement, block, blocks.get(block.name)?.() ?? '')),
    );
  const items = clauses.flatMap((clause) => [...clause.items, ...clause.blocks]).sort((a, b) => a.start - b.start);
  return items.some(isGone) ? dropItems(statement, items, isGone) : [];
}

function statementEdits(statement: Statement, unit: Unit, leaving: Leaving): Edit[] {
  const { node } = statement;
  const { members, undeclared, initialised } = leaving;
  const isIn = (set: { has: (symbol: FortranSymbol) => boolean }, name: string | undefined): boolean => {
    const symbol = unit.lookup(name ?? '');
    return symbol !== undefined && set.has(symbol);
  };
  switch (node.kind) {
    case 'common': {
      const isGone = ({ name }: Entity): boolean => isIn(members, name.name);
      if (!node.groups.some(({ entities }) => entities.some(isGone))) return [];
      const stays = (symbol: FortranSymbol): boolean => members.has(symbol) && !undeclared.has(symbol);
      return [...dropEntities(statement, isGone), ...declarationsFrom(statement, node, unit, stays)];
    }
    case 'declaration': {
      const gone = node.entities.filter(({ name }) => isIn(undeclared, name.name));
      if (gone.length === 0) return [];
      const access = new Map<string, string[]>();
      for (const { name: attribute } of node.attributes.filter(({ name }) => isAccess(name)))
        for (const { name } of gone)
          if (isIn({ has: leaving.keepsAccess }, name.name)) addTo(access, attribute, name.name);
      const restated = [...access].map(([attribute, names]) =>
        insertAfter(statement, [`${attribute} :: ${names.join(', ')}`]),
      );
      return [...dropEntities(statement, (entity) => gone.includes(entity)), ...restated];
    }
    case 'attributeStatement':
      return attributeEdits(statement, node, unit, leaving);
    case 'equivalence': {
      const isGone = ({ items }: (typeof node.sets)[number]): boolean => isIn(members, rootName(items[0])?.name);
      return node.sets.some(isGone) ? dropItems(statement, node.sets, isGone) : [];
    }
    case 'data':
      return initialised.size > 0 ? dropData(statement, node, unit, (symbol) => symbol && initialised.get(symbol)) : [];
    default:
      return [];
  }
}

/** Takes blocks, with their declarations, DATA and directives, out of a unit. */
export function removalEdits(unit: Unit, leaving: Leaving): Edit[] {
  const edits = unit.statements.flatMap((statement) => statementEdits(statement, unit, leaving));
  for (const inner of leaving.blocks.size > 0 ? unit.withContained : []) {
    const blocks = new Map([...leaving.blocks].filter(([name]) => inner === unit || !inner.scope.commons.has(name)));
    for (const statement of inner.statements)
      if (statement.node.kind === 'parallelDirective')
        edits.push(...directiveEdits(statement, statement.node, { ...leaving, blocks }));
  }
  return edits;
}

/** The names that a unit's statements still hold after some edits. */
export function namesLeft(unit: Unit, edits: readonly Edit[]): Set<string> {
  const cuts = new Map<unknown, (Span & { text: string })[]>();
  for (const edit of edits) {
    if (edit.kind === 'remove') addTo(cuts, edit.item, { start: 0, end: Infinity, text: '' });
    else if (edit.kind === 'splice') addTo(cuts, edit.statement, edit);
  }
  const names = new Set<string>();
  for (const item of unit.items) {
    if (item.kind !== 'statement') continue;
    const gone = (cuts.get(item) ?? []).filter(({ text }) => text === '');
    for (const { name, start, end } of item.syntax.names)
      if (!gone.some((cut) => cut.start <= start && end <= cut.end)) names.add(name);
  }
  return names;
}

export const removeUnit = (unit: Unit): Edit[] =>
  unit.items.flatMap((item) =>
    item.parent === unit.start.parent &&
    (item.kind === 'statement' || (item.kind === 'directive' && item.name === 'include'))
      ? [remove(item)]
      : [],
  );
