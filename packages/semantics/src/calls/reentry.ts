import { once } from '../collections';
import { has, UnitIs } from './facts';
import type { CallGraph } from './graph';
import { calleesOf, type Routine } from './routine';
import { componentsOf } from './sets';

/** How two calls of a procedure may come to be under way at once. */
export type Reentry = 'recursion' | 'threads';

/** The units that a cycle of calls runs through, or that a unit with OpenMP or OpenACC directives can reach. */
export const reentriesOf = once((graph: CallGraph): ReadonlyMap<Routine, Reentry> => {
  const reentries = new Map<Routine, Reentry>();
  for (const component of componentsOf(graph.routines, calleesOf)) {
    const isCycle = component.length > 1 || calleesOf(component[0]).includes(component[0]);
    for (const member of isCycle ? component : []) reentries.set(member, 'recursion');
  }
  const threaded = new Set(graph.routines.filter(({ facts }) => has(facts, UnitIs.threaded)));
  for (const routine of threaded) {
    reentries.set(routine, 'threads');
    for (const callee of calleesOf(routine)) threaded.add(callee);
  }
  return reentries;
});
