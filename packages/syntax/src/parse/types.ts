import type { Expression, StarSize, TypeKeyword, TypeSpec } from '../nodes';
import { Token } from '../tokens';
import { isDigit, type Cursor } from './cursor';
// eslint-disable-next-line import-x/no-cycle -- the grammar is recursive: a kind is an expression
import { parseArgument, parseArguments, parseDesignator, parsePrimary, parseValueOrStar } from './expression';
import { plainInteger } from './literals';
import { MACRO } from './squash';

const SIMPLE: TypeKeyword[] = ['integer', 'real', 'complex', 'logical', 'character', 'byte'];
const WITH_INNER: TypeKeyword[] = ['type', 'class'];

function emptySpec(keyword: TypeKeyword, start: number, end: number): TypeSpec {
  return {
    kind: 'typeSpec',
    keyword,
    star: undefined,
    kindSelector: undefined,
    lengthSelector: undefined,
    inner: undefined,
    start,
    end,
  };
}

function intrinsicKeyword(cursor: Cursor): TypeKeyword | undefined {
  if (cursor.keywords('double', 'precision')) return 'doubleprecision';
  if (cursor.keywords('double', 'complex')) return 'doublecomplex';
  return SIMPLE.find((keyword) => cursor.keyword(keyword));
}

/**
 * A type, or undefined if none starts here. In an IMPLICIT statement the last parentheses hold letters, not a kind.
 */
export function parseTypeSpec(cursor: Cursor, inImplicit = false): TypeSpec | undefined {
  const start = cursor.start;
  const keyword = intrinsicKeyword(cursor);
  if (!keyword) {
    const derived = WITH_INNER.find((word) => cursor.sees(`${word}(`));
    return derived && parseWithInner(cursor, derived);
  }
  const spec = emptySpec(keyword, start, start);
  if (cursor.peek() === 42) spec.star = parseStarSize(cursor);
  else if (cursor.peek() === 40 && (!inImplicit || cursor.code[cursor.bracketEnd(cursor.position)] === '(')) {
    parseArguments(cursor, Token.Comma).forEach((selector, index) => {
      const named = selector.kind === 'keyword';
      const isLength = named ? selector.keyword.name === 'len' : keyword === 'character' && index === 0;
      spec[isLength ? 'lengthSelector' : 'kindSelector'] = named ? selector.value : selector;
    });
  }
  spec.end = cursor.end;
  return spec;
}

/** `type(…)`, `class(…)`, `procedure(…)`, `record /…/`, or a bare `procedure` or `enumerator`. */
export function parseWithInner(cursor: Cursor, keyword: TypeKeyword): TypeSpec {
  const spec = emptySpec(keyword, cursor.start, cursor.start);
  cursor.expect(keyword, Token.Keyword);
  if (keyword === 'record') {
    cursor.expect('/', Token.SpacedOpen);
    spec.inner = cursor.name();
    cursor.expect('/', Token.Close);
  } else if (cursor.accept('(', Token.Open)) {
    if (!cursor.sees(')')) spec.inner = intrinsicBefore(cursor, ')') ?? parseValueOrStar(cursor);
    cursor.close();
  }
  spec.end = cursor.end;
  return spec;
}

/** An intrinsic type, unless it is only the start of a name such as `real_vector`. */
function intrinsicBefore(cursor: Cursor, follower: string): TypeSpec | undefined {
  return cursor.attempt(() => {
    const spec = parseTypeSpec(cursor);
    return cursor.sees(follower) ? spec : undefined;
  });
}

/** An intrinsic type or the bare name of a derived one, followed by `follower`. */
export function parseTypeName(cursor: Cursor, follower: string): TypeSpec {
  const start = cursor.start;
  const intrinsic = intrinsicBefore(cursor, follower);
  if (intrinsic) return intrinsic;
  const inner = parseDesignator(cursor);
  return { ...emptySpec('type', start, cursor.end), inner };
}

/** The `type ::` that may start an array constructor, an ALLOCATE list or a concurrent header. */
export function parseTypeBeforeColons(cursor: Cursor): TypeSpec | undefined {
  if (cursor.findOutside('::') < 0) return undefined;
  const type = parseTypeName(cursor, '::');
  cursor.expect('::', Token.Spaced);
  return type;
}

export function parseStarSize(cursor: Cursor): StarSize {
  const start = cursor.start;
  cursor.take(1, Token.Tight);
  let value: Expression;
  if (isDigit(cursor.peek())) value = plainInteger(cursor);
  else if (cursor.peek() === MACRO) value = parsePrimary(cursor);
  else {
    cursor.expect('(', Token.Open);
    value = parseArgument(cursor);
    cursor.close();
  }
  return { kind: 'starSize', value, start, end: cursor.end };
}
