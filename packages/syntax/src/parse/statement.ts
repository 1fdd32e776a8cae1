import type { ExecutableNode, Identifier, StatementNode } from '../nodes';
import { Token } from '../tokens';
import * as actions from './actions';
import * as constructs from './constructs';
import { isDigit, type Cursor } from './cursor';
import { ATTRIBUTE_STATEMENTS, parseAttribute, parseAttributeStatement, parseDeclaration } from './declarations';
import { parseFormat, parseInputOutput } from './io';
import * as specification from './specification';
import { parseTypeSpec, parseWithInner } from './types';
import * as units from './units';

type Parser<T> = (cursor: Cursor, start: number, construct: Identifier | undefined) => T;

interface Rule<T> {
  first: string;
  second: string;
  /** What must follow the keyword for the rule to apply. */
  next: string;
  parse: Parser<T>;
}

/** Rules by their first letter, longest keyword first. In a key, a `|` starts the text that must follow. */
function index<T>(parsers: Record<string, Parser<T>>): Map<string, Rule<T>[]> {
  const rules = new Map<string, Rule<T>[]>();
  for (const key of Object.keys(parsers).sort((a, b) => b.length - a.length)) {
    const [words, next = ''] = key.split('|');
    const [first, second = ''] = words.split(' ');
    rules.set(key[0], [...(rules.get(key[0]) ?? []), { first, second, next, parse: parsers[key] }]);
  }
  return rules;
}

/** Pairs that free form lets be written as one word. */
const JOINABLE = new Set(['go', 'end', 'select', 'block']);

function dispatch<T>(
  rules: Map<string, Rule<T>[]>,
  cursor: Cursor,
  start: number,
  construct?: Identifier,
): T | undefined {
  const { code, position } = cursor;
  for (const { first, second, next, parse } of rules.get(code[position]) ?? []) {
    if (!code.startsWith(first, position) || !code.startsWith(second + next, position + first.length)) continue;
    cursor.take(first.length, Token.Keyword);
    if (second) cursor.take(second.length, JOINABLE.has(first) ? Token.KeywordTail : Token.Keyword);
    return parse(cursor, start, construct);
  }
  return undefined;
}

function each<T>(keys: string, parser: (verb: string) => Parser<T>): Record<string, Parser<T>> {
  return Object.fromEntries(keys.split(', ').map((key) => [key, parser(key.replace(/ |\|.*/g, ''))]));
}

const EXECUTABLE = index<ExecutableNode>({
  'if|(': (cursor, start, construct) => constructs.parseIf(cursor, start, construct, parseAction),
  'where|(': (cursor, start, construct) => constructs.parseWhere(cursor, start, construct, parseAction),
  'forall|(': (cursor, start, construct) => constructs.parseForall(cursor, start, construct, parseAction),
  else: constructs.parseElse,
  do: constructs.parseDo,
  'select case': (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'selectCase'),
  'select type': (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'selectType'),
  'select rank': (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'selectRank'),
  'change team': (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'changeTeam'),
  associate: (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'associate'),
  block: (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'block'),
  critical: (cursor, start, construct) => constructs.parseOpening(cursor, start, construct, 'critical'),
  ...each('case, rank', () => (cursor, start) => constructs.parseCase(cursor, start, 'values')),
  ...each('type|is(, class|is(, class|default', () => (cursor, start) => constructs.parseCase(cursor, start, 'type')),
  call: actions.parseCall,
  'define file': actions.parseDefineFile,
  'go to': actions.parseGoTo,
  assign: actions.parseAssign,
  continue: (cursor, start) => ({ kind: 'continue', start, end: cursor.end }),
  exit: (cursor, start) => ({ kind: 'exit', construct: cursor.optionalIdentifier(), start, end: cursor.end }),
  cycle: (cursor, start) => ({ kind: 'cycle', construct: cursor.optionalIdentifier(), start, end: cursor.end }),
  return: (cursor, start) => actions.parseHalt(cursor, start, 'return'),
  stop: (cursor, start) => actions.parseHalt(cursor, start, 'stop'),
  pause: (cursor, start) => actions.parseHalt(cursor, start, 'pause'),
  'error stop': (cursor, start) => actions.parseHalt(cursor, start, 'errorStop'),
  ...each(
    'read, write, print, open, close, inquire, rewind, backspace, end file, flush, wait, encode, decode, type, accept, ' +
      'punch, find|(, rewrite|(, delete|(',
    (verb) => (cursor, start) => parseInputOutput(cursor, start, verb),
  ),
  ...each(
    'allocate, deallocate, nullify, sync all, sync images, sync memory, sync team, lock, unlock, event post, ' +
      'event wait, form team, fail image',
    (verb) => (cursor, start) => actions.parseAction(cursor, start, verb),
  ),
});

