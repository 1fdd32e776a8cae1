import type { CrayPair, DataSet, Entity, Group, ImplicitRule, SpecificationNode, UseItem } from '../nodes';
import { Token } from '../tokens';
import type { Cursor } from './cursor';
import { parseAttributes, parseBareEntity, parseDataValues, parseGenericSpec, seesName } from './declarations';
import { parseArguments, parseBounds, parsePrimary } from './expression';
import { takeText } from './literals';
import { STRING } from './squash';
import { parseTypeSpec } from './types';

/* Each function here is called with its keyword consumed. `start` is where that keyword began. */

function parseUseItem(cursor: Cursor): UseItem {
  const local = parseGenericSpec(cursor);
  const remote = cursor.accept('=>', Token.Spaced) ? parseGenericSpec(cursor) : undefined;
  return { kind: 'useItem', local, remote, start: local.start, end: cursor.end };
}

export function parseUse(cursor: Cursor, start: number): SpecificationNode {
  const nature = !cursor.comma() ? '' : cursor.word(Token.Keyword) === 'intrinsic' ? 'intrinsic' : 'non_intrinsic';
  cursor.accept('::', Token.Spaced);
  const module = cursor.identifier();
  const only = cursor.comma() && cursor.sees('only:') && cursor.keyword('only') && cursor.accept(':', Token.Colon);
  const items = cursor.done ? [] : cursor.list(parseUseItem);
  return { kind: 'use', nature, module, only, items, start, end: cursor.end };
}

export function parseImport(cursor: Cursor, start: number): SpecificationNode {
  if (cursor.comma()) cursor.word(Token.Keyword);
  if (!cursor.accept('::', Token.Spaced)) cursor.accept(':', Token.Colon);
  return { kind: 'import', names: cursor.done ? [] : cursor.list(() => cursor.name()), start, end: cursor.end };
}

function parseLetters(cursor: Cursor): string {
  const letter = (): number => {
    const code = cursor.peek();
    if (!seesName(cursor) && code !== 36) cursor.fail('a letter');
    cursor.take(1, Token.Name);
    return code;
  };
  const first = letter();
  const last = cursor.accept('-', Token.Tight) ? letter() : first;
  return String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, step) => first + step));
}

function parseImplicitRule(cursor: Cursor): ImplicitRule {
  const type = parseTypeSpec(cursor, true) ?? cursor.fail('a type');
  cursor.expect('(', Token.SpacedOpen);
  const letters = cursor.list(parseLetters).join('');
  cursor.close();
  return { kind: 'implicitRule', type, letters, start: type.start, end: cursor.end };
}

export function parseImplicit(cursor: Cursor, start: number): SpecificationNode {
  if (!cursor.keyword('none') && !cursor.keyword('undefined')) {
    return { kind: 'implicit', none: false, rules: cursor.list(parseImplicitRule), start, end: cursor.end };
  }
  const none = !cursor.sees('(external)');
  if (cursor.accept('(', Token.SpacedOpen)) {
    while (!cursor.accept(')', Token.Close)) {
      if (!cursor.comma() && !cursor.accept('-', Token.Tight)) cursor.word(Token.Keyword);
    }
  }
  return { kind: 'implicit', none, rules: [], start, end: cursor.end };
}

function parseGroup(cursor: Cursor): Group {
  const start = cursor.start;
  let name;
  if (!cursor.accept('//', Token.Spaced) && cursor.accept('/', Token.SpacedOpen)) {
    name = cursor.identifier();
    cursor.expect('/', Token.Close);
  }
  const entities: Entity[] = [];
  let end;
  do {
    entities.push(parseBareEntity(cursor));
    end = cursor.end;
  } while (cursor.comma() && !cursor.sees('/') && !cursor.done);
  return { kind: 'group', name, entities, start, end };
}

export function parseGroups(cursor: Cursor, start: number, kind: 'common' | 'namelist'): SpecificationNode {
  const groups = [parseGroup(cursor)];
  while (cursor.sees('/')) groups.push(parseGroup(cursor));
  return { kind, groups, start, end: cursor.end };
}

export function parseEquivalence(cursor: Cursor, start: number): SpecificationNode {
  const sets = [];
  do {
    const open = cursor.start;
    const items = parseArguments(cursor, Token.Comma, Token.SpacedOpen);
    sets.push({ kind: 'bounds' as const, items, start: open, end: cursor.end });
  } while (cursor.comma() || cursor.sees('('));
  return { kind: 'equivalence', sets, start, end: cursor.end };
}

export function parseData(cursor: Cursor, start: number): SpecificationNode {
  const sets: DataSet[] = [];
  do {
    const first = cursor.start;
    const objects = cursor.list(parsePrimary);
    sets.push({ kind: 'dataSet', objects, values: parseDataValues(cursor), start: first, end: cursor.end });
    cursor.comma();
  } while (!cursor.done);
  return { kind: 'data', sets, start, end: cursor.end };
}

function parseCrayPair(cursor: Cursor): CrayPair {
  const start = cursor.start;
  cursor.expect('(', Token.SpacedOpen);
  const pointer = cursor.name();
  cursor.expect(',', Token.Comma);
  const pointee = parseBareEntity(cursor);
  cursor.close();
  return { kind: 'crayPair', pointer, pointee, start, end: cursor.end };
}

export function parseCrayPointer(cursor: Cursor, start: number): SpecificationNode {
  return { kind: 'crayPointer', pairs: cursor.list(parseCrayPair), start, end: cursor.end };
}

export function parseTypeDefinition(cursor: Cursor, start: number): SpecificationNode {
  const attributes = parseAttributes(cursor);
  cursor.accept('::', Token.Spaced);
  const name = cursor.identifier();
  if (cursor.sees('(')) parseBounds(cursor);
  return { kind: 'typeDefinition', name, attributes, start, end: cursor.end };
}

export function parseStructure(cursor: Cursor, start: number): SpecificationNode {
  let name;
  if (cursor.accept('/', Token.SpacedOpen)) {
    name = cursor.identifier();
    cursor.expect('/', Token.Close);
  }
  if (!cursor.done) cursor.list(parseBareEntity);
  return { kind: 'structure', name, attributes: [], start, end: cursor.end };
}

export function parseBinding(cursor: Cursor, start: number, isGeneric: boolean): SpecificationNode {
  parseAttributes(cursor);
  cursor.accept('::', Token.Spaced);
  const generic = isGeneric ? parseGenericSpec(cursor) : undefined;
  if (isGeneric) cursor.expect('=>', Token.Spaced);
  return { kind: 'binding', generic, names: cursor.list(() => cursor.name()), start, end: cursor.end };
}

export function parseInclude(cursor: Cursor, start: number): SpecificationNode {
  if (cursor.peek() !== STRING) cursor.fail('a file name in quotes');
  return { kind: 'include', path: takeText(cursor), start, end: cursor.end };
}
