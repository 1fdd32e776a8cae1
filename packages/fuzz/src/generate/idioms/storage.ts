import { at, piece } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { literal } from '../variables';
import { driver } from './driver';

/** A scratch block that each unit lays out with types of its own, and sets before it reads. */
export function commonOverlay(scope: Scope): Part[] {
  const { project, random } = scope;
  const block = project.globalName('WORK');
  const asReals = [`COMMON /${block}/ A, B(2), K`, `A = ${literal(random, 'real')}`, 'B(1) = A + 1', 'B(2) = A*A'];
  const asDouble = ['DOUBLE PRECISION D', `COMMON /${block}/ D, I, K`, `D = ${literal(random, 'double')}`, 'I = 3'];
  return [
    ...driver(scope, [...asReals, `K = ${random.int(1, 99)}`, 'PRINT *, A, B, K']),
    // K is the one member that both layouts agree on, and it carries a value across.
    ...driver(scope, [...asDouble, 'PRINT *, D, I, K']),
  ];
}

export function equivalenceOverlay(scope: Scope): Part[] {
  const { random } = scope;
  return driver(
    scope,
    random.oneOf(
      () => ['EQUIVALENCE (X, I)', `X = ${literal(random, 'real')}`, 'PRINT *, I', 'I = I + 1', 'PRINT *, X'],
      () => ['EQUIVALENCE (X, I)', `DATA I /${1065353216 + random.int(0, 99999)}/`, 'PRINT *, X'],
      () => ['COMPLEX Z', 'REAL P(2)', 'EQUIVALENCE (Z, P)', 'Z = (1.1, 2.3)', 'P(2) = P(1)*3', 'PRINT *, Z'],
      () => ['CHARACTER S*4, C(4)', 'EQUIVALENCE (S, C)', "S = 'WORD'", "C(2) = 'A'", 'PRINT *, S, C(4)'],
    ),
  );
}

/** Fills a whole block through its first member. */
export function commonWalk(scope: Scope): Part[] {
  const { project, random } = scope;
  const [block, fill] = [project.globalName('BLK'), project.globalName('FILL')];
  project.addUnit(
    [fill],
    `SUBROUTINE ${fill}(X, N)`,
    'DIMENSION X(N)',
    'DO 10 I = 1, N',
    at(10, 'X(I) = I*0.1'),
    'END',
  );
  const common = `COMMON /${block}/ A(2), B, C(${random.int(2, 4)})`;
  return [
    ...driver(scope, [common, `CALL ${fill}(${random.pick(['A', 'A(1)'])}, 5)`]),
    ...driver(scope, [common, 'PRINT *, A, B, C(1), C(2)']),
  ];
}

export function equivalenceExtendsCommon(scope: Scope): Part[] {
  const block = scope.project.globalName('BLK');
  return [
    ...driver(scope, [
      'DIMENSION L(4)',
      `COMMON /${block}/ I, J`,
      'EQUIVALENCE (L(1), J)',
      `I = ${scope.random.int(1, 99)}`,
      'DO 10 K = 1, 4',
      at(10, 'L(K) = I + K'),
    ]),
    ...driver(scope, [`COMMON /${block}/ M(5)`, 'PRINT *, M']),
  ];
}

/** DATA for parts of arrays, by implied DO and among executable statements, with state kept between calls. */
export function partialData(scope: Scope): Part[] {
  const { random } = scope;
  const value = (): string => literal(random, 'integer');
  const late = random.chance(30);
  const first = 'DATA FIRST /.TRUE./';
  const parts = [
    'LOGICAL FIRST',
    'DIMENSION K(4), M(2,2)',
    random.pick(['SAVE', 'SAVE N, K']),
    `DATA (K(I), I = 1, 3, 2) /${value()}, ${value()}/`,
    `DATA ((M(I,J), J = 1, 2), I = 1, 2) /${value()}, 2*${value()}, -${value()}/`,
    ...(late ? [] : [first]),
    'IF (FIRST) N = 0',
    ...(late ? [first] : []),
    'FIRST = .FALSE.',
    piece('N = N + K(1)'),
    piece('K(3) = K(3) + M(1,2)'),
    piece('M(1,2) = M(1,2) + 1'),
    'PRINT *, N, K(1), K(3), M',
  ];
  return driver(scope, parts, 2);
}
