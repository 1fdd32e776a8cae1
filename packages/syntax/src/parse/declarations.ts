import type {
  Attribute,
  AttributeStatement,
  DataValue,
  Declaration,
  Entity,
  Expression,
  Identifier,
  TypeSpec,
} from '../nodes';
import { Token } from '../tokens';
import { isLetter, type Cursor } from './cursor';
import { parseBounds, parseExpression, parsePrimary } from './expression';
import { parseStarSize } from './types';

/** Attributes that also have a statement of their own. No word here is the start of a later one. */
export const ATTRIBUTE_STATEMENTS = (
  'allocatable asynchronous attributes automatic bind codimension contiguous dimension external intent intrinsic ' +
  'optional parameter pointer private protected public save static target value virtual volatile'
).split(' ');

export function parseAttribute(cursor: Cursor, known?: string): Attribute {
  const start = cursor.start;
  if (known) cursor.take(known.length, Token.Keyword);
  const name = known ?? cursor.word(Token.Keyword);
  const attribute: Attribute = { kind: 'attribute', name, detail: '', bounds: undefined, start, end: start };
  if (name === 'intent' || name === 'attributes' || (name === 'pass' && cursor.sees('('))) {
    cursor.expect('(', Token.Open);
    attribute.detail = cursor.list(() => cursor.word(Token.Keyword)).join(',');
    cursor.close();
  } else if (name === 'bind') {
    const open = cursor.start;
    cursor.expect('(', Token.Open);
    cursor.expect('c', Token.Keyword);
    const items: Expression[] = [];
    if (cursor.comma()) {
      cursor.expect('name', Token.Keyword);
      cursor.expect('=', Token.Tight);
      items.push(parseExpression(cursor));
    }
    cursor.close();
    attribute.bounds = { kind: 'bounds', items, start: open, end: cursor.end };
  } else if ((!known || name === 'launch_bounds' || name === 'cluster_dims') && (cursor.sees('(') || cursor.sees('[')))
    attribute.bounds = parseBounds(cursor);
  attribute.end = cursor.end;
  return attribute;
}

export function parseAttributes(cursor: Cursor): Attribute[] {
  const attributes: Attribute[] = [];
  while (cursor.comma()) attributes.push(parseAttribute(cursor));
  return attributes;
}

/** A name with the bounds that may follow it. */
export function parseBareEntity(cursor: Cursor): Entity {
  const start = cursor.start;
  // DEC's %FILL pads a structure.
  cursor.accept('%', Token.Prefix);
  const name = cursor.name();
  const bounds = cursor.peek() === 40 ? parseBounds(cursor) : undefined;
  const cobounds = cursor.peek() === 91 ? parseBounds(cursor) : undefined;
  return {
    kind: 'entity',
    name,
    bounds,
    cobounds,
    star: undefined,
    initializer: undefined,
    values: undefined,
    start,
    end: cursor.end,
  };
}

function parseEntity(cursor: Cursor): Entity {
  const entity = parseBareEntity(cursor);
  if (cursor.peek() === 42) {
    entity.star = parseStarSize(cursor);
    if (cursor.peek() === 40) entity.bounds = parseBounds(cursor);
  }
  if (cursor.accept('=>', Token.Spaced) || cursor.accept('=', Token.Spaced))
    entity.initializer = parseExpression(cursor);
  else if (cursor.peek() === 47) entity.values = parseDataValues(cursor);
  entity.end = cursor.end;
  return entity;
}

export function parseDeclaration(cursor: Cursor, type: TypeSpec): Declaration {
  const hasColons = cursor.findOutside('::') >= 0;
  const attributes = hasColons ? parseAttributes(cursor) : [];
  if (hasColons) cursor.expect('::', Token.Spaced);
  else cursor.comma();
  const entities = cursor.list(() => {
    // One RECORD statement may name several structures.
    if (type.keyword === 'record' && cursor.sees('/')) parseBlockName(cursor);
    return parseEntity(cursor);
  });
  return {
    kind: 'declaration',
    type,
    attributes,
    doubleColon: hasColons,
    entities,
    start: type.start,
    end: cursor.end,
  };
}

/** A name, or a specification such as `operator(+)`, which keeps its spelling. */
export function parseGenericSpec(cursor: Cursor): Identifier {
  const { start, position } = cursor;
  if (!seesGenericSpec(cursor)) return cursor.identifier();
  cursor.take(cursor.bracketEnd(cursor.nameEnd()) - position, Token.Name);
  return { kind: 'identifier', name: cursor.code.slice(position, cursor.position), start, end: cursor.end };
}

function seesGenericSpec(cursor: Cursor): boolean {
  return ['operator(', 'assignment(', 'read(', 'write('].some((opening) => cursor.sees(opening));
}

/** `/name/`, with the slashes in its span. */
export function parseBlockName(cursor: Cursor): Identifier {
  const start = cursor.start;
  cursor.expect('/', Token.SpacedOpen);
  const { name } = cursor.identifier();
  cursor.expect('/', Token.Close);
  return { kind: 'identifier', name, start, end: cursor.end };
}

export function parseAttributeStatement(cursor: Cursor, word: string): AttributeStatement {
  const attribute = parseAttribute(cursor, word);
  const { start } = attribute;
  const node: AttributeStatement = {
    kind: 'attributeStatement',
    attribute,
    entities: [],
    blocks: [],
    generics: [],
    start,
    end: start,
  };
  const parenthesised = word === 'parameter' && cursor.accept('(', Token.SpacedOpen);
  cursor.accept('::', Token.Spaced);
  if (!cursor.done || !['save', 'private', 'public', 'automatic', 'static'].includes(word)) {
    do {
      if (cursor.sees('/')) node.blocks.push(parseBlockName(cursor));
      else if ((word === 'public' || word === 'private') && seesGenericSpec(cursor))
        node.generics.push(parseGenericSpec(cursor));
      else node.entities.push(parseEntity(cursor));
    } while (cursor.comma());
  }
  if (parenthesised) cursor.close();
  // Without parentheses, DEC's PARAMETER gives each name the type of its value.
  else if (word === 'parameter') attribute.detail = 'typeless';
  node.end = cursor.end;
  return node;
}

function parseDataConstant(cursor: Cursor): Expression {
  const start = cursor.start;
  const sign = cursor.code[cursor.position];
  if (sign !== '+' && sign !== '-') return parsePrimary(cursor);
  cursor.take(1, Token.Prefix);
  return { kind: 'unary', operator: sign, operand: parsePrimary(cursor), start, end: cursor.end };
}

function parseDataValue(cursor: Cursor): DataValue {
  const first = parseDataConstant(cursor);
  const repeated = cursor.accept('*', Token.Tight);
  const value = repeated ? parseDataConstant(cursor) : first;
  return { kind: 'dataValue', repeat: repeated ? first : undefined, value, start: first.start, end: cursor.end };
}

export function parseDataValues(cursor: Cursor): DataValue[] {
  cursor.expect('/', Token.SpacedOpen);
  const values = cursor.list(parseDataValue);
  if (!cursor.accept('/', Token.Close)) cursor.fail("',' or '/'");
  return values;
}

export function seesName(cursor: Cursor): boolean {
  return isLetter(cursor.peek());
}
