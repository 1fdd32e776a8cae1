import { at, piece } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { literal } from '../variables';
import { driver } from './driver';

/** Each element is read before it is written and never after, so no order of loads and stores changes the result. */
export function aliasedArguments(scope: Scope): Part[] {
  const { project, random } = scope;
  const [scalar, array] = [project.globalName('ADD'), project.globalName('VADD')];
  const operator = random.pick(['+', '-', '*']);
  const value = (): string => literal(random, 'real');
  project.addUnit([scalar], `SUBROUTINE ${scalar}(A, B, C)`, `C = A ${operator} B`, 'END');
  project.addUnit(
    [array],
    `SUBROUTINE ${array}(N, A, B, C)`,
    'DIMENSION A(N), B(N), C(N)',
    'DO 10 I = 1, N',
    `C(I) = A(I) ${operator} B(I)`,
    at(10, 'CONTINUE'),
    'END',
  );
  const aliased = (): string => random.pick(['X, Y, X', 'X, Y, Y', 'X, X, X', 'Y, Y, X']);
  return driver(scope, [
    'DIMENSION U(3), V(3)',
    `DATA U, V /${random.several(6, 6, value).join(', ')}/`,
    `X = ${value()}`,
    `Y = ${value()}`,
    piece(`CALL ${scalar}(${aliased()})`),
    piece(`CALL ${scalar}(U(2), Y, U(2))`),
    piece(`CALL ${array}(3, ${aliased().replaceAll('X', 'U').replaceAll('Y', 'V')})`),
    'PRINT *, X, Y, U, V',
  ]);
}

/** The callee reads its argument first, and then writes the same storage through COMMON. */
export function argumentInCommon(scope: Scope): Part[] {
  const { project, random } = scope;
  const [name, block] = [project.globalName('BUMP'), project.globalName('BLK')];
  project.addUnit([name], `SUBROUTINE ${name}(K)`, `COMMON /${block}/ M, N`, 'M = 2*K + N', 'END');
  return driver(scope, [
    `COMMON /${block}/ I, J`,
    `I = ${random.int(1, 50)}`,
    `J = ${random.int(1, 50)}`,
    piece(`CALL ${name}(I)`),
    piece(`CALL ${name}(J)`),
    'PRINT *, I, J',
  ]);
}

/** The callee writes only when told to, and is told to only when it was given a variable. */
export function constantToWriter(scope: Scope): Part[] {
  const { project, random } = scope;
  const [writer, relay] = [project.globalName('MAYBE'), project.globalName('RELAY')];
  project.addUnit(
    [writer],
    `SUBROUTINE ${writer}(MODE, K)`,
    piece(`PRINT *, '${writer}', K`),
    `IF (MODE .GT. 0) K = ${random.pick(['K + MODE', '7'])}`,
    'END',
  );
  project.addUnit([relay], `SUBROUTINE ${relay}(MODE, K)`, `CALL ${writer}(MODE, K)`, 'END');
  const callee = (): string => random.pick([writer, relay]);
  const unwritable = [
    [`CALL ${callee()}(0, ${random.int(1, 99)})`],
    [`CALL ${callee()}(0, LIMIT)`],
    [`CALL ${callee()}(0, N + 1)`],
    ['DO 10 I = 1, 2', `CALL ${callee()}(0, I)`, at(10, 'CONTINUE')],
  ];
  return driver(scope, [
    'PARAMETER (LIMIT = 12)',
    `N = ${random.int(1, 99)}`,
    ...unwritable.filter(() => random.chance(50)).map((parts) => piece(...parts)),
    piece(`CALL ${callee()}(2, N)`),
    piece(`CALL ${callee()}(0, N)`),
    'PRINT *, N',
  ]);
}

function addScaler({ project, random }: Scope, bound: string): string {
  const name = project.globalName('SCAL');
  project.addUnit(
    [name],
    `SUBROUTINE ${name}(N, X)`,
    `DIMENSION X(${bound})`,
    'DO 10 I = 1, N',
    at(10, random.chance(70) ? `X(I) = X(I)*${literal(random, 'real')} + I` : 'PRINT *, X(I)'),
    'END',
  );
  return name;
}

export function scalarForArray(scope: Scope): Part[] {
  const { project, random } = scope;
  const scaler = addScaler(scope, random.pick(['*', 'N']));
  const first = project.globalName('HEAD');
  project.addUnit([first], `SUBROUTINE ${first}(X)`, 'X = X + 0.1', 'END');
  return driver(scope, [
    'DIMENSION A(2,3)',
    `DATA A /6*${literal(random, 'real')}/`,
    `S = ${literal(random, 'real')}`,
    piece(`CALL ${scaler}(1, S)`),
    piece(`CALL ${scaler}(3, A(2,2))`),
    ...(random.chance(40) ? [piece(`CALL ${first}(A)`)] : []),
    'PRINT *, S, A',
  ]);
}

/** `X(1)` was how one wrote `X(*)`. */
export function shortDummy(scope: Scope): Part[] {
  const scaler = addScaler(scope, '1');
  return driver(scope, [
    'DIMENSION A(5)',
    `DATA A /5*${literal(scope.random, 'real')}/`,
    piece(`CALL ${scaler}(5, A)`),
    piece(`CALL ${scaler}(2, A(3))`),
    'PRINT *, A',
  ]);
}

/** The callee reads its argument before and after something else has changed the actual. */
export function argumentChangedMeanwhile(scope: Scope): Part[] {
  const { project, random } = scope;
  const [name, bump, block] = [project.globalName('GROW'), project.globalName('BUMP'), project.globalName('BLK')];
  const isThroughCommon = random.chance(60);
  const common = isThroughCommon ? [`COMMON /${block}/ N`] : [];
  const dummy = isThroughCommon ? '' : '(N)';
  project.addUnit([bump], `SUBROUTINE ${bump}${dummy}`, ...common, 'N = N + 1', 'END');
  project.addUnit([name], `SUBROUTINE ${name}(K, N, J)`, 'M = K', `CALL ${bump}${dummy}`, 'J = K - M', 'END');
  return driver(scope, [
    ...common,
    'N = 1',
    `CALL ${name}(N, ${isThroughCommon ? '0' : 'N'}, J)`,
    "PRINT *, 'ALIAS', J, N",
  ]);
}
