import { Aliases } from './aliases';
import { ActualIs, DummyIs, has, ReferenceIs, UnitIs, type Dummy, type Intent } from './facts';
import type { CallGraph } from './graph';
import { ChangedMeanwhile, type Passing } from './meanwhile';
import { dummyFor, type Routine, type LinkedCall } from './routine';
import { isCharacter } from './values';
import { boundDummies, writesOf, type Writes } from './writes';

/** Why a dummy gets no intent. `locked` and `wrapper` need no report. */
export type Refusal =
  | ({ reason: 'constant' | 'aliased' } & Passing)
  | { reason: 'locked' | 'wrapper' | 'unseen' | 'irregular' | 'interface' | 'disputed' | 'unsteady' | 'overlooked' };

export interface IntentOptions {
  isLocked: (routine: Routine) => boolean;
  /** Whether code that we cannot read calls it. */
  hasHiddenCallers: (routine: Routine) => boolean;
  /** Whether intents are all that it lacks to be mistaken for pure. */
  wouldLookPure?: (routine: Routine) => boolean;
}

/** A generic tells a pointer from an allocatable only as long as the pointer is not INTENT(IN). */
function pointersOfSpecific({ dummies, bindings }: Routine): Dummy[] {
  const indirect = dummies.filter((dummy) => has(dummy, DummyIs.indirect));
  const isSpecific = indirect.length > 0 && bindings.some(({ reference }) => has(reference, ReferenceIs.specific));
  return isSpecific ? indirect : [];
}

/** The intent of every dummy in a project. */
export class Intents {
  readonly writes: Writes;
  readonly aliases: Aliases;
  /** For dummies that have no intent yet. */
  readonly inferred = new Map<Dummy, Intent>();
  readonly refusals = new Map<Dummy, Refusal>();
  private readonly owners = new Map<Dummy, Routine>();
  /** Dummies for which INTENT(OUT) could discard more than the procedure sets. */
  private readonly notOut = new Set<Dummy>();
  private readonly changed: ReadonlyMap<Dummy, Passing>;
  private readonly bound: ReadonlySet<Dummy>;
  private readonly constants = new Map<Dummy, Refusal>();
  private readonly frozen = new Map<Routine, Refusal>();

  constructor(graph: CallGraph, options: IntentOptions) {
    this.writes = writesOf(graph);
    const { ties } = this.writes;
    this.changed = new ChangedMeanwhile(graph, this.writes).dummies;
    this.aliases = new Aliases(graph);
    for (const routine of graph.routines) {
      for (const dummy of routine.dummies) this.owners.set(dummy, routine.body);
      const reason = this.whyFrozen(routine, options);
      if (reason) this.frozen.set(routine.body, { reason });
      if (options.hasHiddenCallers(routine)) for (const dummy of routine.dummies) this.notOut.add(dummy);
      for (const site of routine.callers) this.noteCall(site, routine);
    }
    for (const { procedures, escapes } of graph.callbacks) {
      for (const dummy of escapes ? procedures.flatMap(({ dummies }) => dummies) : []) this.notOut.add(dummy);
    }
    this.bound = new Set([...boundDummies(graph), ...graph.routines.flatMap(pointersOfSpecific)]);
    const tied = new Set(ties.flat());
    for (const group of ties) this.settle(group);
    for (const [dummy, { unit }] of this.owners) if (!tied.has(dummy) && !unit.isInterfaceBody) this.settle([dummy]);
  }

  /** As it is declared, or will be. */
  of(dummy: Dummy): Intent {
    return dummy.intent || (this.inferred.get(dummy) ?? '');
  }

  private whyFrozen(
    routine: Routine,
    { isLocked, wouldLookPure }: IntentOptions,
  ): Exclude<Refusal['reason'], 'constant' | 'aliased'> | undefined {
    const { facts, unit, bindings } = routine;
    if (routine.dummies.length === 0) return undefined;
    if (isLocked(routine)) return 'locked';
    if (has(facts, UnitIs.wrapper)) return 'wrapper';
    if (has(facts, UnitIs.irregular)) return 'irregular';
    if (unit.opaque !== undefined) return 'unseen';
    if (wouldLookPure?.(routine)) return 'overlooked';
    const isBound = has(facts, UnitIs.separate) || bindings.some(({ reference }) => has(reference, ReferenceIs.taken));
    return isBound ? 'interface' : undefined;
  }

  private noteCall(site: LinkedCall, callee: Routine): void {
    site.actuals.forEach((actual, position) => {
      const dummy = dummyFor(callee, actual, position);
      if (!dummy || !this.writes.of(dummy)) return;
      if (!has(actual, ActualIs.definable) && !this.constants.has(dummy))
        this.constants.set(dummy, { reason: 'constant', site, position });
      const isLonger = isCharacter(dummy) && dummy.length !== -1 && dummy.length !== actual.length;
      const isSameShape = dummy.rank === 0 ? actual.rank === 0 : actual.form === 'element' || actual.rank > 0;
      const isShort = (actual.size ?? Infinity) < (dummy.size ?? 0);
      // A compiler passes a copy of what is not contiguous. For INTENT(OUT) it copies nothing in, and all of it back.
      const mayBeCopied = actual.rank !== 0 && (actual.form !== 'variable' || has(actual, ActualIs.strided));
      const losesRest = mayBeCopied && !has(dummy, DummyIs.special) && (actual.size ?? NaN) !== dummy.size;
      if (actual.type !== dummy.type || isLonger || !isSameShape || isShort || losesRest) this.notOut.add(dummy);
    });
  }

  private canBeOut(dummy: Dummy): boolean {
    const owner = this.owners.get(dummy);
    if (!owner || owner.unit.isInterfaceBody) return true;
    // INTENT(OUT) would deallocate, finalise or initialise these.
    const isPlain = dummy.type !== '' && !dummy.type.startsWith('derived') && !has(dummy, DummyIs.indirect);
    return isPlain && this.writes.isSetFirst(dummy) && !this.notOut.has(dummy) && !this.aliases.isAliased(owner, dummy);
  }

  private settle(group: readonly Dummy[]): void {
    const open = group.filter((dummy) => dummy.form === 'data' && !dummy.intent && !has(dummy, DummyIs.value));
    if (open.length === 0) return;
    const verdict = this.verdictFor(group, open);
    for (const dummy of open) {
      if (typeof verdict === 'string') this.inferred.set(dummy, verdict);
      else this.refusals.set(dummy, verdict);
    }
  }

  private verdictFor(group: readonly Dummy[], open: readonly Dummy[]): Intent | Refusal {
    for (const dummy of open) {
      const owner = this.owners.get(dummy);
      const refusal = owner ? this.frozen.get(owner) : { reason: 'locked' as const };
      if (refusal) return refusal;
      if (this.bound.has(dummy)) return { reason: 'interface' };
      if (has(dummy, DummyIs.rigid)) return { reason: 'unsteady' };
    }
    const isWritten = group.some((dummy) => this.writes.of(dummy));
    const constant = group.map((dummy) => this.constants.get(dummy)).find(Boolean);
    if (isWritten && constant) return constant;
    const changed = isWritten ? undefined : open.map((dummy) => this.changed.get(dummy)).find(Boolean);
    if (changed) return { reason: 'aliased', ...changed };
    const canBeOut = isWritten && open.every((dummy) => this.canBeOut(dummy));
    const declared = new Set(group.flatMap(({ intent }) => intent || []));
    const intent = !isWritten ? 'in' : canBeOut && !declared.has('inout') ? 'out' : 'inout';
    return [...declared].every((one) => one === intent) ? intent : { reason: 'disputed' };
  }
}