function takeRest(cursor: Cursor): void {
  if (!cursor.done) cursor.take(cursor.code.length - cursor.position, Token.Opaque);
}

const SPECIFICATION = index<StatementNode>({
  program: units.parseProgram,
  module: units.parseModule,
  submodule: units.parseSubmodule,
  'block data': (cursor, start) => ({
    kind: 'blockData',
    name: cursor.optionalIdentifier(),
    parents: [],
    start,
    end: cursor.end,
  }),
  entry: (cursor, start) => units.parseSignature(cursor, 'entry', start),
  interface: (cursor, start) => units.parseInterface(cursor, start, false),
  'abstract interface': (cursor, start) => units.parseInterface(cursor, start, true),
  end: units.parseEnd,
  use: specification.parseUse,
  import: specification.parseImport,
  implicit: specification.parseImplicit,
  common: (cursor, start) => specification.parseGroups(cursor, start, 'common'),
  namelist: (cursor, start) => specification.parseGroups(cursor, start, 'namelist'),
  equivalence: specification.parseEquivalence,
  data: specification.parseData,
  'pointer|(': specification.parseCrayPointer,
  structure: specification.parseStructure,
  generic: (cursor, start) => specification.parseBinding(cursor, start, true),
  final: (cursor, start) => specification.parseBinding(cursor, start, false),
  include: specification.parseInclude,
  format: parseFormat,
  'enum|,': (cursor, start) => {
    cursor.comma();
    parseAttribute(cursor);
    return { kind: 'enum', start, end: cursor.end };
  },
  options: (cursor, start) => {
    takeRest(cursor);
    return { kind: 'options', start, end: cursor.end };
  },
  contains: (cursor, start) => ({ kind: 'contains', start, end: cursor.end }),
  sequence: (cursor, start) => ({ kind: 'sequence', start, end: cursor.end }),
  union: (cursor, start) => ({ kind: 'union', start, end: cursor.end }),
  map: (cursor, start) => ({ kind: 'map', start, end: cursor.end }),
});

/** The statement that a logical IF, WHERE or FORALL controls. */
function parseAction(cursor: Cursor): ExecutableNode {
  cursor.descend();
  if (actions.seesAssignment(cursor)) return actions.parseAssignment(cursor);
  return dispatch(EXECUTABLE, cursor, cursor.start) ?? cursor.fail('a statement');
}

function parseNonExecutable(cursor: Cursor, unitExpected: boolean): StatementNode | undefined {
  const { start, code, position } = cursor;
  if (code.includes('function', position) || code.includes('subroutine', position)) {
    const certain = cursor.sees('function') || cursor.sees('subroutine');
    const header = certain
      ? units.parseProcedureHeader(cursor, true)
      : cursor.attempt(() => units.parseProcedureHeader(cursor, unitExpected));
    if (header) return header;
  }
  if (cursor.sees('endfile')) return undefined;
  const type = parseTypeSpec(cursor);
  if (type) return parseDeclaration(cursor, type);
  for (const keyword of ['procedure', 'record', 'enumerator'] as const) {
    if (cursor.sees(keyword)) return parseDeclaration(cursor, parseWithInner(cursor, keyword));
  }
  if (cursor.sees('type')) {
    // TYPE is also DEC's PRINT, and the start of TYPE IS.
    const isPrint = isDigit(cursor.peek(4)) || /^[*']/.test(code[position + 4] ?? '');
    const hasList = cursor.findOutside(',') > position + 4;
    if (isPrint || cursor.sees('typeis(') || (hasList && cursor.findOutside('::') < 0)) return undefined;
    cursor.keyword('type');
    return specification.parseTypeDefinition(cursor, start);
  }
  const node = dispatch(SPECIFICATION, cursor, start);
  if (node) return node;
  const attribute = ATTRIBUTE_STATEMENTS.find((word) => cursor.sees(word));
  return attribute ? parseAttributeStatement(cursor, attribute) : undefined;
}

export function parseStatementNode(cursor: Cursor, unitExpected: boolean): StatementNode {
  const start = cursor.start;
  if (cursor.done) return { kind: 'empty', start, end: start };
  if (actions.seesAssignment(cursor)) return actions.parseAssignment(cursor);
  if (cursor.sees('?')) {
    cursor.position++;
    cursor.fail('a label in columns 1 to 5, and a statement before a continuation line');
  }
  const nameEnd = cursor.nameEnd();
  let construct;
  if (cursor.code[nameEnd] === ':' && cursor.code[nameEnd + 1] !== ':') {
    construct = cursor.identifier();
    cursor.take(1, Token.Colon);
  }
  const node = construct ? undefined : parseNonExecutable(cursor, unitExpected);
  return node ?? dispatch(EXECUTABLE, cursor, start, construct) ?? cursor.fail('a statement');
}
