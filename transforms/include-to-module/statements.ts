import { remove, type Edit, type NewItem } from '@fortlift/engine';
import type { Entity, Identifier, Span, Statement } from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';
import { dropItems } from '../shared/lists';
import { entitiesOf, tiedNames } from './contents';

/** Some of the names and COMMON blocks that an include declares. */
export interface Selection {
  names: { has(name: string): boolean };
  blocks: { has(name: string): boolean };
}

export function allBut({ names, blocks }: Selection): Selection {
  return { names: { has: (name) => !names.has(name) }, blocks: { has: (name) => !blocks.has(name) } };
}

/** The list of a declaring statement, in order, with whether each member is selected. */
function membersOf(statement: Statement, { names, blocks }: Selection): Map<Span, boolean> {
  const { node } = statement;
  const ofBlock = (block: Identifier): [Span, boolean] => [block, blocks.has(block.name)];
  const ofEntity = (entity: Entity): [Span, boolean] => [entity, names.has(entity.name.name)];
  if (node.kind === 'equivalence')
    return new Map(tiedNames(statement).map(([name], index) => [node.sets[index], names.has(name)]));
  const members = entitiesOf(statement).map(ofEntity);
  if (node.kind === 'attributeStatement') members.push(...node.blocks.map(ofBlock));
  for (const clause of node.kind === 'parallelDirective' ? node.clauses : []) {
    members.push(...clause.blocks.map(ofBlock));
    for (const item of clause.items) members.push([item, item.kind === 'name' && names.has(item.name)]);
  }
  return new Map(members.sort(([a], [b]) => a.start - b.start));
}

/** The names in what is left of a declaring statement when it is cut down to a selection. */
export function namesKept(statement: Statement, selection: Selection): string[] {
  const members = [...membersOf(statement, selection)];
  if (!members.some(([, isSelected]) => isSelected)) return [];
  const dropped = members.flatMap(([span, isSelected]) => (isSelected ? [] : [span]));
  return statement.syntax.names.flatMap(({ name, start }) =>
    dropped.some((span) => span.start <= start && start < span.end) ? [] : [name],
  );
}

/** Cuts a declaring statement down to a selection, or removes it. */
export function cutDown(statement: Statement, selection: Selection): Edit[] {
  const members = membersOf(statement, selection);
  const selected = [...members.values()];
  if (!selected.includes(false)) return [];
  if (!selected.includes(true)) return [remove(statement)];
  if (statement.node.kind === 'common') return dropEntities(statement, (entity) => !members.get(entity));
  // Each reading of a statement with macros has the same list.
  const spans = [...members.keys()].filter((span, index, all) => index === 0 || all[index - 1].start !== span.start);
  return dropItems(statement, spans, (span) => !members.get(span));
}

/** A copy of a declaring statement, cut down to a selection. */
export function copyOf(statement: Statement, selection: Selection): NewItem | undefined {
  const edits = cutDown(statement, selection);
  if (edits.length === 0) return statement;
  let { text } = statement;
  for (const edit of edits.toReversed()) {
    if (edit.kind !== 'splice') return undefined;
    text = text.slice(0, edit.start) + edit.text + text.slice(edit.end);
  }
  return { text, sentinel: statement.sentinel, comment: statement.comment };
}
