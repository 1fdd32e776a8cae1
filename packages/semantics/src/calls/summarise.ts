import { macrosTested, type Item, type ProcedureHeader } from '@fortlift/syntax';
import { hasDirectives, unsavedState } from '../lifetime';
import type { SourceModel } from '../model';
import { withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { placesIn } from './cells';
import { componentsIn } from './components';
import { ReferenceIs, UnitIs, type Dummy, type FileCalls, type Signature, type UnitFacts } from './facts';
import { isSeparate, References } from './references';
import { UnitScan, type DummyPlace, type Tables } from './scan';
import { isRestatable, signatureSymbols } from './signature';
import { dummyOf, labelDummy, valueOf } from './values';

function labelOf({ bind, name }: ProcedureHeader): string | undefined {
  const given = bind?.bounds?.items.at(1);
  const value = given && withoutKeyword(given);
  return bind && (value?.kind === 'string' ? value.value : name.name);
}

function signaturesOf(
  unit: Unit,
  owner: number,
  dummies: Dummy[],
  places: Map<FortranSymbol, DummyPlace>,
): Signature[] {
  const entries = unit.entries.flatMap(({ node }) => (node.kind === 'entry' ? [node] : []));
  return (unit.signature ? [unit.signature, ...entries] : []).map((header) => {
    const names = header.dummies.map((dummy) => (dummy.kind === 'name' ? dummy.name : '*'));
    const indices = names.map((name) => {
      const symbol = unit.scope.symbols.get(name);
      if (!symbol) return dummies.push(labelDummy()) - 1;
      const place = places.get(symbol) ?? {
        dummy: dummyOf(symbol, (other) => names.indexOf(other)),
        owner,
        index: dummies.length,
      };
      places.set(symbol, place);
      dummies[place.index] = place.dummy;
      return place.index;
    });
    const result = unit.kind === 'function' ? unit.scope.symbols.get((header.result ?? header.name).name) : undefined;
    return { name: header.name.name, dummies: indices, result: result && valueOf(result), label: labelOf(header) };
  });
}

function isWrapper(unit: Unit): boolean {
  if (!unit.isExternalProcedure) return false;
  return [...unit.scope.symbols.values()].some(
    ({ imported }) => imported?.name === unit.name && imported.category === 'procedure',
  );
}

function flagsOf(unit: Unit): number {
  const { header, signature, start } = unit;
  const isIrregular = unit.irregular || (header !== undefined && header.syntax.variants.length > 1);
  return (
    (isIrregular ? UnitIs.irregular : 0) |
    (start.parent ? UnitIs.included : 0) |
    (isSeparate(unit) ? UnitIs.separate : 0) |
    (isWrapper(unit) ? UnitIs.wrapper : 0) |
    (signature?.prefixes.some(({ name }) => name === 'elemental') ? UnitIs.elemental : 0) |
    (signature?.prefixes.some(({ name }) => name === 'pure') ? UnitIs.pure : 0) |
    (hasDirectives(unit) ? UnitIs.threaded : 0) |
    (unit.scope.savesAll ? UnitIs.savesAll : 0) |
    (!unit.flags.staticLocals && unsavedState(unit).length > 0 ? UnitIs.remembers : 0)
  );
}

function unitFacts(unit: Unit, index: number, places: Map<FortranSymbol, DummyPlace>): UnitFacts {
  const dummies: Dummy[] = [];
  const signatures = signaturesOf(unit, index, dummies, places);
  const uses = unit.scope.specification.flatMap(({ node }) =>
    node.kind === 'use' && node.nature !== 'intrinsic' ? [node.module.name] : [],
  );
  if (unit.start.node.kind === 'submodule') uses.push(unit.start.node.parents[0].name);
  const needed = unit.isExternalProcedure ? signatureSymbols(unit) : [];
  const isPlain = needed.every(isRestatable) && unit.start.syntax.macros.length === 0;
  return {
    flags: flagsOf(unit) | (isPlain ? UnitIs.restatable : 0),
    guard: unit.start.guard,
    dummies,
    signatures,
    areas: [],
    writes: [],
    uses,
    signatureUses: needed.flatMap(({ imported, first }) =>
      imported && first.node.kind === 'use' ? [first.node.module.name] : [],
    ),
  };
}

const isDefinition = (item: Item): boolean =>
  item.kind === 'directive' && (item.name === 'define' || item.name === 'undef');

/** A USE goes at the top of a unit under the conditions of the calls, which must mean the same there. */
function markUnguardable(unit: Unit, references: References): void {
  const macros = new Set(
    unit.items.flatMap((item) =>
      isDefinition(item) && item.kind === 'directive' ? (/^\w+/.exec(item.argument) ?? []) : [],
    ),
  );
  if (macros.size === 0) return;
  for (const { guard, syntax } of unit.scope.execution) {
    if (guard === unit.start.guard || !macrosTested(guard).some((word) => macros.has(word))) continue;
    for (const { name } of syntax.names) {
      const symbol = unit.lookup(name);
      if (symbol?.category === 'external') references.all[references.indexOf(symbol)].flags |= ReferenceIs.rigid;
    }
  }
}

function redefines({ items, units, document }: SourceModel): boolean {
  const first = units.at(0)?.start;
  if (!document.preprocessed || !first) return false;
  const later = [
    ...items.slice(items.indexOf(first)).filter((item) => !item.parent),
    ...units.slice(1).flatMap(({ leading }) => leading),
  ];
  return later.some(isDefinition);
}

/** Step 1 of the whole-program analysis. */
export function summariseCalls(model: SourceModel): FileCalls {
  const { allUnits, document } = model;
  const indices = new Map(allUnits.map((unit, index) => [unit, index]));
  const dummies = new Map<FortranSymbol, DummyPlace>();
  const units = allUnits.map((unit, index) => unitFacts(unit, index, dummies));
  const references = new References(
    (unit) => indices.get(unit) ?? -1,
    (symbol) => dummies.get(symbol)?.index ?? -1,
  );
  const tables: Tables = { path: document.path, references, dummies, actuals: [], calls: [], usedOffPath: new Set() };
  const scans = allUnits.flatMap((unit, index) => {
    if (unit.isInterfaceBody) return [];
    references.declare(unit);
    if (document.preprocessed) markUnguardable(unit, references);
    const scan = new UnitScan(unit, index, tables);
    scan.run();
    units[index].flags |= scan.flags;
    units[index].areas = [...scan.areas];
    units[index].writes = [...scan.writes.values()];
    return [scan];
  });
  for (const scan of scans) scan.findFirstUses();
  return {
    units,
    references: references.all,
    actuals: tables.actuals,
    calls: tables.calls,
    places: allUnits.flatMap(placesIn),
    components: allUnits.flatMap(componentsIn),
    redefines: redefines(model),
  };
}
