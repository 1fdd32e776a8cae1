import type { FileSummary, Position, UnitSummary } from '../link/summary';
import {
  has,
  UnitIs,
  type Actual,
  type CallFacts,
  type Dummy,
  type Reference,
  type UnitFacts,
  type Value,
} from './facts';

/** What a call needs to know of its callee. */
export interface Callee {
  name: string;
  dummies: Dummy[];
  result: Value | undefined;
}

/** A unit, or one of its entries. */
export class Routine implements Callee {
  /** The program unit that it is in; for an ENTRY of one, that unit. */
  top: Routine = this;
  /** The unit whose statements it runs: itself, unless it is an ENTRY. */
  body: Routine = this;
  /** The calls in its own statements. */
  readonly sites: LinkedCall[] = [];
  /** The calls that may reach it. */
  readonly callers: LinkedCall[] = [];
  /** The names that may stand for it. */
  readonly bindings: Binding[] = [];
  readonly name: string;
  readonly dummies: Dummy[];
  readonly result: Value | undefined;
  readonly label: string | undefined;

  constructor(
    readonly file: FileSummary,
    readonly unit: UnitSummary,
    readonly facts: UnitFacts,
    entry: number,
  ) {
    const signature = facts.signatures.at(entry);
    this.name = signature?.name ?? unit.name;
    this.dummies = signature?.dummies.map((index) => facts.dummies[index]) ?? [];
    this.result = signature?.result;
    this.label = signature?.label;
  }

  get isExternal(): boolean {
    return this.unit.host === undefined && this.facts.signatures.length > 0;
  }
}

/** What a name for a procedure stands for. */
export class Binding {
  /** The binding that declares it: itself, unless the name comes from a module. */
  origin: Binding = this;
  /** The definitions that it may mean. */
  targets: Routine[] = [];
  /** The definition that it means, where the link step has no say. */
  definition: Routine | undefined = undefined;
  /** Whether some build takes it from a library, in place of the project's definitions. */
  mayBeLibrary = false;
  /** An interface that it has here, or for a routine with no source, that the user or we supply. */
  description: Callee | undefined = undefined;
  /** Of a dummy procedure. */
  dummy: Dummy | undefined = undefined;

  constructor(
    readonly reference: Reference,
    readonly owner: Routine,
  ) {}
}

export interface LinkedCall {
  caller: Routine;
  call: CallFacts;
  binding: Binding;
  actuals: Actual[];
  /** The procedures that it may call. */
  targets: readonly Routine[];
  /** Whether it may also call one that we cannot see. */
  isOpen: boolean;
}

export function positionOfSite({ call, caller }: LinkedCall): Position {
  return { file: call.file || caller.file.path, line: call.line, column: call.column };
}

/** The dummy that an actual argument is associated with. */
export function dummyFor(callee: Callee, actual: Actual, position: number): Dummy | undefined {
  return actual.keyword ? callee.dummies.find(({ name }) => name === actual.keyword) : callee.dummies.at(position);
}

/** Whether we know all of a routine's code and declarations. */
export function isKnown({ unit, facts }: Routine): boolean {
  return !unit.isInterfaceBody && unit.opaque === undefined && !has(facts, UnitIs.irregular);
}

/** The units that a routine's own statements may call. */
export function calleesOf({ sites }: Routine): Routine[] {
  return [...new Set(sites.flatMap(({ targets }) => targets.map(({ body }) => body)))];
}
