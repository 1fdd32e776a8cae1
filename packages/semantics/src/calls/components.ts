import type { Declaration, Entity, Expression, Statement } from '@fortlift/syntax';
import { evaluateInteger } from '../constants';
import { rankOf } from '../ranks';
import type { Unit } from '../scope/unit';
import { typeOf, typeOfSpec } from '../typing';
import { ActualIs, DummyIs, has, type Actual, type Value } from './facts';
import { lengthOf, typeCode } from './values';

/*
 * A module tells its users nothing of the components of its types, so `a%b(i)%c` gets its type at the link step. Until
 * then it is `type(0)%b(0)%c`: the type of its first name, then each component. A number is the rank that subscripts
 * leave.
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

/** '' unless the expression is a component, or an element or section of one. */
export function memberPath(expression: Expression, unit: Unit): string {
  const isSubscripted =
    expression.kind === 'apply' && expression.args.every((arg) => arg.kind === 'range' || rankOf(arg, unit) === 0);
  const part = isSubscripted ? expression.target : expression;
  if (part.kind !== 'component') return '';
  const [type, rank] = [typeOf(part.target, unit)?.name, rankOf(part.target, unit)];
  const parent = type && rank !== undefined ? `${type}(${rank})` : memberPath(part.target, unit);
  const left = isSubscripted ? `(${expression.args.filter(({ kind }) => kind === 'range').length})` : '';
  return parent && `${parent}%${part.field.name}${left}`;
}

function stepOf(part: string): { name: string; rank: number | undefined } {
  const [name, rank] = part.split(/[()]/) as [string, string?];
  return { name, rank: rank === undefined ? undefined : Number(rank) };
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
    const [first, ...parts] = actual.member.split('%').map(stepOf);
    let found: Actual = { ...actual, type: `derived:${first.name}`, rank: first.rank ?? 0 };
    for (const { name, rank } of parts) {
      const value = this.known.get(`${found.type.replace('derived:', '')}%${name}`);
      if (!value || (rank !== undefined && value.rank === 0)) return actual;
      const isPointer = has(value, DummyIs.indirect);
      const flags = actual.flags | ActualIs.rigid | (isPointer && value.rank > 0 ? ActualIs.strided : 0);
      const total = found.rank + (rank ?? value.rank);
      const isWhole = found.rank === 0 && rank === undefined;
      const shape = isWhole
        ? ({ form: 'variable' } as const)
        : ({ form: total > 0 ? 'section' : 'element', rank: total, size: undefined } as const);
      found = { ...found, ...value, ...shape, flags, area: isPointer ? '*' : found.area };
    }
    return found;
  }
}
