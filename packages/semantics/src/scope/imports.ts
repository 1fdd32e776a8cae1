import { spellingOf, type Statement, type Use } from '@fortlift/syntax';
import { constantOf, shapeOf } from '../constants';
import { typeOfSymbol } from '../typing';
import { intrinsicModules, libraryNames } from './libraries';
import { FortranSymbol, type Export } from './symbol';
import type { ModuleInterface, Unit } from './unit';

export function unknownExport(module: string, name: string): Export {
  return {
    module,
    name,
    category: 'unknown',
    type: undefined,
    shape: [],
    constant: undefined,
    attributes: [],
    common: undefined,
    equivalenced: false,
  };
}

export function addImported(
  unit: Unit,
  name: string,
  spelling: string,
  from: Export,
  statement: Statement,
): FortranSymbol {
  const symbol = new FortranSymbol(name, spelling, unit, statement);
  symbol.imported = from;
  symbol.category = from.category;
  symbol.knownType = from.type;
  symbol.knownConstant = from.constant;
  symbol.common = from.common;
  symbol.equivalenced = from.equivalenced;
  symbol.attributes.push(...from.attributes);
  unit.scope.symbols.set(name, symbol);
  return symbol;
}

export function applyUse(unit: Unit, statement: Statement, use: Use): void {
  const { scope } = unit;
  const { name } = use.module;
  const module =
    (use.nature === 'intrinsic' ? undefined : unit.surroundings.findModule(name)) ?? intrinsicModules.get(name);
  for (const { local, remote = local } of use.items) {
    const from = module && Object.hasOwn(module.exports, remote.name) ? module.exports[remote.name] : undefined;
    addImported(unit, local.name, spellingOf(statement, local), from ?? unknownExport(name, remote.name), statement);
  }
  scope.overloads.push(...(module?.overloads ?? []));
  if (use.only) return;
  const library = module ? undefined : libraryNames(name);
  if (library) scope.libraries.push(library);
  else scope.opaque ??= module ? module.opaque : `the module ${name} is not in the project`;
  if (module) scope.wholeModules.push({ module, hidden: renamedFrom(name, unit), statement });
}

/** A name that any USE of a module renames is hidden from the others too. */
function renamedFrom(module: string, { statements }: Unit): Set<string> {
  const items = statements.flatMap(({ node }) =>
    node.kind === 'use' && node.module.name === module ? node.items : [],
  );
  return new Set(items.flatMap(({ remote }) => remote?.name ?? []));
}

/** A submodule sees all that its parent has. */
export function applyParent(unit: Unit, statement: Statement, parent: string): void {
  const module = unit.surroundings.findModule(parent);
  // The parent of a submodule that this run has made holds nothing but the interface of its procedure.
  if (!module && statement.raw === undefined && unit.children.length === 1) return;
  unit.scope.opaque ??= module ? module.opaque : `the module ${parent} is not in the project`;
  if (!module) return;
  unit.scope.overloads.push(...module.overloads);
  const whole = { ...module, exports: { ...module.exports, ...module.privates } };
  unit.scope.wholeModules.push({ module: whole, hidden: new Set(), statement });
}

/** Brings in a name from a module that is used whole, if one has it. */
export function importOnDemand(unit: Unit, name: string): FortranSymbol | undefined {
  for (const { module, hidden, statement } of unit.scope.wholeModules) {
    if (Object.hasOwn(module.exports, name) && !hidden.has(name))
      return addImported(unit, name, name, module.exports[name], statement);
  }
  return undefined;
}

/** The name by which submodules and USE statements ask for a module or submodule. */
export function moduleKey(unit: Unit): string {
  const node = unit.header?.node;
  return node?.kind === 'submodule' ? `${node.parents[0].name}:${unit.name}` : unit.name;
}

export function interfaceOf(unit: Unit): ModuleInterface {
  const { symbols, wholeModules, libraries, overloads, opaque } = unit.scope;
  const privateByDefault = unit.statements.some(
    ({ node }) =>
      node.kind === 'attributeStatement' &&
      node.attribute.name === 'private' &&
      node.entities.length + node.generics.length === 0,
  );
  const result: ModuleInterface = {
    name: moduleKey(unit),
    exports: {},
    privates: {},
    overloads: [...new Set(overloads)],
    opaque: privateByDefault
      ? undefined
      : (opaque ?? (libraries.length > 0 ? `the module ${unit.name} passes on a library's names` : undefined)),
  };
  for (const { module, hidden } of wholeModules) {
    for (const [name, entry] of Object.entries(module.exports)) {
      if (!hidden.has(name) && !symbols.has(name)) (privateByDefault ? result.privates : result.exports)[name] = entry;
    }
  }
  for (const symbol of symbols.values()) {
    if (symbol.isCounter) continue;
    const isPublic = symbol.has('public') || (!privateByDefault && !symbol.has('private'));
    (isPublic ? result.exports : result.privates)[symbol.name] = symbol.imported ?? {
      module: unit.name,
      name: symbol.name,
      category: symbol.category,
      type: typeOfSymbol(symbol),
      shape: shapeOf(symbol),
      constant: constantOf(symbol),
      attributes: symbol.attributes.filter((attribute) => attribute !== 'public' && attribute !== 'private'),
      common: symbol.common,
      equivalenced: symbol.equivalenced,
    };
  }
  return result;
}
