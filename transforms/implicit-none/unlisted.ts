import { insertBefore, type Edit } from '@fortlift/engine';
import { actionOf, countersIn, rootName, type Unit } from '@fortlift/semantics';
import { declareLocals } from '../shared/declarations';

/** Without implicit typing, a compiler takes `p => sin` only after a declaration of SIN. */
function intrinsicTargets(unit: Unit): string[] {
  const declarations = unit.scope.execution.flatMap(({ node }) => {
    const action = actionOf(node);
    const isNamed = action.kind === 'pointerAssignment' && action.value.kind === 'name';
    const symbol = isNamed ? unit.lookup(rootName(action.value)?.name ?? '') : undefined;
    return symbol?.category === 'intrinsic' && !symbol.has('intrinsic') ? [`intrinsic :: ${symbol.spelling}`] : [];
  });
  return [...new Set(declarations)];
}

/** The counters in the default values of components, each before the first type that has it. */
function componentCounters(unit: Unit): Edit[] {
  const declared = new Set<string>();
  return unit.definitions.flatMap((definition) => {
    const names = [...new Set(definition.flatMap(countersIn))].filter(
      (name) => !unit.lookup(name) && !declared.has(name),
    );
    for (const name of names) declared.add(name);
    const head = unit.kind === 'module' ? 'integer, private' : 'integer';
    return names.length > 0 ? [insertBefore(definition[0], [`${head} :: ${names.join(', ')}`])] : [];
  });
}

/** Declarations for the names that need one under IMPLICIT NONE, and are not among the unit's variables. */
export function unlistedNames(unit: Unit): Edit[] {
  return [...componentCounters(unit), ...declareLocals(unit, intrinsicTargets(unit))];
}
