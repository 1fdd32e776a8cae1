import type { Expression, Identifier, Name, Span, Star, StarSize, TypeSpec } from './expressions';

/** A parenthesised list. The span includes the parentheses. */
export interface Bounds extends Span {
  kind: 'bounds';
  items: Expression[];
}

export interface Attribute extends Span {
  kind: 'attribute';
  name: string;
  /** For `intent`, the direction; for CUDA's `attributes`, the words. */
  detail: string;
  /** Of `dimension`, `codimension`, `bind`, `extends` and `pass`. */
  bounds: Bounds | undefined;
}

export interface Entity extends Span {
  kind: 'entity';
  name: Name;
  bounds: Bounds | undefined;
  cobounds: Bounds | undefined;
  star: StarSize | undefined;
  /** After `=` or `=>`. */
  initializer: Expression | undefined;
  /** The old `/1, 2/` form of an initialiser. */
  values: DataValue[] | undefined;
}

export interface DataValue extends Span {
  kind: 'dataValue';
  repeat: Expression | undefined;
  value: Expression;
}

export interface UnitHeader extends Span {
  kind: 'program' | 'module' | 'submodule' | 'blockData';
  name: Identifier | undefined;
  /** Of a submodule: its module, then its parent submodule if it has one. */
  parents: Identifier[];
}

export interface ProcedureHeader extends Span {
  kind: 'subroutine' | 'function' | 'entry';
  prefixes: Attribute[];
  type: TypeSpec | undefined;
  name: Name;
  /** The size in `real function f*8(x)`. */
  star: StarSize | undefined;
  dummies: (Name | Star)[];
  /** The span of the parentheses around the dummies, where there are any. */
  dummyList: Span | undefined;
  result: Name | undefined;
  bind: Attribute | undefined;
}

export interface End extends Span {
  kind: 'end';
  /** What ends, without blanks: `do`, `if`, `subroutine`, `blockdata`. Empty for a bare END. */
  construct: string;
  name: Identifier | undefined;
}

export interface Interface extends Span {
  kind: 'interface';
  abstract: boolean;
  /** A generic name, or a specification such as `operator(+)`. */
  generic: Identifier | undefined;
}

/** MODULE PROCEDURE: a list in an interface block, or else the start of a separate module procedure. */
export interface ModuleProcedure extends Span {
  kind: 'moduleProcedure';
  names: Name[];
}

export interface UseItem extends Span {
  kind: 'useItem';
  local: Identifier;
  /** Present where the item is renamed. */
  remote: Identifier | undefined;
}

export interface Use extends Span {
  kind: 'use';
  nature: '' | 'intrinsic' | 'non_intrinsic';
  module: Identifier;
  only: boolean;
  items: UseItem[];
}

export interface Import extends Span {
  kind: 'import';
  names: Name[];
}

export interface ImplicitRule extends Span {
  kind: 'implicitRule';
  type: TypeSpec;
  /** Every letter that the rule covers. */
  letters: string;
}

export interface Implicit extends Span {
  kind: 'implicit';
  /** Whether it turns implicit typing off. */
  none: boolean;
  rules: ImplicitRule[];
}

/** A type declaration; also PROCEDURE, RECORD and ENUMERATOR statements. */
export interface Declaration extends Span {
  kind: 'declaration';
  type: TypeSpec;
  attributes: Attribute[];
  doubleColon: boolean;
  entities: Entity[];
}

/** DIMENSION, PARAMETER, SAVE, EXTERNAL, INTENT and the other statements that give one attribute to a list. */
export interface AttributeStatement extends Span {
  kind: 'attributeStatement';
  attribute: Attribute;
  entities: Entity[];
  /** COMMON blocks in the list. Their spans include the slashes. */
  blocks: Identifier[];
  /** Generic specifications in the list, such as `operator(+)`. */
  generics: Identifier[];
}

/** A COMMON block or a NAMELIST group. */
export interface Group extends Span {
  kind: 'group';
  /** Absent for blank COMMON. */
  name: Identifier | undefined;
  entities: Entity[];
}

export interface Groups extends Span {
  kind: 'common' | 'namelist';
  groups: Group[];
}

export interface Equivalence extends Span {
  kind: 'equivalence';
  sets: Bounds[];
}

export interface DataSet extends Span {
  kind: 'dataSet';
  objects: Expression[];
  values: DataValue[];
}

export interface Data extends Span {
  kind: 'data';
  sets: DataSet[];
}

export interface CrayPair extends Span {
  kind: 'crayPair';
  pointer: Name;
  pointee: Entity;
}

export interface CrayPointer extends Span {
  kind: 'crayPointer';
  pairs: CrayPair[];
}

/** The start of a derived type, or of a DEC STRUCTURE. */
export interface TypeDefinition extends Span {
  kind: 'typeDefinition' | 'structure';
  name: Identifier | undefined;
  attributes: Attribute[];
}

/** A GENERIC or FINAL statement. */
export interface Binding extends Span {
  kind: 'binding';
  generic: Identifier | undefined;
  names: Name[];
}

export interface Include extends Span {
  kind: 'include';
  path: string;
}

/** A statement that holds nothing to look up. `empty` is a macro that expands to nothing. */
export interface Marker extends Span {
  kind: 'contains' | 'sequence' | 'enum' | 'union' | 'map' | 'options' | 'empty';
}

export type SpecificationNode =
  | UnitHeader
  | ProcedureHeader
  | End
  | Interface
  | ModuleProcedure
  | Use
  | Import
  | Implicit
  | Declaration
  | AttributeStatement
  | Groups
  | Equivalence
  | Data
  | CrayPointer
  | TypeDefinition
  | Binding
  | Include
  | Marker;
