import type { LinkContext } from '@fortlift/engine';
import { addTo, DummyIs, has, ReferenceIs, UnitIs } from '@fortlift/semantics';
import type { Dummy, Intent, Routine, LinkedCall } from '@fortlift/semantics';
import { analysisOf, whyClosed, type Analysis } from '../shared/analysis';
import { identityOf, isOnlyRead, type Candidate } from '../shared/constants';

/** The units whose own text lets them be pure, by key, each with the variables that have to become constants first. */
export type Facts = [key: string, Candidate[]][];

/** The identities of the units that become pure. */
export type Decision = Set<string>;

type Context = LinkContext<Facts, 'pure'>;

class Purity {
  private readonly analysis: Analysis;

  constructor(private readonly context: Context) {
    this.analysis = analysisOf(context);
  }

  /** The greatest set in which each needs only others of the set, so that recursion is no obstacle. */
  routines(): Set<Routine> {
    const needs = new Map<Routine, Routine[]>();
    for (const [path, units] of this.context.facts) {
      const routines = this.analysis.graph.files.get(path)?.routines ?? [];
      if (!this.isConverted(routines)) continue;
      const byKey = new Map(routines.map((routine) => [routine.unit.key, routine]));
      for (const [key, candidates] of units) {
        const routine = byKey.get(key);
        if (!routine || !this.qualifies(routine) || !this.becomeConstants(candidates, path)) continue;
        const inner = routines.filter(({ unit }) => unit.host === key);
        needs.set(routine, [...inner, ...routine.sites.flatMap(({ targets }) => targets)]);
      }
    }
    const users = new Map<Routine, Routine[]>();
    for (const [routine, needed] of needs) for (const other of needed) addTo(users, other, routine);
    const impure = new Set([...users.keys()].filter((one) => !needs.has(one) && !has(one.facts, UnitIs.pure)));
    for (const routine of impure) for (const user of users.get(routine) ?? []) impure.add(user);
    return new Set([...needs.keys()].filter((routine) => !impure.has(routine)));
  }

  /** Whether a file is sure to change without us. */
  private isConverted(routines: readonly Routine[]): boolean {
    const { contained, intents } = this.analysis;
    const getsIntents = ({ dummies }: Routine): boolean =>
      this.context.isEnabled('intent') && dummies.some((dummy) => intents.inferred.has(dummy));
    return (
      this.context.settings.only.includes('pure') || routines.some((one) => contained.has(one) || getsIntents(one))
    );
  }

  private becomeConstants(candidates: readonly Candidate[], path: string): boolean {
    const { context, analysis } = this;
    const areMade = context.isEnabled('constants') && context.isEnabled('data-to-initializer');
    return candidates.every((candidate) => areMade && isOnlyRead(candidate, path, analysis.graph));
  }

  /** As it will be after this run. */
  private intentOf(dummy: Dummy): Intent {
    return this.context.isEnabled('intent') ? this.analysis.intents.of(dummy) : dummy.intent;
  }

  /** Whether its callers will know its interface. */
  private isContained(routine: Routine): boolean {
    return !routine.isExternal || this.analysis.contained.has(routine);
  }

  private qualifies(routine: Routine): boolean {
    const { dummies, result, bindings, sites, facts } = routine;
    if (!this.isContained(routine) || whyClosed(this.context, routine) || has(facts, UnitIs.remembers)) return false;
    // What overrides a pure binding has to be pure too.
    if (bindings.some(({ reference }) => has(reference, ReferenceIs.taken))) return false;
    const isDeclared = (dummy: Dummy): boolean => {
      const intent = this.intentOf(dummy);
      if (has(dummy, DummyIs.value)) return true;
      return intent === 'in' ? !this.analysis.intents.writes.of(dummy) : intent !== '' && !result;
    };
    return dummies.every(isDeclared) && sites.every((site) => this.isHarmless(site));
  }

  /** Whether a call is fit for a pure procedure, if its callee is pure. */
  private isHarmless(site: LinkedCall): boolean {
    const { binding, actuals, isOpen, targets } = site;
    if (isOpen || !binding.definition || targets.length !== 1 || has(binding.reference, ReferenceIs.rigid))
      return false;
    const isLocal = ({ area }: (typeof actuals)[number]): boolean => area === '' || area === `${site.caller.unit.key}/`;
    return (
      this.isContained(binding.definition) &&
      actuals.every((actual, position) => isLocal(actual) || !this.analysis.intents.writes.at(site, position))
    );
  }
}

export function decide(context: Context): Map<string, Decision> {
  const decisions = new Map<string, Decision>();
  for (const { file, unit } of context.facts.size > 0 ? new Purity(context).routines() : [])
    decisions.set(file.path, (decisions.get(file.path) ?? new Set<string>()).add(identityOf(unit, unit.position.line)));
  return decisions;
}
