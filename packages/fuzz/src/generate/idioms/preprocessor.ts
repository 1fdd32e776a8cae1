import { conditional, openingDirective } from '../conditionals';
import { verbatim } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { literal } from '../variables';
import { driver } from './driver';

/** Tells single from double precision, and a constant that was widened from one that was not. */
const showPrecision = (tag: string): Part[] => ['A = 1', 'A = A/3', `PRINT *, '${tag}', MAX(A, 0.1)*0.7 - A*0.7, A`];

/** Without an #else, the name has its implicit type in the other configuration. */
export function conditionalType(scope: Scope): Part[] {
  const { project, random } = scope;
  const wide = random.pick(['DOUBLE PRECISION A', 'REAL*8 A', 'IMPLICIT REAL*8 (A-H)']);
  const declaration = conditional(openingDirective(project), [wide], random.chance(30) ? ['REAL A'] : undefined);
  const statementFunction = random.chance(30) ? ['THIRD(A) = A/3', "PRINT *, 'TYPE', THIRD(A*0 + 1)"] : [];
  return driver(scope, [
    ...declaration,
    ...statementFunction.slice(0, 1),
    ...showPrecision('TYPE'),
    ...statementFunction.slice(1),
  ]);
}

export function typeMacro(scope: Scope): Part[] {
  const { project, random } = scope;
  const macro = random.chance(50) ? 'REAL' : project.globalName('TYP');
  const narrow = macro === 'REAL' ? undefined : [`#define ${macro} REAL`];
  return driver(scope, [
    ...conditional(openingDirective(project), [`#define ${macro} DOUBLE PRECISION`], narrow),
    verbatim(`${macro} A`),
    `#undef ${macro}`,
    ...showPrecision('TYPE MACRO'),
  ]);
}

export function arrayOrFunction(scope: Scope): Part[] {
  const { project, random } = scope;
  const name = project.globalName('TAB');
  project.addUnit([name], `FUNCTION ${name}(I)`, `${name} = I*0.3`, 'END');
  const table = [`DIMENSION ${name}(2)`, `DATA ${name} /2*${literal(random, 'real')}/`];
  return driver(scope, [...conditional(openingDirective(project), table), `PRINT *, 'ARRAY OR FUNCTION', ${name}(2)`]);
}

export function macroOrVariable(scope: Scope): Part[] {
  const { project, random } = scope;
  const name = project.globalName('NUM');
  return driver(scope, [
    ...conditional(openingDirective(project), [`#define ${name} ${random.int(1, 9)}`], [verbatim(`${name} = 11`)]),
    verbatim(`PRINT *, 'MACRO OR VARIABLE', ${name}`),
  ]);
}

/** The block has one layout in each configuration, and two units that name its members differently. */
export function conditionalMember(scope: Scope): Part[] {
  const { project, random } = scope;
  const [block, opening] = [project.globalName('BLK'), openingDirective(project)];
  const common = ([first, optional, last]: string): Part[] => [
    `COMMON /${block}/ ${first}`,
    ...conditional(opening, [`COMMON /${block}/ ${optional}(2)`]),
    `COMMON /${block}/ ${last}`,
  ];
  return [
    ...driver(scope, [...common('IJK'), 'I = 1', ...conditional(opening, ['J(2) = 2']), `K = ${random.int(3, 99)}`]),
    ...driver(scope, [...common('LMN'), "PRINT *, 'MEMBER', L, N", ...conditional(opening, ['PRINT *, M(2)'])]),
  ];
}

/** What a procedure does to its argument, and whether it exists at all, hangs on the configuration. */
export function conditionalProcedure(scope: Scope): Part[] {
  const { project, random } = scope;
  const [name, opening] = [project.globalName('OPT'), openingDirective(project)];
  const effects = random.shuffled([['K = 7'], ['K = K + 1'], ["PRINT *, 'READS', K"], []]);
  const unit = [`SUBROUTINE ${name}(K)`, ...conditional(openingDirective(project), effects[0], effects[1]), 'END'];
  const call = [`CALL ${name}(N)`];
  const isOptional = random.chance(50);
  project.addUnit([name], ...(isOptional ? conditional(opening, unit) : unit));
  return driver(scope, ['N = 3', ...(isOptional ? conditional(opening, call) : call), "PRINT *, 'PROCEDURE', N"]);
}
