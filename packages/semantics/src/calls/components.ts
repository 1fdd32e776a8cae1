import type { Declaration, Entity, Expression, Statement } from '@fortlift/syntax';
import { evaluateInteger } from '../constants';
import { rankOf } from '../ranks';
import type { Unit } from '../scope/unit';
import { typeOf, typeOfSpec } from '../typing';
import { ActualIs, DummyIs, has, type Actual, type Value } from './facts';
import { lengthOf, typeCode } from './values';

/*
 * A module tells its users nothing of the components of its types, so `a%b(i)%c` gets its type at the link step. Until
 * then it is `type%b()%c`: the type of its first name, then each component, with `()` where that is an array element.
 */

function componentOf(node: Declaration, entity: Entity, unit: Unit): Value {
  const type = typeOfSpec(node.type, unit, entity.star ?? node.type.star);
  const bounds = (entity.bounds ?? node.attributes.find(({ name }) => name === 'dimension')?.bounds)?.items ?? [];
  const size = bounds.reduce((count, bound) => count * (evaluateInteger(bound, unit) ?? NaN), 1);
  const isPointer = node.attributes.some(({ name }) => name === 'pointer');
  return {
    type: node.type.keyword === 'procedure' ? '' : typeCode(type),
    length: lengthOf(type),
    rank: bounds.length,
    size: Number.isNaN(size) ? undefined : size,
    flags: isPointer ? DummyIs.indirect : 0,
  };
}

/** The components of the types that a unit defines, each as `type%component`. */
export function componentsIn(unit: Unit): [string, Value][] {
  return unit.definitions.flatMap(([{ node: start }, ...statements]: Statement[]) => {
    const name = start.kind === 'typeDefinition' ? start.name?.name : undefined;
    return statements.flatMap(({ node }) =>
      name && node.kind === 'declaration'
        ? node.entities.map((entity): [string, Value] => [
            `${name}%${entity.name.name}`,
            componentOf(node, entity, unit),
          ])
        : [],
    );
  });
}

/** '' unless the expression is a component, or an element of one, of a scalar. */
export function memberPath(expression: Expression, unit: Unit): string {
  const isElement =
    expression.kind === 'apply' && expression.args.every((arg) => arg.kind !== 'range' && rankOf(arg, unit) === 0);
  const part = isElement ? expression.target : expression;
  if (part.kind !== 'component') return '';
  const first = rankOf(part.target, unit) === 0 ? typeOf(part.target, unit)?.name : undefined;
  const parent = first ?? memberPath(part.target, unit);
  return parent && `${parent}%${part.field.name}${isElement ? '()' : ''}`;
}

/** The components of all types in a project. Where types of one name disagree, nothing is known. */
export class Components {
  private readonly known = new Map<string, Value | undefined>();

  add(components: readonly [string, Value][]): void {
    for (const [name, value] of components) {
      const agrees = !this.known.has(name) || JSON.stringify(this.known.get(name)) === JSON.stringify(value);
      this.known.set(name, agrees ? value : undefined);
    }
  }

  /** An actual argument with what its `member` shows. */
  resolve(actual: Actual): Actual {
    if (!actual.member) return actual;
    const [first, ...parts] = actual.member.split('%');
    let found: Actual = { ...actual, type: `derived:${first}`, rank: 0 };
    for (const part of parts) {
      const isElement = part.endsWith('()');
      const value = this.known.get(`${found.type.replace('derived:', '')}%${part.replace('()', '')}`);
      if (!value || found.rank > 0 || (isElement && value.rank === 0)) return actual;
      const isPointer = has(value, DummyIs.indirect);
      const flags = actual.flags | ActualIs.rigid | (isPointer && isElement ? ActualIs.strided : 0);
      const shape = isElement
        ? ({ form: 'element', rank: 0, size: undefined } as const)
        : ({ form: 'variable' } as const);
      found = { ...found, ...value, ...shape, flags, area: isPointer ? '*' : found.area };
    }
    return found;
  }
}
