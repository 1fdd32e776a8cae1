import type { BozLiteral, Expression, IntegerLiteral, Name, RealLiteral } from '../nodes';
import { Token } from '../tokens';
import { isDigit, isLetter, type Cursor } from './cursor';
import { STRING } from './squash';

const DOTTED_WORD = /\.[a-z]+\./y;
const EXPONENT = /[edq][+-]?\d+/y;

function match(pattern: RegExp, cursor: Cursor, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(cursor.code)?.[0] ?? '';
}

/** The operator or logical constant between two dots that starts at `at`, or ''. */
export function dottedWord(cursor: Cursor, at = cursor.position): string {
  return match(DOTTED_WORD, cursor, at);
}

/** Consumes the `_kind` of a literal, and makes it part of the literal's token. */
function kindSuffix(cursor: Cursor): IntegerLiteral | Name | undefined {
  if (cursor.peek() !== 95) return undefined;
  const tokenCount = cursor.tokens.length;
  cursor.position++;
  const suffix = isDigit(cursor.peek()) ? plainInteger(cursor) : cursor.name();
  cursor.tokens.length = tokenCount;
  cursor.tokens[tokenCount - 2] = cursor.end;
  return suffix;
}

export function plainInteger(cursor: Cursor): IntegerLiteral {
  const start = cursor.start;
  return { kind: 'integer', digits: cursor.digits(), kindParameter: undefined, start, end: cursor.end };
}

export function parseNumber(cursor: Cursor): Expression {
  const { code, position, start } = cursor;
  let end = cursor.digitsEnd();
  // In `1.EQ.2` the dot belongs to the operator.
  const hasPoint = code[end] === '.' && !dottedWord(cursor, end);
  if (hasPoint) end = cursor.digitsEnd(end + 1);
  const exponent = isLetter(code.charCodeAt(end)) ? match(EXPONENT, cursor, end) : '';
  const digits = code.slice(position, end);
  cursor.take(digits.length + exponent.length, Token.Number);
  if (!hasPoint && !exponent) {
    if (cursor.peek() === 95 && cursor.peek(1) === STRING) {
      return prefixedString(cursor, { kind: 'integer', digits, kindParameter: undefined, start, end: cursor.end });
    }
    return { kind: 'integer', digits, kindParameter: kindSuffix(cursor), start, end: cursor.end };
  }
  return {
    kind: 'real',
    mantissa: digits,
    letter: exponent.slice(0, 1) as RealLiteral['letter'],
    exponent: exponent.slice(1),
    kindParameter: kindSuffix(cursor),
    start,
    end: cursor.end,
  };
}

export function parseLogical(cursor: Cursor, word: string): Expression {
  const start = cursor.start;
  cursor.take(word.length, Token.Number);
  return { kind: 'logical', value: word[1] === 't', kindParameter: kindSuffix(cursor), start, end: cursor.end };
}

export function takeText(cursor: Cursor): string {
  const value = cursor.source.texts.get(cursor.position) ?? '';
  cursor.take(1, Token.Text);
  return value;
}

const isBozLetter = (letter: string): letter is BozLiteral['letter'] => /^[bozx]$/.test(letter);

export function parseString(cursor: Cursor): Expression {
  const start = cursor.start;
  const value = takeText(cursor);
  const letter = cursor.code.slice(cursor.position, cursor.nameEnd());
  if (!isBozLetter(letter)) return { kind: 'string', value, kindParameter: undefined, start, end: cursor.end };
  cursor.position++;
  cursor.tokens.splice(-3, 3, start, cursor.end, Token.Opaque);
  return { kind: 'boz', letter, digits: value, postfix: true, start, end: cursor.end };
}

/** A string with a kind, or a BOZ constant, of which `prefix` is consumed already. */
export function prefixedString(cursor: Cursor, prefix: IntegerLiteral | Name): Expression {
  const { start } = prefix;
  if (prefix.kind === 'integer') cursor.position++;
  const value = takeText(cursor);
  const end = cursor.end;
  cursor.tokens.splice(-6, 6, start, end, Token.Opaque);
  if (prefix.kind === 'integer') return { kind: 'string', value, kindParameter: prefix, start, end };
  if (isBozLetter(prefix.name)) return { kind: 'boz', letter: prefix.name, digits: value, postfix: false, start, end };
  if (!prefix.name.endsWith('_')) cursor.fail('an operator before the string');
  const kindParameter: Name = { kind: 'name', name: prefix.name.slice(0, -1), start, end: prefix.end - 1 };
  return { kind: 'string', value, kindParameter, start, end };
}
