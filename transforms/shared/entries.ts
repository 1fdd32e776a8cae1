import { insertAfter, insertBefore, insertText, remove, splice, type Edit, type NewStatement } from '@fortlift/engine';
import { TRAILING_MARK, type Declaration, type Entity, type Span, type Statement } from '@fortlift/syntax';
import { dropFromList } from './lists';
import { flatText, hasInnerDirectives } from './text';

/** One name as a declaration is to give it. */
export interface Entry {
  name: string;
  /** The type and attributes: `real(8), intent(in)`. */
  head: string;
  /** The name with its bounds and value. */
  text: string;
  /** The names that `head` and `text` refer to. */
  needs: string[];
  /** Where it stands now, if that is in the declaration that is being rewritten. */
  entity?: Entity;
  comment?: string;
}

/** Longer lists are cut into several statements, which read better than continuation lines. */
const LIST_WIDTH = 84;

const keyOf = (text: string): string => text.replace(/[ \t]/g, '').toLowerCase();

/** The names that the part of a statement under a span refers to. */
export function namesIn(statement: Statement, { start, end }: Span): string[] {
  const names: string[] = [];
  for (const name of statement.syntax.names) if (name.start >= start && name.end <= end) names.push(name.name);
  return names;
}

/** The type and attributes of a declaration as they are written. */
export function headOf(statement: Statement, node: Declaration): string {
  return flatText(statement, { start: node.start, end: (node.attributes.at(-1) ?? node.type).end });
}

/** Whether its entities can be taken apart and put behind a `::`. */
export function isPlainDeclaration(statement: Statement): boolean {
  const { node } = statement;
  if (
    node.kind !== 'declaration' ||
    node.type.keyword === 'record' ||
    statement.sentinel ||
    hasInnerDirectives(statement)
  )
    return false;
  const isApart = ({ name, start }: Entity): boolean =>
    start >= node.type.end &&
    !statement.syntax.macros.some((macro) => macro.start < name.end && name.start < macro.end);
  return node.entities.every((entity) => !entity.values && isApart(entity));
}

/** The comment at the end of the line that an entity has to itself. */
export function commentOf(statement: Statement, entities: readonly Span[], index: number): string | undefined {
  const { text } = statement;
  if (!statement.comment && !text.includes(TRAILING_MARK)) return undefined;
  if (index > 0 && !text.slice(entities[index - 1].end, entities[index].start).includes('\n')) return undefined;
  const next = entities.at(index + 1);
  if (!next) return statement.comment || undefined;
  return /^[^\n]*?\u0100([^\n]*)/.exec(text.slice(entities[index].end, next.start))?.[1];
}

/** An entry for each entity of a declaration, as it stands. */
export function entriesOf(statement: Statement, node: Declaration): Entry[] {
  const head = headOf(statement, node);
  const shared = namesIn(statement, { start: node.start, end: node.entities[0].start });
  return node.entities.map((entity, index) => ({
    name: entity.name.name,
    head,
    text: flatText(statement, entity),
    needs:
      entity.end === entity.name.end
        ? shared
        : [...shared, ...namesIn(statement, { start: entity.name.end, end: entity.end })],
    entity,
    comment: commentOf(statement, node.entities, index),
  }));
}

/** Entries with one head share a group, as long as that puts none before a name that it needs. */
function grouped(entries: readonly Entry[]): Entry[][] {
  const groups: Entry[][] = [];
  const latest = new Map<string, number>();
  const homes = new Map<string, number>();
  for (const entry of entries) {
    const key = keyOf(entry.head);
    let index = latest.get(key) ?? groups.length;
    if (entry.needs.some((name) => (homes.get(name) ?? -1) > index)) index = groups.length;
    (groups[index] ??= []).push(entry);
    latest.set(key, index);
    homes.set(entry.name, index);
  }
  return groups;
}

function statementsOf(group: readonly Entry[]): NewStatement[] {
  const statements: NewStatement[] = [];
  for (const { head, text, comment } of group) {
    const last = statements.at(-1);
    if (last && !last.comment && !comment && last.text.length + text.length < LIST_WIDTH) last.text += `, ${text}`;
    else statements.push({ text: `${head} :: ${text}`, comment });
  }
  return statements;
}

/** Declarations for entries, which are in an order that has each after those that it needs. */
export function declarationsOf(entries: readonly Entry[]): NewStatement[] {
  return grouped(entries).flatMap(statementsOf);
}

/** Makes a plain declaration declare these entries in place of its own. What can stay keeps its lines and comments. */
export function redeclare(statement: Statement, node: Declaration, entries: readonly Entry[]): Edit[] {
  const groups = grouped(entries);
  const stays = (group: Entry[]): boolean =>
    group.every(
      ({ entity }, index) =>
        entity !== undefined && entity.start > (index > 0 ? (group[index - 1].entity?.start ?? 0) : -1),
    );
  const head = headOf(statement, node);
  const isWhole = groups.length === 1 && entries.length === node.entities.length;
  const resident = groups.findIndex((group) => stays(group) && (isWhole || keyOf(group[0].head) === keyOf(head)));
  const hasOwnComments =
    statement.text.includes(TRAILING_MARK) || (statement.comment !== '' && statement.text.includes('\n'));
  if (resident < 0 || (hasOwnComments && !isWhole)) {
    // Names that are listed one to a line, with a comment each, are a table: their order stays.
    const statements = hasOwnComments
      ? entries.flatMap((entry) => statementsOf([entry]))
      : groups.flatMap(statementsOf);
    return [...(statements.length > 0 ? [insertBefore(statement, statements)] : []), remove(statement)];
  }
  const kept = new Map(groups[resident].map((entry) => [entry.entity, entry]));
  const edits =
    kept.size < node.entities.length ? dropFromList(statement, node.entities, (entity) => !kept.has(entity)) : [];
  const headEnd = (node.attributes.at(-1) ?? node.type).end;
  const newHead = groups[resident][0].head;
  if (keyOf(newHead) !== keyOf(head)) {
    const isExtended = newHead.startsWith(head);
    edits.push(
      isExtended
        ? insertText(statement, headEnd, newHead.slice(head.length))
        : splice(statement, { start: node.start, end: headEnd }, newHead),
    );
  }
  if (!node.doubleColon) {
    const gap = { start: headEnd, end: node.entities[0].start };
    const between = statement.text.slice(gap.start, gap.end);
    edits.push(splice(statement, gap, between.includes('\n') ? ` ::${between.replace(/^[ \t]*,/, '')}` : ' :: '));
  }
  for (const [entity, { text }] of kept)
    if (entity && text !== flatText(statement, entity)) edits.push(splice(statement, entity, text));
  if (resident > 0) edits.push(insertBefore(statement, groups.slice(0, resident).flatMap(statementsOf)));
  if (resident < groups.length - 1)
    edits.push(insertAfter(statement, groups.slice(resident + 1).flatMap(statementsOf)));
  return edits;
}
