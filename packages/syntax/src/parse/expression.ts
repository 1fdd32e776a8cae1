import type { Bounds, Expression, LoopControl } from '../nodes';
import { Token, type TokenKind } from '../tokens';
import { isDigit, isLetter, type Cursor } from './cursor';
import { dottedWord, parseLogical, parseNumber, parseString, prefixedString, takeText } from './literals';
import { HOLLERITH, MACRO, STRING } from './squash';
// eslint-disable-next-line import-x/no-cycle -- the grammar is recursive: an array constructor may name a type
import { parseTypeBeforeColons } from './types';

/** The operator that a tree holds for each dotted spelling of a relation. */
export const dottedRelations: Readonly<Record<string, string>> = {
  '.eq.': '==',
  '.ne.': '/=',
  '.lt.': '<',
  '.le.': '<=',
  '.gt.': '>',
  '.ge.': '>=',
};

const Level = {
  Defined: 1,
  Equivalence: 2,
  Or: 3,
  And: 4,
  Not: 5,
  Relation: 6,
  Concat: 7,
  Add: 8,
  Multiply: 9,
  Power: 10,
};

interface Operator {
  operator: string;
  length: number;
  level: number;
  token: TokenKind;
}

const OPERATORS = new Map<string, Operator>();
function define(level: number, token: TokenKind, spellings: Record<string, string>): void {
  for (const [spelling, operator] of Object.entries(spellings)) {
    for (const key of [spelling, operator]) OPERATORS.set(key, { operator, length: key.length, level, token });
  }
}
define(Level.Equivalence, Token.Spaced, { '.eqv.': '.eqv.', '.neqv.': '.neqv.', '.xor.': '.xor.' });
define(Level.Or, Token.Spaced, { '.or.': '.or.' });
define(Level.And, Token.Spaced, { '.and.': '.and.' });
define(Level.Relation, Token.Spaced, dottedRelations);
define(Level.Relation, Token.Spaced, { '<>': '/=' });
define(Level.Concat, Token.Additive, { '//': '//' });
define(Level.Add, Token.Additive, { '+': '+', '-': '-' });
define(Level.Multiply, Token.Multiplicative, { '*': '*', '/': '/' });
define(Level.Power, Token.Multiplicative, { '**': '**' });

function operatorAhead(cursor: Cursor): Operator | undefined {
  const char = cursor.peek();
  if (char === 0 || char === 41 || char === 44) return undefined;
  if (char === 46) {
    const word = dottedWord(cursor);
    if (!word) return undefined;
    return OPERATORS.get(word) ?? { operator: word, length: word.length, level: Level.Defined, token: Token.Spaced };
  }
  if (cursor.sees('/)') || cursor.sees('>>>')) return undefined;
  const { code, position } = cursor;
  return OPERATORS.get(code.slice(position, position + 2)) ?? OPERATORS.get(code[position]);
}

export function parseExpression(cursor: Cursor): Expression {
  return parseFrom(cursor, Level.Defined);
}

/** Arithmetic alone, for places where `>` ends the expression. */
export function parseArithmetic(cursor: Cursor): Expression {
  return parseFrom(cursor, Level.Add);
}

function parseFrom(cursor: Cursor, lowest: number): Expression {
  cursor.descend();
  let left = parseOperand(cursor, lowest);
  for (let next = operatorAhead(cursor); next && next.level >= lowest; next = operatorAhead(cursor)) {
    const operatorStart = cursor.start;
    cursor.take(next.length, next.token);
    const operatorEnd = cursor.end;
    const right = parseFrom(cursor, next.level === Level.Power ? next.level : next.level + 1);
    const { operator } = next;
    left = { kind: 'binary', operator, operatorStart, operatorEnd, left, right, start: left.start, end: right.end };
  }
  cursor.ascend();
  return left;
}

