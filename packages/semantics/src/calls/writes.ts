import { addTo, once } from '../collections';
import { isUniform } from './callbacks';
import { ActualIs, DummyIs, has, type Actual, type Dummy } from './facts';
import type { CallGraph } from './graph';
import { dummyFor, isKnown, Routine, type LinkedCall } from './routine';
import { Partition } from './sets';
import { mayPoint } from './values';

/** Why a dummy may change. */
export interface Write {
  /** False where only code that we cannot see could do it. */
  isCertain: boolean;
  /** The call that it is passed to, unless its own unit writes it. */
  site: LinkedCall | undefined;
}

/** Dummies that have to have one intent: those of procedures that share an interface, and of interface bodies. */
function tiedDummies(graph: CallGraph): Dummy[][] {
  const ties = new Partition<Dummy>();
  const tie = (first: Routine, second: Routine): void =>
    first.dummies.slice(0, second.dummies.length).forEach((dummy, index) => ties.join(dummy, second.dummies[index]));
  for (const callback of graph.callbacks) {
    if (isUniform(callback))
      for (const procedure of callback.procedures.slice(1)) tie(callback.procedures[0], procedure);
  }
  for (const { procedures, interfaces } of graph.callbacks) {
    for (const [index, dummy] of interfaces.flatMap(({ dummies }) => [...dummies.entries()])) {
      for (const own of dummy.intent ? procedures.flatMap(({ dummies }) => dummies.at(index) ?? []) : [])
        ties.join(own, dummy);
    }
  }
  for (const routine of graph.routines) {
    for (const { description, reference } of routine.bindings) {
      if (reference.kind === 'external' && description instanceof Routine) tie(routine, description);
    }
  }
  return [...ties.sets().values()];
}

/** The dummies of procedures that have to match an interface which gives them no intent, or which we cannot see. */
export function boundDummies(graph: CallGraph): Dummy[] {
  return graph.callbacks.flatMap(({ isDeclared, interfaces, procedures }) => {
    const isBound = (index: number): boolean =>
      interfaces.length === 0 || interfaces.some(({ dummies }) => !dummies.at(index)?.intent);
    return isDeclared ? procedures.flatMap(({ dummies }) => dummies.filter((_, index) => isBound(index))) : [];
  });
}

const mayWrite = (dummy: Dummy | undefined): boolean => !dummy || (dummy.intent !== 'in' && !has(dummy, DummyIs.value));

function fitsDescription({ binding: { description, reference }, actuals }: LinkedCall): boolean {
  return description?.dummies.length === actuals.length || (description instanceof Routine && reference.target >= 0);
}

/** Whether the description of a procedure with no source says that it leaves an argument alone. */
function isOnlyRead(site: LinkedCall, actual: Actual, position: number): boolean {
  const { description, origin } = site.binding;
  const isTrusted = fitsDescription(site) || origin !== site.binding;
  return isTrusted && !mayWrite(description && dummyFor(description, actual, position));
}

/** What may happen to each dummy, through all calls. */
export class Writes {
  private readonly writes = new Map<Dummy, Write>();
  /** For a dummy, the callers' dummies that are passed for it. */
  private readonly sources = new Map<Dummy, { dummy: Dummy; site: LinkedCall | undefined }[]>();
  private readonly pending: Dummy[] = [];
  /** Dummies whose address may be kept after the call. */
  private readonly escaping = new Set<Dummy>();
  /** Dummies that every path sets in full before any read. */
  private readonly set = new Set<Dummy>();

  readonly ties: readonly Dummy[][];

  constructor(private readonly graph: CallGraph) {
    this.ties = tiedDummies(graph);
    for (const routine of graph.routines) if (routine.body === routine) this.seed(routine);
    // Such an interface promises nothing, whatever today's procedures do.
    for (const dummy of boundDummies(graph)) this.raise(dummy, false, undefined);
    for (const site of graph.sites) site.actuals.forEach((actual, position) => this.pass(site, actual, position));
    for (const tied of this.ties)
      tied.forEach((dummy, index) =>
        addTo(this.sources, dummy, { dummy: tied[(index + 1) % tied.length], site: undefined }),
      );
    for (let dummy = this.pending.pop(); dummy; dummy = this.pending.pop()) {
      const isCertain = this.writes.get(dummy)?.isCertain ?? false;
      for (const source of this.sources.get(dummy) ?? [])
        this.raise(source.dummy, isCertain && source.site !== undefined, source.site);
    }
    for (const dummy of this.escaping)
      for (const source of this.sources.get(dummy) ?? []) this.escaping.add(source.dummy);
    this.findSet();
  }

  of(dummy: Dummy): Write | undefined {
    return this.writes.get(dummy);
  }

