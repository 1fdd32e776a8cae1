import { Condition } from '../conditions';
import {
  construct,
  emptyArm,
  isCode,
  nextCode,
  otherwiseOf,
  remainsOf,
  soleOf,
  type Arm,
  type Construct,
  type Node,
} from '../tree';

/** Whether a construct is ours to reshape, and nothing refers to it. */
export function isLoose(node: Construct): boolean {
  return (!node.isWritten || node.isChanged) && node.name === undefined && !node.isExited;
}

const isEmpty = ({ body }: Arm): boolean => body.length === 0;

/** The IF that an arm holds and nothing else, if it can become the ELSE IF of that arm. */
export function chainedIn({ body }: Arm): Construct | undefined {
  const inner = soleOf(body);
  const isChained = inner?.kind === 'if' && inner.name === undefined && !inner.isExited && inner.arms.length > 1;
  const isComment = (node: Node): boolean =>
    node.kind !== 'note' || !('kind' in node.item) || node.item.kind === 'comments';
  return isChained && body.every(isComment) ? inner : undefined;
}

function chain(node: Construct, inner: Construct): void {
  const { body } = otherwiseOf(node);
  const at = nextCode(body, 0);
  inner.arms[0].body.unshift(...body.slice(0, at));
  const lastArm = inner.arms.findLast((arm) => !isEmpty(arm)) ?? inner.arms[0];
  lastArm.body.push(...body.slice(at + 1));
  node.arms = node.arms.slice(0, -1).concat(inner.arms);
  node.closer = inner.closer ?? node.closer;
  node.height = Math.max(inner.height, node.height - 1);
}

function reshapeIf(node: Construct): void {
  const { arms } = node;
  for (let last = arms.at(-2); last?.condition && isEmpty(last); last = arms.at(-2)) {
    const otherwise = otherwiseOf(node);
    if (!isEmpty(otherwise)) {
      [last.condition, last.body] = [last.condition.opposite, otherwise.body];
      arms[arms.length - 1] = emptyArm();
    } else if (last.condition.traits.isPure()) arms.splice(-2, 2, emptyArm());
    else break;
  }
  const otherwise = otherwiseOf(node);
  const last = arms.at(-2);
  if (!last?.condition) return;
  if (isEmpty(otherwise)) {
    otherwise.head = undefined;
    const [inner] = last.body;
    if (last.body.length > 1 || inner?.kind !== 'if' || inner.isWritten || inner.isExited || inner.arms.length !== 2)
      return;
    const [{ condition, body, head }, innerOtherwise] = inner.arms;
    const hasComment = head?.kind === 'statement' && head.comment !== '';
    if (!condition || hasComment || !isEmpty(innerOtherwise) || !last.condition.canJoin(condition)) return;
    [last.condition, last.body] = [last.condition.and(condition), body];
    node.height--;
    return;
  }
  const inner = otherwise.head ? undefined : chainedIn(otherwise);
  if (inner) chain(node, inner);
}

function reshapeSelect(node: Construct): void {
  const otherwise = otherwiseOf(node);
  if (!isEmpty(otherwise)) return;
  // gfortran does not evaluate the expression of a SELECT without cases.
  const kept = node.arms.every(isEmpty) && !node.selection?.selector.traits.isPure() ? node.arms[0] : otherwise;
  const isDropped = (arm: Arm): boolean => arm !== otherwise && arm !== kept && isEmpty(arm);
  const dropped = node.arms.filter(isDropped);
  if (dropped.length === 0) return;
  otherwise.covers = [...dropped.flatMap(({ values }) => values ?? []), ...(otherwise.covers ?? [])];
  node.arms = node.arms.filter((arm) => !isDropped(arm));
}

/** Gets rid of the empty arms that dropped jumps leave, and joins an IF with one that it holds alone. */
export function reshape(node: Construct): void {
  if (!isLoose(node)) return;
  if (node.kind === 'if') reshapeIf(node);
  else if (node.kind === 'select') reshapeSelect(node);
}

/**
 * An arm that does nothing only keeps the later ones from running. Its comments go in with those.
 *
 *     if (done) then             if (.not. done .and. more) then
 *     else if (more) then    =>    call step
 *       call step                end if
 *     end if
 */
export function dropEmptyArm(node: Construct): void {
  const { arms } = node;
  const index = arms.findLastIndex(({ body, condition }) => condition && !body.some(isCode));
  const later = arms.slice(index + 1);
  if (index < 0 || node.fixed || !later.some(({ body }) => body.some(isCode))) return;
  const { head, condition, body } = arms[index];
  const rest = later.length > 1 ? [construct('if', later)] : [...remainsOf(later[0].head), ...later[0].body];
  arms.splice(index, Infinity, { head, condition: condition?.opposite, body: [...body, ...rest] }, emptyArm());
  reshapeIf(node);
  dropEmptyArm(node);
}

/** A SELECT that we made, with one case at most, is an IF. */
export function selectToIf(node: Construct): void {
  const { selection, arms } = node;
  if (!selection || node.isWritten || arms.length > 2) return;
  const { selector, head } = selection;
  const [{ values = [], body }] = arms;
  if (arms.length === 1 && selector.traits.isPure()) Object.assign(node, { kind: 'if', selection: undefined });
  else if (values.length === 1 && !values[0].includes(':')) {
    const condition = Condition.relation(selector.phrase.text, '==', values[0], true, selector.traits);
    Object.assign(node, {
      kind: 'if',
      selection: undefined,
      arms: [
        { head, condition, body },
        { head: undefined, body: arms[1].body },
      ],
    });
    reshapeIf(node);
  }
}
