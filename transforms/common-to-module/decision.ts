import type { NewItem } from '@fortlift/engine';
import type { Condition } from '@fortlift/syntax';
import type { Overlay } from '../shared/storage/overlay';

/** A name in a module. */
export interface Origin {
  module: string;
  name: string;
}

export interface Import extends Origin {
  local: string;
  guard: Condition;
}

export interface GoneBlock {
  name: string;
  /** If the unit is the block's home: the members whose declarations stay. */
  kept: string[] | undefined;
  /** Whether the unit keeps its DATA for the block. */
  keepsData: boolean;
  /** What an OpenMP clause lists in place of the block. */
  variables: Origin[];
}

export interface AliasPlan {
  local: string;
  overlay: Overlay;
  base: Origin;
  isImported: boolean;
  isDirect: boolean;
  calls: string[];
}

/** A scalar that becomes an element of the unit's own array, `host`. */
export interface ElementPlan {
  local: string;
  host: string;
  overlay: Overlay;
}

/** What happens to one unit. */
export interface UnitChange {
  blocks: GoneBlock[];
  imports: Import[];
  /** PARAMETERs whose definitions have moved. */
  constants: Import[];
  elements: ElementPlan[];
  aliases: AliasPlan[];
  /** Members that become components of a structure. */
  components: { local: string; record: Origin; name: string }[];
  /** Where to find the PARAMETERs in the aliases' formulas. */
  atoms: Record<string, Origin>;
  /** Names that it imports from a module that no longer has them. */
  withdrawn: string[];
  /** Declarations for a module that is a home. */
  added: NewItem[];
  /** The members that are among those, under their old names. */
  redeclared: string[];
  /** The keys of the comments that have moved. */
  movedRemarks: string[];
  /** The BLOCK DATA units that it declares EXTERNAL, and that go. */
  externals: string[];
  /** For a BLOCK DATA that goes: what to leave in its place. */
  replacement: NewItem[] | undefined;
}

export interface NewModule {
  block: string;
  items: NewItem[];
  /** For a new file. */
  stem: string | undefined;
  /** Else the key of the unit that it precedes, unless it goes to the top. */
  before: string | undefined;
}

/** For one source. Plain data. */
export interface Decision {
  units: Map<string, UnitChange>;
  modules: NewModule[];
  /** Comments within statements that now stand in a module. */
  movedComments: string[];
}

/** Collects the decisions for all sources. */
export class Decisions {
  readonly byPath = new Map<string, Decision>();

  file(path: string): Decision {
    const decision = this.byPath.get(path) ?? { units: new Map<string, UnitChange>(), modules: [], movedComments: [] };
    this.byPath.set(path, decision);
    return decision;
  }

  unit({ file, unit }: { file: { path: string }; unit: { key: string } }): UnitChange {
    const { units } = this.file(file.path);
    const change = units.get(unit.key) ?? {
      blocks: [],
      imports: [],
      constants: [],
      elements: [],
      aliases: [],
      components: [],
      atoms: {},
      withdrawn: [],
      added: [],
      redeclared: [],
      movedRemarks: [],
      externals: [],
      replacement: undefined,
    };
    units.set(unit.key, change);
    return change;
  }
}
