import { NEGATED_TEST } from '../conditions';
import {
  append,
  hasDirectives,
  leave,
  visit,
  construct,
  isFixed,
  emptyArm,
  falls,
  guarded,
  isCode,
  isConstruct,
  lastOf,
  nextCode,
  remainsOf,
  sizeOf,
  type Arm,
  type Construct,
  type Node,
} from '../tree';
import { chainedIn, dropEmptyArm, isLoose, reshape, selectToIf } from './shapes';

/** The line at which the source has the first statement of an arm. */
function lineOf({ body }: Arm): number {
  for (const node of body) {
    const item = isConstruct(node)
      ? (node.selection?.head ?? node.arms[0].head)
      : 'origin' in node
        ? node.origin
        : undefined;
    if (item) return item.line;
  }
  return Infinity;
}

function swap(node: Construct): void {
  const [first, second] = node.arms;
  node.arms = [
    { head: first.head, condition: first.condition?.opposite, body: second.body },
    { head: second.head, body: first.body },
  ];
}

/** Chooses which arm of an IF with an ELSE comes first, and gives what may follow the IF in place of the ELSE. */
function orderArms(node: Construct): Node[] {
  const [first, second] = node.arms;
  const { condition } = first;
  if (!condition || node.arms.length !== 2 || !second.body.some(isCode) || !first.body.some(isCode) || node.fixed)
    return [];
  const [firstLeaves, secondLeaves] = node.arms.map(({ body }) => !falls(lastOf(body)));
  const [firstSize, secondSize] = node.arms.map(({ body }) => sizeOf(body));
  const isShortWayOut = (leaves: boolean, size: number, other: number): boolean =>
    leaves && (size <= other || size <= 2);
  // An IF of the author's that has just gained `else; exit` is the same case.
  if (
    node.isWritten &&
    !second.head &&
    secondLeaves &&
    secondSize === 1 &&
    !firstLeaves &&
    savedBy(first) > -NEGATED_TEST
  )
    Object.assign(node, { isWritten: false, closer: undefined });
  if (
    !node.isWritten &&
    (isShortWayOut(firstLeaves, firstSize, secondSize) || isShortWayOut(secondLeaves, secondSize, firstSize))
  ) {
    if (!isShortWayOut(firstLeaves, firstSize, secondSize) || (secondLeaves && secondSize < firstSize)) swap(node);
    const { body } = node.arms[1];
    node.arms[1] = emptyArm();
    return body;
  }
  if (node.isWritten) return [];
  const saved = condition.phrase.negationCost - condition.opposite.phrase.negationCost;
  const [firstChains, secondChains] = node.arms.map(
    (arm) => (chainedIn(arm)?.arms.at(-1)?.body.length ?? 0) > 0 || (chainedIn(arm)?.arms.length ?? 0) > 2,
  );
  if (firstChains !== secondChains && Math.abs(saved) < NEGATED_TEST) {
    if (firstChains) swap(node);
  } else if (saved > 0 || (saved === 0 && lineOf(second) < lineOf(first))) swap(node);
  return [];
}

const savedBy = ({ condition }: Arm): number =>
  condition ? condition.phrase.negationCost - condition.opposite.phrase.negationCost : 0;

/** Gets rid of negated tests near the end of a chain that we made, at the price of one level at most. */
function straighten(node: Construct): void {
  const { arms } = node;
  if (arms.length < 3 || node.isWritten || node.fixed) return;
  const [third, second, last] = arms.slice(-3);
  if (
    last.body.length === 0 ||
    arms.some(({ head }) => head?.kind === 'statement' && head.node.kind !== 'if' && head.node.kind !== 'arithmeticIf')
  )
    return;
  const isLongChain = arms.length > 3 && savedBy(arms[arms.length - 4]) >= NEGATED_TEST;
  if (isLongChain) return;
  if (savedBy(second) >= NEGATED_TEST)
    [second.condition, second.body, last.body] = [second.condition?.opposite, last.body, second.body];
  if (savedBy(third) < NEGATED_TEST) return;
  const inner = construct('if', [second, last]);
  arms.splice(
    -3,
    3,
    { head: third.head, condition: third.condition?.opposite, body: [inner] },
    { head: undefined, body: third.body },
  );
}

