import {
  isConstruct,
  leave,
  nextCode,
  plain,
  remainsOf,
  visit,
  type Construct,
  type Jump,
  type Label,
  type Node,
} from '../tree';

/** Stands for the return to the caller among the places that a point leads to. */
const RETURN = 'return';
/** The labels that reaching a point is the same as jumping to. */
type Onward = readonly (Label | typeof RETURN)[];

interface Enclosing {
  construct: Construct;
  after: Onward;
  again: Onward;
}

const isReturn = (node: Node): boolean =>
  node.kind === 'plain' &&
  node.role === 'return' &&
  (node.origin?.kind !== 'statement' || node.origin.node.kind !== 'return' || !node.origin.node.value);

/** Calls `see` for each node, last first, with where control goes on after it. */
function eachBackwards(body: readonly Node[], atEnd: Onward, see: (node: Node, onward: Onward) => void): void {
  let onward = atEnd;
  for (let index = body.length - 1; index >= 0; index--) {
    const node = body[index];
    if (node.kind === 'note') continue;
    see(node, onward);
    if (node.kind === 'mark') onward = [node.label, ...onward];
    else if (node.kind === 'jump') onward = [node.label];
    else onward = isReturn(node) ? [RETURN] : [];
  }
}

function findReturning(body: readonly Node[], atEnd: Onward, found: Set<Label>): Set<Label> {
  eachBackwards(body, atEnd, (node, onward) => {
    if (node.kind === 'mark' && onward.includes(RETURN)) found.add(node.label);
    if (isConstruct(node))
      for (const arm of node.arms) findReturning(arm.body, node.kind === 'loop' ? [] : onward, found);
  });
  return found;
}

/** The marks that nothing but notes follows in a loop that has an end of its own. */
function marksAtEnd({ arms: [{ body }] }: Construct): Label[] {
  const labels: Label[] = [];
  for (let index = body.length - 1; index >= 0; index--) {
    const node = body[index];
    if (node.kind === 'mark') labels.push(node.label);
    else if (node.kind !== 'note') break;
  }
  return labels;
}

/** A loop that shares its end, or ends on an action, has no END DO to carry a name. */
function canBeLeft({ isWritten, closer, isAnchored }: Construct): boolean {
  return !isWritten || (closer !== undefined && !isAnchored);
}

class Resolver {
  hasChanged = false;
  private readonly enclosing: Enclosing[] = [];

  constructor(private readonly returning: ReadonlySet<Label>) {}

  resolve(body: readonly Node[], atEnd: Onward): void {
    eachBackwards(body, atEnd, (node, onward) => {
      if (node.kind === 'jump') {
        node.replacement = this.spell(node, onward);
        if (node.replacement?.length === 0 && node.within) node.within.isChanged = true;
        this.hasChanged ||= node.replacement !== undefined;
      } else if (isConstruct(node)) {
        const again = node.kind === 'loop' ? marksAtEnd(node) : [];
        this.enclosing.push({ construct: node, after: onward, again });
        for (const arm of node.arms) this.resolve(arm.body, node.kind === 'loop' ? [] : onward);
        this.enclosing.pop();
      }
    });
  }

  private spell({ label, origin }: Jump, onward: Onward): Node[] | undefined {
    const returns = this.returning.has(label);
    if (onward.includes(label) || (returns && onward.includes(RETURN))) return remainsOf(origin);
    const loop = this.enclosing.findLast(({ construct }) => construct.kind === 'loop');
    // A new loop should show where it ends, and may then become a DO WHILE.
    if (loop && !loop.construct.isWritten && loop.after.includes(label)) return [leave('exit', loop.construct, origin)];
    if (returns) return [plain('return', 'return', origin)];

    for (const { construct, after, again } of this.enclosing.toReversed()) {
      if (!canBeLeft(construct)) continue;
      if (again.includes(label)) return [leave('cycle', construct, origin)];
      const canExit = construct.kind === 'loop' || construct.kind === 'block';
      if (canExit && after.includes(label)) return [leave('exit', construct, origin)];
    }
    return undefined;
  }
}

/**
 * Spells jumps as EXIT, CYCLE or RETURN, or as nothing, wherever that leads to the same place.
 *
 *        do i = 1, n                      do i = 1, n
 *          if (done) go to 20        =>     if (done) exit
 *        end do                           end do
 *     20 continue
 */
export function resolveJumps(body: Node[], returnsAtEnd: boolean): Node[] | undefined {
  const atEnd: Onward = returnsAtEnd ? [RETURN] : [];
  const resolver = new Resolver(findReturning(body, atEnd, new Set()));
  resolver.resolve(body, atEnd);
  return resolver.hasChanged ? body : undefined;
}

/**
 * Sends a jump to a jump, EXIT or CYCLE straight on.
 *
 *        if (done) go to 10      =>   if (done) go to 20
 *        …                            …
 *     10 go to 20                     go to 20
 */
export function shortenJumps(body: Node[]): Node[] | undefined {
  let hasChanged = false;
  const shorten = (nodes: readonly Node[]): void =>
    nodes.forEach((node, index) => {
      const next = node.kind === 'mark' ? nodes.at(nextCode(nodes, index + 1)) : undefined;
      if (node.kind !== 'mark' || node.label.pinned) return;
      const { label } = node;
      if (next?.kind === 'jump') {
        // In a ring of jumps, one has to stay.
        let target = next.label;
        while (target.successor) target = target.successor;
        // A label in a preprocessor branch or a construct leads on only from within that.
        if (target === label || label.within?.isEntered) return;
        label.successor = target;
        hasChanged = true;
      } else if (next?.kind === 'leave' && !label.within?.isEntered) {
        for (const one of label.jumps) one.replacement = [leave(next.verb, next.construct, one.origin)];
        hasChanged = true;
      }
    });
  shorten(body);
  visit(body, (node) => isConstruct(node) && node.arms.forEach((arm) => shorten(arm.body)));
  return hasChanged ? body : undefined;
}
