import {
  ActualIs,
  addTo,
  dummyFor,
  DummyIs,
  has,
  isKnown,
  matchCall,
  type Actual,
  type Dummy,
  type Mismatch,
  type Routine,
  type LinkedCall,
} from '@fortlift/semantics';
import type { Analysis } from '../shared/analysis';
import type { Decisions, Repair } from './decision';
import { isPlainScalar, Scalars } from './scalars';

type Option = Repair['how'] | 'widen' | 'none';

/** Finds the calls that disagree with their callee, and the exact repairs that there are for them. */
export class Repairs {
  /** For each call that cannot be made to agree, what is wrong with it. */
  readonly faults = new Map<LinkedCall, Mismatch[]>();
  /** The arguments of repaired calls, as they will be. */
  readonly repaired = new Map<LinkedCall, Actual[]>();
  private readonly widened = new Set<Dummy>();
  private readonly owners = new Map<Dummy, Routine>();
  private readonly scalars: Scalars;
  private readonly passedWhole = new Set<Dummy>();

  constructor(
    private readonly analysis: Analysis,
    private readonly decisions: Decisions,
    private readonly isOpen: (routine: Routine) => boolean,
    private readonly hasOutsideCallers: boolean,
  ) {
    const { graph } = analysis;
    for (const routine of graph.routines) for (const dummy of routine.dummies) this.owners.set(dummy, routine.body);
    for (const site of graph.sites) this.noteWholeArrays(site);
    for (const { isDeclared, procedures } of graph.callbacks)
      for (const dummy of isDeclared ? procedures.flatMap(({ dummies }) => dummies) : []) this.passedWhole.add(dummy);
    for (const [dummy] of this.owners) if (has(dummy, DummyIs.overrun) && this.canWiden(dummy)) this.widen(dummy);
    this.scalars = new Scalars(analysis, this.owners, isOpen, hasOutsideCallers);
    for (const dummy of this.scalars.promoted) {
      const owner = this.owners.get(dummy);
      if (owner) (decisions.of(owner).promoted ??= []).push(dummy.name);
    }
    for (const routine of graph.routines) if (routine.isExternal) this.check(routine);
  }

  isWidened(dummy: Dummy): boolean {
    return this.widened.has(dummy);
  }

  /** Whether `*` for the last bound of a dummy would change nothing. */
  canWiden(dummy: Dummy): boolean {
    const owner = this.owners.get(dummy);
    if (!owner?.isExternal || !this.isOpen(owner) || !isKnown(owner) || this.passedWhole.has(dummy)) return false;
    const isDescribed = owner.bindings.some(({ description }) => description);
    const isOut = this.analysis.intents.of(dummy) === 'out';
    return (
      !isDescribed &&
      !isOut &&
      !has(dummy, DummyIs.usedWhole | DummyIs.special | DummyIs.rigid | DummyIs.unsteady) &&
      !dummy.shape.endsWith('?')
    );
  }

  widen(dummy: Dummy): void {
    const owner = this.owners.get(dummy);
    if (!owner || this.widened.has(dummy)) return;
    this.widened.add(dummy);
    (this.decisions.of(owner).widened ??= []).push(dummy.name);
  }

  /** An array whose size is assumed cannot be passed by descriptor. */
  private noteWholeArrays(site: LinkedCall): void {
    const { description, origin } = site.binding;
    if (origin.reference.kind === 'external' && !description) return;
    site.actuals.forEach((actual, position) => {
      const passed =
        actual.form === 'variable' && actual.rank > 0 ? this.analysis.graph.passedDummy(site, actual) : undefined;
      if (!passed) return;
      const dummies = [...site.targets, ...(description ? [description] : [])].map((callee) =>
        dummyFor(callee, actual, position),
      );
      const isUnknown = dummies.length === 0 && !origin.dummy;
      if (
        isUnknown ||
        dummies.some((dummy) => dummy && (has(dummy, DummyIs.special) || (dummy.rank === 0 && !origin.dummy)))
      )
        this.passedWhole.add(passed);
    });
  }

