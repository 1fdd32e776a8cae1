import { addTo, effectsOf, elementCount, storageOf, typeOfSymbol } from '@fortlift/semantics';
import type { Access, FlowGraph, FlowNode, FortranSymbol, Unit } from '@fortlift/semantics';
import { walk, type Node, type Statement } from '@fortlift/syntax';

/** The accesses to one variable, by statement. */
export type Uses = Map<Statement, Access[]>;

export const isProcedureUnit = ({ signature, kind, isInterfaceBody }: Unit): boolean =>
  !isInterfaceBody && (signature !== undefined || kind === 'moduleProcedure');

/** Whether its size is settled only when the procedure is called. */
function isAutomatic(symbol: FortranSymbol): boolean {
  const type = typeOfSymbol(symbol);
  if (elementCount(symbol) !== undefined && (type?.base !== 'character' || type.length !== undefined)) return false;
  const sizes: (Node | undefined)[] = [symbol.bounds?.node, symbol.typeSpec?.node];
  let varies = false;
  for (const size of [...sizes, ...symbol.declarations.map(({ node }) => node.star)]) {
    if (!size) continue;
    walk(size, (node) => {
      const category = node.kind === 'name' ? symbol.unit.lookup(node.name)?.category : 'parameter';
      varies ||= category !== 'parameter' && category !== 'intrinsic';
    });
  }
  return varies;
}

const NEVER_STATIC = /^(?:automatic|crayPointee|shared|value)$/;

/** The variables that belong to a unit alone and could be given SAVE, in sets that EQUIVALENCE ties together. */
export function localsOf(unit: Unit): FortranSymbol[][] {
  const locals = new Set<FortranSymbol>();
  let isTied = false;
  for (const symbol of unit.scope.symbols.values()) {
    if (symbol.category !== 'variable' || symbol.isDummy || symbol.isResult || symbol.common !== undefined) continue;
    if (symbol.imported ?? symbol.inConstruct ?? symbol.attributes.find((name) => NEVER_STATIC.test(name))) continue;
    if (isAutomatic(symbol)) continue;
    locals.add(symbol);
    isTied ||= symbol.equivalenced;
  }
  const tied = isTied ? storageOf(unit).map(({ slots }) => slots.map(({ symbol }) => symbol)) : [];
  return [
    ...[...locals].flatMap((symbol) => (symbol.equivalenced ? [] : [[symbol]])),
    ...tied.filter((set) => set.every((symbol) => locals.has(symbol))),
  ];
}

export function isSaved(symbol: FortranSymbol): boolean {
  return symbol.initialised || symbol.has('save') || symbol.has('static') || symbol.unit.scope.savesAll;
}

/**
 * The accesses to each variable of a unit. Where an internal procedure is called or passed, it may read and write all
 * the host's variables that any of them names.
 */
export function usesIn(unit: Unit): Map<FortranSymbol, Uses> {
  const all = new Map<FortranSymbol, Uses>();
  const add = (statement: Statement, access: Access): void => {
    const uses = all.get(access.symbol) ?? (new Map() as Uses);
    all.set(access.symbol, uses);
    addTo(uses, statement, access);
  };
  const inner = new Map<FortranSymbol, Access>();
  for (const child of unit.children) {
    for (const statement of child.statements) {
      for (const access of effectsOf(statement, child).accesses) {
        const known = inner.get(access.symbol);
        const mode = access.mode === 'read' || access.mode === 'escape' ? access.mode : 'argument';
        if (access.symbol.unit === unit && (!known || known.mode === 'read' || mode === 'escape'))
          inner.set(access.symbol, { ...access, mode, whole: false, call: undefined });
      }
    }
  }
  for (const statement of unit.scope.execution) {
    if (inner.size > 0 && statement.syntax.names.some(({ name }) => unit.lookup(name)?.procedure?.host === unit))
      for (const access of inner.values()) add(statement, access);
    // The clauses of a directive only say how the statements below them share their variables.
    if (statement.node.kind === 'parallelDirective') continue;
    for (const access of effectsOf(statement, unit).accesses) add(statement, access);
  }
  return all;
}

/** Where a call of the unit, or of one of its entries, starts. */
export function startsOf(graph: FlowGraph, unit: Unit): FlowNode[] {
  return [graph.entry, ...unit.entries.flatMap((entry) => graph.nodeOf.get(entry) ?? [])];
}

/** Follows every path from `starts` until `judge` ends it, and gives the first node at which it finds a read. */
export function firstRead(
  starts: readonly FlowNode[],
  judge: (node: FlowNode) => 'read' | 'set' | undefined,
): FlowNode | undefined {
  const seen = new Set(starts);
  for (const node of seen) {
    const verdict = judge(node);
    if (verdict === 'read') return node;
    if (!verdict) for (const next of node.successors) seen.add(next);
  }
  return undefined;
}

export function accessesAt({ role, statement }: FlowNode, uses: Uses): Access[] {
  return (role === 'statement' && statement ? uses.get(statement) : undefined) ?? [];
}
