import { insertText, splice, type Edit } from '@fortlift/engine';
import { actionOf, addTo, evaluateInteger, typeOf, type Unit } from '@fortlift/semantics';
import { sliceOf, type FormatItem, type InputOutput, type Statement } from '@fortlift/syntax';
import {
  dataDescriptors,
  editFormat,
  formatIn,
  isMark,
  leavesOf,
  scalarCount,
  specifierOf,
  type FormatText,
} from '../shared/formats';
import { respell, stays, type Fix } from './fix';

const is = (item: FormatItem | undefined, pattern: RegExp): boolean =>
  item?.role === 'descriptor' && pattern.test(item.text);
const isDollar = (item: FormatItem): boolean => is(item, /^[$\\]$/);

/** The standard does without a comma only at a slash or a colon, and between a scale factor and its descriptor. */
function needsComma(first: FormatItem, second: FormatItem): boolean {
  if (isMark(first, '(,/:') || isMark(second, '),/:') || is(first, /^(?:\d+|\*)$/)) return false;
  return !(is(first, /\dp$/) && is(second, /^\d*[defg]\w*\./));
}

/** In free form, gfortran reads the quotes on either side of a line break as a doubled one, and other compilers do not. */
function mayBeOneString({ text, form }: Statement, first: FormatItem, second: FormatItem): boolean {
  const quote = text[second.start];
  const isPair = (quote === "'" || quote === '"') && text[first.end - 1] === quote;
  return isPair && form === 'free' && text.slice(first.end, second.start).includes('\n');
}

export function formatFixes(statement: Statement, unit: Unit): Fix[] {
  const format = formatIn(statement, unit);
  if (!format || format.items.some((item) => is(item, /^\d*dt|`/))) return [];
  const { items } = format;
  if (items.some(({ role }) => role === 'variable'))
    return [stays(statement, 'a variable format expression', 'write the format to a character variable')];
  if (items.some((item, index) => index > 0 && mayBeOneString(format.statement, items[index - 1], item)))
    return [stays(statement, 'a pair of strings with only a line break between them', 'put a comma or an `&` there')];
  const edits: Edit[] = [];
  items.forEach((item, index) => {
    const previous = index > 0 ? items[index - 1] : item;
    if (index > 0 && needsComma(previous, item)) edits.push(insertText(format.statement, previous.end, ','));
    if (is(item, /^x$/)) edits.push(insertText(format.statement, item.start, '1'));
    if (isMark(item, ',') && (isMark(items[index + 1], ',)') || isMark(previous, '(')))
      edits.push(splice(format.statement, item, ''));
  });
  const fixes = respell(statement, 'a nonstandard format', editFormat(format, edits));
  const odd = items.find((item) => is(item, /^\d*(?:[bdefgilozq]|e[sn]|[def]\d+|g[1-9]\d*)$/));
  return odd
    ? [
        ...fixes,
        stays(
          statement,
          `the edit descriptor ${odd.text.toUpperCase()}`,
          'give it the width that your compiler assumes',
        ),
      ]
    : fixes;
}

interface Output {
  statement: Statement;
  node: InputOutput;
}

/** A `$` acts only if the list runs up to it, and on a file it also leaves the last record without an end. */
function isPrompt({ node }: Output, { items }: FormatText, unit: Unit): boolean {
  const target = specifierOf(node, 'unit');
  const isScreen = !target || target.kind === 'star' || [0, 6].includes(evaluateInteger(target, unit) ?? -1);
  if (!isScreen || (node.verb !== 'write' && node.verb !== 'print') || specifierOf(node, 'advance')) return false;
  const fields = items.filter((item) => !isMark(item, '(),') && !isDollar(item));
  const hasLaterRecord = items.slice(items.findIndex(isDollar)).some((item) => isMark(item, '/'));
  if (hasLaterRecord || fields.some((item) => is(item, /^t/) || isMark(item, ':')) || is(fields.at(-1), /x$/))
    return false;
  const counts = node.items.map((item) => scalarCount(item, unit));
  const isPlain = leavesOf(node.items).every((item) =>
    ['integer', 'real', 'logical', 'character'].includes(typeOf(item, unit)?.base ?? ''),
  );
  return (
    isPlain &&
    !counts.includes(undefined) &&
    counts.reduce((sum: number, count) => sum + (count ?? 0), 0) === dataDescriptors(items)?.letters.length
  );
}

function withoutDollar(format: FormatText): Edit[] {
  const { items, statement } = format;
  const index = items.findIndex(isDollar);
  const [before, dollar, after] = items.slice(index - 1, index + 2);
  const span = isMark(before, ',')
    ? { start: before.start, end: dollar.end }
    : isMark(after, ',')
      ? { start: dollar.start, end: after.end }
      : dollar;
  return editFormat(format, [splice(statement, span, '')]);
}

function notAdvancing({ statement, node }: Output): Edit[] {
  const last = node.specifiers[node.specifiers.length - 1];
  if (node.parenthesised) return [insertText(statement, last.end, ", advance='no'")];
  const next = node.items.at(0)?.start ?? node.end;
  const gap = sliceOf(statement, { start: last.end, end: next }).replace(',', '');
  return [
    splice(statement, { start: node.start, end: last.start }, 'write (*, '),
    splice(statement, { start: last.end, end: next }, `, advance='no')${gap}`),
  ];
}

/** `$` and `\` become ADVANCE='NO'. */
export function promptFixes(unit: Unit): Fix[] {
  const prompts = unit.statements.flatMap((statement) => {
    const format =
      statement.text.includes('$') || statement.text.includes('\\') ? formatIn(statement, unit) : undefined;
    return format?.items.some(isDollar) ? [{ statement, format }] : [];
  });
  if (prompts.length === 0) return [];
  const users = new Map<number | Statement, Output[]>();
  const unclear = new Set<number>();
  const labels = new Set<number>();
  for (const statement of unit.statements) {
    const node = actionOf(statement.node);
    const format = node.kind === 'io' ? specifierOf(node, 'fmt') : undefined;
    if (node.kind === 'io') addTo(users, format?.kind === 'label' ? format.value : statement, { statement, node });
    if (node.kind === 'assign') unclear.add(node.label.value);
    if (labels.has(statement.label)) unclear.add(statement.label);
    labels.add(statement.label);
  }
  return prompts.flatMap(({ statement, format }): Fix[] => {
    const outputs = users.get(format.literal ? statement : statement.label) ?? [];
    const isClear =
      (format.literal !== undefined || !unclear.has(statement.label)) && format.items.filter(isDollar).length === 1;
    if (!isClear || !outputs.every((output) => isPrompt(output, format, unit)))
      return [{ messageId: 'prompt', at: statement }];
    return respell(statement, 'the `$` descriptor', [...withoutDollar(format), ...outputs.flatMap(notAdvancing)]);
  });
}
