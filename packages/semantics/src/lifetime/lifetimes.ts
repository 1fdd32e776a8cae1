import { effectsOf } from '../flow/accesses';
import { flowGraphOf, type FlowGraph, type FlowNode } from '../flow/graph';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { isProcedureUnit, isPureUnit, localsOf } from './duration';
import { fillingStatements } from './filling';
import { firstRead, startsOf, type Question } from './first-read';
import { hasAccess, jointUses, usesIn, type Uses } from './uses';

/** These have more to them than their value, or can be read where no statement shows it. */
const HIDES_USES = /^(?:pointer|allocatable|target|volatile|asynchronous)$/;

/** Which values of a unit's variables outlive what. Each question is about one variable, or several that overlap. */
export class Lifetimes {
  readonly uses: ReadonlyMap<FortranSymbol, Uses>;
  private returns: FlowNode[] | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly isSetByCallee?: Question['isSetByCallee'],
    private readonly graph: FlowGraph | undefined = flowGraphOf(unit),
  ) {
    this.uses = usesIn(unit);
  }

  /** Whether the value that it has at one of `starts` may be read. */
  isLive(symbols: readonly FortranSymbol[], starts: readonly FlowNode[]): boolean {
    const { graph, isSetByCallee } = this;
    if (graph && starts.length === 0) return false;
    if (symbols.some(({ attributes }) => attributes.some((name) => HIDES_USES.test(name)))) return true;
    const uses = jointUses(symbols, this.uses, 'overlapping');
    if (!hasAccess(uses, ({ mode }) => mode !== 'write')) return false;
    if (!graph || hasAccess(uses, ({ mode }) => mode === 'escape')) return true;
    const filling = symbols.length === 1 ? fillingStatements(symbols[0], graph, uses, () => false) : undefined;
    return firstRead(starts, uses, { sets: 'surely', filling, isSetByCallee }) !== undefined;
  }

  /** Whether one call may read what an earlier one left. */
  outlivesCall(symbols: readonly FortranSymbol[]): boolean {
    return this.isLive(symbols, this.graph ? startsOf(this.graph, this.unit) : []);
  }

  /** Whether it may be read after a call that the unit makes, and so show what a deeper level of recursion left. */
  spansCall(symbols: readonly FortranSymbol[]): boolean {
    this.returns ??= (this.graph?.nodes ?? []).flatMap((node) =>
      node.statement && effectsOf(node.statement, this.unit).calls.length > 0 ? [node, ...node.successors] : [],
    );
    return this.isLive(symbols, this.returns);
  }
}

/** The locals that are static by the compiler's choice, and whose value from an earlier call may be read. */
export function unsavedState(unit: Unit, isSetByCallee?: Question['isSetByCallee']): FortranSymbol[] {
  if (!isProcedureUnit(unit) || isPureUnit(unit) || unit.scope.opaque) return [];
  const statics = localsOf(unit).filter(
    ({ symbols, duration }) => duration === 'static' && symbols.some(({ used }) => used),
  );
  const lifetimes = statics.length > 0 ? new Lifetimes(unit, isSetByCallee) : undefined;
  return statics.flatMap(({ symbols }) => (lifetimes?.outlivesCall(symbols) ? symbols : []));
}
