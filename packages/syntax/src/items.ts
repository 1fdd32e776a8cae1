import type { ForeignHeader } from './foreign';
import { always, type Condition } from './conditions/condition';
import type { Apply, Call, Name, Span, StatementNode } from './nodes';
import { isCompilerDirective, readCompilerDirective } from './preprocess/compiler-directives';
import type { MacroTable } from './preprocess/macros';
import type { Tokens } from './tokens';

export type Form = 'fixed' | 'free';

/*
 * The text of a statement keeps its line breaks as '\n', and the comments and directives between its lines, so a slice
 * of it carries them along. Sources are read as one character for each byte, so these marks cannot occur in them.
 */
/** Starts a comment at the end of a continued line. It runs to the next '\n'. */
export const TRAILING_MARK = '\u0100';
/** Starts a whole comment, blank or preprocessor line between two continued lines. It runs to the next '\n'. */
export const LINE_MARK = '\u0101';
/** Starts a continuation line that only an OpenMP build reads. */
export const CONDITIONAL_MARK = '\u0102';

interface ItemBase {
  /** The lines as they were read, with their line ends. Undefined once the item is edited. */
  raw: string | undefined;
  /** The form that the item was written in. */
  form: Form;
  /** Where it came from in the user's files. A generated item takes the place of its neighbour. */
  file: string;
  line: number;
  /** The configurations in which it is compiled. Empty where that is all of them. */
  guard: Condition;
  /** Whether it lies in a preprocessor branch that is never taken. */
  dead: boolean;
  /** The INCLUDE or #include that brought it in. */
  parent: Statement | Directive | undefined;
}

export interface Inclusion {
  /** Relative to the project root. */
  path: string;
  items: Item[];
  foreign?: ForeignHeader;
  /** For whoever edits it: each editor in turn, with a hash of the result. */
  edits?: [editor: string, hash: string][];
}

/** The result of parsing a statement's text. */
export interface Syntax {
  node: StatementNode;
  /** One reading for each way that macros and directives within it can go. Just `node` for nearly all. */
  variants: StatementNode[];
  tokens: Tokens;
  /** Every name that a scope must look up, in order. */
  names: Name[];
  /** Every CALL and every `name(…)`, outer ones first. */
  applications: (Apply | Call)[];
  /** Where macros stand. No edit may cut into one. */
  macros: Span[];
  /** The most columns that macro expansion adds. */
  growth: number;
  /** Whether a macro is only part of a token, which works only where blanks mean nothing. */
  pasted: boolean;
  /** For `layout` to remember how it spells this text. */
  styled: string | undefined;
}

export interface Statement extends ItemBase {
  kind: 'statement';
  /** 0 where there is none. */
  label: number;
  /** As written, without the label, the continuation marks and the final comment. */
  text: string;
  /** The comment after its last line, from the `!` on. */
  comment: string;
  /** `$` for a line that only an OpenMP build reads; `$omp` or `$acc` for a directive. */
  sentinel: string;
  /** The column at which the text starts, from 1. */
  column: number;
  /** On the first of several statements that share a line, their number; the others hold -1. Else 0. */
  sharing: number;
  /** What stood past the last column that the compiler reads, unless that is a card number. */
  overflow: string;
  /** The same as `syntax.node`. */
  node: StatementNode;
  syntax: Syntax;
  /** The macros that may be defined here, in a file that is preprocessed. */
  macros: MacroTable | undefined;
  included: Inclusion | undefined;
}

/** A run of comment and blank lines. */
export interface Comments extends ItemBase {
  kind: 'comments';
  /** Whole lines, with their line ends. */
  text: string;
  /** Whether columns 73 to 80 of the file hold card numbers. */
  numbered: boolean;
  /** Whether it stands right after a unit's header, and describes the unit. */
  isPrologue: boolean;
}

/** A preprocessor line, or a compiler directive such as `!DEC$ ATTRIBUTES`. */
export interface Directive extends ItemBase {
  kind: 'directive';
  /** Without the final line end. */
  text: string;
  /**
   * `ifdef`, `define`, `include` and so on; `comment` for a C comment on lines of its own, or for prose in `#if 0`;
   * `pragma` for a compiler directive that is no conditional.
   */
  name: string;
  argument: string;
  included: Inclusion | undefined;
}

