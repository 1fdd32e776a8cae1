import type { Bounds, Condition, Entity, Expression, Statement, TypeSpec } from '@fortlift/syntax';
import type { FortranType } from '../types';
import type { Unit } from './unit';

export type Category =
  | 'variable'
  | 'parameter'
  /** A procedure with no explicit interface here: an external or a dummy procedure. */
  | 'external'
  | 'intrinsic'
  /** A procedure with an explicit interface: module, internal, or declared by an interface body or PROCEDURE. */
  | 'procedure'
  | 'generic'
  | 'statementFunction'
  | 'namelist'
  | 'type'
  /** It comes, or may come, from a module or include that is not in the project. */
  | 'unknown';

/** A node with the statement that its spans refer to. */
export interface Located<T> {
  statement: Statement;
  node: T;
}

/** The bounds of one dimension, where they are known constants. */
export interface Extent {
  lower: number | undefined;
  upper: number | undefined;
}

/** What a module tells its users about a name. Plain data. */
export interface Export {
  /** The module that declares it, and its name there. */
  module: string;
  name: string;
  category: Category;
  type: FortranType | undefined;
  shape: Extent[];
  constant: number | undefined;
  attributes: string[];
  common: string | undefined;
  equivalenced: boolean;
}

export class FortranSymbol {
  category: Category = 'variable';
  /** The declaration, function header or IMPLICIT rule that gives the type. Undefined for the default rule. */
  typeSpec: Located<TypeSpec> | undefined = undefined;
  /** Whether a declaration or function header gives the type. */
  typed = false;
  /** Its entities in type declarations and in attribute, COMMON and Cray POINTER statements, in order. */
  readonly declarations: Located<Entity>[] = [];
  bounds: Located<Bounds> | undefined = undefined;
  /** The value of a PARAMETER, the initialiser of a variable, or the body of a statement function. */
  value: Located<Expression> | undefined = undefined;
  /** As declared: `save`, `pointer`, `external` and so on; also `crayPointer` and `crayPointee`. */
  readonly attributes: string[] = [];
  /** `in`, `out`, `inout`, or '' if none is declared. */
  intent = '';
  /** Of the unit or of one of its entries. */
  isDummy = false;
  isResult = false;
  /** The COMMON block that names it; '' for blank COMMON. */
  common: string | undefined = undefined;
  equivalenced = false;
  /** Whether DATA or an initialiser gives it, or part of it, a value. */
  initialised = false;
  /** Whether anything but a declaration of it names it. */
  used = false;
  calledAs: 'function' | 'subroutine' | undefined = undefined;
  /** The module procedure, internal procedure or interface body in this file that it names. */
  procedure: Unit | undefined = undefined;
  /** Where it is use-associated. */
  imported: Export | undefined = undefined;
  /** The variables in a namelist group. */
  members: FortranSymbol[] | undefined = undefined;
  /** `only` if it exists just inside BLOCK or ASSOCIATE constructs; `also` if one of them hides the unit's own. */
  inConstruct: 'only' | 'also' | undefined = undefined;
  /** Whether constructs give the name several meanings, so that the type and rank of a use are not known. */
  isAmbiguous = false;
  /** Whether it only counts in array constructors and DATA, so that a procedure or a USE does not get it from here. */
  isCounter = false;
  /** What an associate name stands for. */
  selector: Located<Expression> | undefined = undefined;
  /** Whether its declarations differ, or may differ, between preprocessor configurations. */
  varies = false;
  /** The configurations that leave its type to the implicit rules, where others declare or import it. */
  untypedWhere: Condition | undefined = undefined;
  /** The preprocessor conditions that all its mentions share. */
  guard: Condition;
  /** Caches for `typeOfSymbol` and `constantOf`; null until they are filled. */
  knownType: FortranType | undefined | null = null;
  knownConstant: number | undefined | null = null;

  constructor(
    /** In lower case. */
    readonly name: string,
    /** As first written. */
    readonly spelling: string,
    readonly unit: Unit,
    /** The first statement that names it. */
    readonly first: Statement,
  ) {
    this.guard = first.guard;
  }

  has(attribute: string): boolean {
    return this.attributes.includes(attribute);
  }

  get rank(): number {
    return this.imported?.shape.length ?? this.bounds?.node.items.length ?? 0;
  }

  get isProcedure(): boolean {
    const { category } = this;
    return category === 'external' || category === 'procedure' || category === 'intrinsic' || category === 'generic';
  }

  /** Whether it needs a type and gets it from an implicit rule. */
  get isImplicitlyTyped(): boolean {
    if (this.typed || this.imported || this.selector || this.has('crayPointer')) return false;
    const { category } = this;
    if (category === 'external') return this.calledAs === 'function';
    return category === 'variable' || category === 'parameter' || category === 'statementFunction';
  }
}
