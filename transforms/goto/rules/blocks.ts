import { construct, isCode, isConstruct, isFixed, MAX_DEPTH, type Mark, type Node } from '../tree';
import type { Survey } from '../survey';
import { isMainPart, searchIn } from '../write/roles';

/** How many blocks may stand one within the other. More are harder to read than the jumps. */
const MAX_BLOCKS = 2;
const MANY_JUMPS = 3;

interface Range {
  from: number;
  height: number;
  blocks: number;
}

/** The shortest range at the end of `body` that holds the most jumps to the mark, and that nothing jumps into. */
function rangeFor(body: readonly Node[], { label, at }: Mark, depth: number, around: number): Range | undefined {
  const jumps = label.jumps.filter((one) => one.at < at);
  let best: Range | undefined;
  let [held, bestHeld, height, blocks] = [0, 0, 0, 0];
  let entered = Infinity;
  for (let from = body.length - 1; from >= 0 && bestHeld < jumps.length && body.length - from < label.reach; from--) {
    const node = body[from];
    if (node.kind === 'note') continue;
    if (isFixed(node) || (node.kind === 'mark' && node.label.last > at)) break;
    if (node.kind === 'mark') entered = Math.min(entered, node.label.first);
    if (isConstruct(node)) [height, blocks] = [Math.max(height, node.height), Math.max(blocks, node.blocks)];
    if (depth + height >= MAX_DEPTH || around + blocks >= MAX_BLOCKS) break;
    while (held < jumps.length && jumps[jumps.length - 1 - held].at >= node.at) held++;
    // A block that starts with its only EXIT would just hold dead code.
    if (held === bestHeld || entered < node.at || (node.kind === 'jump' && held === 1)) continue;
    [best, bestHeld] = [{ from, height, blocks }, held];
  }
  return best;
}

/** A search, or the main part of a unit: these read well even among jumps that stay. */
function isIdiom(nodes: readonly Node[], { label, at }: Mark, depth: number, unitSize: number): boolean {
  const takesAll = !label.pinned && label.first >= nodes[0].at && label.last < at;
  const isMain = depth === 0 && isMainPart(at - nodes[0].at, unitSize) && label.jumps.length >= MANY_JUMPS;
  return takesAll && (isMain || searchIn(nodes) !== undefined);
}

/**
 * Puts a BLOCK around the statements that forward jumps skip, for `resolveJumps` to exit from.
 *
 *        do i = 1, n                     search: block
 *          if (a(i) == k) go to 20         do i = 1, n
 *        end do                     =>       if (a(i) == k) exit search
 *        i = 0                             end do
 *     20 continue                          i = 0
 *                                        end block search
 */
export function formBlocks({ body: root, size }: Survey, labels: ReadonlySet<number> | undefined): Node[] | undefined {
  let hasChanged = false;
  const form = (nodes: readonly Node[], depth: number, around: number): Node[] => {
    const body: Node[] = [];
    for (const node of nodes) {
      if (isConstruct(node)) {
        const own = Number(node.kind === 'block');
        for (const arm of node.arms) {
          arm.body = form(arm.body, depth + 1, around + own);
          for (const inner of arm.body.filter(isConstruct))
            [node.height, node.blocks] = [
              Math.max(node.height, inner.height + 1),
              Math.max(node.blocks, inner.blocks + own),
            ];
        }
      }
      const range =
        node.kind === 'mark' && node.label.first < node.at ? rangeFor(body, node, depth, around) : undefined;
      if (
        range &&
        node.kind === 'mark' &&
        ((labels?.has(node.label.number) ?? true) || isIdiom(body.slice(range.from), node, depth, size))
      ) {
        let { from } = range;
        // The comments that introduce its first statement go in with that.
        const isComments = (one: Node): boolean =>
          one.kind === 'note' && 'kind' in one.item && one.item.kind === 'comments';
        while (from > 0 && isComments(body[from - 1])) from--;
        const inner = body.splice(from);
        const block = construct('block', [{ head: undefined, body: inner }]);
        const at = inner.find(isCode)?.at;
        body.push(
          Object.assign(block, {
            at,
            end: node.at - 1,
            number: node.label.number,
            height: range.height + 1,
            blocks: range.blocks + 1,
          }),
        );
        hasChanged = true;
      }
      body.push(node);
    }
    return body;
  };
  const body = form(root, 0, 0);
  return hasChanged ? body : undefined;
}
