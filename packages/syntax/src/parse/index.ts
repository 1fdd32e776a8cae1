import { LINE_MARK, type Statement, type Syntax } from '../items';
import type { Apply, Call, InputOutput, Name, Node, Span, StatementNode } from '../nodes';
import { ExpansionTooLarge } from '../preprocess/macros';
import { readingsOf, type Reading } from '../preprocess/variants';
import { Token, type Tokens } from '../tokens';
import { walk } from '../walk';
import { SyntaxCache } from './cache';
import { Cursor } from './cursor';
import { LABEL_SPECIFIERS } from './io';
import { parseParallelDirective } from './parallel';
import { Squashed, SyntaxFault, type Substitution } from './squash';
import { parseStatementNode } from './statement';

export interface ParseOptions {
  /** Whether a procedure may start here, which settles `REAL FUNCTIONF(N)`. */
  unitExpected: boolean;
  backslash: boolean;
}

const squashed = new Squashed();
const NONE: never[] = [];

const cache = new SyntaxCache();

interface Parsed {
  nodes: StatementNode[];
  tokens: Tokens;
}

function invalid(offset: number, message: string): Parsed {
  return { nodes: [{ kind: 'invalid', message, start: offset, end: offset }], tokens: NONE };
}

function parseReading(statement: Statement, substitutions: readonly Substitution[], options: ParseOptions): Parsed {
  try {
    const whole = squashed.read(statement.text, substitutions, options.backslash).code;
    const parsed: Parsed = { nodes: [], tokens: [] };
    // Only a macro can bring a semicolon this far.
    for (let from = 0, to = 0; from === 0 || from < whole.length; from = to + 1) {
      to = substitutions.length > 0 && whole.includes(';', from) ? whole.indexOf(';', from) : whole.length;
      squashed.code = to === whole.length ? whole : whole.slice(0, to);
      const cursor = new Cursor(squashed);
      cursor.position = from;
      cursor.tokens = parsed.tokens;
      const isDirective = statement.sentinel.length > 1;
      parsed.nodes.push(
        isDirective ? parseParallelDirective(cursor) : parseStatementNode(cursor, options.unitExpected),
      );
      if (!cursor.done) cursor.fail('the end of the statement');
    }
    return parsed;
  } catch (fault) {
    if (fault instanceof SyntaxFault) return invalid(fault.offset, fault.message);
    throw fault;
  }
}

/** The names in the variable format expressions of a constant, such as `'(<N>F8.2)'`. They have no node in the tree. */
function namesInFormat({ specifiers }: InputOutput): Name[] {
  const format = specifiers.find(({ name }) => name === 'fmt')?.value;
  if (format?.kind !== 'string' || !format.value.includes('<')) return [];
  const code = format.value.replace(/'[^']*'|"[^"]*"|(\d+)h.*/gi, (text: string, count?: string) =>
    count ? text.slice(count.length + 1 + Number(count)) : '',
  );
  const words = code.match(/<[^<>]*>/g)?.flatMap((expression) => expression.match(/\b[a-z]\w*/gi) ?? []) ?? [];
  return words.map((word) => ({ kind: 'name', name: word.toLowerCase(), start: format.start, end: format.end }));
}

function syntaxOf({ nodes, tokens }: Parsed): Syntax {
  const names: Name[] = [];
  const applications: (Apply | Call)[] = [];
  const collect = (node: Node): void => {
    if (node.kind === 'name') names.push(node);
    else if (node.kind === 'io') names.push(...namesInFormat(node));
    else if (node.kind === 'call' || (node.kind === 'apply' && node.target.kind === 'name')) applications.push(node);
  };
  for (const node of nodes) walk(node, collect);
  return {
    node: nodes[0],
    variants: nodes,
    tokens,
    names,
    applications,
    macros: NONE,
    growth: 0,
    pasted: false,
    styled: undefined,
  };
}

