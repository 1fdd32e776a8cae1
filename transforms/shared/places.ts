import { insertAfter, insertBefore, targetOf, type Edit, type NewItem } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Item, Statement, StatementNode } from '@fortlift/syntax';

/** A spot between two items, where others can be inserted. */
export type Place = (items: readonly NewItem[]) => Edit;

function isWithin(item: Item, line: Item): boolean {
  return item.parent !== undefined && (item.parent === line || isWithin(item.parent, line));
}

/** The item itself if it stands in the unit's own file, else the include line there that brings it in. */
export function outermost(item: Item, unit: Unit): Item {
  return item.parent && item.parent !== unit.end.parent ? outermost(item.parent, unit) : item;
}

const depthOf = (item: Item): number => (item.parent ? 1 + depthOf(item.parent) : 0);

/**
 * The first spot after one statement of a unit, and before `next`, that lies outside as many includes and preprocessor
 * branches as it can. With no statement, the top of the unit, below the comment that describes it.
 */
export function placeAfter(unit: Unit, statement: Statement | undefined, next: Statement): Place {
  const previous = statement ?? unit.header;
  if (!previous) return (items) => insertBefore(unit.items[0], items);
  const following = statement ? undefined : unit.items.at(1);
  if (following?.kind === 'comments' && following.isPrologue) return (items) => insertAfter(following, items);
  let best: Item = previous;
  if (previous.parent !== unit.end.parent || previous.guard !== unit.start.guard) {
    const between = unit.items.slice(unit.items.indexOf(previous), unit.items.indexOf(next));
    const candidates: Item[] = between.filter((item) => item.kind === 'directive' && item.name === 'endif');
    for (let line = previous.parent; line && !isWithin(next, line); line = line.parent) candidates.push(line);
    const cost = (item: Item): number =>
      (item.guard === unit.start.guard ? 0 : 1000 + item.guard.length) + depthOf(item);
    for (const candidate of candidates) if (cost(candidate) < cost(best)) best = candidate;
  }
  return (items) => insertAfter(best, items);
}

/** After the last of the unit's leading statements for which `isEarlier` holds. */
function placeAfterLast(
  unit: Unit,
  statements: readonly Statement[],
  isEarlier: (node: StatementNode) => boolean,
): Place {
  const index = statements.findLastIndex(({ node }) => isEarlier(node));
  const last = index < 0 ? undefined : statements[index];
  const next = statements.slice(index + 1).find(({ node }) => node.kind !== 'include');
  return placeAfter(unit, last, next ?? unit.scope.execution.at(0) ?? unit.contains ?? unit.end);
}

/** Where a USE statement goes. */
export function placeOfUses(unit: Unit): Place {
  const { specification } = unit.scope;
  const place = placeAfterLast(unit, specification, (node) => node.kind === 'use');
  // Where a conditional has USE statements in one branch and declarations in another, there is no room after it.
  return targetOf(place([])).guard === unit.start.guard ? place : placeAfter(unit, undefined, unit.end);
}

/** Where IMPLICIT NONE goes. */
export function placeOfImplicit(unit: Unit): Place {
  return placeAfterLast(unit, unit.scope.specification, (node) => node.kind === 'use' || node.kind === 'import');
}

const NOT_DECLARING = new Set<StatementNode['kind']>(['data', 'assignment', 'format', 'entry', 'include', 'empty']);

/** After all declarations, interface blocks and type definitions, and before any DATA or statement function after them. */
export function placeOfDeclarations(unit: Unit): Place {
  const { specification } = unit.scope;
  const nestedEnds = [
    ...unit.interfaces.map(({ end }) => end),
    ...unit.definitions.flatMap((definition) => definition.slice(-1)),
  ];
  const all = new Set<Item>([...specification, ...nestedEnds]);
  const ordered = nestedEnds.length > 0 ? unit.items.filter((item): item is Statement => all.has(item)) : specification;
  return placeAfterLast(unit, ordered, (node) => !NOT_DECLARING.has(node.kind));
}

/** Adds internal procedures to a unit that is not internal itself. */
export function addInternalProcedures(unit: Unit, items: readonly NewItem[]): Edit[] {
  const { end } = unit;
  // A jump to END would have to cross CONTAINS.
  const landing = end.label > 0 && !unit.contains ? [{ text: 'continue', label: end.label }] : [];
  const unlabel: Edit[] = landing.length > 0 ? [{ kind: 'relabel', statement: end, label: 0 }] : [];
  return [...unlabel, insertBefore(end, [...landing, ...(unit.contains ? [] : ['contains']), ...items])];
}
