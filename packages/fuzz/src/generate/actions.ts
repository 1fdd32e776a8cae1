import { condition, reference, valueFor } from './expressions';
import { hollerith, piece } from './model';
import type { Part } from './model';
import type { Place } from './place';
import type { Scope } from './scope';
import { elements } from './variables';
import type { Variable } from './variables';

/** Wide enough to show every bit of the value. */
const EDIT_DESCRIPTORS = { integer: 'I6', real: 'E17.9', double: 'D26.17', logical: 'L2', character: 'A' } as const;

const LONG_TEXT = "A long  text, with   blanks that count, a ! and an &, and it''s not over until well past column 72";

export function assignment(scope: Scope): string {
  const target = scope.random.pick(scope.variables.filter(({ readOnly }) => !readOnly));
  const substring = target.type === 'character' && scope.random.chance(40) ? '(2:3)' : '';
  return `${reference(scope, target)}${substring} = ${valueFor(scope, target)}`;
}

export function dump(variable: Variable): Part {
  const items = variable.assumed ? elements(variable).join(', ') : variable.name;
  return piece(`WRITE (6,*) '${variable.name}', ${items}`);
}

/** Output that tells which path was taken, and one value on the way. */
export function trace(scope: Scope): Part[] {
  const { project, random } = scope;
  const tag = `T${project.nextNumber()}`;
  const variable = random.pick(scope.variables);
  const item = reference(scope, variable);
  const edit = EDIT_DESCRIPTORS[variable.type];
  if (project.uses('continuation', 10)) return [`PRINT *, '${tag} ${LONG_TEXT}', ${item}`];
  if (random.chance(50)) return [`PRINT *, '${tag}', ${item}`];
  if (random.chance(25)) return [`WRITE (*,'(1X,A,${edit})') '${tag}', ${item}`];
  const text = project.uses('hollerith')
    ? hollerith(`${tag}${random.pick([' ', " IT'S", ' a,b) ', ' "!'])}`)
    : `'${tag}'`;
  const format = scope.format(`1X, ${text}, ${edit}`);
  if (!project.uses('assigned-goto', 25)) return [`WRITE (6,${format}) ${item}`];
  const holder = scope.scratch('integer').name;
  const other = scope.format(`' OTHER', ${edit}`);
  return [
    `ASSIGN ${format} TO ${holder}`,
    piece(`IF (${condition(scope)}) ASSIGN ${other} TO ${holder}`),
    `WRITE (6,${holder}) ${item}`,
  ];
}

/** Leaves the enclosing construct, or the unit. */
export function escape({ scope, ahead, returns }: Place): Part[] {
  const { random } = scope;
  const leaves = returns.length > 0 && (!ahead.length || random.chance(15));
  if (!leaves && !ahead.length) return trace(scope);
  const jump = leaves ? random.pick(returns) : `GO TO ${random.pick(ahead)}`;
  if (random.chance(70)) return [`IF (${condition(scope)}) ${jump}`];
  return [`IF (${condition(scope)}) THEN`, piece(...trace(scope)), jump, 'END IF'];
}
