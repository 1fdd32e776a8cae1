import type { Feature } from './features';
import type { Part, Unit } from './model';
import type { Random } from './random';
import type { Type } from './variables';

export interface Dummy {
  type: Type;
  array: boolean;
  mode: 'in' | 'out' | 'inout';
}

/** Every array dummy of a random procedure has this many elements. */
export const DUMMY_EXTENT = 3;

export interface Procedure {
  name: string;
  dummies: Dummy[];
  result?: Type;
  alternateReturns: number;
  /** An upper bound on the statements that one call runs. */
  cost: number;
}

/** What the units of one program share while it is generated. */
export class Project {
  readonly units: Unit[] = [];
  readonly includes = new Map<string, Part[]>();
  /** A procedure is listed once it is complete, so calls never form a cycle. */
  readonly procedures: Procedure[] = [];
  readonly macros: string[];
  private serial = 0;

  constructor(
    readonly random: Random,
    readonly features: ReadonlySet<Feature>,
  ) {
    this.macros = features.has('conditionals') ? ['WITH_A', 'WITH_B'].slice(random.chance(20) ? 0 : 1) : [];
  }

  has(feature: Feature): boolean {
    return this.features.has(feature);
  }

  /** True now and then, and only in a program that has the feature. */
  uses(feature: Feature, percent = 50): boolean {
    return this.has(feature) && this.random.chance(percent);
  }

  nextNumber(): number {
    return ++this.serial;
  }

  /** A stem of three letters or more keeps the name apart from every local one. */
  globalName(stem: string): string {
    return `${stem}${this.nextNumber()}`;
  }

  addUnit(names: string[], ...parts: Part[]): void {
    this.units.push({ names, parts });
  }
}
