import { elementCount, fillingLoops, flowGraphOf, typeOfSymbol } from '@fortlift/semantics';
import type { FlowGraph, FortranSymbol, Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { treatmentOf, type Treatments } from '../shared/callees';
import {
  accessesAt,
  firstRead,
  isProcedureUnit,
  isSaved,
  localsOf,
  startsOf,
  usesIn,
  type Uses,
} from '../shared/locals';

/** Their locals are automatic whatever the flags say. */
function isReentrant(unit: Unit | undefined): boolean {
  const prefixes = unit?.signature?.prefixes ?? [];
  return prefixes.some(({ name }) => /^(?:recursive|pure|elemental|attributes)$/.test(name));
}

function mayBeReadFirst(symbol: FortranSymbol, uses: Uses, graph: FlowGraph, treatments?: Treatments): boolean {
  const filling = symbol.rank > 0 ? fillingLoops(symbol, graph, uses, () => false) : undefined;
  const isSingle = symbol.rank > 0 && elementCount(symbol) === 1 && typeOfSymbol(symbol)?.base !== 'character';
  const isSureAssignment = ({ node, sentinel, syntax }: Statement): boolean =>
    node.kind === 'assignment' &&
    node.target.kind === 'apply' &&
    node.target.target.kind === 'name' &&
    node.target.target.name === symbol.name &&
    !sentinel &&
    syntax.variants.length === 1;
  const read = firstRead(startsOf(graph, symbol.unit), (node) => {
    if (node.statement && filling?.has(node.statement)) return 'set';
    const accesses = accessesAt(node, uses);
    for (const access of accesses) {
      const isSetByCallee = accesses.length === 1 && treatmentOf(access, treatments) === 'sets';
      if (access.mode !== 'write' && !isSetByCallee) return 'read';
      if (access.whole || (isSingle && node.statement && isSureAssignment(node.statement))) return 'set';
    }
    return undefined;
  });
  return read !== undefined;
}

/** The unsaved locals whose value from an earlier call may be read, where the build makes all locals static. */
export function localsToSave(unit: Unit, treatments: Treatments | undefined): FortranSymbol[] {
  if (!isProcedureUnit(unit) || isReentrant(unit) || unit.scope.savesAll || unit.scope.opaque) return [];
  const sets = localsOf(unit).filter((set) => !set.some(isSaved) && set.some(({ used }) => used));
  if (sets.length === 0) return [];
  const all = usesIn(unit);
  const graph = flowGraphOf(unit);
  const needsSave = (symbol: FortranSymbol): boolean => {
    const uses = all.get(symbol);
    const modes = new Set([...(uses?.values() ?? [])].flat().map(({ mode }) => mode));
    if (!uses || (modes.size === 1 && modes.has('write'))) return false;
    return !graph || modes.has('escape') || mayBeReadFirst(symbol, uses, graph, treatments);
  };
  return sets.filter((set) => set.some(needsSave)).flat();
}
