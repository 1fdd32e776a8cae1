import { sharesNewLocals, spellType, type FortranType, type Unit } from '@fortlift/semantics';
import type { Label as LabelNode, Statement } from '@fortlift/syntax';
import { Label } from '../tree';

export type LoneLabel = 'end' | 'err';

/** What the statements of one unit share while they are turned into a tree. */
export class UnitState {
  readonly declarations: string[] = [];
  /** The names that were introduced. */
  readonly taken = new Set<string>();
  /** The statements that keep a label, with the id of the message that says why. */
  readonly kept = new Map<Statement, 'uncaught' | 'parallelStatus' | 'preprocessed'>();
  /** The statements whose lone END= or ERR= has become a test, with a stop on any other error. */
  readonly stopping = new Set<Statement>();
  /** The names of the functions that make those tests. */
  readonly statusTests = new Map<LoneLabel, string>();
  /** The labels that end DO loops. */
  readonly terminals = new Set<number>();
  private readonly labels = new Map<number, Label>();
  private readonly locals = new Map<string, string>();
  private parallel: boolean | undefined;

  constructor(
    readonly unit: Unit,
    /** The names of the file's units. Once they share a module, gfortran lets no construct have one. */
    readonly siblings: ReadonlySet<string>,
    /** Whether code that is not in the tree may name a label. */
    private readonly isExposed: (number: number) => boolean,
    /** Whether a statement may be one of `stopping`. */
    readonly mayStop: (statement: Statement) => boolean,
  ) {}

  /** Whether a new variable would be shared between threads, or the levels of a recursion. */
  get isParallel(): boolean {
    return (this.parallel ??= sharesNewLocals(this.unit));
  }

  label({ value }: Pick<LabelNode, 'value'>): Label {
    let label = this.labels.get(value);
    if (!label) this.labels.set(value, (label = new Label(value, this.isExposed(value))));
    return label;
  }

  /** Whether a statement needs its label for more than jumps. */
  keepsLabel({ label }: Statement): boolean {
    return this.terminals.has(label);
  }

  statusTestFor(label: LoneLabel): string {
    const name =
      this.statusTests.get(label) ?? this.unit.freshName(label === 'end' ? 'read_ended' : 'read_failed', this.taken);
    this.statusTests.set(label, name);
    return name;
  }

  /** A new variable. Unless it is to be the caller's alone, asking for the same name and type gives the same one. */
  local(base: string, type: FortranType | string, isOwn = false): string {
    const typeText = typeof type === 'string' ? type : spellType(type, this.unit.flags);
    const key = `${typeText} :: ${base}`;
    let name = this.locals.get(key);
    if (name === undefined || isOwn) {
      this.locals.set(key, (name = this.unit.freshName(base, this.taken)));
      this.declarations.push(`${typeText} :: ${name}`);
    }
    return name;
  }
}
