import type { Attribute, Identifier, Name, ProcedureHeader, SpecificationNode, Star, TypeSpec } from '../nodes';
import { Token } from '../tokens';
import type { Cursor } from './cursor';
import { parseAttribute, parseGenericSpec, seesName } from './declarations';
import { parseStarSize, parseTypeSpec } from './types';

const PREFIXES = [
  'recursive',
  'non_recursive',
  'pure',
  'impure',
  'elemental',
  'module',
  'attributes',
  'launch_bounds',
  'cluster_dims',
];

/** What may follow END. No word here is the start of a later one. */
const ENDINGS = (
  'if do subroutine function program module submodule procedure interface type select where forall associate ' +
  'blockdata block critical enum structure union map team'
).split(' ');

function parseDummy(cursor: Cursor): Name | Star {
  const start = cursor.start;
  const isStar = ['*', '&', '$'].some((mark) => cursor.accept(mark, Token.Placeholder));
  return isStar ? { kind: 'star', start, end: cursor.end } : cursor.name();
}

/**
 * A SUBROUTINE or FUNCTION statement, or undefined if this is none. Without blanks, `REAL FUNCTIONS(N)` could also
 * declare an array; `expected` says that a procedure may start here.
 */
export function parseProcedureHeader(cursor: Cursor, expected: boolean): ProcedureHeader | undefined {
  const start = cursor.start;
  const prefixes: Attribute[] = [];
  let type: TypeSpec | undefined;
  for (;;) {
    const prefix = PREFIXES.find((word) => cursor.sees(word));
    const found: TypeSpec | undefined = prefix || type ? undefined : parseTypeSpec(cursor);
    if (prefix) prefixes.push(parseAttribute(cursor, prefix));
    else if (found) type = found;
    else break;
  }
  const kind = cursor.sees('function') ? 'function' : cursor.sees('subroutine') && !type ? 'subroutine' : undefined;
  if (!kind) return undefined;
  const onlyModule = prefixes.length === 1 && prefixes[0].name === 'module' && !type;
  if (!cursor.blankAt(kind.length) && (onlyModule || (type && !expected))) return undefined;
  cursor.take(kind.length, Token.Keyword);
  const header = parseSignature(cursor, kind, start);
  return kind === 'function' && type && !header.dummyList ? undefined : { ...header, prefixes, type };
}

export function parseSignature(cursor: Cursor, kind: ProcedureHeader['kind'], start: number): ProcedureHeader {
  const name = cursor.name();
  const star = cursor.sees('*') ? parseStarSize(cursor) : undefined;
  const open = cursor.start;
  let dummies: (Name | Star)[] = [];
  let dummyList, result, bind;
  if (cursor.accept('(', Token.Open)) {
    if (!cursor.sees(')')) dummies = cursor.list(parseDummy);
    cursor.close();
    dummyList = { start: open, end: cursor.end };
  }
  for (;;) {
    if (cursor.sees('bind(')) bind = parseAttribute(cursor, 'bind');
    else if (cursor.keyword('result')) {
      cursor.expect('(', Token.Open);
      result = cursor.name();
      cursor.close();
    } else break;
  }
  return { kind, prefixes: [], type: undefined, name, star, dummies, dummyList, result, bind, start, end: cursor.end };
}

export function parseProgram(cursor: Cursor, start: number): SpecificationNode {
  const name = cursor.identifier();
  // CDC programs list their files here.
  if (cursor.sees('(')) cursor.take(cursor.code.length - cursor.position, Token.Opaque);
  return { kind: 'program', name, parents: [], start, end: cursor.end };
}

export function parseModule(cursor: Cursor, start: number): SpecificationNode {
  const isList =
    cursor.sees('procedure') && (cursor.blankAt(9) || cursor.findOutside(',') >= 0 || cursor.sees('procedure::'));
  if (!isList || cursor.code.length === cursor.position + 9) {
    return { kind: 'module', name: cursor.identifier(), parents: [], start, end: cursor.end };
  }
  cursor.keyword('procedure');
  cursor.accept('::', Token.Spaced);
  return { kind: 'moduleProcedure', names: cursor.list(() => cursor.name()), start, end: cursor.end };
}

export function parseSubmodule(cursor: Cursor, start: number): SpecificationNode {
  cursor.expect('(', Token.SpacedOpen);
  const parents: Identifier[] = [cursor.identifier()];
  if (cursor.accept(':', Token.Tight)) parents.push(cursor.identifier());
  cursor.close();
  return { kind: 'submodule', name: cursor.identifier(), parents, start, end: cursor.end };
}

export function parseInterface(cursor: Cursor, start: number, abstract: boolean): SpecificationNode {
  const generic = seesName(cursor) ? parseGenericSpec(cursor) : undefined;
  return { kind: 'interface', abstract, generic, start, end: cursor.end };
}

export function parseEnd(cursor: Cursor, start: number): SpecificationNode {
  if (cursor.done) return { kind: 'end', construct: '', name: undefined, start, end: cursor.end };
  let construct = ENDINGS.find((word) => cursor.sees(word)) ?? cursor.fail('the end of the statement');
  // END BLOCK DATA_CHECK closes a BLOCK construct.
  if (construct === 'blockdata' && !cursor.blankAt(9) && cursor.blankAt(5) && cursor.peek(9) !== 0) construct = 'block';
  cursor.take(construct === 'blockdata' ? 5 : construct.length, Token.KeywordTail);
  if (construct === 'blockdata') cursor.take(4, Token.KeywordTail);
  if (construct === 'team' && cursor.sees('('))
    cursor.take(cursor.bracketEnd(cursor.position) - cursor.position, Token.Opaque);
  const name = seesName(cursor) ? parseGenericSpec(cursor) : undefined;
  return { kind: 'end', construct, name, start, end: cursor.end };
}
