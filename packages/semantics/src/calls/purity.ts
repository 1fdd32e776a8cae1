import { once } from '../collections';
import type { Cell } from './cells';
import { ActualIs, has, UnitIs, type Actual } from './facts';
import type { CallGraph } from './graph';
import { reentriesOf } from './reentry';
import { calleesOf, type LinkedCall, type Routine } from './routine';
import { writesOf } from './writes';

/**
 * The units with an effect that gfortran overlooks when it finds a module procedure pure, and that a function which
 * looks pure may run: it would leave out calls of that function. They keep values in a large array without SAVE, or
 * write through a Cray pointer.
 */
export const mistakenForPure = once((graph: CallGraph): ReadonlySet<Routine> => {
  const suspects = graph.routines.filter(({ facts }) => has(facts, UnitIs.remembers | UnitIs.pokes));
  if (suspects.length === 0) return new Set();
  const isQuiet = ({ facts }: Routine): boolean => !has(facts, UnitIs.talks);
  const inFunctions = new Set(graph.routines.filter((routine) => routine.result && isQuiet(routine)));
  for (const routine of inFunctions) for (const callee of calleesOf(routine).filter(isQuiet)) inFunctions.add(callee);
  // Code that threads run was written for locals on the stack.
  const reentries = reentriesOf(graph);
  const counts = (routine: Routine): boolean =>
    has(routine.facts, UnitIs.pokes) || reentries.get(routine) !== 'threads';
  return new Set(suspects.filter((routine) => inFunctions.has(routine) && counts(routine)));
});

/** The units that a call may run. */
function runBy({ targets }: LinkedCall): Routine[] {
  const run = new Set(targets.map(({ body }) => body));
  for (const routine of run) for (const callee of calleesOf(routine)) run.add(callee);
  return [...run];
}

/**
 * The functions that a statement calls twice alike, beside a call that changes what they read, as in `f(x) + g(x) + f(x)`.
 * Each with such a call. Once gfortran sees that one is pure, it calls it once.
 */
export const mergedIfPure = once((graph: CallGraph): ReadonlyMap<Routine, LinkedCall> => {
  const merged = new Map<Routine, LinkedCall>();
  for (const site of graph.sites) {
    const others = site.call.repeatedAround?.map((index) => graph.fileOf(site.caller).sites[index]);
    const run = others ? runBy(site) : [];
    if (run.length === 0 || run.some(({ facts }) => has(facts, UnitIs.talks) || facts.writes.length > 0)) continue;
    const areas = new Set([...run.flatMap(({ facts }) => facts.areas), ...site.actuals.map(({ area }) => area)]);
    areas.delete('');
    const isRead = ({ area }: Cell): boolean => areas.has('*') || areas.has(area.split('%')[0]);
    const isPassed = ({ name, area }: Actual): boolean =>
      areas.has(area) || site.actuals.some((actual) => actual.form === 'expression' || actual.name === name);
    const setsArgument = (other: LinkedCall, counts: (actual: Actual) => boolean): boolean =>
      other.actuals.some(
        (actual, position) => has(actual, ActualIs.definable) && counts(actual) && writesOf(graph).at(other, position),
      );
    const changes = (other: LinkedCall): boolean =>
      (other.isOpen && areas.size > 0) ||
      (other.targets.length > 0 && setsArgument(other, isPassed)) ||
      runBy(other).some(
        ({ facts, sites }) =>
          facts.writes.some(isRead) ||
          sites.some((inner) => (inner.isOpen && areas.size > 0) || setsArgument(inner, ({ area }) => areas.has(area))),
      );
    if (others?.some(changes)) for (const target of site.targets) merged.set(target, site);
  }
  return merged;
});
