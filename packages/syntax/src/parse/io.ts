import type { Expression, Format, FormatItem, InputOutput, Specifier } from '../nodes';
import { Token } from '../tokens';
import { isDigit, type Cursor } from './cursor';
import { parseArithmetic, parseExpression, parseValueOrStar } from './expression';
import { takeText } from './literals';
import { HOLLERITH, MACRO, STRING } from './squash';

export const LABEL_SPECIFIERS = new Set(['fmt', 'err', 'end', 'eor']);
const TRANSFERS = new Set(['read', 'write', 'print', 'type', 'accept', 'punch', 'rewrite']);

function positionalNames(verb: string): string[] {
  if (verb === 'encode' || verb === 'decode') return ['count', 'fmt', 'unit'];
  return TRANSFERS.has(verb) ? ['unit', 'fmt'] : ['unit'];
}

function parseValue(cursor: Cursor, name: string): Expression {
  const isLabel = LABEL_SPECIFIERS.has(name) && isDigit(cursor.peek()) && cursor.code[cursor.digitsEnd()] !== '_';
  return isLabel ? cursor.label() : parseValueOrStar(cursor);
}

function parseSpecifier(cursor: Cursor, positional: string | undefined): Specifier {
  const start = cursor.start;
  let name = positional;
  if (cursor.seesKeywordArgument() || !name) {
    name = cursor.word(Token.Keyword);
    if (!cursor.accept('=', Token.Tight)) return { kind: 'specifier', name, value: undefined, start, end: cursor.end };
  }
  return { kind: 'specifier', name, value: parseValue(cursor, name), start, end: cursor.end };
}

/** Whether the parenthesis here opens a control list, and not an expression as in `READ (A)//B, X`. */
function seesControlList(cursor: Cursor, verb: string): boolean {
  if (!cursor.sees('(') || verb === 'print' || verb === 'type' || verb === 'accept') return false;
  return !/[/*+-]/.test(cursor.code[cursor.bracketEnd(cursor.position)] ?? '') || verb === 'write';
}

/** FORTRAN 66 lets part of a list stand in parentheses. In output, two such items read as a complex constant. */
function parseItems(cursor: Cursor, verb: string): Expression[] {
  const first = cursor.sees('(') && !cursor.sees('(/') ? cursor.findOutside(',', cursor.position + 1) : -1;
  const isList = first > 0 && (verb === 'read' || cursor.findOutside(',', first + 1) > 0);
  if (!isList || hasLoopControl(cursor, first)) return [parseExpression(cursor)];
  cursor.take(1, Token.SpacedOpen);
  const items = cursor.list(parseExpression);
  cursor.close();
  return items;
}

function hasLoopControl(cursor: Cursor, firstComma: number): boolean {
  for (let comma = firstComma; comma > 0; comma = cursor.findOutside(',', comma + 1)) {
    const end = cursor.nameEnd(comma + 1);
    if (cursor.code[end] === '=' && cursor.code[end + 1] !== '=') return true;
  }
  return false;
}

/** Called with the verb consumed. */
export function parseInputOutput(cursor: Cursor, start: number, verb: string): InputOutput {
  const specifiers: Specifier[] = [];
  const parenthesised = seesControlList(cursor, verb);
  if (parenthesised) {
    cursor.take(1, Token.SpacedOpen);
    const positional = positionalNames(verb);
    do {
      specifiers.push(parseSpecifier(cursor, positional.shift()));
      if (cursor.accept('@', Token.Tight)) specifiers.push(parseSpecifier(cursor, 'rec'));
    } while (cursor.comma());
    if (!cursor.accept(')', Token.Close)) cursor.fail("',' or ')'");
  } else specifiers.push(parseSpecifier(cursor, TRANSFERS.has(verb) ? 'fmt' : 'unit'));
  if (!cursor.comma() && !parenthesised && !cursor.done) cursor.fail("','");
  const items = cursor.done ? [] : cursor.list(() => parseItems(cursor, verb)).flat();
  return { kind: 'io', verb, parenthesised, specifiers, items, start, end: cursor.end };
}

const DESCRIPTOR =
  /[+-]?\d*[xp]|s[ps]?|b[nz]|d[cp]|r[udzncp]|[$\\]|\d*(?:e[snx]|t[lr]|dt|[a-z])(?:\d+(?:\.\d+(?:e\d+(?![\d.]))?)?)?|\.?\d+|[.*]/y;

function parseFormatItem(cursor: Cursor): FormatItem {
  const { start, position } = cursor;
  const char = cursor.peek();
  const item = (role: FormatItem['role'], text: string, value?: Expression): FormatItem => {
    return { kind: 'formatItem', role, text, value, start, end: cursor.end };
  };
  if (char === STRING || char === HOLLERITH) return item(char === STRING ? 'string' : 'hollerith', takeText(cursor));
  if (cursor.accept('<', Token.Open)) {
    const value = parseArithmetic(cursor);
    cursor.expect('>', Token.Close);
    return item('variable', '', value);
  }
  const text = cursor.code[position];
  if ('(),/:'.includes(text)) {
    cursor.take(
      1,
      text === ',' ? Token.Comma : text === ')' ? Token.Close : text === '(' ? Token.Open : Token.Descriptor,
    );
    return item('punctuation', text);
  }
  DESCRIPTOR.lastIndex = position;
  const descriptor = char === MACRO ? '`' : (DESCRIPTOR.exec(cursor.code)?.[0] ?? cursor.fail('an edit descriptor'));
  cursor.take(descriptor.length, Token.Descriptor);
  return item('descriptor', descriptor);
}

/** Called with FORMAT consumed. */
export function parseFormat(cursor: Cursor, start: number): Format {
  if (!cursor.sees('(')) cursor.fail("'('");
  const firstToken = cursor.tokens.length;
  const items: FormatItem[] = [];
  let depth = 0;
  do {
    if (cursor.done) cursor.fail("')'");
    const item = parseFormatItem(cursor);
    if (item.role === 'punctuation') depth += item.text === '(' ? 1 : item.text === ')' ? -1 : 0;
    items.push(item);
  } while (depth > 0);
  cursor.tokens[firstToken + 2] = Token.SpacedOpen;
  return { kind: 'format', items, start, end: cursor.end };
}
