import type { BuildFlags, Item, ProcedureHeader, Statement, TypeSpec, Expression } from '@fortlift/syntax';
import type { FortranType } from '../types';
import { typeOf, typeOfSymbol } from '../typing';
import { buildScope } from './build';
import type { Export, FortranSymbol, Located } from './symbol';

export type UnitKind = 'program' | 'subroutine' | 'function' | 'module' | 'submodule' | 'blockData' | 'moduleProcedure';

/** The public names of a module. */
export interface ModuleInterface {
  name: string;
  exports: Record<string, Export>;
  /** What its submodules see besides. */
  privates: Record<string, Export>;
  /** As in `Scope`. */
  overloads: string[];
  /** Why it may have names that are not listed. */
  opaque: string | undefined;
}

/** What a file's units need from outside themselves. */
export interface Surroundings {
  flags: BuildFlags;
  /** A submodule is asked for as `parent:name`. */
  findModule: (name: string) => ModuleInterface | undefined;
}

export interface InterfaceBlock {
  start: Statement;
  end: Statement;
  bodies: Unit[];
  /** From INTERFACE to END INTERFACE. */
  items: Item[];
}

export interface CommonDeclaration {
  /** '' for blank COMMON. */
  name: string;
  members: FortranSymbol[];
  statements: Statement[];
}

export interface Scope {
  symbols: Map<string, FortranSymbol>;
  /** The statements before the first executable one, statement functions and DATA among them. */
  specification: Statement[];
  /** From the first executable statement to just before CONTAINS or END. */
  execution: Statement[];
  commons: Map<string, CommonDeclaration>;
  /** IMPLICIT rules by letter, with those of the host. */
  implicitRules: Map<string, Located<TypeSpec>>;
  /** Whether IMPLICIT NONE is in force, here or by way of the host. */
  implicitNone: boolean;
  /** Whether there is a SAVE statement without a list. */
  savesAll: boolean;
  /** Why the unit may have declarations that we cannot see: a missing include or module. */
  opaque: string | undefined;
  /** The procedures, and the COMMON blocks as `/name/`, to which its compiler directives give attributes. */
  directed: string[];
  /** Modules that are used without an ONLY list. Their names enter `symbols` as they are looked up. */
  wholeModules: { module: ModuleInterface; hidden: Set<string>; statement: Statement }[];
  /** The intrinsic operators, and `=`, that an interface which it can see extends. */
  overloads: string[];
  /** The names that a known library's include or module provides. */
  libraries: RegExp[];
}

/** A program unit, a contained procedure or an interface body. It describes its items until they are next edited. */
export class Unit {
  /** The comments and directives between the previous unit and this one. */
  leading: Item[] = [];
  /** From its first statement to its END, with all that is nested in it or included. */
  items: Item[] = [];
  /** Its own statements between the header and CONTAINS or END: none of interface blocks or type definitions. */
  readonly statements: Statement[] = [];
  /** The statements of its derived types, structures and enumerations, each from its first to its END. */
  readonly definitions: Statement[][] = [];
  readonly interfaces: InterfaceBlock[] = [];
  /** The procedures after CONTAINS. */
  readonly children: Unit[] = [];
  readonly entries: Statement[] = [];
  contains: Statement | undefined = undefined;
  end: Statement;
  /** Whether the preprocessor gives it several headers or ENDs, or mixes declarations into its executable part. */
  irregular = false;
  /** The names of includes in or before it that were not found. */
  readonly missingIncludes: string[] = [];
  /** Those of them that stand inside it, and so hold code. */
  readonly missingCode: { item: Item; name: string }[] = [];
  /** Filled while the scope is built, so that the building can look names up. */
  builtScope: Scope | undefined = undefined;

  constructor(
    readonly kind: UnitKind,
    /** In lower case; '' for a main program or BLOCK DATA without one. */
    readonly name: string,
    /** Undefined for a main program without a PROGRAM statement. */
    readonly header: Statement | undefined,
    /** Its first statement. */
    readonly start: Statement,
    readonly host: Unit | undefined,
    readonly isInterfaceBody: boolean,
    /** Unique within the file, and the same for as long as the unit keeps its name and host. */
    readonly key: string,
    readonly surroundings: Surroundings,
  ) {
    this.end = start;
  }

  get flags(): BuildFlags {
    return this.surroundings.flags;
  }

  get scope(): Scope {
    return this.builtScope ?? buildScope(this);
  }

  /** The SUBROUTINE or FUNCTION statement's node. */
  get signature(): ProcedureHeader | undefined {
    const node = this.header?.node;
    return node?.kind === 'subroutine' || node?.kind === 'function' ? node : undefined;
  }

  get isExternalProcedure(): boolean {
    return !this.host && this.signature !== undefined;
  }

  // Kinds are constants and constants may ask for kinds, so the evaluator reaches typing by way of the unit.
  typeOf(expression: Expression): FortranType | undefined {
    return typeOf(expression, this);
  }

  typeOfSymbol(symbol: FortranSymbol): FortranType | undefined {
    return typeOfSymbol(symbol);
  }

  /** The unit, and the procedures inside it at any depth. */
  get withContained(): Unit[] {
    return [this, ...this.children.flatMap((child) => child.withContained)];
  }

  /** The symbol that a name used in this unit's statements stands for: its own, a used module's or its host's. */
  lookup(name: string): FortranSymbol | undefined {
    return this.scope.symbols.get(name) ?? (this.seesHost(name) ? this.host?.lookup(name) : undefined);
  }

  /** Whether host association reaches this unit for a name. */
  seesHost(name: string): boolean {
    if (!this.isInterfaceBody) return this.host !== undefined;
    if (this.signature?.prefixes.some((prefix) => prefix.name === 'module')) return true;
    return this.statements.some(
      ({ node }) => node.kind === 'import' && (node.names.length === 0 || node.names.some((one) => one.name === name)),
    );
  }

  /** Whether a new name here would clash with, or hide, one that this unit or a procedure in it can see. */
  isTaken(name: string): boolean {
    const sees = (unit: Unit | undefined): boolean =>
      unit !== undefined &&
      (unit.name === name ||
        unit.scope.symbols.has(name) ||
        unit.scope.wholeModules.some(({ module }) => Object.hasOwn(module.exports, name)) ||
        sees(unit.host));
    const declares = (unit: Unit): boolean =>
      unit.scope.symbols.has(name) ||
      unit.statements.some(
        ({ node }) => 'construct' in node && typeof node.construct === 'object' && node.construct.name === name,
      ) ||
      unit.children.some(declares);
    return sees(this) || declares(this) || this.start.macros?.has(name) === true;
  }

  /** `base`, or `base` with a number, so that it is neither taken nor in `alsoTaken`, to which it is added. */
  freshName(base: string, alsoTaken = new Set<string>()): string {
    let name = base;
    for (let suffix = 2; this.isTaken(name) || alsoTaken.has(name); suffix++) name = `${base}_${suffix}`;
    alsoTaken.add(name);
    return name;
  }
}
