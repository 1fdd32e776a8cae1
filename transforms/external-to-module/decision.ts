import type { LinkContext, RewriteContext } from '@fortlift/engine';
import type { Intent, Routine, Value } from '@fortlift/semantics';
import type { Id } from './messages';

export type DecideContext = LinkContext<never, Id>;
export type Context = RewriteContext<Decision, Id>;

/** An exact repair of the arguments at one position of a unit's calls to one procedure. */
export interface Repair {
  callee: string;
  position: number;
  /** '' for a constant or an expression. */
  variable: string;
  /** `wrap` gives `[x]`, `first` gives `a(1)`, `copy` passes a copy, and `promote` declares the variable as `x(1)`. */
  how: 'wrap' | 'first' | 'copy' | 'promote';
}

export type Typed = Pick<Value, 'type' | 'length'>;

/** What a dummy procedure has to look like. */
export interface Prototype {
  result: Typed | undefined;
  /** `shape` is as in `Dummy`. */
  dummies: (Typed & { name: string; shape: string; intent: Intent })[];
}

export interface AbstractInterface {
  name: string;
  prototype: Prototype;
  /** The module that declares it, if that is another. */
  from?: string;
  /** Whether another module takes it from this one. */
  isPublic?: boolean;
}

/** What happens in one program unit, with the procedures inside it. */
export interface UnitPlan {
  /** The module of each procedure that it names and that moves; '' where it has no use for the name, or is in that module. */
  homes: Map<string, string>;
  /** Procedures that stay external and lack the attribute. */
  externals?: string[];
  /** Procedures that it calls through a pointer, which hides them from the compiler's checks. */
  unchecked?: string[];
  /** Procedures for which it gets an interface of its own, made to fit its calls. */
  interfaces?: [name: string, Prototype][];
  repairs?: Repair[];
  /** Dummies whose last bound, or for a scalar its length, becomes `*`. */
  widened?: string[];
  /** Scalar dummies that become `x(*)`. */
  promoted?: string[];
  /** For a character function of assumed length, the length that all its callers give it. */
  resultLength?: number;
  /** Functions that it only passes on, and so never gave a type. */
  typed?: [name: string, result: Typed][];
  /** Its dummy procedures, with the names of their interfaces. */
  described?: [dummy: string, name: string][];
  /** The linker name that C code knows it by. */
  label?: string;
  /** The dummies whose intent its wrapper leaves out, since f2py would take that for an order to return them. */
  unstated?: string[];
}

/** The units that end up in one file. */
export interface Part {
  /** Of a new file; undefined for the source itself. */
  stem: string | undefined;
  /** The module that is made there, and the keys of its procedures. */
  module: string;
  members: string[];
  interfaces?: AbstractInterface[];
  /** For a new file, the keys of its other units. */
  others: string[];
}

/** A procedure that goes into a submodule, with its interface in a module and a file of their own. */
export interface Separate {
  key: string;
  module: string;
  submodule: string;
  stem: string;
}

/** A new module with interfaces for the procedures of a source that stay external. */
export interface LooseModule {
  module: string;
  stem: string;
  bodies: [name: string, Prototype][];
}

export interface Decision {
  /** By key. */
  units: Map<string, UnitPlan>;
  parts: Part[];
  separate: Separate[];
  loose?: LooseModule;
}

/** The decisions for a project, as they are being made. */
export class Decisions {
  readonly byPath = new Map<string, Decision>();

  ofFile({ file: { path } }: Routine): Decision {
    const decision = this.byPath.get(path) ?? { units: new Map(), parts: [], separate: [] };
    this.byPath.set(path, decision);
    return decision;
  }

  /** The plan for the program unit that a routine is in. */
  of({ top }: Routine): UnitPlan {
    const { units } = this.ofFile(top);
    const plan = units.get(top.unit.key) ?? { homes: new Map() };
    units.set(top.unit.key, plan);
    return plan;
  }
}
