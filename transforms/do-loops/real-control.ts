import { insertBefore, insertText, relabel, splice, type Edit } from '@fortlift/engine';
import {
  effectsOf,
  roughValue,
  hasDirectives,
  sharesNewLocals,
  spellType,
  typeOf,
  type FortranType,
  type Unit,
} from '@fortlift/semantics';
import { walk, type Expression, type LoopControl, type Statement } from '@fortlift/syntax';
import type { IntrinsicNames } from '../shared/intrinsic-names';
import { flatText } from '../shared/text';

/** A real loop control, rewritten as a count. */
export interface Counted {
  edits: Edit[];
  declarations: string[];
  /** The statement that ends each trip. */
  advance: string;
}

const boundsOf = ({ from, to, step }: LoopControl): Expression[] => (step ? [from, to, step] : [from, to]);

export function hasRealVariable({ variable }: LoopControl, unit: Unit): boolean {
  return typeOf(variable, unit)?.base === 'real';
}

/** Truncates the real bounds of an integer loop, as the compiler did. A string says why that cannot be done. */
export function truncateBounds(
  head: Statement,
  control: LoopControl,
  unit: Unit,
  intrinsics: IntrinsicNames,
): Edit[] | string {
  const real = boundsOf(control).filter((bound) => bound.kind !== 'integer' && typeOf(bound, unit)?.base === 'real');
  const type = real.length > 0 ? typeOf(control.variable, unit) : undefined;
  if (type?.base !== 'integer') return [];
  const kind = type.kind === unit.flags.integerBytes ? '' : `, kind(${flatText(head, control.variable)})`;
  const hidden = ['int', ...(kind ? ['kind'] : [])].find((name) => !intrinsics.isFree(name, unit));
  if (hidden) return `the name ${hidden} does not stand for the intrinsic here`;
  return real.flatMap((bound) => [insertText(head, bound.start, 'int('), insertText(head, bound.end, `${kind})`)]);
}

function everyName(expression: Expression, holds: (name: string) => boolean): boolean {
  let all = true;
  walk(expression, (node) => void (all &&= node.kind !== 'name' || holds(node.name)));
  return all;
}

/** Whether arithmetic with the variable converts a value just as assignment to it would. */
function widensTo(value: Expression, variable: FortranType, unit: Unit): boolean {
  const type = typeOf(value, unit);
  if (type?.base !== 'real') return type?.base === 'integer';
  return type.kind !== undefined && variable.kind !== undefined && type.kind <= variable.kind;
}

function roughTrips({ from, to, step }: LoopControl, unit: Unit): number {
  return (roughValue(to, unit) - roughValue(from, unit)) / (step ? roughValue(step, unit) : 1);
}

/**
 * Counts the trips first and accumulates the step, as a real DO does. `floor` gives no trip where the limit lies behind
 * the start. A string says why the loop cannot be converted.
 */
export function countTrips(
  head: Statement,
  control: LoopControl,
  unit: Unit,
  intrinsics: IntrinsicNames,
  taken: Set<string>,
  isReentered?: boolean,
): Counted | string {
  const { variable, from, to, step } = control;
  const symbol = unit.lookup(variable.name);
  const type = typeOf(variable, unit);
  if (!symbol || !type || symbol.varies) return 'the type of its variable depends on the configuration';
  if (!intrinsics.isFree('floor', unit)) return 'the name floor does not stand for the intrinsic here';
  if (hasDirectives(unit)) return 'a parallel region makes a DO variable private, but not a plain one';
  if (sharesNewLocals(unit, isReentered)) return 'SAVE would share its count between calls that are under way at once';
  const trips = roughTrips(control, unit);
  if (trips > 2 ** 62) return 'no integer can count its trips';
  const name = symbol.spelling;
  const typeText = type.kind === undefined ? `real(kind(${name}))` : spellType(type, unit.flags);
  const declarations: string[] = [];
  const setUp: string[] = [];
  const declare = (suffix: string, declared: string): string => {
    const fresh = unit.freshName(`${variable.name}_${suffix}`, taken);
    declarations.push(`${declared} :: ${fresh}`);
    return fresh;
  };
  const saved = (suffix: string, value: Expression): string => {
    const fresh = declare(suffix, typeText);
    setUp.push(`${fresh} = ${flatText(head, value)}`);
    return fresh;
  };
  const operand = (value: Expression): string =>
    value.kind === 'binary' || value.kind === 'unary' ? `(${flatText(head, value)})` : flatText(head, value);
  const isConstant = (value: Expression): boolean =>
    everyName(value, (one) => unit.lookup(one)?.category === 'parameter');

  const isIndependent = !symbol.equivalenced && effectsOf(head, unit).calls.length === 0;
  const keepsLimit =
    isConstant(to) ||
    (isIndependent &&
      everyName(to, (one) => one !== variable.name && unit.lookup(one)?.category !== 'statementFunction'));
  const keepsStep = !step || (isConstant(step) && widensTo(step, type, unit));
  const start = isIndependent || isConstant(from) ? flatText(head, from) : saved('first', from);
  const limit = keepsLimit && widensTo(to, type, unit) ? operand(to) : saved('last', to);
  const stride = step && (keepsStep ? operand(step) : saved('step', step));
  const isShort = unit.flags.integerBytes === 8 || Math.abs(trips) < 2 ** (8 * unit.flags.integerBytes - 2);
  const counter = declare('trip', isShort ? 'integer' : 'integer(8)');
  const last = `floor(${stride ? `(${limit} - ${name})/${stride}` : `${limit} - ${name}`}${isShort ? '' : ', 8'})`;
  const isDown = keepsStep && step?.kind === 'unary' && step.operator === '-';
  const before = [...setUp, `${name} = ${start}`].map((text, index) => ({ text, label: index === 0 ? head.label : 0 }));
  return {
    edits: [insertBefore(head, before), relabel(head, 0), splice(head, control, `${counter} = 0, ${last}`)],
    declarations,
    advance: `${name} = ${name} ${isDown ? `- ${operand(step.operand)}` : `+ ${stride ?? 1}`}`,
  };
}
