import { evaluateInteger, typeOf } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { flatText } from '../../shared/text';
import { Condition, OF_LOCAL } from '../conditions';
import type { UnitState } from '../read/unit-state';
import { isConstruct, jump, Label, mark, plain, remainsOf, when, type Construct, type Node } from '../tree';

interface Exits {
  exit: Label;
  cycle: Label;
}

/** The statements that a DO does before its first trip, the test that ends it, and the step after each trip. */
function partsOf(
  head: Statement,
  unitState: UnitState,
): { before: Node[]; done?: Condition; step: Node[] } | undefined {
  const { node } = head;
  const { unit } = unitState;
  if (node.kind !== 'do' || node.label || node.concurrent) return undefined;
  if (!node.control)
    return { before: [], done: node.condition && Condition.of(head, node.condition, unit).opposite, step: [] };
  const { variable, from, to, step } = node.control;
  const type = typeOf(variable, unit);
  if (type?.base !== 'integer' || unitState.isParallel) return undefined;
  const name = flatText(head, variable);
  const typeText = type.kind === undefined ? `integer(kind(${name}))` : type;
  const assign = (text: string): Node => Object.assign(plain(text, 'action'), { source: head });
  const before: Node[] = [];
  const valueOf = (suffix: string, value: typeof to): string => {
    const text = flatText(head, value);
    if (evaluateInteger(value, unit) !== undefined) return /^\w+$/.test(text) ? text : `(${text})`;
    const local = unitState.local(`${variable.name}_${suffix}`, typeText, true);
    before.push(assign(`${local} = ${text}`));
    return local;
  };
  const [last, stride] = [valueOf('last', to), step ? valueOf('step', step) : '1'];
  const known = step ? evaluateInteger(step, unit) : 1;
  const done =
    known === undefined
      ? Condition.relation(`(${last} - ${name} + ${stride})/${stride}`, '<=', '0', true, OF_LOCAL)
      : Condition.relation(name, known > 0 ? '>' : '<', last, true, OF_LOCAL);
  return {
    before: [...before, assign(`${name} = ${flatText(head, from)}`)],
    done,
    step: [assign(`${name} = ${name} + ${stride}`)],
  };
}

function openLoop(
  { arms: [{ head, body }] }: Construct,
  { exit, cycle }: Exits,
  unitState: UnitState,
): Node[] | undefined {
  const parts = head?.kind === 'statement' ? partsOf(head, unitState) : undefined;
  if (!parts || head?.kind !== 'statement') return undefined;
  const top = new Label();
  const test = parts.done ? [when(parts.done, [jump(exit, head)], head)] : [];
  return [...parts.before, mark(top), ...test, ...body, mark(cycle), ...parts.step, jump(top, head)];
}

function openChoice(node: Construct, { exit }: Exits): Node[] {
  const source = node.closer?.kind === 'statement' ? node.closer : undefined;
  if (node.kind === 'if') {
    return node.arms.flatMap(({ head, condition, body }) => {
      const origin = head?.kind === 'statement' ? head : undefined;
      if (!condition) return [...remainsOf(head), ...body];
      const next = new Label();
      return [when(condition.opposite, [jump(next, origin)], origin), ...body, jump(exit, source), mark(next)];
    });
  }
  const bodies = node.arms.flatMap((arm) => {
    const start = new Label();
    const { body } = arm;
    arm.body = [jump(start, source)];
    return [mark(start), ...body, jump(exit, source)];
  });
  return [{ ...node, isChanged: true }, ...bodies];
}

/**
 * Fortran allows no jump into a construct. Spells each such construct as plain jumps, for the other rules to structure
 * anew. Undefined where there is none.
 *
 *        if (a) go to 10                  if (a) go to 10
 *        if (b) then                      if (.not. b) go to 11
 *          call first             =>      call first
 *     10   call second                 10 call second
 *        end if                        11 continue
 */
export function openEntered(root: Node[], unitState: UnitState): Node[] | undefined {
  const opened = new Map<Construct, Exits>();
  const open = (nodes: readonly Node[]): Node[] =>
    nodes.flatMap((node) => {
      if (!isConstruct(node) || !node.fixed) return node;
      for (const arm of node.arms) arm.body = open(arm.body);
      if (!node.isEntered || node.hidesExit || node.kind === 'region' || node.kind === 'block') return node;
      const exits = { exit: new Label(), cycle: new Label() };
      const parts = node.kind === 'loop' ? openLoop(node, exits, unitState) : openChoice(node, exits);
      if (parts) opened.set(node, exits);
      return parts ? [...parts, mark(exits.exit)] : node;
    });
  const retarget = (nodes: readonly Node[]): Node[] =>
    nodes.map((node) => {
      if (isConstruct(node)) for (const arm of node.arms) arm.body = retarget(arm.body);
      const exits = node.kind === 'leave' ? opened.get(node.construct) : undefined;
      return exits && node.kind === 'leave' ? jump(exits[node.verb], node.origin, node.origin) : node;
    });
  const body = open(root);
  return opened.size > 0 ? retarget(body) : undefined;
}
