import { once } from '../collections';
import { has, UnitIs } from './facts';
import type { CallGraph } from './graph';
import { reentriesOf } from './reentry';
import { calleesOf, type Routine } from './routine';

/**
 * The units that may keep values in a large array without SAVE, and that are functions or run within one. gfortran
 * overlooks such state when it finds a module procedure pure, and then leaves out calls of the function.
 */
export const mistakenForPure = once((graph: CallGraph): ReadonlySet<Routine> => {
  const remembering = graph.routines.filter(({ facts }) => has(facts, UnitIs.remembers));
  if (remembering.length === 0) return new Set();
  const inFunctions = new Set(graph.routines.filter(({ result }) => result));
  for (const routine of inFunctions) for (const callee of calleesOf(routine)) inFunctions.add(callee);
  // Code that threads run was written for locals on the stack.
  const reentries = reentriesOf(graph);
  return new Set(remembering.filter((one) => inFunctions.has(one) && reentries.get(one) !== 'threads'));
});
