import type { Association, Concurrent, ExecutableNode, Identifier, LoopControl, Opening } from '../nodes';
import { Token } from '../tokens';
import { isDigit, type Cursor } from './cursor';
import { parseArguments, parseCondition, parseExpression, parseLoopControl } from './expression';
import { parseTypeBeforeColons, parseTypeName } from './types';

/* Each function here is called with its keyword consumed. `construct` is the name that stood before it. */

type Construct = Identifier | undefined;
type ActionParser = (cursor: Cursor) => ExecutableNode;

export function parseIf(cursor: Cursor, start: number, construct: Construct, action: ActionParser): ExecutableNode {
  const condition = parseCondition(cursor);
  if (cursor.position + 4 === cursor.code.length && cursor.keyword('then')) {
    return { kind: 'ifThen', construct, condition, start, end: cursor.end };
  }
  if (!isDigit(cursor.peek())) return { kind: 'if', condition, action: action(cursor), start, end: cursor.end };
  const labels = cursor.list(() => cursor.label());
  if (labels.length !== 3) cursor.fail('three labels');
  return { kind: 'arithmeticIf', value: condition, labels, start, end: cursor.end };
}

export function parseElse(cursor: Cursor, start: number): ExecutableNode {
  if (cursor.sees('if(')) {
    cursor.take(2, Token.KeywordTail);
    const condition = parseCondition(cursor);
    cursor.expect('then', Token.Keyword);
    return { kind: 'elseIf', condition, construct: cursor.optionalIdentifier(), start, end: cursor.end };
  }
  const kind = cursor.accept('where', Token.KeywordTail) ? 'elseWhere' : 'else';
  const condition = kind === 'elseWhere' && cursor.sees('(') ? parseCondition(cursor) : undefined;
  return { kind, condition, construct: cursor.optionalIdentifier(), start, end: cursor.end };
}

export function parseWhere(cursor: Cursor, start: number, construct: Construct, action: ActionParser): ExecutableNode {
  const condition = parseCondition(cursor);
  if (cursor.done) return { kind: 'whereConstruct', construct, condition, start, end: cursor.end };
  return { kind: 'where', condition, action: action(cursor), start, end: cursor.end };
}

function parseTriplet(cursor: Cursor): LoopControl {
  const variable = cursor.name();
  cursor.expect('=', Token.Spaced);
  const from = parseExpression(cursor);
  cursor.expect(':', Token.Tight);
  const to = parseExpression(cursor);
  const step = cursor.accept(':', Token.Tight) ? parseExpression(cursor) : undefined;
  return { kind: 'loopControl', variable, from, to, step, start: variable.start, end: cursor.end };
}

function parseConcurrent(cursor: Cursor): Concurrent {
  const start = cursor.start;
  cursor.expect('(', Token.SpacedOpen);
  const type = parseTypeBeforeColons(cursor);
  const controls = [parseTriplet(cursor)];
  let mask;
  while (cursor.comma()) {
    if (cursor.seesKeywordArgument()) controls.push(parseTriplet(cursor));
    else mask = parseExpression(cursor);
  }
  cursor.close();
  return { kind: 'concurrent', type, controls, mask, locality: [], start, end: cursor.end };
}

export function parseForall(cursor: Cursor, start: number, construct: Construct, action: ActionParser): ExecutableNode {
  const concurrent = parseConcurrent(cursor);
  return {
    kind: 'forall',
    construct,
    concurrent,
    action: cursor.done ? undefined : action(cursor),
    start,
    end: cursor.end,
  };
}

export function parseDo(cursor: Cursor, start: number, construct: Construct): ExecutableNode {
  const label = isDigit(cursor.peek()) ? cursor.label() : undefined;
  cursor.comma();
  let control, condition, concurrent;
  if (cursor.seesKeywordArgument()) control = parseLoopControl(cursor);
  else if (cursor.keyword('while')) condition = parseCondition(cursor);
  else if (cursor.keyword('concurrent')) {
    concurrent = parseConcurrent(cursor);
    while (!cursor.done) {
      const word = cursor.word(Token.Keyword);
      cursor.expect('(', Token.Open);
      const colon = word === 'reduce' ? cursor.findOutside(':') : -1;
      if (colon > cursor.position) {
        cursor.take(colon - cursor.position, Token.Opaque);
        cursor.take(1, Token.Tight);
      }
      if (word === 'default') cursor.word(Token.Keyword);
      else concurrent.locality.push(...cursor.list(() => cursor.name()));
      cursor.close();
    }
  } else if (!cursor.done) cursor.fail('a loop control');
  return { kind: 'do', construct, label, control, condition, concurrent, start, end: cursor.end };
}

function parseAssociation(cursor: Cursor): Association {
  const start = cursor.start;
  const nameEnd = cursor.nameEnd();
  // CHANGE TEAM gives a coarray new cobounds.
  const end = cursor.code[nameEnd] === '[' ? cursor.bracketEnd(nameEnd) : nameEnd;
  const name = cursor.code.startsWith('=>', end) ? cursor.name() : undefined;
  if (name && end > nameEnd) parseArguments(cursor, Token.InnerComma);
  if (name) cursor.take(2, Token.Spaced);
  else if (cursor.seesKeywordArgument()) {
    cursor.word(Token.Keyword);
    cursor.take(1, Token.Tight);
  }
  return { kind: 'association', name, selector: parseExpression(cursor), start, end: cursor.end };
}

export function parseOpening(
  cursor: Cursor,
  start: number,
  construct: Construct,
  kind: Opening['kind'],
): ExecutableNode {
  let associations: Association[] = [];
  if (kind !== 'block' && (kind !== 'critical' || !cursor.done)) {
    cursor.expect('(', Token.SpacedOpen);
    associations = cursor.list(parseAssociation);
    cursor.close();
  }
  return { kind, construct, associations, start, end: cursor.end };
}

/** CASE and RANK take values; TYPE IS and CLASS IS take a type. */
export function parseCase(cursor: Cursor, start: number, takes: 'values' | 'type'): ExecutableNode {
  const isDefault = cursor.keyword('default');
  const values = !isDefault && takes === 'values' ? parseArguments(cursor, Token.Comma, Token.SpacedOpen) : [];
  let type;
  if (!isDefault && takes === 'type') {
    cursor.expect('is', Token.Keyword);
    cursor.expect('(', Token.SpacedOpen);
    type = parseTypeName(cursor, ')');
    cursor.close();
  }
  const construct = cursor.optionalIdentifier();
  return { kind: 'case', construct, default: isDefault, values, type, start, end: cursor.end };
}
