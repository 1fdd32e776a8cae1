import { ActualIs, addTo, doCallsDisagree, has, type Actual, type Routine, type LinkedCall } from '@fortlift/semantics';
import type { Repairs } from './repairs';

/** What has to be done so that a compiler accepts one file, in which some calls are known to be wrong. */
export interface Conflicts {
  /** Procedures that go into files of their own. */
  exiles: Routine[];
  /** For each unit and callee, a call. All such calls have to be kept from the comparison. */
  unchecked: LinkedCall[];
}

function keyOf(actuals: readonly Actual[]): string {
  const mark = ({ rank, form, flags }: Actual): string =>
    rank > 0 ? '[]' : (form === 'element' && !has({ flags }, ActualIs.strided)) || form === 'procedure' ? form : '';
  return actuals.map((actual) => actual.type + mark(actual)).join();
}

/**
 * gfortran compares a call of an external procedure with its definition, if that is in the same file, and else with
 * the file's other calls of it. `sites` are the calls of external procedures in the program units `units`, and
 * `declared` those through a loose interface, which the compiler would hold against a definition that it sees.
 */
export function conflictsIn(
  units: readonly Routine[],
  sites: readonly LinkedCall[],
  declared: readonly LinkedCall[],
  repairs: Repairs,
  canExile: (unit: Routine) => boolean,
): Conflicts {
  const conflicts: Conflicts = { exiles: [], unchecked: [] };
  const byName = new Map<string, LinkedCall[]>();
  for (const site of sites) addTo(byName, site.binding.reference.name, site);
  const isWrong = (site: LinkedCall): boolean =>
    repairs.faults.get(site)?.some(({ kind }) => kind !== 'unknown') ?? false;
  const isHere = (routine: Routine | undefined): routine is Routine =>
    routine !== undefined && units.includes(routine.top) && !conflicts.exiles.includes(routine.top);
  for (const { binding } of declared) if (isHere(binding.definition)) conflicts.exiles.push(binding.definition);
  for (const calls of byName.values()) {
    const { definition } = calls[0].binding;
    const wrong = calls.filter((site) => isWrong(site) && isHere(site.caller) && site.caller.top !== definition?.top);
    if (wrong.length > 0 && isHere(definition) && canExile(definition.top)) conflicts.exiles.push(definition.top);
  }
  for (const calls of byName.values()) {
    const { definition } = calls[0].binding;
    if (calls.length === 1 && !isWrong(calls[0])) continue;
    const keys = new Map(calls.map((site) => [site, keyOf(repairs.repaired.get(site) ?? site.actuals)]));
    const votes = new Map<string | undefined, number>();
    for (const key of keys.values()) votes.set(key, (votes.get(key) ?? 0) + 1);
    // The commonest kind of call stays as it is.
    const rank = (site: LinkedCall): number => 2 * (votes.get(keys.get(site)) ?? 0) + Number(!isWrong(site));
    const byUnit = new Map<Routine, LinkedCall[]>();
    for (const site of calls.toSorted((a, b) => rank(b) - rank(a))) addTo(byUnit, site.caller.top, site);
    // Equal calls are many, and different ones few.
    const accepted = new Map<string, readonly Actual[]>();
    for (const [unit, own] of byUnit) {
      const seen = isHere(unit) ? new Map(accepted) : new Map<string, readonly Actual[]>();
      const seesDefinition = isHere(unit) ? isHere(definition) : definition?.top === unit;
      const rejected = own.find((site) => {
        if (seesDefinition || site.call.varies) return seesDefinition && isWrong(site);
        const actuals = repairs.repaired.get(site) ?? site.actuals;
        const key = keys.get(site) ?? '';
        if (seen.has(key)) return false;
        if ([...seen.values()].some((other) => doCallsDisagree(actuals, other))) return true;
        seen.set(key, actuals);
        return false;
      });
      if (rejected) conflicts.unchecked.push(rejected);
      else if (isHere(unit)) for (const [key, actuals] of seen) accepted.set(key, actuals);
    }
  }
  return conflicts;
}
