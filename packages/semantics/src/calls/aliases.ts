import { ActualIs, has, type Actual, type Dummy } from './facts';
import type { CallGraph } from './graph';
import { calleesOf, dummyFor, isKnown, type Routine, type LinkedCall } from './routine';
import { componentsOf } from './sets';

/** Which dummies may share their storage with another dummy, or with a variable that their procedure can reach. */
export class Aliases {
  /** Dummies that may overlap another of the same call. */
  private readonly twins = new Set<Dummy>();
  /** The shared storage that a dummy may lie in. */
  private readonly homes = new Map<Dummy, Set<string>>();
  private reached: Map<Routine, ReadonlySet<string>> | undefined;

  constructor(private readonly graph: CallGraph) {
    const pending = new Set(graph.routines);
    const children = new Map<Routine, Routine[]>();
    for (const routine of graph.routines) {
      if (routine.top !== routine && routine.sites.length > 0 && routine.top.isExternal)
        children.set(routine.top, [...(children.get(routine.top) ?? []), routine]);
    }
    for (const routine of pending) {
      pending.delete(routine);
      for (const site of routine.sites) {
        for (const { body } of this.pass(site))
          for (const next of [body, ...(children.get(body) ?? [])]) pending.add(next);
      }
    }
  }

  isAliased(routine: Routine, dummy: Dummy): boolean {
    return this.twins.has(dummy) || [...(this.homes.get(dummy) ?? [])].some((area) => this.reaches(routine, area));
  }

  /** Whether the callee has another way to an actual argument. */
  isAliasedAt(site: LinkedCall, actual: Actual, callee: Routine): boolean {
    return this.isTwin(site, actual) || this.isReachedAt(site, actual, callee);
  }

  /** Whether the callee can reach an actual argument through shared storage. */
  isReachedAt(site: LinkedCall, actual: Actual, callee: Routine): boolean {
    return this.homesOf(site, actual).some((area) => this.reaches(callee, area));
  }

  private homesOf(site: LinkedCall, actual: Actual): string[] {
    const passed = this.graph.passedDummy(site, actual);
    const inherited = passed && this.homes.get(passed);
    return [...(actual.area ? [actual.area] : []), ...(inherited ?? [])];
  }

  private isTwin(site: LinkedCall, actual: Actual): boolean {
    if (has(actual, ActualIs.repeated)) return true;
    const passed = this.graph.passedDummy(site, actual);
    const isTwin = passed !== undefined && this.twins.has(passed);
    const homes = passed && this.homes.get(passed);
    if (!isTwin && !homes && !actual.area) return false;
    return site.actuals.some((other) => {
      if (other === actual) return false;
      const dummy = this.graph.passedDummy(site, other);
      if (isTwin && dummy && this.twins.has(dummy)) return true;
      // Two variables of one block are apart, but a dummy may be any of them.
      return (
        homes?.has(other.area) === true || (dummy !== undefined && this.homes.get(dummy)?.has(actual.area) === true)
      );
    });
  }

  /** Returns the callees that have learnt something. */
  private pass(site: LinkedCall): Routine[] {
    const changed: Routine[] = [];
    site.actuals.forEach((actual, position) => {
      if (!actual.name) return;
      const isTwin = this.isTwin(site, actual);
      const homes = this.homesOf(site, actual);
      for (const target of isTwin || homes.length > 0 ? site.targets : []) {
        const dummy = dummyFor(target, actual, position);
        if (!dummy) continue;
        const known = this.homes.get(dummy) ?? new Set<string>();
        const before = known.size + this.twins.size;
        if (isTwin) this.twins.add(dummy);
        for (const area of homes) known.add(area);
        if (known.size > 0) this.homes.set(dummy, known);
        if (known.size + this.twins.size > before) changed.push(target);
      }
    });
    return changed;
  }

  private reaches({ body }: Routine, area: string): boolean {
    const areas = (this.reached ??= this.findReached()).get(body);
    return area === '*' || !areas || areas.has(area) || areas.has('*');
  }

  private findReached(): Map<Routine, ReadonlySet<string>> {
    const reached = new Map<Routine, ReadonlySet<string>>();
    for (const component of componentsOf(this.graph.routines, calleesOf)) {
      const areas = new Set(component.flatMap(({ facts }) => facts.areas));
      for (const member of component) {
        if (!isKnown(member) || member.sites.some(({ isOpen }) => isOpen)) areas.add('*');
        for (const callee of calleesOf(member)) for (const area of reached.get(callee) ?? []) areas.add(area);
      }
      for (const member of component) reached.set(member, areas);
    }
    return reached;
  }
}