/** Of an IF whose arm never goes on, and a short way out after it, the short one reads better as the arm. */
function putWayOutFirst(body: Node[]): void {
  const last = body.findLastIndex(isCode);
  if (last < 0 || falls(body[last])) return;
  const index = body.findLastIndex((node, at) => at < last && node.kind !== 'plain' && node.kind !== 'note');
  const node = body.at(index);
  if (index < 0 || node?.kind !== 'if' || node.isWritten || !isLoose(node) || node.fixed || node.arms.length !== 2)
    return;
  const [arm, otherwise] = node.arms;
  const rest = body.slice(index + 1, last + 1);
  if (
    otherwise.body.length > 0 ||
    falls(lastOf(arm.body)) ||
    rest.some(isFixed) ||
    hasDirectives(rest) ||
    isConstruct(body[last])
  )
    return;
  const [armSize, restSize] = [sizeOf(arm.body), sizeOf(rest)];
  const isBetter =
    savedBy(arm) >= NEGATED_TEST ? restSize <= armSize + 2 : savedBy(arm) > -NEGATED_TEST && restSize + 3 < armSize;
  if (!isBetter || !node.isChanged) return;
  const following = body.splice(index + 1).slice(rest.length);
  append(body, arm.body);
  append(body, following);
  [arm.condition, arm.body] = [arm.condition?.opposite, rest];
}

/** A loop that starts with its way out is a DO WHILE, unless that takes a clumsy negation. */
function toWhile(node: Construct): Node[] {
  const [arm] = node.arms;
  const index = nextCode(arm.body, 0);
  const first = arm.body.at(index);
  const way = first && guarded(first);
  if (first?.kind !== 'if' || way?.kind !== 'leave' || way.construct !== node || way.verb !== 'exit') return [];
  const [{ condition, head, body }] = first.arms;
  if (!condition || first.isWritten || body.length > 1 || condition.opposite.phrase.negationCost >= NEGATED_TEST)
    return [];
  Object.assign(arm, { head, condition: condition.opposite });
  return [...arm.body.splice(0, index + 1).slice(0, -1), ...remainsOf(way.origin)];
}

/** The longest way out that stays within a loop, in statements. */
const LONG_WAY_OUT = 8;

/** Gives a loop that has no EXIT one, if a long part of it runs only to leave it for good. That part follows it. */
function takeWayOut(node: Construct): Node[] {
  const isWayOut = (inner: Node): inner is Construct => {
    if (
      inner.kind !== 'if' ||
      inner.isWritten ||
      inner.fixed ||
      inner.arms.length !== 2 ||
      inner.arms[1].body.length > 0
    )
      return false;
    const [{ body }] = inner.arms;
    let isApart = !falls(lastOf(body)) && sizeOf(body) > LONG_WAY_OUT;
    visit(isApart ? body : [], (part) => {
      if (part.kind === 'leave') isApart &&= part.construct !== node;
      else
        isApart &&=
          part.kind !== 'jump' && part.kind !== 'mark' && (part.kind !== 'plain' || part.targets.length === 0);
    });
    return isApart;
  };
  const arm =
    node.isExited || hasDirectives(node.arms[0].body) ? undefined : node.arms[0].body.findLast(isWayOut)?.arms[0];
  if (!arm) return [];
  node.isExited = true;
  return arm.body.splice(0, Infinity, leave('exit', node, undefined));
}

/** Drops a CYCLE that we put where the trip ends anyway. */
function dropLastCycle(body: Node[], loop: Construct): void {
  const last = lastOf(body);
  if (last?.kind === 'leave' && last.verb === 'cycle' && last.construct === loop && last.origin?.node.kind !== 'cycle')
    body.splice(body.lastIndexOf(last), 1, ...remainsOf(last.origin));
}

/** Moves the DATA statements below a body to `into`. In a BLOCK, they would be about variables of the block. */
function extractData(nodes: readonly Node[], into: Node[]): Node[] {
  return nodes.filter((node) => {
    if (isConstruct(node)) for (const arm of node.arms) arm.body = extractData(arm.body, into);
    const isData = node.kind === 'note' && 'node' in node.item && node.item.node.kind === 'data' && !node.item.dead;
    if (isData) into.push(node);
    return !isData;
  });
}

/** Gives the constructs that the rules have made the form that reads best. */
export function polish(nodes: readonly Node[]): Node[] {
  const body: Node[] = [];
  for (const node of nodes) {
    let after: Node[] = [];
    if (isConstruct(node)) {
      for (const arm of node.arms) arm.body = polish(arm.body);
      if (node.kind === 'block') node.arms[0].body = extractData(node.arms[0].body, body);
      selectToIf(node);
      reshape(node);
      if (node.kind === 'loop') dropLastCycle(node.arms[0].body, node);
      if (node.kind === 'loop' && !node.isWritten) {
        after = takeWayOut(node);
        append(body, toWhile(node));
      }
      if (node.kind === 'if' && isLoose(node)) after = orderArms(node);
      reshape(node);
      if (node.kind === 'if' && isLoose(node)) straighten(node);
      if (node.kind === 'if' && isLoose(node)) dropEmptyArm(node);
    }
    append(body, node.kind === 'if' && node.arms.length === 1 ? node.arms[0].body : [node]);
    append(body, after);
  }
  putWayOutFirst(body);
  return body;
}
