import { at, hollerith, piece } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { literal } from '../variables';
import { driver } from './driver';

function somePrints(scope: Scope, items: string[]): Part[] {
  return items.filter(() => scope.random.chance(50)).map((item) => piece(`PRINT *, ${item}`));
}

/** Names whose generic form has another result kind unless it is given one. */
export function complexIntrinsics(scope: Scope): Part[] {
  const { random } = scope;
  return driver(scope, [
    'COMPLEX*16 Z',
    `${random.pick(['COMPLEX', 'COMPLEX*8'])} C`,
    'DOUBLE PRECISION D',
    `D = ${literal(random, 'double')}`,
    `X = ${literal(random, 'real')}`,
    `N = ${16777217 + 2 * random.int(0, 99)}`,
    'Z = DCMPLX(D, 0.1D0)',
    'C = CMPLX(D, X)',
    'PRINT *, Z, C',
    ...somePrints(scope, ['DREAL(Z)', 'DIMAG(Z)', 'DCONJG(Z)', 'REAL(Z)', 'CMPLX(Z)', 'DCMPLX(X)', 'DCMPLX(C)']),
    ...somePrints(scope, ['DFLOAT(N)', 'FLOAT(N)', 'DPROD(X, 0.1)', 'IDNINT(D)', 'AMIN0(N, 3)/2', 'MAX1(X, 2.7)/2']),
  ]);
}

/** Text kept in numeric variables: set by DATA, compared, passed and printed. */
export function hollerithData(scope: Scope): Part[] {
  const { project, random } = scope;
  const word = (): string => hollerith(random.pick(['ABCD', 'A B ', "I'M ", 'X,Y)', 'ab!c', 'NO']));
  const say = project.globalName('SAY');
  project.addUnit(
    [say],
    `SUBROUTINE ${say}(TEXT, N)`,
    'INTEGER TEXT(N)',
    'WRITE (6,10) TEXT',
    at(10, 'FORMAT (1X, 4A4)'),
    'END',
  );
  return driver(scope, [
    'DIMENSION NAME(2)',
    `DATA NAME /${word()}, ${word()}/, KEY /${word()}/`,
    `DATA TITLE /${word()}/`,
    piece(`CALL ${say}(${hollerith('TWO WORD')}, 2)`),
    piece(`CALL ${say}(NAME, 2)`),
    piece("IF (KEY .EQ. NAME(1)) PRINT *, 'SAME'"),
    ...(random.chance(40) ? [piece(`KEY = ${word()}`)] : []),
    ...(random.chance(30) ? [piece('PRINT *, KEY')] : []),
    'WRITE (6,10) NAME, KEY, TITLE',
    at(10, `FORMAT (${hollerith(' TEXT=')}, 4A4)`),
  ]);
}

/** List-directed output has a width for each kind, so a changed kind shows even where the value is the same. */
export function starKinds(scope: Scope): Part[] {
  const { random } = scope;
  return driver(scope, [
    'IMPLICIT INTEGER*2 (I-J), CHARACTER*3 (C)',
    'INTEGER*8 BIG',
    `${random.pick(['INTEGER*1', 'BYTE'])} TINY`,
    'LOGICAL*1 FLAG',
    'REAL*8 D',
    'CHARACTER*5 S, T*2, U(2)*3',
    `I = ${random.int(1, 150)}`,
    'BIG = 100000',
    `TINY = ${random.int(1, 100)}`,
    'FLAG = I .GT. TINY',
    `D = ${literal(random, 'real')}`,
    "DATA S, T, U /'FIVE5', 'T2', 'U1', 'U2'/",
    'C = S',
    'PRINT *, I, BIG, TINY, FLAG, D, C',
    ...somePrints(scope, ['I*I', 'I + 1', 'BIG*BIG', 'D*0.1', 'D*0.1D0', 'S // T, U']),
  ]);
}

/** Their results follow the default kinds, or do not, when a flag widens those. */
export function convertingIntrinsics(scope: Scope): Part[] {
  const { random } = scope;
  const calls = [
    'AMAX0(I, 3)/7',
    'AMIN0(I, 3)/7',
    'FLOAT(I)/7',
    'MAX1(X, 2.5)',
    'IFIX(X)',
    'DBLE(X)/7',
    'CMPLX(I, 1)/7',
  ];
  const shown = random.shuffled(calls).slice(0, 3);
  return driver(scope, ['I = 1', 'X = 4.7', ...shown.map((call) => piece(`PRINT *, 'CONVERSION', ${call}`))]);
}

/** The limit only stands for "until the jump". */
export function endlessRealLoop(scope: Scope): Part[] {
  const limit = scope.random.pick(['1.0E6', '1.0E10']);
  const loop = [`DO 10 T = 0.0, ${limit}, 0.5`, 'N = N + 1', 'IF (T .GE. 3.0) GO TO 20', at(10, 'CONTINUE')];
  return driver(scope, ['N = 0', ...loop, at(20, "PRINT *, 'TRIP COUNT', N, T")]);
}
