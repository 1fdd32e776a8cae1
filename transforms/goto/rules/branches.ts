import {
  append,
  falls,
  guarded,
  isChoice,
  isConstruct,
  isFixed,
  lastOf,
  MAX_DEPTH,
  nextCode,
  remainsOf,
  type Arm,
  type Construct,
  type Label,
  type Node,
} from '../tree';
import { reshape } from './shapes';

/** How many nodes above a jump are searched for others to the same place. */
const NEARBY = 40;
/** More tests than this, one within the other, read better as exits from a block. */
const MAX_LEVELS = 3;
/** What fits on a screen, in statements. */
const SCREEN = 30;
const FEW = 12;

/** A place that jumps lead to: a mark, or another jump to it. */
interface Goal {
  label: Label;
  at: number;
  reach: number;
  /** Whether CYCLE or RETURN leads there. */
  isNamed: boolean;
}

/** A choice with an arm that jumps to the goal, and just one that goes on to the statements after it. */
interface Fork {
  index: number;
  node: Construct;
  /** Of the statements after it. */
  size: number;
  height: number;
}

function endsWithJump(node: Node | undefined, label: Label): boolean {
  if (node?.kind === 'jump') return node.label === label;
  if (!node || !isChoice(node) || node.end < label.first) return false;
  return node.arms.some(({ body }) => endsWithJump(lastOf(body), label));
}

function openArmOf(node: Construct): Arm | undefined {
  const open = node.isExited ? [] : node.arms.filter(({ body }) => falls(lastOf(body)));
  return open.length === 1 ? open[0] : undefined;
}

/** The forks before index `from`, last first, whose following statements nothing else jumps into. */
function forksIn(body: readonly Node[], from: number, { label, at, reach }: Goal): Fork[] {
  const forks: Fork[] = [];
  let entered = Infinity;
  let size = 0;
  let height = 0;
  for (let index = body.length - 1; index >= 0 && body.length - index < reach; index--) {
    const node = body[index];
    if (node.kind === 'note') continue;
    if (node.end < label.first || entered <= label.first) break;
    const isFork = index < from && size > 0 && entered > node.end && isChoice(node) && endsWithJump(node, label);
    if (isFork && openArmOf(node)) forks.push({ index, node, size, height });
    if (isFixed(node) || (node.kind === 'mark' && node.label.last >= at)) break;
    if (node.kind === 'mark') entered = Math.min(entered, node.label.first);
    else size += node.end - node.at + 1;
    if (isConstruct(node)) height = Math.max(height, node.height);
  }
  return forks;
}

const isGuard = (node: Node): boolean => guarded(node)?.kind === 'jump';

/** Whether a fork nests the next, and does not just continue an ELSE IF chain or share its test. */
function addsLevel(body: readonly Node[], { index, node }: Fork, next: Fork | undefined): boolean {
  if (next?.index !== nextCode(body, index + 1)) return true;
  if (!isGuard(node)) return false;
  const [first, second] = [node, next.node].map(({ arms }) => arms[0].condition);
  return !(isGuard(next.node) && next.index === index + 1 && first && second && first.canJoin(second));
}

/** Where an EXIT, CYCLE or RETURN will do, an ELSE has to read better: its arms must be of a kind. */
function isBalanced(body: readonly Node[], fork: Fork, next: Fork | undefined): boolean {
  const { node, size } = fork;
  if (node.kind === 'select') return true;
  if (isGuard(node)) return !next && size <= FEW && !falls(lastOf(body));
  return !addsLevel(body, fork, next) || size <= Math.max(next ? FEW / 2 : FEW, 2 * (node.end - node.at));
}

/** Whether some jumps to the goal will be left for a block, which may as well serve the forks too. */
function leavesJumps(body: readonly Node[], forks: readonly Fork[], { label, at }: Goal, depth: number): boolean {
  const last = lastOf(body);
  const holders = [...forks.map(({ node }) => node).reverse(), ...(last ? [last] : [])];
  const from = depth === (label.within?.depth ?? 0) ? 0 : holders[0].at;
  let index = 0;
  return label.jumps.some((one) => {
    if (one.at < from || one.at > at || one.at > holders[holders.length - 1].end) return false;
    while (holders[index].end < one.at) index++;
    const holder = holders[index];
    if (one.at < holder.at) return true;
    let loop: Construct | undefined;
    for (let around = one.within; around && around.at >= holder.at; around = around.parent)
      if (around.kind === 'loop') loop = around;
    return loop !== undefined && holder !== last && !endsWith(holder, loop);
  });
}

function endsWith(node: Node | undefined, inner: Construct): boolean {
  return (
    node === inner ||
    (node !== undefined && isChoice(node) && node.arms.some(({ body }) => endsWith(lastOf(body), inner)))
  );
}

