import type { Expression, Identifier, Label, LoopControl, Name, Span, TypeSpec } from './expressions';

/** Also a statement function, which only a scope can tell from an assignment to an array element. */
export interface Assignment extends Span {
  kind: 'assignment' | 'pointerAssignment';
  target: Expression;
  value: Expression;
}

export interface Call extends Span {
  kind: 'call';
  target: Expression;
  /** CUDA's `<<<grid, block>>>`. */
  launch: Expression[];
  args: Expression[];
}

/** A logical IF, or a one-line WHERE. */
export interface Guarded extends Span {
  kind: 'if' | 'where';
  condition: Expression;
  action: ExecutableNode;
}

export interface Branch extends Span {
  kind: 'ifThen' | 'elseIf' | 'whereConstruct';
  construct: Identifier | undefined;
  condition: Expression;
}

export interface Else extends Span {
  kind: 'else' | 'elseWhere';
  construct: Identifier | undefined;
  /** Of a masked ELSE WHERE. */
  condition: Expression | undefined;
}

export interface ArithmeticIf extends Span {
  kind: 'arithmeticIf';
  value: Expression;
  /** For a negative, a zero and a positive value. */
  labels: Label[];
}

/** The header of DO CONCURRENT or FORALL. */
export interface Concurrent extends Span {
  kind: 'concurrent';
  type: TypeSpec | undefined;
  controls: LoopControl[];
  mask: Expression | undefined;
  locality: Name[];
}

export interface Do extends Span {
  kind: 'do';
  construct: Identifier | undefined;
  label: Label | undefined;
  control: LoopControl | undefined;
  /** Of DO WHILE. */
  condition: Expression | undefined;
  concurrent: Concurrent | undefined;
}

export interface Forall extends Span {
  kind: 'forall';
  construct: Identifier | undefined;
  concurrent: Concurrent;
  /** Absent where the statement opens a construct. */
  action: ExecutableNode | undefined;
}

export interface GoTo extends Span {
  kind: 'goto';
  label: Label;
}

export interface ComputedGoTo extends Span {
  kind: 'computedGoto';
  labels: Label[];
  selector: Expression;
}

export interface AssignedGoTo extends Span {
  kind: 'assignedGoto';
  variable: Name;
  labels: Label[];
}

export interface Assign extends Span {
  kind: 'assign';
  label: Label;
  variable: Name;
}

export interface Continue extends Span {
  kind: 'continue';
}

export interface Leave extends Span {
  kind: 'exit' | 'cycle';
  construct: Identifier | undefined;
}

export interface Halt extends Span {
  kind: 'return' | 'stop' | 'errorStop' | 'pause';
  value: Expression | undefined;
  quiet: Expression | undefined;
}

/** One item of an I/O control list. The unit and the format get their names even where they are written without. */
export interface Specifier extends Span {
  kind: 'specifier';
  name: string;
  /** Absent for DEC's bare words, such as READONLY. */
  value: Expression | undefined;
}

export interface InputOutput extends Span {
  kind: 'io';
  /** Without blanks: `read`, `write`, `print`, `endfile`, `type`, `accept`, `encode` and so on. */
  verb: string;
  parenthesised: boolean;
  specifiers: Specifier[];
  items: Expression[];
}

export interface FormatItem extends Span {
  kind: 'formatItem';
  role: 'descriptor' | 'string' | 'hollerith' | 'punctuation' | 'variable';
  /** The characters of a string or Hollerith item; else the item in lower case, without blanks. */
  text: string;
  /** Of a variable format expression, `<n>`. */
  value: Expression | undefined;
}

export interface Format extends Span {
  kind: 'format';
  /** In order, with the outer parentheses. */
  items: FormatItem[];
}

export interface Association extends Span {
  kind: 'association';
  name: Name | undefined;
  selector: Expression;
}

/** A statement that opens a construct and may give names to expressions. */
export interface Opening extends Span {
  kind: 'selectCase' | 'selectType' | 'selectRank' | 'associate' | 'block' | 'critical' | 'changeTeam';
  construct: Identifier | undefined;
  associations: Association[];
}

/** CASE, TYPE IS, CLASS IS or RANK. */
export interface Case extends Span {
  kind: 'case';
  construct: Identifier | undefined;
  default: boolean;
  values: Expression[];
  type: TypeSpec | undefined;
}

/** ALLOCATE, DEALLOCATE, NULLIFY and the image control statements: any variable in them may be changed. */
export interface Action extends Span {
  kind: 'action';
  verb: string;
  type: TypeSpec | undefined;
  args: Expression[];
}

/** A word of an OpenMP or OpenACC directive, with what follows it in parentheses. */
export interface Clause extends Span {
  kind: 'clause';
  /** In lower case. In fixed form several words may run together, so test its end: `paralleldoprivate`. */
  word: string;
  items: Expression[];
  /** COMMON blocks in the list. Their spans include the slashes. */
  blocks: Identifier[];
}

export interface ParallelDirective extends Span {
  kind: 'parallelDirective';
  /** The text up to the first parenthesis, in lower case and without blanks: `threadprivate`, `endparalleldo`. */
  head: string;
  clauses: Clause[];
}

/** Text that does not parse. The span starts where parsing stopped. */
export interface Invalid extends Span {
  kind: 'invalid';
  message: string;
}

export type ExecutableNode =
  | Assignment
  | Call
  | Guarded
  | Branch
  | Else
  | ArithmeticIf
  | Do
  | Forall
  | GoTo
  | ComputedGoTo
  | AssignedGoTo
  | Assign
  | Continue
  | Leave
  | Halt
  | InputOutput
  | Opening
  | Case
  | Action;