/** One token list for all readings. A macro, with any token that it is part of, becomes one opaque token. */
function mergeTokens(lists: Tokens[], macros: Span[], includes: Span[]): { tokens: Tokens; pasted: boolean } {
  // An #include stays a line between the tokens.
  const isIncluded = (start: number): boolean => includes.some((span) => span.start <= start && start < span.end);
  const all = macros.flatMap(({ start, end }): number[][] => (isIncluded(start) ? [] : [[start, end, Token.Opaque]]));
  let pasted = false;
  for (const list of lists) {
    for (let at = 0; at < list.length; at += 3) {
      const [start, end, kind] = list.slice(at, at + 3);
      if (isIncluded(start)) continue;
      const macro = macros.find((span) => span.start < end && start < span.end);
      if (macro && kind === Token.Number && (start < macro.start || end > macro.end)) pasted = true;
      all.push([start, end, macro ? Token.Opaque : kind]);
    }
  }
  const tokens: Tokens = [];
  for (const [start, end, kind] of all.sort((a, b) => a[0] - b[0] || b[1] - a[1])) {
    const last = tokens.length - 2;
    if (last < 0 || start >= tokens[last]) tokens.push(start, end, kind);
    else if (end > tokens[last]) tokens.splice(last, 2, end, Token.Opaque);
  }
  return { tokens, pasted };
}

function parseReadings(statement: Statement, readings: Reading[], options: ParseOptions): Syntax {
  const results = readings.map((reading) => parseReading(statement, reading.substitutions, options));
  // A combination that does not parse is not a configuration that anybody builds.
  const valid = results.filter(({ nodes }) => nodes[0].kind !== 'invalid');
  if (valid.length === 0) return syntaxOf(results[0]);
  const uses = readings.flatMap((reading) => reading.macros);
  const macros = [...new Map(uses.map(({ start, end }) => [start, { start, end }])).values()];
  const { tokens, pasted } = mergeTokens(
    valid.map((result) => result.tokens),
    macros,
    uses.filter(({ isInclude }) => isInclude),
  );
  const distinct = new Map(valid.flatMap(({ nodes }) => nodes).map((node) => [JSON.stringify(node), node]));
  const nodes = [...distinct.values()].sort((a, b) => Number(a.kind === 'empty') - Number(b.kind === 'empty'));
  const growths = readings.map((reading) =>
    reading.macros.reduce((sum, { start, end, expansion }) => sum + Math.max(0, expansion.length - (end - start)), 0),
  );
  return { ...syntaxOf({ nodes, tokens }), macros, pasted, growth: Math.max(...growths) };
}

/** Whether a macro for a number may stand where only the digits of a label can. */
function mayHideLabel(node: StatementNode): boolean {
  if (node.kind === 'if') return mayHideLabel(node.action);
  if (node.kind !== 'io') return node.kind === 'invalid';
  return node.specifiers.some(
    ({ name, value }) => LABEL_SPECIFIERS.has(name) && value?.kind === 'macro' && value.base === 'integer',
  );
}

function parsePreprocessed(statement: Statement, options: ParseOptions): Syntax | undefined {
  if (!statement.macros) return undefined;
  try {
    const readings = readingsOf(statement.text, statement.macros);
    const isPlain = readings.length === 1 && readings[0].substitutions.length === 0;
    if (isPlain && !statement.text.includes(`${LINE_MARK}#`)) return undefined;
    const syntax = parseReadings(statement, readings, options);
    const hasNumbers = readings.some(({ macros }) => macros.some(({ constant }) => constant?.base === 'integer'));
    return hasNumbers && syntax.variants.some(mayHideLabel)
      ? parseReadings(statement, readingsOf(statement.text, statement.macros, true), options)
      : syntax;
  } catch (error) {
    if (!(error instanceof ExpansionTooLarge)) throw error;
    return syntaxOf(invalid(0, `the macro ${error.message} expands without bound`));
  }
}

function parseCached(statement: Statement, options: ParseOptions): Syntax {
  const { text } = statement;
  if (options.unitExpected || options.backslash || statement.sentinel.length > 1) {
    return syntaxOf(parseReading(statement, NONE, options));
  }
  const known = cache.get(text);
  if (known) return known;
  const syntax = syntaxOf(parseReading(statement, NONE, options));
  cache.offer(text, syntax);
  return syntax;
}

/** Parses the statement's text, and stores the result in it. What does not parse gets a node of kind `invalid`. */
export function parseStatement(statement: Statement, options: ParseOptions): void {
  statement.syntax = parsePreprocessed(statement, options) ?? parseCached(statement, options);
  statement.node = statement.syntax.node;
}