function parseOperand(cursor: Cursor, lowest: number): Expression {
  const char = cursor.peek();
  const start = cursor.start;
  const word = char === 46 ? dottedWord(cursor) : '';
  let operand: Expression;
  let operator = word;
  if (char === 43 || char === 45) {
    operator = cursor.code[cursor.position];
    cursor.take(1, Token.Prefix);
    // A sign after another operator is an extension. As in gfortran, it then covers only the next factor.
    operand = parseFrom(cursor, Math.max(lowest, Level.Multiply));
  } else if (word && !/^\.(?:true|false|t|f)\.$/.test(word)) {
    cursor.take(word.length, Token.Keyword);
    operand = parseFrom(cursor, word === '.not.' ? Level.Not : Level.Power + 1);
  } else return parsePrimary(cursor);
  return { kind: 'unary', operator, operand, start, end: operand.end };
}

export function parsePrimary(cursor: Cursor): Expression {
  const char = cursor.peek();
  const start = cursor.start;
  if (isLetter(char)) {
    const name = cursor.name();
    return cursor.peek() === STRING ? prefixedString(cursor, name) : parseSuffixes(cursor, name, false);
  }
  if (isDigit(char) || (char === 46 && isDigit(cursor.peek(1)))) return parseNumber(cursor);
  if (char === STRING) return parseSuffixes(cursor, parseString(cursor), false);
  if (char === HOLLERITH) return { kind: 'hollerith', value: takeText(cursor), start, end: cursor.end };
  if (char === 40) return cursor.peek(1) === 47 ? parseConstructor(cursor, '(/', '/)') : parseParenthesised(cursor);
  if (char === 91) return parseConstructor(cursor, '[', ']');
  if (char === 46 && dottedWord(cursor)) return parseLogical(cursor, dottedWord(cursor));
  const macro = char === MACRO ? cursor.source.macros.get(cursor.position) : undefined;
  if (macro) {
    cursor.take(1, Token.Opaque);
    return { kind: 'macro', ...macro, start, end: cursor.end };
  }
  if (!cursor.accept('%', Token.Prefix)) cursor.fail('an expression');
  const method = cursor.word(Token.Keyword);
  cursor.expect('(', Token.Open);
  const value = parseExpression(cursor);
  cursor.close();
  return { kind: 'passedBy', method, value, start, end: cursor.end };
}

/** A variable, where a dot can only be DEC's way to select a component. */
export function parseDesignator(cursor: Cursor): Expression {
  return parseSuffixes(cursor, cursor.name(), true);
}

function parseSuffixes(cursor: Cursor, base: Expression, dotsSelect: boolean): Expression {
  const { start } = base;
  let target = base;
  for (;;) {
    const char = cursor.peek();
    if (char === 40) {
      target = { kind: 'apply', target, args: parseArguments(cursor, Token.InnerComma), start, end: cursor.end };
    } else if (char === 91) {
      target = { kind: 'coindex', target, args: parseBounds(cursor).items, start, end: cursor.end };
    } else if (char === 37 || (char === 46 && isLetter(cursor.peek(1)) && (dotsSelect || dotSelects(cursor)))) {
      cursor.take(1, Token.Tight);
      target = { kind: 'component', target, field: cursor.identifier(), start, end: cursor.end };
    } else return target;
  }
}

/** In `a.b.eq.c` the first dot selects a component, as what follows `.b` is an operator. */
function dotSelects(cursor: Cursor): boolean {
  const word = dottedWord(cursor);
  if (!word) return true;
  return !OPERATORS.has(word) && OPERATORS.has(dottedWord(cursor, cursor.position + word.length - 1));
}