  /** Whether a call may change one of its arguments. */
  at(site: LinkedCall, position: number): boolean {
    const actual = site.actuals[position];
    if (site.isOpen && !isOnlyRead(site, actual, position)) return true;
    return site.targets.some((target) => {
      const dummy = dummyFor(target, actual, position);
      return !dummy || this.writes.has(dummy) || (target.unit.isInterfaceBody && mayWrite(dummy));
    });
  }

  mayEscape(dummy: Dummy): boolean {
    return this.escaping.has(dummy);
  }

  isSetFirst(dummy: Dummy): boolean {
    return this.set.has(dummy);
  }

  private raise(dummy: Dummy, isCertain: boolean, site: LinkedCall | undefined): void {
    const known = this.writes.get(dummy);
    const isTrusted = dummy.intent === 'in' && !isCertain;
    if (dummy.form !== 'data' || has(dummy, DummyIs.value) || isTrusted || known?.isCertain || (known && !isCertain))
      return;
    this.writes.set(dummy, { isCertain, site });
    this.pending.push(dummy);
  }

  private seed(routine: Routine): void {
    const isDescription = routine.unit.isInterfaceBody;
    for (const dummy of routine.facts.dummies) {
      if (has(dummy, DummyIs.escaping)) this.escaping.add(dummy);
      // Through an INTENT(IN) pointer, a write is no contradiction.
      if (has(dummy, DummyIs.written)) this.raise(dummy, dummy.intent !== 'in' || !mayPoint(dummy), undefined);
      else if (dummy.intent.endsWith('out') || has(dummy, DummyIs.escaping | DummyIs.unsteady))
        this.raise(dummy, false, undefined);
      else if (!isDescription && !isKnown(routine)) this.raise(dummy, false, undefined);
    }
  }

  private pass(site: LinkedCall, actual: Actual, position: number): void {
    // A flag by which a callback may stop its caller, even if none of today's procedures does.
    const answers = site.binding.dummy && has(actual, ActualIs.awaited) ? site.targets : [];
    for (const dummy of answers.flatMap((target) => dummyFor(target, actual, position) ?? []))
      this.raise(dummy, false, undefined);
    const passed = this.graph.passedDummy(site, actual);
    if (!passed) return;
    const { description } = site.binding;
    const described = description && dummyFor(description, actual, position);
    if (site.isOpen && !isOnlyRead(site, actual, position)) {
      this.raise(passed, described?.intent === 'out' && fitsDescription(site), site);
      if (!described?.intent) this.escaping.add(passed);
    } else if (described?.intent.endsWith('out')) this.raise(passed, false, site);
    for (const target of site.targets) {
      const dummy = dummyFor(target, actual, position);
      if (dummy && target.unit.isInterfaceBody && mayWrite(dummy)) this.raise(passed, false, site);
      else if (dummy) addTo(this.sources, dummy, { dummy: passed, site });
    }
  }

  /** The least fixed point, so that recursion alone sets nothing. */
  private findSet(): void {
    const waiting = new Map<Dummy, { dummy: Dummy; missing: number }[]>();
    for (const routine of this.graph.routines) {
      for (const dummy of isKnown(routine) && routine.body === routine ? routine.dummies : []) {
        const needed = this.reliedOn(routine, dummy);
        if (needed?.size === 0) this.set.add(dummy);
        const counter = { dummy, missing: needed?.size ?? 0 };
        for (const other of needed ?? []) addTo(waiting, other, counter);
      }
    }
    for (const dummy of this.set)
      for (const counter of waiting.get(dummy) ?? []) if (--counter.missing === 0) this.set.add(counter.dummy);
  }

  private reliedOn(routine: Routine, dummy: Dummy): Set<Dummy> | undefined {
    const { setIf } = dummy;
    if (!setIf || !this.writes.has(dummy)) return undefined;
    const needed = new Set<Dummy>();
    for (let index = 0; index < setIf.length; index += 2) {
      const site = setIf[index] < 0 ? undefined : this.graph.fileOf(routine).sites[setIf[index]];
      const position = setIf[index + 1];
      if (!site || site.isOpen || site.targets.length === 0) return undefined;
      for (const target of site.targets) {
        const other = dummyFor(target, site.actuals[position], position);
        const coversAll =
          other?.length === -1 ||
          (other?.length === dummy.length && (other?.length !== undefined || !dummy.type.startsWith('char')));
        if (other?.type !== dummy.type || other.rank !== 0 || !coversAll || has(other, DummyIs.value)) return undefined;
        needed.add(other);
      }
    }
    return needed;
  }
}

export const writesOf = once((graph: CallGraph) => new Writes(graph));
