import type { FileContext } from '@fortlift/engine';
import {
  libraryNames,
  positionAt,
  settingsIn,
  storageOf,
  summariseReach,
  type FortranSymbol,
  type Position,
  type Setting,
  type SourceModel,
  type Unit,
  type UnitReach,
} from '@fortlift/semantics';
import { always } from '@fortlift/syntax';
import { usagesIn, type Usage } from '../shared/storage/usage';
import { readBlock, type Block } from './blocks';
import { itemsAround, remarkOf, type Remark } from './remarks';
import { Cutter, type Constant } from './snippets';

/** A unit's tie to a variable in a block: its own, or one that a module declares. */
export interface Use {
  local: string;
  /** The module that declares the block, and the variable's name there. */
  owner: { module: string; name: string } | undefined;
  /** Undefined where a USE statement lists it, and nothing refers to it. */
  usage: Usage | undefined;
  /** For its own member, if it never reads what it finds there. */
  setting?: Setting;
}

/** What matters of a module that declares a block, and so may become its home. */
export interface ModuleFacts {
  /** All names in it and its procedures. */
  names: string[];
  privates: string[];
  isPrivateByDefault: boolean;
  hasProcedures: boolean;
  /** Whether a procedure in it hides one of its names. */
  isShadowed: boolean;
}

export interface UnitFacts {
  key: string;
  blocks: Block[];
  constants: Record<string, Constant>;
  uses: Use[];
  /** Whether a module can stand just before it. */
  isInTheOpen: boolean;
  module: ModuleFacts | undefined;
  /** All the comments of a BLOCK DATA or a module. */
  remarks: Remark[];
}

/** Plain data. */
export interface Facts {
  units: UnitFacts[];
  reaches: UnitReach[];
  /** Units with an include that was not found, and the names that it may declare. */
  incomplete: { at: Position; unit: string; reason: string; names: string[] }[];
  /** `key name` for each name that a unit declares EXTERNAL and never uses, as it does for a BLOCK DATA. */
  idleExternals: string[];
  /** The modules that are used without an ONLY list. */
  wholeModules: string[];
}

const isModule = ({ kind }: Unit): boolean => kind === 'module' || kind === 'submodule';

const mayBeShared = ({ common, equivalenced }: FortranSymbol): boolean => common !== undefined || equivalenced;

function declaresOrImports({ scope }: Unit): boolean {
  if (scope.commons.size > 0 || scope.wholeModules.length > 0) return true;
  for (const symbol of scope.symbols.values()) if (symbol.imported && mayBeShared(symbol)) return true;
  return false;
}

const isSeenInFull = ({ isEarly, isFixed, isAddressed, isInNamelist }: Usage): boolean =>
  !isEarly && !isFixed && !isAddressed && !isInNamelist;

function usesOf(holder: Unit, own: ReadonlySet<FortranSymbol>): Use[] {
  // Names from a module that is used whole enter a scope only as the procedures in it are read.
  for (const unit of holder.withContained) void unit.scope;
  const isBorrowed = (symbol: FortranSymbol): boolean =>
    mayBeShared(symbol) &&
    (symbol.unit === holder ? symbol.imported !== undefined : symbol.unit === holder.host && isModule(symbol.unit));
  const usages = usagesIn(holder, (symbol) => own.has(symbol) || isBorrowed(symbol));
  const listed = [...holder.scope.symbols.values()].filter((symbol) => isBorrowed(symbol) && !usages.has(symbol));
  const plain = [...usages].filter(([symbol, usage]) => own.has(symbol) && !symbol.equivalenced && isSeenInFull(usage));
  const settings = settingsIn(
    holder,
    plain.map(([symbol]) => symbol),
  );
  return [...usages.keys(), ...listed].map((symbol) => {
    const { module = symbol.unit.name, name = symbol.name } = symbol.imported ?? {};
    return {
      local: symbol.name,
      owner: own.has(symbol) ? undefined : { module, name },
      usage: usages.get(symbol),
      setting: settings.get(symbol),
    };
  });
}

export function isPrivateByDefault(unit: Unit): boolean {
  return unit.scope.specification.some(
    ({ node }) =>
      node.kind === 'attributeStatement' &&
      node.attribute.name === 'private' &&
      node.entities.length + node.generics.length === 0,
  );
}

