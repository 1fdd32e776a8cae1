import { flatText } from '../../shared/text';
import type { Tree } from '../read/reader';
import { falls, isConstruct, jump, leave, plain, remainsOf, type Jump, type Mark, type Node } from '../tree';
import { constructsBetween, disturbsLoops } from './chunks';

export interface TailLimits {
  /** The most statements before the RETURN, STOP or jump, and the most tokens in them. */
  statements: number;
  tokens: number;
  /** The most jumps to it. */
  jumps: number;
  /** Whether control must not fall into it: a copy of the main path reads worse than a block. */
  isApart?: boolean;
  /** Whether it may end in a jump further down. Then it is copied only to the jumps from below. */
  mayJump: boolean;
  /** Whether such a tail is copied to the jumps from above too. */
  isForAll?: boolean;
}

function textOf(node: Node): string | undefined {
  if (node.kind !== 'plain' || node.role === 'other' || node.fixed || node.targets.length > 0) return undefined;
  return node.text ?? (node.origin?.kind === 'statement' ? flatText(node.origin, node.origin.node) : undefined);
}

function tokensIn(node: Node): number {
  const item = node.kind === 'plain' ? (node.origin ?? node.source) : undefined;
  return item?.kind === 'statement' && falls(node) ? item.syntax.tokens.length / 3 : 0;
}

/** The few statements from a mark to where control leaves for good. */
function tailAt(body: readonly Node[], start: number, returnsAtEnd: boolean, limits: TailLimits): Node[] | undefined {
  const tail: Node[] = [];
  let tokens = 0;
  for (let index = start + 1; index < body.length; index++) {
    const node = body[index];
    if (node.kind === 'note' || node.kind === 'mark') continue;
    if (node.kind === 'leave' || node.kind === 'jump') {
      const isOnward = node.kind === 'leave' || (limits.mayJump && node.label.at > node.at);
      return isOnward && tail.length > 0 ? [...tail, node] : undefined;
    }
    const text = textOf(node);
    tokens += tokensIn(node);
    if (text === undefined || tokens > limits.tokens) return undefined;
    if (!falls(node)) return [...tail, node];
    if (tail.push(node) > limits.statements) return undefined;
  }
  return returnsAtEnd && tail.length > 0 ? [...tail, plain('return', 'return')] : undefined;
}

function copyOf(node: Node, { source }: Jump): Node {
  if (node.kind === 'jump') return jump(node.label, source);
  if (node.kind === 'leave') return leave(node.verb, node.construct, undefined);
  if (node.kind !== 'plain') return node;
  return { ...node, text: textOf(node), origin: undefined, source: node.origin ?? node.source };
}

function copyTail(
  tree: Tree,
  { label, at }: Mark,
  tail: Node[],
  isReached: boolean,
  { isForAll }: TailLimits,
): boolean {
  const endsInJump = !isForAll && tail[tail.length - 1].kind === 'jump';
  const jumps = label.jumps.filter((one) => {
    const between = constructsBetween(one);
    return between && !label.within?.isEntered && (!endsInJump || one.at > at) && !disturbsLoops(tail, between, tree);
  });
  // The original moves to the last jump, with its comments, if nothing else leads to it.
  if (!isReached && !label.pinned && jumps.length > 1 && jumps.length === label.jumps.length) jumps.pop();
  for (const one of jumps) one.replacement = [...remainsOf(one.origin), ...tail.map((node) => copyOf(node, one))];
  return jumps.length > 0;
}

/**
 * Replaces jumps to a short way out of the unit with copies of it.
 *
 *        if (n < 0) go to 90           if (n < 0) then
 *        …                               info = 1
 *     90 info = 1                 =>     return
 *        return                        end if
 */
export function copyTails(tree: Tree, body: Node[], returnsAtEnd: boolean, limits: TailLimits): Node[] | undefined {
  let hasChanged = false;
  const copyIn = (nodes: readonly Node[], returns: boolean): void => {
    let isReached = true;
    nodes.forEach((node, index) => {
      if (isConstruct(node)) for (const arm of node.arms) copyIn(arm.body, false);
      const tail =
        node.kind === 'mark' && node.label.jumps.length <= limits.jumps
          ? tailAt(nodes, index, returns, limits)
          : undefined;
      if (tail && node.kind === 'mark' && !(limits.isApart && isReached))
        hasChanged = copyTail(tree, node, tail, isReached, limits) || hasChanged;
      if (node.kind !== 'note') isReached = falls(node);
    });
  };
  if (tree.canMove) copyIn(body, returnsAtEnd);
  return hasChanged ? body : undefined;
}
