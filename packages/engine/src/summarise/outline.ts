import { actionOf, addTo, nearest, externalsOf, includesOf, moduleNeeds, type SourceModel } from '@fortlift/semantics';
import type { SourceOutline, Totals } from '../plan';

/** What the plan says about a source, before its references to other files are resolved. */
export interface Inventory extends Omit<SourceOutline, 'links'> {
  /** The external procedures and BLOCK DATA that it has, and those that it refers to. */
  provides: string[];
  externals: string[];
  commons: string[];
  blockData: { name: string; commons: string[] }[];
  totals: Totals;
}

export function noTotals(): Totals {
  return {
    fixedFormFiles: 0,
    commonDeclarations: 0,
    externalProcedures: 0,
    implicitNames: 0,
    dummiesWithoutIntent: 0,
    goTos: 0,
    equivalenceSets: 0,
  };
}

export function inventoryOf(model: SourceModel): Inventory {
  const totals = noTotals();
  const provides: string[] = [];
  const externals = new Set<string>();
  totals.fixedFormFiles = Number(model.document.form === 'fixed');
  for (const unit of model.allUnits) {
    for (const name of externalsOf(unit)) externals.add(name);
    if (unit.isInterfaceBody) continue;
    if (unit.isExternalProcedure) totals.externalProcedures++;
    if (unit.isExternalProcedure || unit.kind === 'blockData') provides.push(unit.name);
    for (const { node } of unit.entries) if (node.kind === 'entry' && !unit.host) provides.push(node.name.name);
    totals.commonDeclarations += unit.scope.commons.size;
    for (const { node } of unit.scope.specification)
      if (node.kind === 'equivalence') totals.equivalenceSets += node.sets.length;
    for (const symbol of unit.scope.symbols.values()) {
      if (symbol.isImplicitlyTyped && !unit.scope.implicitNone) totals.implicitNames++;
      if (symbol.isDummy && symbol.category === 'variable' && !symbol.intent && !symbol.has('value'))
        totals.dummiesWithoutIntent++;
    }
    for (const { node } of unit.scope.execution) {
      const { kind } = actionOf(node);
      if (kind === 'goto' || kind === 'computedGoto' || kind === 'assignedGoto' || kind === 'arithmeticIf')
        totals.goTos++;
    }
  }
  const main = model.units.find((unit) => unit.kind === 'program');
  const program = main && (main.name || 'main');
  const commons = [...new Set(model.allUnits.flatMap((unit) => [...unit.scope.commons.keys()]))];
  const blockData = model.units.flatMap(({ kind, name, scope }) =>
    kind === 'blockData' ? [{ name, commons: [...scope.commons.keys()] }] : [],
  );
  return {
    commons,
    blockData,
    path: model.document.path,
    ...moduleNeeds(model),
    includes: includesOf(model),
    program,
    provides,
    externals: [...externals],
    totals,
  };
}

export function sumOf(censuses: readonly Inventory[]): Totals {
  const sum = noTotals();
  for (const { totals } of censuses) for (const key of Object.keys(sum) as (keyof Totals)[]) sum[key] += totals[key];
  return sum;
}

/** `censuses` are sorted by path. */
export function outlinesOf(censuses: readonly Inventory[]): SourceOutline[] {
  const providers = new Map<string, string[]>();
  const submodules = new Map<string, string[]>();
  const unnamedData = new Map<string, string[]>();
  const named = new Set(censuses.flatMap((inventory) => inventory.externals));
  for (const { path, provides, defines, blockData, program } of censuses) {
    for (const name of provides) addTo(providers, name, path);
    for (const name of defines) if (name.includes(':')) addTo(submodules, name.split(':')[0], path);
    if (program === undefined && blockData.some(({ name }) => !named.has(name))) {
      for (const block of blockData.flatMap(({ commons }) => commons)) addTo(unnamedData, block, path);
    }
  }
  return censuses.map(({ path, defines, uses, includes, program, externals, commons }) => {
    const near = (table: Map<string, string[]>, names: string[]): string[] =>
      names.flatMap((name) => nearest(table.get(name) ?? [], path, String));
    const links = new Set([
      ...near(providers, externals),
      ...near(unnamedData, commons),
      ...defines.flatMap((name) => submodules.get(name) ?? []),
    ]);
    links.delete(path);
    return {
      path,
      defines,
      uses,
      links: [...links].sort(),
      includes,
      ...(commons.length > 0 && { commons }),
      ...(program === undefined ? {} : { program }),
    };
  });
}
