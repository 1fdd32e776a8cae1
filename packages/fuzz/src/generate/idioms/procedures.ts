import { piece } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { literal } from '../variables';
import { driver } from './driver';

/** Functions, the user's and intrinsic, passed down one or two levels. */
export function callbacks(scope: Scope): Part[] {
  const { project, random } = scope;
  const type = random.pick(['real', 'double'] as const);
  const spelling = scope.spelling(type);
  const [own, apply, relay] = ['FCN', 'APPLY', 'RELAY'].map((stem) => project.globalName(stem));
  const intrinsic = random.pick(type === 'real' ? ['SQRT', 'ABS', 'AINT'] : ['DSQRT', 'DABS', 'DINT']);
  project.addUnit(
    [own],
    `${spelling} FUNCTION ${own}(X)`,
    `${spelling} X`,
    `${own} = X*${literal(random, type)}`,
    'END',
  );
  project.addUnit(
    [apply],
    `SUBROUTINE ${apply}(F, X)`,
    `${spelling} F, X`,
    ...(random.chance(60) ? ['EXTERNAL F'] : []),
    'X = F(X) + F(X + 1)',
    'END',
  );
  project.addUnit([relay], `SUBROUTINE ${relay}(G, X)`, `${spelling} G, X`, 'EXTERNAL G', `CALL ${apply}(G, X)`, 'END');
  return driver(scope, [
    { text: `${spelling} ${own}`, serves: [own] },
    `${spelling} X`,
    { text: `EXTERNAL ${own}`, serves: [own] },
    { text: `INTRINSIC ${intrinsic}`, serves: [intrinsic] },
    `X = ${literal(random, type)}`,
    piece(`CALL ${random.pick([apply, relay])}(${own}, X)`),
    ...(random.chance(50) ? [piece(`CALL ${random.pick([apply, relay])}(${intrinsic}, X)`)] : []),
    'PRINT *, X',
  ]);
}

/** Subroutines passed for one dummy, which treat their arguments differently and so suggest different intents. */
export function subroutineCallback(scope: Scope): Part[] {
  const { project, random } = scope;
  const apply = project.globalName('EACH');
  project.addUnit([apply], `SUBROUTINE ${apply}(S, K, L)`, 'EXTERNAL S', 'CALL S(K, L)', 'END');
  const actions = random.shuffled(['J = I + 1', 'I = I + J', 'PRINT *, I, J', 'IF (I .GT. 20) J = 0']).slice(0, 2);
  const visitors = actions.map((action) => {
    const name = project.globalName('VISIT');
    project.addUnit([name], `SUBROUTINE ${name}(I, J)`, action, 'END');
    return name;
  });
  return driver(scope, [
    ...visitors.map((name) => ({ text: `EXTERNAL ${name}`, serves: [name] })),
    `M = ${random.int(1, 40)}`,
    `N = ${random.int(1, 40)}`,
    ...visitors.map((name) => piece(`CALL ${apply}(${name}, M, N)`, 'PRINT *, M, N')),
  ]);
}

/** Entries with different arguments, and for a function different types, around saved state. */
export function entriesWithState(scope: Scope): Part[] {
  const { project, random } = scope;
  const [start, add, count] = ['START', 'ACC', 'NUM'].map((stem) => project.globalName(stem));
  const isFunction = random.chance(50);
  const result = (name: string, value: string): string[] => (isFunction ? [`${name} = ${value}`] : []);
  const use = (name: string, args: string): Part[] =>
    isFunction ? [`Y = ${name}(${args})`, 'PRINT *, Y'] : [`CALL ${name}(${args})`];
  project.addUnit(
    [start, add, count],
    `${isFunction ? 'FUNCTION' : 'SUBROUTINE'} ${start}(X)`,
    'SAVE TOTAL, N',
    'TOTAL = 0',
    'N = 0',
    ...(random.chance(50) ? [...result(start, 'X'), 'RETURN'] : []),
    `ENTRY ${add}(X)`,
    'TOTAL = TOTAL + X',
    'N = N + 1',
    ...result(add, 'TOTAL'),
    'RETURN',
    `ENTRY ${count}(K, Z)`,
    'K = N',
    'Z = TOTAL',
    ...result(count, '2*N'),
    'END',
  );
  return driver(scope, [
    ...use(start, literal(random, 'real')),
    ...random.several(1, 2, () => piece(...use(add, literal(random, 'real')))),
    piece(...use(count, 'M, T'), 'PRINT *, M, T'),
  ]);
}

/** A function named like an intrinsic: only the caller that says EXTERNAL gets it. */
export function intrinsicNameTaken(scope: Scope): Part[] {
  const name = scope.random.pick(['ANINT', 'CEILING', 'FRACTION']);
  scope.project.addUnit([name], `FUNCTION ${name}(X)`, `${name} = X + 100`, 'END');
  const use = [`X = ${literal(scope.random, 'real')}`, `Y = ${name}(X)`, 'PRINT *, Y'];
  return [piece(...driver(scope, [`EXTERNAL ${name}`, ...use])), piece(...driver(scope, use))];
}
