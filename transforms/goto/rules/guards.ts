import { guarded, isConstruct, type Node } from '../tree';

function join(first: Node | undefined, second: Node): boolean {
  if (first?.kind !== 'if' || second.kind !== 'if' || first.isWritten || second.isWritten) return false;
  const [one, other] = [guarded(first), guarded(second)];
  if (one?.kind !== 'jump' || other?.kind !== 'jump' || one.label !== other.label) return false;
  const [[arm], [{ condition, head, body }]] = [first.arms, second.arms];
  const hasComment = body.length > 1 || (head?.kind === 'statement' && head.comment !== '');
  if (!arm.condition || !condition || hasComment || !arm.condition.canJoin(condition)) return false;
  arm.condition = arm.condition.opposite.and(condition.opposite).opposite;
  return true;
}

/**
 * Makes one test of neighbouring tests that jump to the same place.
 *
 *     if (i == 0) go to 10      =>   if (i == 0 .or. j == 0) go to 10
 *     if (j == 0) go to 10
 */
export function joinGuards(root: Node[]): Node[] | undefined {
  let hasChanged = false;
  const joinIn = (nodes: readonly Node[]): Node[] => {
    const body: Node[] = [];
    for (const node of nodes) {
      if (isConstruct(node)) for (const arm of node.arms) arm.body = joinIn(arm.body);
      if (join(body.at(-1), node)) hasChanged = true;
      else body.push(node);
    }
    return body;
  };
  const body = joinIn(root);
  return hasChanged ? body : undefined;
}
