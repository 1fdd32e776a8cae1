import type { Condition } from '@fortlift/syntax';

import type { Cell } from './cells';

/*
 * What one source tells the whole-program analysis. Plain data, and small: equal actual arguments are stored once, as
 * are equal calls, and everything refers to everything else by its index in the file's tables.
 */

/** What a dummy, an actual argument and a function result have in common. */
export interface Value {
  /** From `typeCode`; '' where it is not known, or there is none. */
  type: string;
  /** Of a character: -1 if assumed, undefined if not a known constant. */
  length: number | undefined;
  /** -1 where it is not known. */
  rank: number;
  /** Elements, where that is a known constant. For an array element, those from it to the end of the array. */
  size: number | undefined;
  flags: number;
}

export type Intent = '' | 'in' | 'out' | 'inout';

export const DummyIs = {
  /** By its own unit, or a procedure inside that. */
  written: 1,
  /** Other than as an actual argument. */
  used: 2,
  /** A pointer or an address may reach it. */
  escaping: 4,
  /** Its last upper bound matters, or for a string its length: it is used as a whole. */
  usedWhole: 8,
  /** It is declared with a last bound of 1, and used as if it were longer. */
  overrun: 16,
  optional: 32,
  /** Passed by descriptor or by value, so that a caller needs the interface. */
  special: 64,
  value: 128,
  /** VOLATILE, or a name that means different things in different places. */
  unsteady: 256,
  /** A procedure with an explicit interface. */
  explicit: 512,
  subroutine: 1024,
  /** INTENT(OUT) by its declaration, and read on some path before anything could have set it. */
  readFirst: 2048,
  /** Its declarations cannot be edited, as a macro or a preprocessor line is in the way. */
  rigid: 4096,
  /** POINTER or ALLOCATABLE. */
  indirect: 8192,
  target: 16384,
} as const;

export interface Dummy extends Value {
  name: string;
  form: 'data' | 'procedure' | 'label';
  /** As declared. */
  intent: Intent;
  /** Its bounds, with `#2` for the dummy at position 2 and `?` for one that only its unit can evaluate. */
  shape: string;
  /**
   * Present if every path sets all of it before any read, provided that these callees do the same for theirs: pairs of
   * a call and an argument position.
   */
  setIf: number[] | undefined;
}

export const ActualIs = {
  /** It may stand where the interface says INTENT(OUT) or INTENT(INOUT). */
  definable: 1,
  /** Its variable is named again in the call. */
  repeated: 2,
  /** What follows it in storage is defined, by COMMON, EQUIVALENCE or a pointer's target. */
  inSequence: 4,
  /** An array that need not be contiguous, or an element of one. */
  strided: 8,
  /** A macro is in the way of an edit. */
  rigid: 16,
  /** A scalar that could be declared as an array, and be given a subscript wherever it is named. */
  promotable: 32,
  /** A local that is nothing but an actual argument. */
  placeholder: 64,
  /** Statements can be put before and after the call. */
  copyable: 128,
  /** An array whose lower bounds are known constants. */
  indexable: 256,
  /** A scalar that the caller's own statements write. */
  assigned: 512,
  /** %VAL or %REF. Its type and rank are those that a compiler compares. */
  passedBy: 1024,
  /** A local that its unit only sets to constants, and yet tests: it expects an answer in it. */
  awaited: 2048,
} as const;

export interface Actual extends Value {
  /** A substring counts as what it is part of. */
  form: 'variable' | 'element' | 'section' | 'expression' | 'procedure' | 'label' | 'unknown';
  /** Of its variable; '' if it has none. */
  name: string;
  keyword: string;
  /** If its variable is a dummy: the unit, and the index in that unit's dummies. Else -1. */
  owner: number;
  dummy: number;
  /** How others can reach its variable: `/block/`, a module, `unit/` for a host, `*` for any way, '' for none. */
  area: string;
  /** The same to the byte, where we can tell. Of an element, that element alone. */
  cell: Cell | undefined;
  /** Of a procedure. Else -1. */
  reference: number;
  /** For an array in a call of a dummy procedure, its bounds in terms of the other arguments, as in `Dummy`. */
  shape: string;
  /** For a component of a derived type, the way to it: see `memberPath`. */
  member: string;
}

