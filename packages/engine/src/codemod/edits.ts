import type { Item, Span, Statement } from '@fortlift/syntax';

export interface NewStatement {
  text: string;
  label?: number;
  /** `$` for a line that only an OpenMP build reads, `$omp` for a directive. */
  sentinel?: string;
  /** From the `!` on. */
  comment?: string;
  /** Where its text starts, from 1. If left out, that follows from its neighbours. */
  column?: number;
}

/**
 * What an edit may insert. A string is a statement; its blanks do not matter to the parser, and `layout` restyles it.
 * `lines` are comment lines (with their `!`) or blank ones. An item of the file is copied, with the splices that it
 * gets in the same batch and all that it includes: to move it, remove it as well.
 */
export type NewItem = string | NewStatement | { lines: string[] } | { directive: string } | Item;

export type Edit =
  | { kind: 'splice'; statement: Statement; start: number; end: number; text: string }
  | { kind: 'relabel'; statement: Statement; label: number }
  | { kind: 'shift'; item: Item; columns: number }
  | { kind: 'remove'; item: Item; withComments?: true }
  | { kind: 'insert'; side: 'before' | 'after'; anchor: Item; items: readonly NewItem[] };

/** Replaces part of a statement's text. Splices of one batch may not overlap, unless they are equal. */
export function splice(statement: Statement, { start, end }: Span, text: string): Edit {
  return { kind: 'splice', statement, start, end, text };
}

/** Inserts text at an offset. Several insertions at one offset keep their order. */
export function insertText(statement: Statement, offset: number, text: string): Edit {
  return splice(statement, { start: offset, end: offset }, text);
}

/** Gives a statement new text. It keeps its label and its comments. */
export function retext(statement: Statement, text: string): Edit {
  return splice(statement, { start: 0, end: statement.text.length }, text);
}

/** 0 takes the label away. */
export function relabel(statement: Statement, label: number): Edit {
  return { kind: 'relabel', statement, label };
}

/** Moves a statement or comments sideways, for a file that `layout` leaves alone. */
export function shift(item: Item, columns: number): Edit {
  return { kind: 'shift', item, columns };
}

/** The comments of a removed statement stay behind as comment lines, unless they are inserted somewhere else. */
export function remove(item: Item): Edit {
  return { kind: 'remove', item };
}

/** For a statement that the rewrite of another file writes out again, comments and all. */
export function removeWithComments(item: Item): Edit {
  return { kind: 'remove', item, withComments: true };
}

/** The new items go in the file that holds the anchor, which may be an include. The anchor may be removed. */
export function insertBefore(anchor: Item, items: readonly NewItem[]): Edit {
  return { kind: 'insert', side: 'before', anchor, items };
}

/** After an include line, this is after all that it brings in. */
export function insertAfter(anchor: Item, items: readonly NewItem[]): Edit {
  return { kind: 'insert', side: 'after', anchor, items };
}

/** Replaces a statement with one or more. The first takes over its label and comments, and all its sentinel. */
export function replace(statement: Statement, [first, ...others]: readonly [string, ...NewItem[]]): Edit[] {
  const { sentinel } = statement;
  const rest = others.map((item) => (typeof item === 'string' && sentinel ? { text: item, sentinel } : item));
  return [retext(statement, first), ...(rest.length > 0 ? [insertAfter(statement, rest)] : [])];
}

/** Puts what an include line brings in where that line stands. */
export function inline(line: Item): Edit[] {
  return line.kind !== 'comments' && line.included ? [insertBefore(line, line.included.items), remove(line)] : [];
}

export const blankLine: NewItem = { lines: [''] };

export function targetOf(edit: Edit): Item {
  return 'item' in edit ? edit.item : edit.kind === 'insert' ? edit.anchor : edit.statement;
}
