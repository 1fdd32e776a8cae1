import { effectsOf, storageOf, type FortranSymbol, type SourceModel, type Unit } from '@fortlift/semantics';

/** A variable in a COMMON block, `/name/`, or in a module. */
export interface Shared {
  owner: string;
  name: string;
  /** In a block, where these are known constants. */
  offset?: number;
  bytes?: number;
}

export interface SharedAccess {
  /** The key of the unit. */
  unit: string;
  variable: Shared;
  reads: boolean;
  writes: boolean;
  /** Where it is passed, so that the procedure decides. */
  passes: [procedure: string, position: number][];
}

export interface SharedData {
  /** The members of each block as a unit declares it, and the variables of each module. */
  declarations: { module: string | undefined; variables: Shared[] }[];
  accesses: SharedAccess[];
}

function declare(unit: Unit, known: Map<FortranSymbol, Shared>, { declarations }: SharedData): void {
  const module = unit.kind === 'module' || unit.kind === 'submodule' ? unit.name : undefined;
  for (const { common, slots } of unit.scope.commons.size > 0 ? storageOf(unit) : []) {
    if (common === undefined) continue;
    const variables = slots.map(({ symbol, offset, bytes }) => ({
      owner: `/${common}/`,
      name: symbol.name,
      offset,
      bytes,
    }));
    slots.forEach(({ symbol }, index) => known.set(symbol, variables[index]));
    declarations.push({ module, variables });
  }
  if (module === undefined) return;
  const own = [...unit.scope.symbols.values()].filter(
    (one) => one.category === 'variable' && !one.imported && !known.has(one),
  );
  const variables = own.map(({ name }) => ({ owner: module, name }));
  own.forEach((symbol, index) => known.set(symbol, variables[index]));
  if (variables.length > 0) declarations.push({ module, variables });
}

/** What the units of a source declare of shared data, and what they do to it. */
export function sharedDataOf({ allUnits }: SourceModel): SharedData | undefined {
  const data: SharedData = { declarations: [], accesses: [] };
  const known = new Map<FortranSymbol, Shared>();
  for (const unit of allUnits) {
    if (unit.isInterfaceBody) continue;
    declare(unit, known, data);
    const accesses = new Map<FortranSymbol, SharedAccess>();
    for (const statement of unit.statements) {
      for (const { symbol, mode, call, position } of effectsOf(statement, unit).accesses) {
        const from = symbol.category === 'variable' ? symbol.imported : undefined;
        const variable = known.get(symbol) ?? (from && { owner: from.module, name: from.name });
        if (!variable) continue;
        const access = accesses.get(symbol) ?? { unit: unit.key, variable, reads: false, writes: false, passes: [] };
        accesses.set(symbol, access);
        if (call?.callee) access.passes.push([call.callee.imported?.name ?? call.callee.name, position]);
        else {
          access.reads ||= mode !== 'write';
          access.writes ||= mode !== 'read';
        }
      }
    }
    for (const access of accesses.values()) data.accesses.push(access);
  }
  return data.declarations.length + data.accesses.length > 0 ? data : undefined;
}
