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
  type Site,
} from '@fortlift/semantics';
import type { Analysis } from '../shared/analysis';
import type { Decisions, Repair } from './decision';

type Option = { how: Repair['how'][] } | 'widen' | 'none';

/** Finds the calls that disagree with their callee, and the exact repairs that there are for them. */
export class Repairs {
  /** For each call that cannot be made to agree, what is wrong with it. */
  readonly faults = new Map<Site, Mismatch[]>();
  /** The arguments of repaired calls, as they will be. */
  readonly repaired = new Map<Site, Actual[]>();
  private readonly widened = new Set<Dummy>();
  private readonly owners = new Map<Dummy, Routine>();
  private readonly sequences = new Map<Dummy, boolean>();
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
  private noteWholeArrays(site: Site): void {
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
    const { graph } = this.analysis;
    const byUnit = new Map<Routine, [Site, Mismatch[]][]>();
    const sites = callee.callers.filter(
      ({ binding }) => binding.definition === callee && binding.origin.reference.kind === 'external',
    );
    const isLengthSettled = this.settleLength(callee, sites);
    for (const site of sites) {
      const found = matchCall(graph, site, callee).filter(
        ({ kind }) => kind !== 'shortString' && (kind !== 'resultLength' || !isLengthSettled),
      );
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

  private settleLength(callee: Routine, sites: readonly Site[]): boolean {
    if (callee.result?.length !== -1 || this.hasOutsideCallers || !this.isOpen(callee) || !isKnown(callee))
      return false;
    const lengths = new Set(sites.map(({ binding }) => binding.reference.length ?? -1));
    const [length] = lengths;
    if (lengths.size !== 1 || length < 0 || sites.length < callee.callers.length || callee.facts.signatures.length > 1)
      return false;
    this.decisions.of(callee).resultLength = length;
    return true;
  }

  private optionFor(site: Site, callee: Routine, { kind, position }: Mismatch): Option | undefined {
    const actual = site.actuals[position];
    const dummy = position < 0 ? undefined : dummyFor(callee, actual, position);
    if (!dummy) return undefined;
    if (kind === 'shortArray') {
      const passed = this.analysis.graph.passedDummy(site, actual);
      return passed && this.widened.has(passed) ? 'none' : this.canWiden(dummy) ? 'widen' : undefined;
    }
    if (!this.isOpen(site.caller) || has(actual, ActualIs.rigid) || actual.keyword) return undefined;
    if (kind === 'arrayForScalar') return has(actual, ActualIs.indexable) ? { how: ['first'] } : undefined;
    const isLongEnough = (dummy.size ?? 1) <= 1 || this.canWiden(dummy);
    const how = kind === 'scalarForArray' && isLongEnough ? this.waysToPassScalar(site, actual, callee, dummy) : [];
    return how.length > 0 ? { how } : undefined;
  }

  /** The best first. */
  private waysToPassScalar(site: Site, actual: Actual, callee: Routine, dummy: Dummy): Repair['how'][] {
    const { graph, intents } = this.analysis;
    if (!actual.name) return ['wrap'];
    const passed = graph.passedDummy(site, actual);
    if (has(actual, ActualIs.inSequence) || (passed && this.mayStartSequence(passed))) return [];
    const isWritten = intents.writes.of(dummy) !== undefined && has(actual, ActualIs.definable);
    const changesNothing = site.actuals.every((other, position) => {
      const receiver = other.name === actual.name || other.owner >= 0 ? dummyFor(callee, other, position) : undefined;
      return !receiver || !intents.writes.of(receiver);
    });
    const isShared = changesNothing
      ? intents.aliases.isReachedAt(site, actual, callee)
      : intents.aliases.isAliasedAt(site, actual, callee);
    const isCopyExact = !isShared && !intents.writes.mayEscape(dummy) && !(passed && has(passed, DummyIs.optional));
    const byCopy: Repair['how'][] = !isCopyExact
      ? []
      : !intents.writes.of(dummy)
        ? ['wrap']
        : isWritten && has(actual, ActualIs.copyable)
          ? ['copy']
          : [];
    if (!has(actual, ActualIs.promotable)) return byCopy;
    return has(actual, ActualIs.placeholder) ? ['promote'] : [...byCopy, 'promote'];
  }

  /** Whether a scalar dummy may be the first of several values, which its procedure only hands on. */
  private mayStartSequence(dummy: Dummy): boolean {
    const known = this.sequences.get(dummy);
    if (known !== undefined) return known;
    this.sequences.set(dummy, true);
    const owner = this.owners.get(dummy);
    const startsOne = (site: Site): boolean =>
      site.actuals.some((actual, position) => {
        if (!owner || dummyFor(owner, actual, position) !== dummy) return false;
        const passed = this.analysis.graph.passedDummy(site, actual);
        if (actual.form === 'expression') return actual.rank !== 0;
        return (
          actual.form !== 'variable' ||
          actual.rank !== 0 ||
          has(actual, ActualIs.inSequence) ||
          (passed !== undefined && this.mayStartSequence(passed))
        );
      });
    const isUnseen =
      !owner ||
      owner.facts.signatures.length > 1 ||
      ((owner.callers.length === 0 || this.hasOutsideCallers) && !has(dummy, DummyIs.used));
    this.sequences.set(dummy, isUnseen || owner.callers.some(startsOne));
    return this.sequences.get(dummy) ?? true;
  }

  private accept(site: Site, caller: Routine, callee: Routine, { position }: Mismatch, option: Option): void {
    const actual = site.actuals[position];
    const dummy = dummyFor(callee, actual, position);
    if (!dummy || option === 'none') return;
    if (option === 'widen' || (dummy.size ?? 1) > 1) this.widen(dummy);
    if (option === 'widen') return;
    (this.decisions.of(caller).repairs ??= []).push({
      callee: callee.name,
      position,
      variable: actual.name,
      how: option.how[0],
    });
    this.repaired.set(site, (this.repaired.get(site) ?? site.actuals).with(position, { ...actual, rank: dummy.rank }));
  }
}
