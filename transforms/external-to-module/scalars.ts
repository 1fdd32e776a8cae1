import {
  ActualIs,
  dummyFor,
  DummyIs,
  has,
  isKnown,
  type Actual,
  type Dummy,
  type Routine,
  type LinkedCall,
} from '@fortlift/semantics';
import type { Analysis } from '../shared/analysis';
import type { Repair } from './decision';

/** A scalar where the dummy is an array, which an interface forbids. An array element may stand there. */
export function isPlainScalar({ rank, form, type }: Actual): boolean {
  return rank === 0 && (form === 'variable' || form === 'expression') && !type.startsWith('character');
}

/** Knows the exact ways to pass a scalar for an array. */
export class Scalars {
  /** Scalar dummies that stand for the start of an array, and are to be declared `x(*)`. */
  readonly promoted = new Set<Dummy>();
  private readonly sequences = new Map<Dummy, boolean>();
  private readonly constants = new Map<Dummy, boolean>();

  constructor(
    private readonly analysis: Analysis,
    private readonly owners: ReadonlyMap<Dummy, Routine>,
    private readonly isOpen: (routine: Routine) => boolean,
    private readonly hasOutsideCallers: boolean,
  ) {
    const { graph } = analysis;
    const passedOn = new Set(graph.callbacks.flatMap(({ procedures }) => procedures));
    const pending = new Set(graph.sites);
    for (const site of pending) {
      pending.delete(site);
      const callee = site.binding.definition;
      if (!callee?.isExternal) continue;
      site.actuals.forEach((actual, position) => {
        const passed = has(actual, ActualIs.promotable) ? graph.passedDummy(site, actual) : undefined;
        const dummy = passed && dummyFor(callee, actual, position);
        if (!passed || !dummy || this.promoted.has(passed) || !isPlainScalar(actual) || actual.type !== dummy.type)
          return;
        const isArray = (dummy.rank > 0 && !has(dummy, DummyIs.special)) || this.promoted.has(dummy);
        if (!isArray || passedOn.has(site.caller) || !this.canRedeclare(site.caller, passed)) return;
        if (this.waysToCopy(site, actual, callee, dummy).length > 0) return;
        this.promoted.add(passed);
        for (const other of site.caller.callers) pending.add(other);
      });
    }
  }

  /** The best way, if there is one. */
  wayToPass(site: LinkedCall, actual: Actual, callee: Routine, dummy: Dummy): Repair['how'] | undefined {
    if (!actual.name) return 'wrap';
    const passed = this.analysis.graph.passedDummy(site, actual);
    if (passed && this.promoted.has(passed)) return 'promote';
    const byCopy = this.waysToCopy(site, actual, callee, dummy).at(0);
    if (passed ?? !has(actual, ActualIs.promotable)) return byCopy;
    return has(actual, ActualIs.placeholder) ? 'promote' : (byCopy ?? 'promote');
  }

  private canRedeclare(owner: Routine, dummy: Dummy): boolean {
    const isPlain = owner.isExternal && owner.facts.signatures.length === 1 && isKnown(owner) && this.isOpen(owner);
    const isDescribed = owner.bindings.some(
      ({ description, origin }) => description ?? origin.reference.kind !== 'external',
    );
    return (
      isPlain &&
      !isDescribed &&
      this.analysis.intents.of(dummy) !== 'out' &&
      owner.callers.every(({ caller }) => this.isOpen(caller))
    );
  }

  private waysToCopy(site: LinkedCall, actual: Actual, callee: Routine, dummy: Dummy): Repair['how'][] {
    const { graph, intents } = this.analysis;
    const { writes, aliases } = intents;
    const passed = graph.passedDummy(site, actual);
    if (has(actual, ActualIs.inSequence) || writes.mayEscape(dummy)) return [];
    if (passed && (has(passed, DummyIs.optional) || this.mayStartSequence(passed))) return [];
    const changesNothing = site.actuals.every((other, position) => {
      const receiver = other.name === actual.name || other.owner >= 0 ? dummyFor(callee, other, position) : undefined;
      return !receiver || !writes.of(receiver);
    });
    if (changesNothing ? aliases.isReachedAt(site, actual, callee) : aliases.isAliasedAt(site, actual, callee))
      return [];
    if (!writes.of(dummy)) return ['wrap'];
    // The copy goes back even where the callee wrote nothing, and a constant lies in memory that is closed to writes.
    const isWritable = has(actual, ActualIs.definable) && !(passed && this.mayBeConstant(passed));
    return isWritable && has(actual, ActualIs.copyable) ? ['copy'] : [];
  }

  /** Whether a scalar dummy may be the first of several values, which its procedure only hands on. */
  private mayStartSequence(dummy: Dummy): boolean {
    const startsOne = (actual: Actual): boolean => !isPlainScalar(actual) || has(actual, ActualIs.inSequence);
    return this.mayReceive(dummy, startsOne, (one) => !has(one, DummyIs.used), this.sequences);
  }

  private mayBeConstant(dummy: Dummy): boolean {
    return this.mayReceive(
      dummy,
      (actual) => !has(actual, ActualIs.definable),
      () => false,
      this.constants,
    );
  }

  /** Whether an argument that passes `test` may reach a dummy. `isSuspect` answers for callers that we cannot see. */
  private mayReceive(
    dummy: Dummy,
    test: (actual: Actual) => boolean,
    isSuspect: (dummy: Dummy) => boolean,
    known: Map<Dummy, boolean>,
  ): boolean {
    const owner = this.owners.get(dummy);
    if (!owner || owner.facts.signatures.length > 1 || known.has(dummy)) return known.get(dummy) ?? true;
    known.set(dummy, true);
    const passes = (site: LinkedCall): boolean =>
      site.actuals.some((actual, position) => {
        if (dummyFor(owner, actual, position) !== dummy) return false;
        const passed = this.analysis.graph.passedDummy(site, actual);
        return test(actual) || (passed !== undefined && this.mayReceive(passed, test, isSuspect, known));
      });
    const hasUnseenCallers = owner.callers.length === 0 || this.hasOutsideCallers;
    const result = (hasUnseenCallers && isSuspect(dummy)) || owner.callers.some(passes);
    known.set(dummy, result);
    return result;
  }
}
