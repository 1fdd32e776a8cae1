import { arms } from './branches';
import { bounded } from './expressions';
import { piece } from './model';
import type { Part } from './model';
import type { Place } from './place';
import { DUMMY_EXTENT } from './project';
import type { Dummy, Procedure } from './project';
import type { Scope } from './scope';
import { elementAt, literal, sizeOf, vector } from './variables';
import type { Variable } from './variables';

/** Keeps the run time of a program within milliseconds, however deep its loops and calls nest. */
const MOST_COST_OF_A_CALL = 4000;

export function affordable(place: Place): Procedure[] {
  return place.scope.project.procedures.filter(({ cost }) => cost * place.trips <= MOST_COST_OF_A_CALL);
}

/** No storage is passed twice, nor any that the callee can reach another way: deliberate aliases are an idiom. */
function actualArgument(scope: Scope, { type, array, mode }: Dummy, taken: Set<Variable>, plain: boolean): string {
  const { random } = scope;
  if (mode === 'in' && !array && random.chance(50)) {
    return plain || type === 'logical' || type === 'character' || random.chance(50)
      ? literal(random, type)
      : bounded(scope, type);
  }
  const needed = array ? DUMMY_EXTENT : 1;
  const candidates = scope.variables.filter(
    (v) =>
      v.type === type && sizeOf(v.bounds) >= needed && !v.shared && !taken.has(v) && (mode === 'in' || !v.readOnly),
  );
  const variable = candidates.length ? random.pick(candidates) : scope.local(type, array ? vector(needed + 1) : []);
  taken.add(variable);
  if (array && random.chance(60)) return variable.name;
  return elementAt(variable, random.int(0, sizeOf(variable.bounds) - needed));
}

export function call(place: Place, { name, dummies, result, alternateReturns, cost }: Procedure): Part[] {
  const { scope } = place;
  place.spent.cost += cost * place.trips;
  const taken = new Set<Variable>();
  // gfortran 12 crashes when it optimises repeated function references in a call with alternate returns.
  const args = dummies.map((dummy) => actualArgument(scope, dummy, taken, alternateReturns > 0));
  if (result) {
    // Functions have side effects, so a reference stands alone, and outside any I/O statement.
    scope.declareFunction(name, result);
    const value = `${name}(${args.join(', ')})`;
    if (result !== 'logical' && place.depth < 2 && scope.project.uses('arithmetic-if', 40)) {
      return arms(place, 3, (labels) => [`IF (${value}) ${labels.join(', ')}`]);
    }
    const kept = scope.local(result).name;
    return [`${kept} = ${value}`, piece(`PRINT *, '${name}', ${kept}`)];
  }
  const statement = (labels: number[]): Part[] => {
    const all = [...args, ...labels.map((label) => `*${label}`)];
    return [all.length ? `CALL ${name}(${all.join(', ')})` : `CALL ${name}`];
  };
  if (!alternateReturns) return statement([]);
  if (place.ahead.length && scope.random.chance(40)) {
    return statement(Array.from({ length: alternateReturns }, () => scope.random.pick(place.ahead)));
  }
  return arms(place, alternateReturns, statement);
}