function parseParenthesised(cursor: Cursor): Expression {
  const start = cursor.start;
  cursor.take(1, Token.SpacedOpen);
  const items = [parseExpression(cursor)];
  while (cursor.comma()) {
    if (cursor.sees('integer')) parseTypeBeforeColons(cursor);
    if (cursor.seesKeywordArgument()) {
      const control = parseLoopControl(cursor);
      cursor.close();
      return { kind: 'impliedDo', items, control, start, end: cursor.end };
    }
    items.push(parseExpression(cursor));
  }
  if (items.length > 2) cursor.fail('a loop control');
  cursor.close();
  if (items.length === 1) return { kind: 'parenthesised', inner: items[0], start, end: cursor.end };
  return { kind: 'complex', real: items[0], imaginary: items[1], start, end: cursor.end };
}

export function parseLoopControl(cursor: Cursor): LoopControl {
  const variable = cursor.name();
  cursor.expect('=', Token.Spaced);
  const from = parseExpression(cursor);
  cursor.expect(',', Token.Comma);
  const to = parseExpression(cursor);
  const step = cursor.comma() ? parseExpression(cursor) : undefined;
  return { kind: 'loopControl', variable, from, to, step, start: variable.start, end: cursor.end };
}

function parseConstructor(cursor: Cursor, open: string, close: string): Expression {
  const start = cursor.start;
  cursor.take(open.length, Token.SpacedOpen);
  const type = parseTypeBeforeColons(cursor);
  const items = cursor.sees(close) ? [] : cursor.list(parseExpression);
  cursor.expect(close, Token.Close);
  return { kind: 'constructor', type, items, start, end: cursor.end };
}

/** A list in round or square brackets. */
export function parseArguments(
  cursor: Cursor,
  comma: TokenKind,
  open: TokenKind = Token.Open,
  argument = parseArgument,
): Expression[] {
  const close = cursor.peek() === 91 ? ']' : ')';
  cursor.expect(close === ']' ? '[' : '(', open);
  const args: Expression[] = [];
  if (!cursor.sees(close)) {
    do args.push(argument(cursor));
    while (cursor.accept(',', comma));
  }
  if (!cursor.accept(close, Token.Close)) cursor.fail(`',' or '${close}'`);
  return args;
}

export function parseBounds(cursor: Cursor): Bounds {
  const start = cursor.start;
  return { kind: 'bounds', items: parseArguments(cursor, Token.InnerComma), start, end: cursor.end };
}

const endsArgument = (char: number): boolean => char === 44 || char === 41 || char === 93 || char === 58;

export function parseArgument(cursor: Cursor): Expression {
  const start = cursor.start;
  if (cursor.seesKeywordArgument()) {
    const keyword = cursor.identifier();
    cursor.take(1, Token.Tight);
    return { kind: 'keyword', keyword, value: parseArgument(cursor), start, end: cursor.end };
  }
  const char = cursor.peek();
  if ((char === 42 || char === 38 || char === 36) && isDigit(cursor.peek(1))) {
    cursor.take(1, Token.Prefix);
    return cursor.label(start);
  }
  if (char === 46 && cursor.accept('..', Token.Placeholder)) return { kind: 'assumedRank', start, end: cursor.end };
  const lower = char === 58 ? undefined : parseValueOrStar(cursor);
  if (lower && cursor.peek() !== 58) return lower;
  cursor.take(1, Token.Tight);
  const upper = endsArgument(cursor.peek()) ? undefined : parseValueOrStar(cursor);
  const stride = cursor.accept(':', Token.Tight) ? parseExpression(cursor) : undefined;
  return { kind: 'range', lower, upper, stride, start, end: cursor.end };
}

export function parseValueOrStar(cursor: Cursor): Expression {
  const start = cursor.start;
  if (cursor.peek() !== 42) return parseExpression(cursor);
  cursor.take(1, Token.Placeholder);
  return { kind: 'star', start, end: cursor.end };
}

/** `(expression)` after a keyword such as IF. */
export function parseCondition(cursor: Cursor): Expression {
  cursor.expect('(', Token.SpacedOpen);
  const condition = parseExpression(cursor);
  cursor.close();
  return condition;
}
