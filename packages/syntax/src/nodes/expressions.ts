/**
 * Offsets into the text of a statement. Nodes are immutable, and statements with equal text share them, so a node
 * identifies a place only together with its statement.
 */
export interface Span {
  start: number;
  end: number;
}

/** A name that is looked up in a scope, in lower case. */
export interface Name extends Span {
  kind: 'name';
  name: string;
}

/** A name that is not looked up in a scope: of a component, keyword, construct, module or COMMON block. */
export interface Identifier extends Span {
  kind: 'identifier';
  name: string;
}

/** A reference to a statement label. As an actual argument, its span includes the `*` or `&`. */
export interface Label extends Span {
  kind: 'label';
  value: number;
}

export interface IntegerLiteral extends Span {
  kind: 'integer';
  digits: string;
  kindParameter: IntegerLiteral | Name | undefined;
}

export interface RealLiteral extends Span {
  kind: 'real';
  mantissa: string;
  letter: '' | 'e' | 'd' | 'q';
  /** With its sign, as written. */
  exponent: string;
  kindParameter: IntegerLiteral | Name | undefined;
}

export interface LogicalLiteral extends Span {
  kind: 'logical';
  value: boolean;
  kindParameter: IntegerLiteral | Name | undefined;
}

export interface StringLiteral extends Span {
  kind: 'string';
  /** One character for each byte, with doubled quotes undone. */
  value: string;
  kindParameter: IntegerLiteral | Name | undefined;
}

export interface HollerithLiteral extends Span {
  kind: 'hollerith';
  value: string;
}

export interface BozLiteral extends Span {
  kind: 'boz';
  letter: 'b' | 'o' | 'z' | 'x';
  digits: string;
  /** Written as `'FF'Z`. */
  postfix: boolean;
}

export interface ComplexLiteral extends Span {
  kind: 'complex';
  real: Expression;
  imaginary: Expression;
}

/** A preprocessor macro that stands for a constant. Its value may differ between builds. */
export interface MacroConstant extends Span {
  kind: 'macro';
  /** As written. */
  name: string;
  /** Undefined where no definition is in sight, or the definitions disagree. */
  base: 'integer' | 'real' | 'character' | undefined;
}

export interface Unary extends Span {
  kind: 'unary';
  operator: string;
  operand: Expression;
}

export interface Binary extends Span {
  kind: 'binary';
  /** In lower case; relations in their modern spelling, so `.GT.` is `>`. */
  operator: string;
  operatorStart: number;
  operatorEnd: number;
  left: Expression;
  right: Expression;
}

export interface Parenthesised extends Span {
  kind: 'parenthesised';
  inner: Expression;
}

/** `target(args)`: an array element or section, a substring or a function reference. Only a scope can tell. */
export interface Apply extends Span {
  kind: 'apply';
  target: Expression;
  args: Expression[];
}

export interface Coindex extends Span {
  kind: 'coindex';
  target: Expression;
  args: Expression[];
}

export interface Component extends Span {
  kind: 'component';
  target: Expression;
  field: Identifier;
}

/** A subscript triplet, a substring range, or a pair of bounds. */
export interface Range extends Span {
  kind: 'range';
  lower: Expression | undefined;
  upper: Expression | undefined;
  stride: Expression | undefined;
}

export interface Star extends Span {
  kind: 'star';
}

/** The `..` of an assumed-rank array. */
export interface AssumedRank extends Span {
  kind: 'assumedRank';
}

export interface KeywordArgument extends Span {
  kind: 'keyword';
  keyword: Identifier;
  value: Expression;
}

/** `%VAL(x)`, `%REF(x)`, `%LOC(x)` or `%DESCR(x)`. */
export interface PassedBy extends Span {
  kind: 'passedBy';
  method: string;
  value: Expression;
}

export interface ArrayConstructor extends Span {
  kind: 'constructor';
  type: TypeSpec | undefined;
  items: Expression[];
}

export interface ImpliedDo extends Span {
  kind: 'impliedDo';
  items: Expression[];
  control: LoopControl;
}

export interface LoopControl extends Span {
  kind: 'loopControl';
  variable: Name;
  from: Expression;
  to: Expression;
  step: Expression | undefined;
}

export type TypeKeyword =
  | 'integer'
  | 'real'
  | 'complex'
  | 'logical'
  | 'character'
  | 'doubleprecision'
  | 'doublecomplex'
  | 'byte'
  | 'type'
  | 'class'
  | 'record'
  | 'procedure'
  | 'enumerator';

/** The `*8` of `real*8`, or the `*(*)` of a character entity. The span includes the star. */
export interface StarSize extends Span {
  kind: 'starSize';
  value: Expression;
}

export interface TypeSpec extends Span {
  kind: 'typeSpec';
  keyword: TypeKeyword;
  star: StarSize | undefined;
  kindSelector: Expression | undefined;
  lengthSelector: Expression | undefined;
  /** What stands in `type(…)`, `class(…)`, `record /…/` or `procedure(…)`. */
  inner: Expression | TypeSpec | undefined;
}

export type Expression =
  | Name
  | Label
  | IntegerLiteral
  | RealLiteral
  | LogicalLiteral
  | StringLiteral
  | HollerithLiteral
  | BozLiteral
  | ComplexLiteral
  | MacroConstant
  | Unary
  | Binary
  | Parenthesised
  | Apply
  | Coindex
  | Component
  | Range
  | Star
  | AssumedRank
  | KeywordArgument
  | PassedBy
  | ArrayConstructor
  | ImpliedDo;
