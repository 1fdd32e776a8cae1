import { has, ReferenceIs } from '../calls/facts';
import type { CallGraph } from '../calls/graph';
import type { Routine } from '../calls/routine';
import { addTo } from '../collections';
import { effectsOf } from '../flow/accesses';
import { flowGraphOf, reachable, type FlowNode } from '../flow/graph';
import { Lifetimes, startsOf } from '../lifetime';
import { fillingStatements } from '../lifetime/filling';
import type { UnitRef } from '../link/link';
import type { UnitSummary } from '../link/summary';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';

/** How a unit sets a variable that it never reads as it finds it. Plain data. */
export interface Setting {
  /** Whether it sets all of it before it calls anything. */
  isFirst: boolean;
  /** Whether it reads nothing after a call that it has not set again. */
  isBrief: boolean;
}

/** The settings of those of some variables that have one. The specification part must not read them. */
export function settingsIn(unit: Unit, symbols: readonly FortranSymbol[]): Map<FortranSymbol, Setting> {
  const settings = new Map<FortranSymbol, Setting>();
  const graph = symbols.length > 0 && unit.children.length === 0 ? flowGraphOf(unit) : undefined;
  if (!graph) return settings;
  const lifetimes = new Lifetimes(unit, undefined, graph);
  const calls = graph.nodes.filter(({ statement }) => statement && effectsOf(statement, unit).calls.length > 0);
  for (const symbol of symbols) {
    const uses = lifetimes.uses.get(symbol);
    if (!uses || lifetimes.outlivesCall([symbol])) continue;
    const filling = fillingStatements(symbol, graph, uses, () => false);
    const sets = ({ statement }: FlowNode): boolean =>
      statement !== undefined &&
      (filling.has(statement) || (uses.get(statement) ?? []).some(({ mode, whole }) => mode === 'write' && whole));
    const before = reachable(startsOf(graph, unit), sets);
    const isWhileFilling = ({ statement }: FlowNode): boolean => {
      for (let loop = statement && graph.around.get(statement); loop; loop = loop.parent)
        if (filling.has(loop.start)) return true;
      return false;
    };
    const isFirst = !calls.some((call) => before.has(call) || isWhileFilling(call));
    settings.set(symbol, { isFirst, isBrief: !lifetimes.spansCall([symbol]) });
  }
  return settings;
}

/** A unit that uses some storage. */
export interface Tenant {
  ref: UnitRef;
  setting: Setting | undefined;
}

/** Tells where storage is only scratch space: no value passes from one group of its users to another. */
export class Scratch {
  private readonly routines = new Map<UnitSummary, Routine[]>();
  private readonly callbacks: Set<Routine>;

  constructor(graph: CallGraph) {
    for (const routine of graph.routines) addTo(this.routines, routine.unit, routine);
    this.callbacks = new Set(graph.callbacks.flatMap(({ procedures }) => procedures));
  }

  /** Whether a group reads only what it has put there itself, though its `rivals` use the storage too. */
  isApart(group: readonly Tenant[], rivals: readonly UnitRef[]): boolean {
    const own = new Map(group.map(({ ref, setting }) => [ref.unit, setting]));
    const heirs = group.filter(({ setting }) => !setting).map(({ ref }) => ref.unit);
    const above = this.callersOf(heirs, (unit) => own.get(unit)?.isFirst ?? false);
    if (above.isCalledBack || above.hasRoot) return false;
    // A unit within whose call a rival runs may find its values gone.
    const outer = this.callersOf(
      rivals.map(({ unit }) => unit),
      () => false,
    );
    return [...own].every(
      ([unit, setting]) => (heirs.length === 0 && setting?.isBrief) || !(outer.units.has(unit) || outer.isCalledBack),
    );
  }

  /** Some units and their callers at any depth, but for those above a unit at which `stops` holds. */
  private callersOf(
    from: readonly UnitSummary[],
    stops: (unit: UnitSummary) => boolean,
  ): { units: Set<UnitSummary>; hasRoot: boolean; isCalledBack: boolean } {
    const found = { units: new Set(from), hasRoot: false, isCalledBack: false };
    for (const unit of found.units) {
      for (const routine of stops(unit) ? [] : (this.routines.get(unit) ?? [])) {
        found.hasRoot ||= routine.callers.length === 0;
        found.isCalledBack ||=
          this.callbacks.has(routine) || routine.bindings.some(({ reference }) => has(reference, ReferenceIs.taken));
        for (const { caller } of routine.callers) found.units.add(caller.unit);
      }
    }
    return found;
  }
}