export type Item = Statement | Comments | Directive;

const notParsed: StatementNode = { kind: 'empty', start: 0, end: 0 };

export const unparsed: Syntax = {
  node: notParsed,
  variants: [notParsed],
  tokens: [],
  names: [],
  applications: [],
  macros: [],
  growth: 0,
  pasted: false,
  styled: undefined,
};

export function newStatement(text: string, form: Form, file: string, line: number, column: number): Statement {
  return {
    kind: 'statement',
    raw: undefined,
    form,
    file,
    line,
    guard: always,
    dead: false,
    parent: undefined,
    label: 0,
    text,
    comment: '',
    sentinel: '',
    column,
    sharing: 0,
    overflow: '',
    node: notParsed,
    syntax: unparsed,
    macros: undefined,
    included: undefined,
  };
}

export function newComments(text: string, form: Form, file: string, line: number): Comments {
  return {
    kind: 'comments',
    raw: undefined,
    form,
    file,
    line,
    guard: always,
    dead: false,
    parent: undefined,
    text,
    numbered: false,
    isPrologue: false,
  };
}

function readDirective(text: string): Pick<Directive, 'name' | 'argument'> {
  const joined = text.replace(/\\[ \t]*\r?\n/g, '').replace(/\/\*[^]*?\*\//g, ' ');
  const parts = /^\s*#\s*(\w*)\s*([^]*)$/.exec(joined);
  const isProse = parts?.[1] === 'if' && parts[2].includes('\n');
  return parts && !isProse ? { name: parts[1], argument: parts[2].trim() } : { name: 'comment', argument: '' };
}

/** Whether the C preprocessor reads an item, and takes it out before the compiler sees it. */
export function isPreprocessorLine(item: Item): boolean {
  return item.kind === 'directive' && !isCompilerDirective(item.text);
}

export function newDirective(text: string, form: Form, file: string, line: number): Directive {
  const { name, argument } = isCompilerDirective(text) ? readCompilerDirective(text) : readDirective(text);
  return {
    kind: 'directive',
    raw: undefined,
    form,
    file,
    line,
    guard: always,
    dead: false,
    parent: undefined,
    text,
    name,
    argument,
    included: undefined,
  };
}

/** The items in the order that the compiler reads them: each include line, then what it brings in. */
export function flatten(items: readonly Item[], into: Item[] = []): Item[] {
  if (into.length === 0 && !items.some((item) => item.kind !== 'comments' && item.included)) return items.slice();
  for (const item of items) {
    into.push(item);
    if (item.kind !== 'comments' && item.included) flatten(item.included.items, into);
  }
  return into;
}

/** The text under a span as it was written, with any line breaks and comments in it. */
export function sliceOf(statement: Statement, span: Span): string {
  return statement.text.slice(span.start, span.end);
}

/** Text without the line breaks, comments and directives in it. */
export function withoutBreaks(text: string): string {
  return text.includes('\n') ? text.replace(/[\u0100\u0101][^\n]*|[\n\u0102]/g, '') : text;
}

/** A name as it was written, less any blanks within it. */
export function spellingOf(statement: Statement, name: Span & { name: string }): string {
  const written = sliceOf(statement, name);
  const spelling = written.length === name.name.length ? written : withoutBreaks(written).replace(/[ \t]/g, '');
  // The name may have come out of a macro.
  return spelling.toLowerCase() === name.name ? spelling : name.name;
}

/** The line and column of an offset in a statement that has not been edited; else of the statement. */
export function positionOf(statement: Statement, offset: number): { line: number; column: number } {
  if (statement.raw === undefined) return { line: statement.line, column: statement.column };
  const lines = statement.text.slice(0, offset).split('\n');
  const firstColumn = lines.length === 1 ? statement.column : statement.form === 'fixed' ? 7 : 1;
  return { line: statement.line + lines.length - 1, column: firstColumn + lines[lines.length - 1].length };
}
