import type { CommonDeclaration, Unit } from '@fortlift/semantics';
import { commentInFreeForm, linesOf, type Comments, type Item, type Statement } from '@fortlift/syntax';

/** A run of comment lines that may move into a module. Plain data. */
export interface Remark {
  /** From `keyOf`. */
  key: string;
  lines: string[];
  /** The members that it speaks of. */
  names: string[];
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

/** The comments before a block's COMMON statements that speak of it or its members, and not of the unit. */
export function remarksOn(block: CommonDeclaration, unit: Unit, items: readonly Item[]): Remark[] {
  return block.statements.flatMap((statement) => {
    const remark = remarkBefore(statement, items);
    const { node, parent } = statement;
    const isAlone = node.kind === 'common' && node.groups.every(({ name }) => (name?.name ?? '') === block.name);
    if (!remark || !isAlone || remark.lines.length > MOST_LINES) return [];
    const text = remark.lines.join(' ');
    const words = new Set(text.match(/\w+/g));
    const lowered = new Set([...words].map((word) => word.toLowerCase()));
    // A short name counts in capitals only, as `a` and `in` are words too.
    const says = (name: string): boolean => (name.length > 2 ? lowered.has(name) : words.has(name.toUpperCase()));
    const dummies = unit.signature?.dummies.flatMap((dummy) => (dummy.kind === 'name' ? [dummy.name] : [])) ?? [];
    const isAboutUnit =
      parent === unit.start.parent && [unit.name, ...dummies].some((name) => name !== block.name && says(name));
    const names = block.members.map(({ name }) => name).filter(says);
    const index = items.indexOf(statement) - 1;
    const opensUnit = items[index - 1] === unit.header;
    const isAboutBlock = opensUnit
      ? names.length * 2 > block.members.length || text.toLowerCase().includes(`/${block.name}/`)
      : names.length > 0 || says(block.name);
    return isAboutBlock && !isAboutUnit && index >= unit.leading.length ? [{ ...remark, names }] : [];
  });
}

/** The comments within a statement, at the ends of its lines or between them, with the offset of each. */
export function commentsWithin({ text, comment }: Statement): { at: number; text: string }[] {
  const found = text.includes('\n') ? [...text.matchAll(/[\u0100\u0101][ \t]*(![^\n]*)/g)] : [];
  const within = found.map((match) => ({ at: match.index, text: match[1] }));
  return comment ? [...within, { at: text.length, text: comment }] : within;
}