function moduleFactsOf(unit: Unit): ModuleFacts {
  const { symbols, wholeModules } = unit.scope;
  const inner = unit.children
    .flatMap((one) => one.withContained)
    .flatMap((child) => [...child.scope.symbols.keys()].filter((name) => name !== child.name));
  const hidesAll = isPrivateByDefault(unit);
  return {
    names: [
      unit.name,
      ...symbols.keys(),
      ...inner,
      ...wholeModules.flatMap(({ module }) => Object.keys(module.exports)),
    ],
    privates: [...symbols.values()].flatMap((symbol) =>
      symbol.has('private') || (hidesAll && !symbol.has('public')) ? [symbol.name] : [],
    ),
    isPrivateByDefault: hidesAll,
    hasProcedures: unit.children.length > 0,
    isShadowed: inner.some(
      (name) => symbols.get(name)?.category === 'variable' || symbols.get(name)?.category === 'parameter',
    ),
  };
}

function unitFactsOf(unit: Unit, model: SourceModel): UnitFacts {
  const areas = unit.scope.commons.size > 0 ? storageOf(unit).filter(({ common }) => common !== undefined) : [];
  const homes = new Map(areas.flatMap(({ common, slots }) => slots.map(({ symbol }) => [symbol, common])));
  const cutter = new Cutter(unit);
  const items = areas.length > 0 ? itemsAround(unit) : [];
  const blockOf = (symbol: FortranSymbol | undefined): string | undefined => symbol && homes.get(symbol);
  const blocks = [...unit.scope.commons.values()].map((declaration, index) =>
    readBlock(declaration, areas[index], { model, unit, cutter, blockOf, items }),
  );
  for (const [name, constant] of Object.entries(cutter.constants))
    constant.isMovable &&=
      !constant.include || blocks.some(({ at, needs }) => at.file === constant.include && needs.includes(name));
  const isHome = unit.kind === 'module' && blocks.length > 0;
  for (const symbol of isHome ? unit.scope.symbols.values() : [])
    if (symbol.category === 'parameter') cutter.need(symbol.name);
  const { start } = unit;
  return {
    key: unit.key,
    blocks,
    constants: { ...cutter.constants },
    uses: usesOf(unit, new Set(homes.keys())),
    isInTheOpen: start.guard === always && !start.parent,
    module: isHome ? moduleFactsOf(unit) : undefined,
    remarks:
      unit.kind === 'blockData' || isHome
        ? items.flatMap((item) => (item.kind === 'comments' && item.parent === start.parent ? [remarkOf(item)] : []))
        : [],
  };
}

function incompleteUnitOf(unit: Unit): Facts['incomplete'] {
  const missing = unit.missingCode.find(({ name }) => !libraryNames(name));
  if (!missing) return [];
  const names = unit.withContained.flatMap(({ scope }) =>
    [...scope.symbols.values()].filter(
      (symbol) => !symbol.isDummy && !symbol.isProcedure && !symbol.imported && symbol.common === undefined,
    ),
  );
  const reason = `the include ${missing.name} was not found`;
  return [
    {
      at: positionAt(missing.item),
      unit: unit.name || 'the main program',
      reason,
      names: names.map(({ name }) => name),
    },
  ];
}

export function summarise({ model }: FileContext): Facts {
  const facts: Facts = {
    units: [],
    reaches: summariseReach(model),
    incomplete: [],
    idleExternals: [],
    wholeModules: [],
  };
  for (const unit of model.allUnits) {
    const { host, scope } = unit;
    if (declaresOrImports(unit) || (host && isModule(host) && declaresOrImports(host))) {
      const found = unitFactsOf(unit, model);
      if (found.blocks.length + found.uses.length > 0) facts.units.push(found);
    }
    facts.incomplete.push(...incompleteUnitOf(unit));
    for (const { module } of scope.wholeModules) facts.wholeModules.push(module.name);
    for (const { name, category, used } of scope.symbols.values())
      if (category === 'external' && !used) facts.idleExternals.push(`${unit.key} ${name}`);
  }
  return facts;
}
