import type { Form, Item, Statement } from '@fortlift/syntax';
import type { FileCalls } from '../calls/facts';
import { summariseCalls } from '../calls/summarise';
import type { SourceModel } from '../model';
import { interfaceOf, moduleKey } from '../scope/imports';
import type { ModuleInterface, Unit, UnitKind } from '../scope/unit';

/** A line in the user's files. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

export interface UnitSummary {
  key: string;
  name: string;
  kind: UnitKind;
  /** The key of its host. */
  host: string | undefined;
  isInterfaceBody: boolean;
  position: Position;
  entries: string[];
  /** The external procedures and BLOCK DATA that it calls, passes or declares, each once. */
  externals: string[];
  /** The COMMON blocks that it declares; '' is blank COMMON. */
  commons: string[];
  /** As in `Scope`. */
  directed: string[];
  /** Why it may have declarations that we cannot see. */
  opaque: string | undefined;
  irregular: boolean;
}

/** What every codemod needs to know of a source file. Plain data. */
export interface FileSummary {
  path: string;
  form: Form;
  preprocessed: boolean;
  /** All units, hosts first. */
  units: UnitSummary[];
  modules: ModuleInterface[];
  /** The modules that it uses and does not define. */
  uses: string[];
  /** The files that it includes, at any depth. */
  includes: string[];
  /** Its names with an underscore. Every generated global name has one, so only these can clash with them. */
  underscored: string[];
  /** For the whole-program analysis: see `callGraphOf`. */
  calls: FileCalls;
}

export function positionAt(item: Item): Position {
  return { file: item.file, line: item.line, column: item.kind === 'statement' ? item.column : 1 };
}

function parentKey({ node }: Statement): string[] {
  return node.kind === 'submodule' ? [node.parents.map(({ name }) => name).join(':')] : [];
}

/** The modules that a file defines, and the others that it needs. Asks for no scope, so it works before they are known. */
export function moduleNeeds(model: SourceModel): { defines: string[]; uses: string[] } {
  const defines = model.units.filter(({ kind }) => kind === 'module' || kind === 'submodule').map(moduleKey);
  const uses = new Set<string>();
  for (const unit of model.allUnits) {
    for (const name of parentKey(unit.start)) uses.add(name);
    for (const { node } of unit.statements)
      if (node.kind === 'use' && node.nature !== 'intrinsic') uses.add(node.module.name);
  }
  return { defines, uses: [...uses].filter((name) => !defines.includes(name)) };
}

export function includesOf(model: SourceModel): string[] {
  const paths = new Set<string>();
  for (const item of model.items) if (item.kind !== 'comments' && item.included) paths.add(item.included.path);
  return [...paths];
}

/** The names in a unit that the linker resolves. */
export function externalsOf(unit: Unit): string[] {
  const names: string[] = [];
  for (const symbol of unit.scope.symbols.values()) {
    if (symbol.isDummy || symbol.has('pointer')) continue;
    const { category, procedure, imported } = symbol;
    const isDeclared =
      category === 'procedure' &&
      !imported &&
      (procedure ? procedure.isInterfaceBody && procedure !== unit : symbol.typed);
    const mayBeFunction = category === 'unknown' && !imported;
    if (category === 'external' || isDeclared || mayBeFunction) names.push(imported?.name ?? symbol.name);
  }
  return names;
}

function summariseUnit(unit: Unit): UnitSummary {
  return {
    key: unit.key,
    name: unit.name,
    kind: unit.kind,
    host: unit.host?.key,
    isInterfaceBody: unit.isInterfaceBody,
    position: positionAt(unit.start),
    entries: unit.entries.flatMap(({ node }) => (node.kind === 'entry' ? [node.name.name] : [])),
    externals: externalsOf(unit),
    commons: [...unit.scope.commons.keys()],
    directed: unit.scope.directed,
    opaque: unit.scope.opaque,
    irregular: unit.irregular,
  };
}

export function summariseFile(model: SourceModel): FileSummary {
  const { path, form, preprocessed } = model.document;
  const underscored = new Set<string>();
  for (const unit of model.allUnits) {
    for (const name of [unit.name, ...unit.scope.symbols.keys(), ...unit.scope.commons.keys()])
      if (name.includes('_')) underscored.add(name);
  }
  return {
    path,
    form,
    preprocessed,
    units: model.allUnits.map(summariseUnit),
    modules: model.units.filter(({ kind }) => kind === 'module' || kind === 'submodule').map(interfaceOf),
    uses: moduleNeeds(model).uses,
    includes: includesOf(model),
    underscored: [...underscored],
    calls: summariseCalls(model),
  };
}
