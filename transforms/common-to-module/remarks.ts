import type { CommonDeclaration, Unit } from '@fortlift/semantics';
import { commentInFreeForm, linesOf, type Comments, type Item, type Statement } from '@fortlift/syntax';

/** A run of comment lines that may move into a module. Plain data. */
export interface Remark {
  /** From `keyOf`. */
  key: string;
  lines: string[];
  /** The members that it speaks of. */
  names: string[];
  /** The first member in the statement that it precedes. */
  subject?: string;
}

/** Longer runs are a procedure's manual, not a note on a block. */
const MOST_LINES = 40;

export const itemsAround = (unit: Unit): Item[] => [...unit.leading, ...unit.items];

/** It still holds after other codemods have edited the unit. */
export const keyOf = ({ file, line, text }: Item): string => `${file}:${line}:${text.length}`;

export function remarkOf(comments: Comments): Remark {
  const lines = linesOf(comments.text).map((line) => commentInFreeForm(line, comments).trimStart());
  const isBlank = (line: string): boolean => line === '' || line === '!';
  return {
    key: keyOf(comments),
    lines: lines.slice(
      Math.max(
        0,
        lines.findIndex((line) => !isBlank(line)),
      ),
      lines.findLastIndex((line) => !isBlank(line)) + 1,
    ),
    names: [],
  };
}

/** The comment lines just before a statement. */
export function remarkBefore(statement: Statement, items: readonly Item[]): Remark | undefined {
  const index = items.indexOf(statement) - 1;
  const before = items[index] as Item | undefined;
  const isOwn = before?.kind === 'comments' && before.parent === statement.parent && !before.text.includes('fortlift:');
  return isOwn ? remarkOf(before) : undefined;
}

/** The names that a statement declares, if it is about one block and nothing else. */
function subjectsOf({ node }: Statement, block: CommonDeclaration): string[] {
  const entities =
    node.kind === 'common' ? node.groups.flatMap((group) => group.entities) : 'entities' in node ? node.entities : [];
  const names = entities.map(({ name }) => name.name);
  return names.every((name) => block.members.some((member) => member.name === name)) ? names : [];
}

/** The comments before a block's declarations that speak of it or its members, and not of the unit. In an include, all do. */
export function remarksOn(block: CommonDeclaration, unit: Unit, items: readonly Item[]): Remark[] {
  const statements = new Set(
    block.members.flatMap(({ declarations }) => declarations.map(({ statement }) => statement)),
  );
  return [...statements].flatMap((statement) => {
    const remark = remarkBefore(statement, items);
    const { parent } = statement;
    const subjects = remark && remark.lines.length <= MOST_LINES ? subjectsOf(statement, block) : [];
    if (!remark || subjects.length === 0) return [];
    const text = remark.lines.join(' ');
    const words = new Set(text.match(/\w+/g));
    const lowered = new Set([...words].map((word) => word.toLowerCase()));
    // A short name counts in capitals only, as `a` and `in` are words too.
    const says = (name: string): boolean => (name.length > 2 ? lowered.has(name) : words.has(name.toUpperCase()));
    const dummies = unit.signature?.dummies.flatMap((dummy) => (dummy.kind === 'name' ? [dummy.name] : [])) ?? [];
    const isAboutUnit = [unit.name, ...dummies].some((name) => name !== block.name && says(name));
    const names = block.members.map(({ name }) => name).filter(says);
    const index = items.indexOf(statement) - 1;
    const opensUnit = items[index - 1] === unit.header;
    const isAboutBlock = opensUnit
      ? names.length * 2 > block.members.length || text.toLowerCase().includes(`/${block.name}/`)
      : names.length > 0 || says(block.name);
    const moves = (parent !== unit.start.parent || (isAboutBlock && !isAboutUnit)) && index >= unit.leading.length;
    return moves ? [{ ...remark, names, subject: subjects[0] }] : [];
  });
}

/** The comments within a statement, at the ends of its lines or between them, with the offset of each. */
export function commentsWithin({ text, comment }: Statement): { at: number; text: string }[] {
  const found = text.includes('\n') ? [...text.matchAll(/[\u0100\u0101][ \t]*(![^\n]*)/g)] : [];
  const within = found.map((match) => ({ at: match.index, text: match[1] }));
  return comment ? [...within, { at: text.length, text: comment }] : within;
}
