import type { ExecutableNode, Expression, Halt, Label } from '../nodes';
import { Token } from '../tokens';
import { isDigit, type Cursor } from './cursor';
import { parseArgument, parseArguments, parseDesignator, parseExpression } from './expression';
import { plainInteger } from './literals';
import { parseTypeBeforeColons } from './types';

/** Whether a variable and `=` come next, and not the start of a DO loop or a list. */
export function seesAssignment(cursor: Cursor): boolean {
  const { code } = cursor;
  let at = cursor.nameEnd();
  if (at === cursor.position) return false;
  for (;;) {
    const char = code[at];
    if (char === '(' || char === '[') at = cursor.bracketEnd(at);
    else if ((char === '%' || char === '.') && cursor.nameEnd(at + 1) > at + 1) at = cursor.nameEnd(at + 1);
    else break;
  }
  if (code[at] !== '=') return false;
  if (cursor.sees('parameter') && cursor.blankAt(9) && cursor.nameEnd(cursor.position + 9) === at && at > 9)
    return false;
  return !(cursor.sees('do') || cursor.sees('parameter')) || cursor.findOutside(',', at) < 0;
}

export function parseAssignment(cursor: Cursor): ExecutableNode {
  const target = parseDesignator(cursor);
  const kind = cursor.accept('=>', Token.Spaced) ? 'pointerAssignment' : 'assignment';
  if (kind === 'assignment') cursor.expect('=', Token.Spaced);
  return { kind, target, value: parseExpression(cursor), start: target.start, end: cursor.end };
}

/** DEC lets a call leave an argument out, which passes a zero by value. */
function parseActual(cursor: Cursor): Expression {
  if (!cursor.sees(',') && !cursor.sees(')')) return parseArgument(cursor);
  const span = { start: cursor.start, end: cursor.start };
  return {
    kind: 'passedBy',
    method: 'val',
    value: { kind: 'integer', digits: '0', kindParameter: undefined, ...span },
    ...span,
  };
}

/* The functions below are called with their keyword consumed. */

export function parseCall(cursor: Cursor, start: number): ExecutableNode {
  let target: Expression = cursor.name();
  let launch: Expression[] = [];
  for (;;) {
    const selects =
      cursor.code[cursor.sees('(') || cursor.sees('[') ? cursor.bracketEnd(cursor.position) : cursor.position] === '%';
    if (!selects) break;
    if (!cursor.sees('%')) {
      target = {
        kind: 'apply',
        target,
        args: parseArguments(cursor, Token.InnerComma),
        start: target.start,
        end: cursor.end,
      };
    }
    cursor.take(1, Token.Tight);
    target = { kind: 'component', target, field: cursor.identifier(), start: target.start, end: cursor.end };
  }
  if (cursor.accept('<<<', Token.Open)) {
    launch = cursor.list(parseArgument);
    cursor.expect('>>>', Token.Close);
  }
  const args = cursor.sees('(') ? parseArguments(cursor, Token.Comma, Token.Open, parseActual) : [];
  return { kind: 'call', target, launch, args, start, end: cursor.end };
}

function parseLabelList(cursor: Cursor): Label[] {
  cursor.expect('(', Token.SpacedOpen);
  const labels = cursor.list(() => cursor.label());
  cursor.close();
  return labels;
}

export function parseGoTo(cursor: Cursor, start: number): ExecutableNode {
  if (isDigit(cursor.peek())) return { kind: 'goto', label: cursor.label(), start, end: cursor.end };
  if (cursor.sees('(')) {
    const labels = parseLabelList(cursor);
    cursor.comma();
    return { kind: 'computedGoto', labels, selector: parseExpression(cursor), start, end: cursor.end };
  }
  if (cursor.done) cursor.fail('a statement label');
  const variable = cursor.name();
  cursor.comma();
  return { kind: 'assignedGoto', variable, labels: cursor.done ? [] : parseLabelList(cursor), start, end: cursor.end };
}

export function parseAssign(cursor: Cursor, start: number): ExecutableNode {
  const label = cursor.label();
  cursor.expect('to', Token.Keyword);
  return { kind: 'assign', label, variable: cursor.name(), start, end: cursor.end };
}

export function parseHalt(cursor: Cursor, start: number, kind: Halt['kind']): ExecutableNode {
  const value = cursor.done || cursor.sees(',') ? undefined : parseExpression(cursor);
  const quiet = cursor.comma() ? parseArgument(cursor) : undefined;
  return { kind, value, quiet, start, end: cursor.end };
}

export function parseAction(cursor: Cursor, start: number, verb: string): ExecutableNode {
  let type;
  let args: Expression[] = [];
  if (cursor.accept('(', Token.SpacedOpen)) {
    type = parseTypeBeforeColons(cursor);
    if (!cursor.sees(')')) args = cursor.list(parseArgument);
    cursor.close();
  } else if (verb === 'unlock') args = [parseExpression(cursor)];
  return { kind: 'action', verb, type, args, start, end: cursor.end };
}

/** IBM's and DEC's `DEFINE FILE 1 (100, 20, U, NEXT)`. The letter is no name. */
export function parseDefineFile(cursor: Cursor, start: number): ExecutableNode {
  const args = cursor.list(() => {
    const unit = isDigit(cursor.peek()) ? plainInteger(cursor) : cursor.name();
    cursor.expect('(', Token.SpacedOpen);
    const sizes = [0, 1].map(() => {
      const size = parseExpression(cursor);
      cursor.expect(',', Token.Comma);
      return size;
    });
    cursor.word(Token.Keyword);
    cursor.expect(',', Token.Comma);
    const next = cursor.name();
    cursor.close();
    return [unit, ...sizes, next];
  });
  return { kind: 'action', verb: 'definefile', type: undefined, args: args.flat(), start, end: cursor.end };
}
