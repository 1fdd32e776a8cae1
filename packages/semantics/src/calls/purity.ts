import { once } from '../collections';
import { has, UnitIs } from './facts';
import type { CallGraph } from './graph';
import { reentriesOf } from './reentry';
import { calleesOf, type Routine } from './routine';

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