/** How many of the forks should take in the statements after them. */
function countWorthwhile(body: readonly Node[], forks: readonly Fork[], goal: Goal, depth: number): number {
  let levels = 0;
  let fitting = 0;
  for (const fork of forks) {
    levels += Number(addsLevel(body, fork, forks[fitting - 1]));
    if (depth + levels + fork.height > MAX_DEPTH) break;
    fitting++;
  }
  const { size } = forks[forks.length - 1];
  const needsBlock = !goal.isNamed && size > FEW && leavesJumps(body, forks, goal, depth);
  const isShallow = levels <= (size > 2 * SCREEN ? 2 : MAX_LEVELS);
  if (!goal.isNamed && isShallow && !needsBlock) return fitting;
  const unbalanced = forks.findIndex((fork, index) => !isBalanced(body, fork, forks[index - 1]));
  return Math.min(
    fitting,
    unbalanced < 0 ? Infinity : unbalanced,
    levels > MAX_LEVELS && !goal.isNamed ? chainLength(body, forks) : Infinity,
  );
}

function chainLength(body: readonly Node[], forks: readonly Fork[]): number {
  const end = forks.findIndex((fork, index) => index > 0 && addsLevel(body, fork, forks[index - 1]));
  return end < 0 ? forks.length : end;
}

/** Turns jumps over statements into IF, ELSE and CASE arms that hold them. */
class Nester {
  hasChanged = false;

  constructor(
    private readonly returnsAtEnd: boolean,
    /** Whether to leave a jump over much code to a place with no other way in, which may be moved to it instead. */
    private readonly isPatient: boolean,
  ) {}

  nest(nodes: readonly Node[], depth: number, isEndNamed: boolean): Node[] {
    const body: Node[] = [];
    const last = lastOf(nodes);
    nodes.forEach((node, index) => {
      if (isConstruct(node)) {
        const isNamed = node.kind === 'loop' || (isEndNamed && node === last);
        for (const arm of node.arms) arm.body = this.nest(arm.body, depth + 1, isNamed);
      } else if ((node.kind === 'mark' || node.kind === 'jump') && node.label.first < node.at) {
        const { label, at } = node;
        const next = nodes.at(nextCode(nodes, index + 1));
        const isNamed = next ? next.kind === 'plain' && next.role === 'return' && this.returnsAtEnd : isEndNamed;
        const waits = this.isPatient && label.jumps.length === 1 && at - label.first > SCREEN && !falls(lastOf(body));
        if (node.kind === 'jump') this.absorb(body, body.length, { label, at, reach: NEARBY, isNamed: true }, depth);
        else if (!waits) this.absorb(body, body.length, { label, at, reach: label.reach, isNamed }, depth);
      }
      body.push(node);
    });
    return body;
  }

  /** The goal follows `body`, whose nodes from index `from` on have been dealt with. */
  private absorb(body: Node[], from: number, goal: Goal, depth: number): boolean {
    const forks = forksIn(body, from, goal);
    const count = forks.length > 0 ? countWorthwhile(body, forks, goal, depth) : 0;
    const dropped = from === body.length && this.dropLast(body, goal, depth);
    for (const { index, node, height } of forks.slice(0, count)) {
      const open = openArmOf(node);
      if (!open) break;
      const own = open.body.length;
      const rest = body.splice(index + 1);
      node.end = Math.max(node.end, lastOf(rest)?.end ?? 0);
      node.height = Math.max(
        node.height,
        1 + Math.max(height, ...rest.slice(-1).map((one) => (isConstruct(one) ? one.height : 0))),
      );
      append(open.body, rest);
      for (const arm of node.arms) this.absorb(arm.body, arm === open ? own : arm.body.length, goal, depth + 1);
      this.changed(node);
    }
    return dropped || count > 0;
  }

  /** Drops the jumps to the goal that control would reach anyway. */
  private dropLast(body: Node[], goal: Goal, depth: number): boolean {
    const last = lastOf(body);
    if (last?.kind === 'jump' && last.label === goal.label) {
      body.splice(body.lastIndexOf(last), 1, ...remainsOf(last.origin));
      this.hasChanged = true;
      return true;
    }
    if (!last || !isChoice(last) || last.end < goal.label.first) return false;
    let dropped = false;
    for (const arm of last.arms) dropped = this.absorb(arm.body, arm.body.length, goal, depth + 1) || dropped;
    if (dropped) this.changed(last);
    return dropped;
  }

  private changed(node: Construct): void {
    node.isChanged = this.hasChanged = true;
    reshape(node);
  }
}

/**
 * Undefined where there was nothing to do.
 *
 *        if (i > 0) go to 10           if (i <= 0) then
 *        j = 1                           j = 1
 *        go to 20                 =>   else
 *     10 j = 2                           j = 2
 *     20 continue                      end if
 */
export function nestBranches(body: Node[], returnsAtEnd: boolean, isPatient: boolean): Node[] | undefined {
  const nester = new Nester(returnsAtEnd, isPatient);
  const nested = nester.nest(body, 0, returnsAtEnd);
  return nester.hasChanged ? nested : undefined;
}
