import type * as Execution from './execution';
import type * as Expressions from './expressions';
import type * as Specification from './specification';

export type * from './execution';
export type * from './expressions';
export type * from './specification';

export type StatementNode =
  | Specification.SpecificationNode
  | Execution.ExecutableNode
  | Execution.Format
  | Execution.ParallelDirective
  | Execution.Invalid;

export type Node =
  | StatementNode
  | Expressions.Expression
  | Expressions.Identifier
  | Expressions.LoopControl
  | Expressions.StarSize
  | Expressions.TypeSpec
  | Specification.Attribute
  | Specification.Bounds
  | Specification.CrayPair
  | Specification.DataSet
  | Specification.DataValue
  | Specification.Entity
  | Specification.Group
  | Specification.ImplicitRule
  | Specification.UseItem
  | Execution.Association
  | Execution.Clause
  | Execution.Concurrent
  | Execution.FormatItem
  | Execution.Specifier;
