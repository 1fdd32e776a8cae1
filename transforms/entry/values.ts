import { effectsOf, reachable, typeOfSymbol, type FlowNode, type FortranSymbol } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import type { Dependencies } from './names';
import type { Flow } from './parts';

interface Touches {
  reads: Set<FortranSymbol>;
  changes: Set<FortranSymbol>;
  /** Given a whole new value before any read. */
  defines: Set<FortranSymbol>;
}

/** Where the values of a unit's variables come from. */
export class Values {
  private readonly known = new Map<Statement, Touches>();

  constructor(
    private readonly flow: Flow,
    private readonly dependencies: Dependencies,
  ) {}

  /** Whether one of these variables, which share storage, may be read on some path from `starts` before it is set. */
  isLive(symbols: readonly FortranSymbol[], starts: readonly FlowNode[], isReadAtExit = false): boolean {
    const has = (node: FlowNode, role: keyof Touches): boolean => {
      const touched = node.statement && this.touches(node.statement)[role];
      return symbols.some((symbol) => touched?.has(symbol));
    };
    const nodes = [...reachable(starts, (node) => has(node, 'defines'))];
    return nodes.some((node) => has(node, 'reads') || (isReadAtExit && node.role === 'exit'));
  }

  changes(statement: Statement, symbol: FortranSymbol): boolean {
    return this.touches(statement).changes.has(symbol);
  }

  private touches(statement: Statement): Touches {
    let touches = this.known.get(statement);
    if (touches) return touches;
    touches = { reads: new Set(), changes: new Set(), defines: new Set() };
    this.known.set(statement, touches);
    const { accesses, calls } = effectsOf(statement, this.flow.unit);
    const inner = calls.flatMap(({ callee }) => (callee?.procedure?.host === this.flow.unit ? [callee] : []));
    for (const symbol of this.dependencies.closure(inner, false)) {
      touches.reads.add(symbol);
      touches.changes.add(symbol);
    }
    for (const { symbol, mode, whole } of accesses) {
      if (mode !== 'read') touches.changes.add(symbol);
      if (mode === 'write' && whole && !touches.reads.has(symbol)) touches.defines.add(symbol);
      else if (mode !== 'write' && !touches.defines.has(symbol)) touches.reads.add(symbol);
    }
    return touches;
  }
}

/** The results of a function's entries, in groups of one type. */
export function resultGroups(symbols: Iterable<FortranSymbol>): FortranSymbol[][] {
  const groups = new Map<string, FortranSymbol[]>();
  for (const symbol of symbols) {
    if (!symbol.isResult) continue;
    const type = typeOfSymbol(symbol);
    const key = type?.kind === undefined ? symbol.name : `${type.base} ${type.kind} ${type.length}`;
    groups.set(key, [...(groups.get(key) ?? []), symbol]);
  }
  return [...groups.values()];
}
