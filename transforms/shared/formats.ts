import { splice, type Edit } from '@fortlift/engine';
import { actionOf, elementCount, evaluateInteger, rankOf, type Unit } from '@fortlift/semantics';
import {
  newStatement,
  parseStatement,
  type Expression,
  type FormatItem,
  type InputOutput,
  type Statement,
  type StringLiteral,
} from '@fortlift/syntax';
import { splicedText } from './splices';

/** A FORMAT statement, or a character constant read as if it were one. */
export interface FormatText {
  statement: Statement;
  items: FormatItem[];
  /** Where the constant stands. */
  literal?: { statement: Statement; node: StringLiteral };
}

const KEYWORD = 'format';
/** Longer lists are not followed item by item. */
const MOST_ITEMS = 2000;

/** A character constant for this text. */
export function quoted(text: string, backslash = false): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  return quote + (backslash ? text.replaceAll('\\', '\\\\') : text).replaceAll(quote, quote + quote) + quote;
}

export function specifierOf({ specifiers }: InputOutput, name: string): Expression | undefined {
  return specifiers.find((specifier) => specifier.name === name)?.value;
}

/** The format that a statement is, or holds as a constant. */
export function formatIn(statement: Statement, unit: Unit): FormatText | undefined {
  const action = actionOf(statement.node);
  if (action.kind === 'format') return { statement, items: action.items };
  const node = action.kind === 'io' ? specifierOf(action, 'fmt') : undefined;
  if (node?.kind !== 'string' || node.kindParameter || (unit.flags.backslash && node.value.includes('\\')))
    return undefined;
  const parsed = newStatement(KEYWORD + node.value, 'free', statement.file, statement.line, 1);
  parseStatement(parsed, { unitExpected: false, backslash: false });
  return parsed.node.kind === 'format'
    ? { statement: parsed, items: parsed.node.items, literal: { statement, node } }
    : undefined;
}

/** The FORMAT statements of a unit, by label. A label that preprocessor branches define twice has none. */
export function formatsOf(unit: Unit): Map<number, FormatText | undefined> {
  const formats = new Map<number, FormatText | undefined>();
  for (const statement of unit.statements) {
    const { node, label } = statement;
    if (node.kind === 'format') formats.set(label, formats.has(label) ? undefined : { statement, items: node.items });
  }
  return formats;
}

/** Turns edits to a format's own statement into edits to the source. */
export function editFormat({ statement, literal }: FormatText, edits: readonly Edit[]): Edit[] {
  if (!literal || edits.length === 0) return [...edits];
  const text = splicedText(statement, { start: KEYWORD.length, end: statement.text.length }, edits);
  return [splice(literal.statement, literal.node, quoted(text))];
}

export const isMark = (item: FormatItem | undefined, marks: string): boolean =>
  item?.role === 'punctuation' && marks.includes(item.text);

/** The letter of the descriptor for each list item in turn, and the index at which a longer list goes on. */
export function dataDescriptors(items: readonly FormatItem[]): { letters: string[]; reversion: number } | undefined {
  const letters: string[] = [];
  const open: { from: number; repeat: number }[] = [];
  let reversion = 0;
  for (const [index, item] of items.entries()) {
    if (item.role === 'variable' || (item.role === 'descriptor' && /^[*`]|^\d*(?:dt|q)/.test(item.text)))
      return undefined;
    if (isMark(item, '(')) {
      if (open.length === 1) reversion = letters.length;
      const previous = index > 0 ? items[index - 1] : undefined;
      open.push({
        from: letters.length,
        repeat: previous?.role === 'descriptor' && /^\d+$/.test(previous.text) ? Number(previous.text) : 1,
      });
    } else if (isMark(item, ')')) {
      const { from, repeat } = open.pop() ?? { from: 0, repeat: 1 };
      const group = letters.slice(from);
      for (let count = 1; count < repeat && group.length > 0 && letters.length <= MOST_ITEMS; count++)
        letters.push(...group);
    } else if (item.role === 'descriptor') {
      const match = /^(\d*)(?!b[nz]|d[cp])([abdefgiloz])/.exec(item.text);
      if (match) letters.push(...Array<string>(Math.min(Number(match[1] || 1), MOST_ITEMS + 1)).fill(match[2]));
    }
    if (letters.length > MOST_ITEMS) return undefined;
  }
  return { letters, reversion };
}

/** How many times a loop with constant bounds runs. */
export function tripCount(
  { from, to, step }: { from: Expression; to: Expression; step: Expression | undefined },
  unit: Unit,
): number | undefined {
  const [first, last, stride] = [
    evaluateInteger(from, unit),
    evaluateInteger(to, unit),
    step ? evaluateInteger(step, unit) : 1,
  ];
  return first === undefined || last === undefined || !stride
    ? undefined
    : Math.max(0, Math.trunc((last - first + stride) / stride));
}

/** How many scalars an item of an I/O or DATA list stands for. */
export function scalarCount(item: Expression, unit: Unit): number | undefined {
  if (item.kind === 'impliedDo') {
    const counts = [tripCount(item.control, unit), ...item.items.map((inner) => scalarCount(inner, unit))];
    const [trips, ...each] = counts.filter((count) => count !== undefined);
    return counts.includes(undefined) ? undefined : trips * each.reduce((sum, count) => sum + count, 0);
  }
  const symbol = item.kind === 'name' ? unit.lookup(item.name) : undefined;
  if (symbol && symbol.rank > 0) return elementCount(symbol);
  return rankOf(item, unit) === 0 ? 1 : undefined;
}

/** The items of a list, without the implied loops around them. */
export const leavesOf = (items: readonly Expression[]): Expression[] =>
  items.flatMap((item) => (item.kind === 'impliedDo' ? leavesOf(item.items) : [item]));
