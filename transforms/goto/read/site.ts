import { sharesNewLocals, spellType, type FortranType, type Unit } from '@fortlift/semantics';
import type { Label as LabelNode, Statement } from '@fortlift/syntax';
import { Label } from '../tree';

/** What the statements of one unit share while they are turned into a tree. */
export class Site {
  readonly declarations: string[] = [];
  /** The names that were introduced. */
  readonly taken = new Set<string>();
  /** The statements that keep a label, with the id of the message that says why. */
  readonly kept = new Map<Statement, 'uncaught' | 'parallelStatus' | 'preprocessed'>();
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