export const ReferenceIs = {
  /** Called or passed, and not just declared. */
  used: 1,
  /** A pointer, a binding or a PROCEDURE statement names it. */
  taken: 2,
  /** Its declarations cannot be taken away, or a USE cannot be put in their place. */
  rigid: 4,
  /** Named in a generic interface. */
  specific: 8,
  subroutine: 16,
  /** Declared with a type and nothing more, and never used: it may not be meant as a procedure at all. */
  idle: 32,
  /** It has the EXTERNAL attribute, or an interface. */
  attributed: 64,
} as const;

/** A name for a procedure, in the unit that declares it. */
export interface Reference {
  /** `local` is defined in this file and not by the linker's rules; `imported` comes from `module`. */
  kind: 'external' | 'dummy' | 'local' | 'imported' | 'generic' | 'intrinsic' | 'unknown';
  /** For `imported`, its name in the module. */
  name: string;
  module: string;
  owner: number;
  /** For `local`, its unit. For `external`, its interface body. For `dummy`, its index among the dummies. Else -1. */
  target: number;
  /** For `generic`, the references to its specifics. For `dummy`, that to its interface. */
  others: number[] | undefined;
  /** The result that this unit expects. */
  type: string;
  length: number | undefined;
  flags: number;
}

export interface CallFacts {
  unit: number;
  reference: number;
  actuals: number[];
  /** Pairs of positions: see `overlapsIn`. */
  overlaps: number[] | undefined;
  isFunction: boolean;
  /** The other function calls of the statements that make this call twice. */
  repeatedAround?: number[];
  /** Whether the preprocessor gives the statement several readings. */
  varies: boolean;
  /** For `a%b(i)`, which may be a type-bound function or an array element. `a%b` is its last actual argument. */
  mayBeData: boolean;
  guard: Condition;
  /** Of the first of the equal calls. `file` is '' for the source itself. */
  file: string;
  line: number;
  column: number;
}

export const UnitIs = {
  /** The preprocessor gives it more than one header, end or list of dummies. */
  irregular: 1,
  /** Its header stands in an include. */
  included: 2,
  /** A separate module procedure, or the interface of one. */
  separate: 4,
  /** An external procedure that only hands its arguments to the module procedure of the same name. */
  wrapper: 8,
  elemental: 16,
  /** Its dummies and result can be declared again elsewhere. */
  restatable: 32,
  pure: 128,
  /** It has OpenMP or OpenACC directives. */
  threaded: 256,
  /** It has a blanket SAVE. */
  savesAll: 512,
  /** It may count on a local that is static only for its size. */
  remembers: 1024,
  /** It writes through a Cray pointer. */
  pokes: 2048,
  /** It has a STOP, or input or output on an external file, in every build. */
  talks: 4096,
} as const;

export interface Signature {
  name: string;
  /** Indices into the unit's dummies. */
  dummies: number[];
  result: Value | undefined;
  /** Its binding label, if it has BIND(C). */
  label: string | undefined;
}

export interface UnitFacts {
  flags: number;
  guard: Condition;
  /** Those of all its entries. */
  dummies: Dummy[];
  /** Its own, then one for each ENTRY. None unless it is a procedure. */
  signatures: Signature[];
  /** The shared storage that it names, as in `Actual.area`. */
  areas: string[];
  /** The cells that its own statements write. */
  writes: Cell[];
  /** The modules that it uses, and those of them that its dummies need. */
  uses: string[];
  signatureUses: string[];
}

export interface FileCalls {
  /** In the order of `FileSummary.units`. */
  units: UnitFacts[];
  references: Reference[];
  actuals: Actual[];
  calls: CallFacts[];
  components: [name: string, Value][];
  /** From `placesIn`. */
  places: [area: string, Cell][];
  /** Whether macros change after its first unit starts, so that its units have to stay in their order and file. */
  redefines: boolean;
}

export function has({ flags }: { flags: number }, mask: number): boolean {
  return (flags & mask) !== 0;
}
