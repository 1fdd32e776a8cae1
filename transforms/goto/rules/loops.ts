import {
  construct,
  isConstruct,
  isEndless,
  isFixed,
  jump,
  Label,
  mark,
  MAX_DEPTH,
  type Mark,
  type Node,
} from '../tree';

/** More endless loops than this, one within the other, are a state machine. */
const MAX_ENDLESS = 4;

const isComments = (node: Node): boolean => node.kind === 'note' && node.isHeading;

/** A line such as `!DIR$ IVDEP` has to stay just above its statement. */
function isCompilerDirective(node: Node): boolean {
  return node.kind === 'note' && 'text' in node.item && /^[ \t]*[c*!][a-z]*\$/im.test(node.item.text);
}

class LoopFinder {
  hasChanged = false;

  find(nodes: readonly Node[], depth: number, endless: number): Node[] {
    const body: Node[] = [];
    // The position of a way in from above, past which no later loop of this body can reach either.
    let barrier = 0;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      body.push(node);
      if (isConstruct(node))
        for (const arm of node.arms) arm.body = this.find(arm.body, depth + 1, endless + Number(isEndless(node)));
      if (node.kind !== 'mark' || endless >= MAX_ENDLESS) continue;
      const limit = nodes[nodes.length - 1].end;
      const last = node.label.jumps.findLast(({ at }) => at <= limit)?.at ?? 0;
      if (last < node.at || (barrier > node.at && barrier < last)) continue;
      const [to, isClosed] = extentOf(nodes, index, last, depth);
      if (!isClosed) {
        barrier = nodes[to].at;
        continue;
      }
      let from = index + 1;
      while (isComments(nodes[from]) && !isCompilerDirective(nodes[from])) body.push(nodes[from++]);
      body.push(...this.loop(node, this.find(nodes.slice(from, to + 1), depth + 1, endless + 1), nodes[to].end));
      index = to;
    }
    return body;
  }

  private loop({ label, at }: Mark, body: Node[], end: number): Node[] {
    const [again, after] = [new Label(), new Label()];
    for (const back of label.jumps) if (back.at > at && back.at <= end) back.label = again;
    body.push(jump(after), mark(again));
    const loop = construct('loop', [{ head: undefined, body }]);
    this.hasChanged = true;
    return [loop, mark(after)];
  }
}

/** The index of the last node of the loop that starts after a mark, or of the node that prevents it. */
function extentOf(nodes: readonly Node[], start: number, last: number, depth: number): [number, boolean] {
  const limit = nodes[nodes.length - 1].end;
  let reach = last;
  for (let index = start + 1; ; index++) {
    const node = nodes[index];
    if (isFixed(node) || (isConstruct(node) && depth + node.height >= MAX_DEPTH)) return [index, false];
    if (node.kind === 'mark') {
      if (node.label.first < nodes[start].at || node.label.last > limit) return [index, false];
      reach = Math.max(reach, node.label.last);
    }
    if (node.kind !== 'note' && node.end >= reach) return [index, true];
  }
}

/**
 * Makes a loop of the statements from a mark to the last jump back to it, where nothing jumps into them.
 *
 *     10 k = k + 1                     do
 *        if (k < 5) go to 10      =>     k = k + 1
 *                                        if (k >= 5) exit
 *                                      end do
 */
export function formLoops(body: Node[]): Node[] | undefined {
  const finder = new LoopFinder();
  const result = finder.find(body, 0, 0);
  return finder.hasChanged ? result : undefined;
}
