import type { BuildFile, Span } from '../build-file';

/** Each statement spans its lines, without the last line end. */
export interface Assignment extends Span {
  kind: 'assignment';
  name: string;
  operator: string;
  value: Span;
  conditional: boolean;
}

export interface Rule extends Span {
  kind: 'rule';
  targets: Span;
  /** The middle of `targets: pattern: prerequisites`. */
  pattern?: Span;
  prerequisites: Span;
  recipe: Span[];
}

export interface Directive extends Span {
  kind: 'include' | 'vpath' | 'other';
  operands: Span;
}

export type Statement = Assignment | Rule | Directive;

export interface Makefile {
  /** The text with comments and continuations blanked, so that a statement is one line and offsets stay. */
  code: string;
  statements: Statement[];
}

const blank = (text: string): string => ' '.repeat(text.length);

/** The offsets in a stretch of code that are outside every `$(…)`. */
function* outerOffsets(code: string, start: number, end: number): Generator<number> {
  for (let at = start, depth = 0; at < end; at++) {
    if ('({'.includes(code[at]) && (depth > 0 || code[at - 1] === '$')) depth++;
    else if (')}'.includes(code[at]) && depth > 0) depth--;
    else if (depth === 0) yield at;
  }
}

export function findOuter(code: string, { start, end }: Span, characters: string): number {
  for (const at of outerOffsets(code, start, end)) if (characters.includes(code[at])) return at;
  return -1;
}

/** Splits at the separators outside every `$(…)`. Empty pieces are kept. */
export function splitOuter(code: string, span: Span, separators: string): Span[] {
  const cuts = [...outerOffsets(code, span.start, span.end)].filter((at) => separators.includes(code[at]));
  return [...cuts, span.end].map((end, n) => ({ file: span.file, start: n === 0 ? span.start : cuts[n - 1] + 1, end }));
}

export function wordsOf(code: string, span: Span): Span[] {
  return splitOuter(code, span, ' \t\r').filter(({ start, end }) => start < end);
}

/** The offset just past the `$(…)` that starts at `start`. */
export function endOfReference(code: string, start: number, limit: number): number {
  for (const at of outerOffsets(code, start, limit)) if (at > start) return at;
  return limit;
}

function parseLine(code: string, line: Span, conditional: boolean): Statement {
  const part = (start: number, end: number): Span => ({ file: line.file, start, end });
  const text = code.slice(line.start, line.end);
  const assignment = /^(?:\s*(?:export|override)\s)*\s*([^\s:=+?!]+)\s*(:{1,3}=|[+?!]?=)/.exec(text);
  if (assignment) {
    const value = part(line.start + assignment[0].length, line.end);
    return { ...line, kind: 'assignment', name: assignment[1], operator: assignment[2], value, conditional };
  }
  const directive = /^\s*(?:[-s]?(include)|(vpath))\s/.exec(text);
  const colon = findOuter(code, line, ':');
  if (directive || colon < 0) {
    const kind = (directive?.[1] ?? directive?.[2] ?? 'other') as Directive['kind'];
    return { ...line, kind, operands: part(line.start + (directive?.[0].length ?? 0), line.end) };
  }
  const rest = part(colon + (code[colon + 1] === ':' ? 2 : 1), line.end);
  const semicolon = findOuter(code, rest, ';');
  const head = part(rest.start, semicolon < 0 ? line.end : semicolon);
  // A variable that is set for some targets only.
  if (findOuter(code, head, '=') >= 0) return { ...line, kind: 'other', operands: rest };
  const [prerequisites, pattern] = splitOuter(code, head, ':').reverse();
  const recipe = semicolon < 0 ? [] : [part(semicolon + 1, line.end)];
  return { ...line, kind: 'rule', targets: part(line.start, colon), pattern, prerequisites, recipe };
}

/** Reads every branch of a conditional: all of them must go on working. */
export function parseMakefile(file: BuildFile): Makefile {
  const code = file.text.replace(/\\\r?\n/g, blank).replace(/(?<![\\$])#.*/g, blank);
  const statements: Statement[] = [];
  let rule: Rule | undefined;
  let depth = 0;
  let inDefine = false;
  for (const { index, 0: text } of code.matchAll(/.+/g)) {
    const line = { file, start: index, end: index + text.length };
    const keyword = /^ *(define|endef|ifn?eq|ifn?def|if(?= +!?\w+\s*$)|else|endif)\b/.exec(text)?.[1];
    if (text.trim() === '') continue;
    if (inDefine || keyword === 'define') {
      inDefine = keyword !== 'endef';
      statements.push({ ...line, kind: 'other', operands: line });
    } else if (rule && text.startsWith('\t')) {
      rule.recipe.push(line);
      rule.end = line.end;
    } else if (keyword) {
      depth += keyword === 'endif' ? -1 : keyword === 'else' ? 0 : 1;
      // A conditional inside a recipe is part of its rule.
      if (rule && keyword === 'endif' && /^ *if/m.test(code.slice(rule.start, rule.end))) rule.end = line.end;
    } else {
      const statement = parseLine(code, line, depth > 0);
      rule = statement.kind === 'rule' ? statement : undefined;
      statements.push(statement);
    }
  }
  return { code, statements };
}
