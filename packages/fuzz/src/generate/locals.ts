import { bounded, numericType } from './expressions';
import type { Scope } from './scope';
import { elementAt, literal, NUMERIC_TYPES, shapeOf, sizeOf } from './variables';
import type { Type, Variable } from './variables';

export function anyType(scope: Scope): Type {
  if (scope.project.uses('characters', 20)) return 'character';
  return scope.random.chance(12) ? 'logical' : numericType(scope);
}

export function addLocals(scope: Scope): void {
  const { random } = scope;
  // Subscripts and branches draw on the integer scalars, so there is always one.
  scope.local('integer', [], scope.boldName('integer'));
  random.several(2, 4, () => {
    const type = anyType(scope);
    const size = type === 'character' ? 1 : random.pick([1, 1, 1, 3, 4]);
    return scope.local(type, shapeOf(random, size), scope.boldName(type));
  });
  if (random.chance(40)) {
    const type = numericType(scope);
    const { name } = scope.scratch(type);
    scope.add('types', `PARAMETER (${name} = ${literal(random, type === 'double' ? numericType(scope) : type)})`, name);
    scope.variables.push({ name, type, bounds: [], readOnly: true });
  }
}

/** Second names, of the same type, for parts of local variables and COMMON members. */
export function addEquivalences(scope: Scope, dummies: Variable[]): void {
  const { random } = scope;
  const hosts = scope.variables.filter((v) => !v.readOnly && v.type !== 'character' && !dummies.includes(v));
  for (const host of random.shuffled(hosts).slice(0, 2)) {
    if (!scope.project.uses('equivalence', 60)) continue;
    const size = random.int(1, sizeOf(host.bounds));
    const offset = random.int(0, sizeOf(host.bounds) - size);
    const alias = scope.scratch(host.type, shapeOf(random, size));
    const anchor = random.int(0, size - 1);
    const pair = random.shuffled([elementAt(alias, anchor), elementAt(host, offset + anchor)]);
    scope.add('storage', `EQUIVALENCE (${pair.join(', ')})`, alias.name);
    host.shared = alias.shared = true;
    scope.variables.push(alias);
  }
}

/** Their dummies borrow the names of variables, and their values are converted to the function's type. */
export function addStatementFunctions(scope: Scope): void {
  const { random } = scope;
  if (!scope.project.has('statement-functions')) return;
  random.several(0, 2, () => {
    const parameters = random.several(1, 2, () => random.pick(NUMERIC_TYPES));
    const dummies = parameters.map((type, n) => {
      const borrowed = scope.variables.find((v) => v.type === type && !v.bounds.length && !v.readOnly);
      return n === 0 && borrowed && random.chance(50) ? borrowed : scope.scratch(type);
    });
    const type = numericType(scope);
    const { name } = scope.scratch(type);
    const visible = scope.variables.length;
    scope.variables.push(...dummies, ...dummies, ...dummies);
    const value = bounded(scope, random.pick(parameters));
    scope.variables.length = visible;
    scope.add('functions', `${name}(${dummies.map((dummy) => dummy.name).join(', ')}) = ${value}`, name);
    scope.statementFunctions.push({ name, type, parameters });
  });
}
