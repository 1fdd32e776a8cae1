import type { Part } from './model';
import type { Project } from './project';
import type { Random } from './random';
import { CHARACTER_LENGTH, dataStatement, declarator, elements, literal } from './variables';
import type { Bound, NumericType, Type, Variable } from './variables';

/** In the order that the standard demands. */
const SECTIONS = ['implicit', 'types', 'storage', 'data', 'functions', 'prologue', 'formats'] as const;
type Section = (typeof SECTIONS)[number];

const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];

/** Keywords old and new, and intrinsics that a rewrite may want. `intrinsic` avoids those that a unit has taken. */
const COLLIDING_NAMES = `IF DO END CALL DATA STOP GOTO THEN ELSE READ WRITE EXIT CYCLE BLOCK USE TYPE SAVE RESULT MODULE
  CASE WHILE ONLY DO10I REAL ABS MAX MIN SIGN DIM SQRT NINT KIND SIZE SUM LEN REAL64 REAL32 INT32 TRANSFER STATUS`.split(
  /\s+/,
);

const IMPLICIT_RULES: [Type, string][][] = [
  [['double', 'A-H,O-Z']],
  [['integer', 'A-Z']],
  [
    ['double', 'D-F'],
    ['logical', 'L'],
    ['integer', 'X-Z'],
    ['real', 'M'],
  ],
];

export interface StatementFunction {
  name: string;
  type: NumericType;
  parameters: NumericType[];
}

/** The names, labels and declarations of one program unit. */
export class Scope {
  readonly random: Random;
  /** Everything here has a value before the first random statement runs. */
  readonly variables: Variable[] = [];
  readonly statementFunctions: StatementFunction[] = [];
  private readonly sections = new Map<Section, Part[]>(SECTIONS.map((section) => [section, []]));
  private readonly names = new Set<string>();
  private readonly labels = new Set<number>();
  private readonly implicit = new Map<string, Type>(LETTERS.map((l) => [l, 'IJKLMN'.includes(l) ? 'integer' : 'real']));

  constructor(readonly project: Project) {
    this.random = project.random;
    if (!project.uses('implicit-rules', 70)) return;
    for (const [type, ranges] of this.random.pick(IMPLICIT_RULES)) {
      this.add('implicit', `IMPLICIT ${this.spelling(type)} (${ranges})`);
      for (const letter of LETTERS) if (new RegExp(`[${ranges}]`).test(letter)) this.implicit.set(letter, type);
    }
  }

  add(section: Section, text: string, ...serves: string[]): void {
    this.addPart(section, serves.length ? { text, serves } : text);
  }

  addPart(section: Section, part: Part): void {
    this.section(section).push(part);
  }

  section(section: Section): Part[] {
    return this.sections.get(section) ?? [];
  }

  specifications(): Part[] {
    return SECTIONS.slice(0, SECTIONS.indexOf('prologue')).flatMap((section) => this.section(section));
  }

  label(): number {
    const label = this.random.chance(85) ? 10 * (this.labels.size + 1) : this.random.int(1, 99999);
    if (this.labels.has(label)) return this.label();
    this.labels.add(label);
    return label;
  }

  hasName(name: string): boolean {
    return this.names.has(name);
  }

  /** Short, so that units often use one name for different things. */
  name(type: Type): string {
    const natural = LETTERS.filter((letter) => this.implicit.get(letter) === type);
    const first = this.random.pick(natural.length && this.random.chance(75) ? natural : LETTERS);
    const name = this.random.pick([first, `${first}${this.random.int(1, 9)}`, `${first}${this.random.int(10, 99)}`]);
    if (this.names.has(name)) return this.name(type);
    this.names.add(name);
    return name;
  }

  /** Only before the first expression is written, which might call the intrinsic that the name hides. */
  boldName(type: Type): string {
    const name = this.random.pick(COLLIDING_NAMES);
    if (!this.project.uses('colliding-names', 40) || this.names.has(name)) return this.name(type);
    this.names.add(name);
    return name;
  }

  spelling(type: Type): string {
    const star = this.project.uses('star-kinds');
    return {
      integer: star ? 'INTEGER*4' : 'INTEGER',
      real: star ? 'REAL*4' : 'REAL',
      double: star ? 'REAL*8' : 'DOUBLE PRECISION',
      logical: star ? 'LOGICAL*4' : 'LOGICAL',
      character: `CHARACTER*${CHARACTER_LENGTH}`,
    }[type];
  }

  /** Types a name, or leaves that to the implicit rules where they agree. */
  declare(variable: Variable): Variable {
    const { name, type, bounds, assumed } = variable;
    this.names.add(name);
    const typed = this.implicit.get(name[0]) !== type || this.random.chance(25);
    const apart = bounds.length > 0 && (!typed || this.random.chance(25));
    const spelling = type === 'character' && assumed ? 'CHARACTER*(*)' : this.spelling(type);
    if (typed) this.add('types', `${spelling} ${apart ? name : declarator(variable)}`, name);
    if (apart) this.add('types', `DIMENSION ${declarator(variable)}`, name);
    return variable;
  }

  declareFunction(name: string, type: Type): void {
    if (!this.names.has(name)) this.declare({ name, type, bounds: [] });
  }

  /** A variable without a value, which no random statement touches. */
  scratch(type: Type, bounds: Bound[] = []): Variable {
    return this.declare({ name: this.name(type), type, bounds });
  }

  assignOnEntry(variable: Variable): void {
    for (const element of elements(variable)) {
      this.add('prologue', `${element} = ${literal(this.random, variable.type)}`, variable.name);
    }
  }

  local(type: Type, bounds: Bound[] = [], name = this.name(type)): Variable {
    const variable = this.declare({ name, type, bounds });
    if (this.project.uses('data', 40)) {
      if (this.random.chance(50)) this.add('storage', `SAVE ${name}`, name);
      this.add('data', dataStatement(this.random, variable), name);
    } else this.assignOnEntry(variable);
    this.variables.push(variable);
    return variable;
  }

  /** Random statements read a counter, inside its loop and after it, but never set it. */
  counter(type: NumericType = 'integer'): string {
    const variable = this.scratch(type);
    this.assignOnEntry(variable);
    this.variables.push({ ...variable, readOnly: true });
    return variable.name;
  }

  /** The label of a new FORMAT statement. */
  format(items: string): number {
    const label = this.label();
    this.addPart('formats', { label, text: `FORMAT (${items})`, serves: [`${label}`] });
    return label;
  }
}