  private check(callee: Routine): void {
    const byUnit = new Map<Routine, [LinkedCall, Mismatch[]][]>();
    const sites = callee.callers.filter(
      ({ binding }) => binding.definition === callee && binding.origin.reference.kind === 'external',
    );
    const isLengthSettled = this.settleLength(callee, sites);
    for (const site of sites) {
      const all = this.match(site, callee);
      for (const { kind, position } of all)
        if (kind === 'shortString') this.loosen(callee, dummyFor(callee, site.actuals[position], position));
      const found = all.filter(({ kind }) => kind !== 'shortString' && (kind !== 'resultLength' || !isLengthSettled));
      if (found.length > 0) addTo(byUnit, site.caller.top, [site, found]);
    }
    for (const [caller, calls] of byUnit) {
      const options = calls.map(([site, found]) => found.map((mismatch) => this.optionFor(site, callee, mismatch)));
      // The calls are found again by name, so a unit's calls of one procedure are repaired together or not at all.
      const isRepairable = options.flat().every(Boolean);
      calls.forEach(([site, found], index) => {
        const left = found.filter((_, at) => !options[index][at]);
        if (!isRepairable) this.faults.set(site, left.length > 0 ? left : found);
        else found.forEach((mismatch, at) => this.accept(site, caller, callee, mismatch, options[index][at] ?? 'none'));
      });
    }
  }

  /** A string that is longer than its argument takes the argument's length, if it is only used in parts. */
  private loosen(callee: Routine, dummy: Dummy | undefined): void {
    const isPassed = this.analysis.graph.callbacks.some(({ procedures }) => procedures.includes(callee));
    if (dummy && !isPassed && this.canWiden(dummy)) this.widen(dummy);
  }

  /** Sees the scalar dummies that become arrays as arrays. */
  private match(site: LinkedCall, callee: Routine): Mismatch[] {
    const found = matchCall(this.analysis.graph, site, callee);
    if (this.scalars.promoted.size === 0) return found;
    const promoted = site.actuals.flatMap((actual, position) =>
      this.isPromoted(dummyFor(callee, actual, position)) ? [position] : [],
    );
    const scalars = promoted.filter(
      (position) => isPlainScalar(site.actuals[position]) && !found.some((other) => other.position === position),
    );
    return [
      ...found.filter(({ kind, position }) => kind !== 'arrayForScalar' || !promoted.includes(position)),
      ...scalars.map((position): Mismatch => ({ kind: 'scalarForArray', position })),
    ];
  }

  isPromoted(dummy: Dummy | undefined): boolean {
    return dummy !== undefined && this.scalars.promoted.has(dummy);
  }

  private settleLength(callee: Routine, sites: readonly LinkedCall[]): boolean {
    if (callee.result?.length !== -1 || this.hasOutsideCallers || !this.isOpen(callee) || !isKnown(callee))
      return false;
    const lengths = new Set(sites.map(({ binding }) => binding.reference.length ?? -1));
    const [length] = lengths;
    if (lengths.size !== 1 || length < 0 || sites.length < callee.callers.length || callee.facts.signatures.length > 1)
      return false;
    this.decisions.of(callee).resultLength = length;
    return true;
  }

  private optionFor(site: LinkedCall, callee: Routine, { kind, position }: Mismatch): Option | undefined {
    const actual = site.actuals[position];
    const dummy = position < 0 ? undefined : dummyFor(callee, actual, position);
    if (!dummy) return undefined;
    if (kind === 'shortArray') {
      const passed = this.analysis.graph.passedDummy(site, actual);
      return passed && this.widened.has(passed) ? 'none' : this.canWiden(dummy) ? 'widen' : undefined;
    }
    if (!this.isOpen(site.caller) || has(actual, ActualIs.rigid) || actual.keyword) return undefined;
    if (kind === 'arrayForScalar') return has(actual, ActualIs.indexable) ? 'first' : undefined;
    const isLongEnough = (dummy.size ?? 1) <= 1 || this.canWiden(dummy);
    return kind === 'scalarForArray' && isLongEnough ? this.scalars.wayToPass(site, actual, callee, dummy) : undefined;
  }

  private accept(site: LinkedCall, caller: Routine, callee: Routine, { position }: Mismatch, how: Option): void {
    const actual = site.actuals[position];
    const dummy = dummyFor(callee, actual, position);
    if (!dummy || how === 'none') return;
    if (how === 'widen' || (dummy.size ?? 1) > 1) this.widen(dummy);
    if (how === 'widen') return;
    (this.decisions.of(caller).repairs ??= []).push({ callee: callee.name, position, variable: actual.name, how });
    const rank = how === 'first' ? 0 : 1;
    this.repaired.set(site, (this.repaired.get(site) ?? site.actuals).with(position, { ...actual, rank }));
  }
}
