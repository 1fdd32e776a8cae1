import { dump } from './actions';
import { block } from './blocks';
import { call } from './calls';
import { shareBlocks } from './common';
import type { CommonBlock } from './common';
import { numericType, valueFor } from './expressions';
import { idioms } from './idioms';
import { addEquivalences, addLocals, addStatementFunctions, anyType } from './locals';
import { piece } from './model';
import type { Part } from './model';
import { targets } from './place';
import type { Place } from './place';
import { DUMMY_EXTENT } from './project';
import type { Dummy, Procedure, Project } from './project';
import { Scope } from './scope';
import { literal, vector } from './variables';
import type { Variable } from './variables';

function furnish(scope: Scope, blocks: CommonBlock[], dummies: Variable[] | 'main'): void {
  shareBlocks(scope, blocks, dummies === 'main');
  addLocals(scope);
  addEquivalences(scope, dummies === 'main' ? [] : dummies);
  addStatementFunctions(scope);
}

function topLevel(scope: Scope, returns: string[]): Place {
  return { scope, returns, ahead: [], depth: 0, trips: 1, spent: { cost: 1 }, block };
}

function chooseDummy(scope: Scope): Dummy {
  const type = anyType(scope);
  const array = type !== 'character' && scope.random.chance(30);
  return { type, array, mode: scope.random.pick(['in', 'in', 'inout', 'inout', 'out']) };
}

function declareDummy(scope: Scope, { type, array, mode }: Dummy): Variable {
  const variable = scope.declare({
    name: scope.boldName(type),
    type,
    bounds: array ? vector(DUMMY_EXTENT) : [],
    readOnly: mode === 'in',
    assumed: type === 'character' || (array && scope.random.chance(40)),
  });
  if (mode === 'out') scope.assignOnEntry(variable);
  scope.variables.push(variable);
  return variable;
}

/** Adds a random subroutine or function, which may call those added before it. */
export function addProcedure(project: Project, blocks: CommonBlock[]): void {
  const { random } = project;
  const scope = new Scope(project);
  const result = random.chance(35) ? (random.chance(15) ? 'logical' : numericType(scope)) : undefined;
  const newName = (): string => project.globalName(result ? random.pick(['FUN', 'KFN']) : 'SUB');
  const names = project.uses('entry', 40) ? [newName(), newName()] : [newName()];
  const alternateReturns = !result && project.uses('alternate-return') ? random.int(1, 2) : 0;
  const dummies = random.several(0, 4, () => chooseDummy(scope));
  const variables = dummies.map((dummy) => declareDummy(scope, dummy));
  furnish(scope, blocks, variables);

  const stars = Array.from({ length: alternateReturns }, () => '*');
  const signature = (name: string, list: Variable[]): string => {
    const all = [...list.map((variable) => variable.name), ...stars];
    return all.length || result ? `${name}(${all.join(', ')})` : name;
  };
  const typeInHead = result && random.chance(60) ? `${scope.spelling(result)} ` : '';
  if (result) for (const name of names.slice(typeInHead ? 1 : 0)) scope.declareFunction(name, result);
  const setResult = (name: string): Part[] =>
    result ? [piece(`${name} = ${valueFor(scope, { name, type: result, bounds: [] })}`)] : [];

  const exit = scope.label();
  const place = topLevel(scope, ['RETURN', ...stars.map((_, n) => `RETURN ${n + 1}`)]);
  if (project.has('goto-idioms')) place.ahead.push(exit);
  const bodies = names.map((name) => [...block(place), ...setResult(name)]);
  // Only now is the prologue complete. Each entry runs all of it, so no local is read before it is set.
  const start = (name: string): Part[] => [
    ...(result ? [`${name} = ${literal(random, result)}`] : []),
    ...scope.section('prologue'),
  ];
  const entry = (): Part[] => [
    ...(random.chance(60) ? [piece('RETURN')] : []),
    `ENTRY ${signature(names[1], variables.toReversed())}`,
    ...start(names[1]),
    ...bodies[1],
  ];
  project.addUnit(
    names,
    `${typeInHead}${result ? 'FUNCTION' : 'SUBROUTINE'} ${signature(names[0], variables)}`,
    ...scope.specifications(),
    ...start(names[0]),
    ...bodies[0],
    ...(names.length > 1 ? entry() : []),
    ...targets(exit),
    // Dummies are mostly left to the caller to print: a read here would hide a wrong intent(out).
    ...scope.variables.filter((v) => random.chance(variables.includes(v) ? 15 : 60)).map(dump),
    ...(random.chance(75) ? [piece(random.pick(place.returns))] : []),
    ...scope.section('formats'),
    'END',
  );
  const common = { result, alternateReturns, cost: place.spent.cost } as const;
  project.procedures.push(
    ...names.map((name, n): Procedure => ({ ...common, name, dummies: n ? dummies.toReversed() : dummies })),
  );
}

export function addMain(project: Project, blocks: CommonBlock[]): void {
  const { random } = project;
  const scope = new Scope(project);
  furnish(scope, blocks, 'main');
  const place = topLevel(scope, []);
  // A second call shows what the first one left in saved variables.
  const calls = project.procedures.flatMap((callee) => random.several(1, 2, () => piece(...call(place, callee))));
  const body = random.shuffled([...block(place), ...calls, ...idioms(scope)]);
  project.addUnit(
    [],
    ...(random.chance(85) ? [`PROGRAM ${project.globalName('MAIN')}`] : []),
    ...scope.specifications(),
    ...scope.section('prologue'),
    ...body,
    ...scope.variables.map(dump),
    "PRINT *, 'DONE'",
    ...(random.chance(50) ? [piece('STOP')] : []),
    ...scope.section('formats'),
    'END',
  );
}
