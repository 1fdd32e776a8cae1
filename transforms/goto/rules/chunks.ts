import { effectsOf } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import type { Tree } from '../read/reader';
import type { Survey } from '../survey';
import {
  append,
  falls,
  hasDirectives,
  isConstruct,
  isFixed,
  jump,
  Label,
  lastOf,
  mark,
  MAX_DEPTH,
  nextCode,
  remainsOf,
  sizeOf,
  visit,
  type Construct,
  type Jump,
  type Node,
} from '../tree';

/** The most statements that are moved, and the most that are moved into a loop, where they are in the way. */
const MAX_MOVED = 80;
const MAX_INTO_LOOP = 8;
/** How far past the last jump a gap is looked for. */
const FEW_MORE = 12;

/** To the only jump that leads to them; the same, just for those that lead back into a loop; below the jumps to them. */
type Move = 'toJump' | 'extendedRange' | 'down';

/** The statements after a mark that only that mark leads to. */
interface Chunk {
  nodes: Node[];
  /** The index after them. */
  to: number;
  /** The position of the last. */
  end: number;
}

function chunkAt(body: readonly Node[], start: number): Chunk | undefined {
  const { at } = body[start];
  let reach = 0;
  let to = start + 1;
  for (let index = to; index < body.length; index++) {
    const node = body[index];
    if (node.kind === 'note') continue;
    if (node.kind === 'mark') {
      const isOwn = node.label.first > at && node.label.first < node.at;
      if (!isOwn) break;
      reach = Math.max(reach, node.label.last);
    } else if (!falls(body[to - 1])) break;
    if (isFixed(node) || node.end - at > MAX_MOVED) return undefined;
    to = index + 1;
  }
  const { end } = body[to - 1];
  if (to === start + 1 || reach > end) return undefined;
  // A FORMAT goes with the statement above it.
  const isFormat = (node: Node | undefined): boolean => node?.kind === 'note' && 'node' in node.item && !node.item.dead;
  while (falls(body[to - 1]) && isFormat(body.at(to))) to++;
  return { nodes: body.slice(start + 1, to), to, end };
}

/** The constructs that stand between a mark and a jump below it. Undefined if the names or macros there may differ. */
export function constructsBetween({ within, label }: Jump): Construct[] | undefined {
  const between: Construct[] = [];
  for (let construct = within; construct !== label.within; construct = construct.parent) {
    if (!construct || construct.kind === 'region' || (construct.kind === 'block' && construct.isWritten))
      return undefined;
    between.push(construct);
  }
  return between;
}

/** Within a DO loop, nothing may set its variable, nor pass it to a procedure that may. */
export function disturbsLoops(
  nodes: readonly Node[],
  around: readonly Construct[],
  { unitState: { unit } }: Tree,
): boolean {
  const variables = around.flatMap(({ arms: [{ head }] }) =>
    head?.kind === 'statement' && head.node.kind === 'do' ? (head.node.control?.variable.name ?? []) : [],
  );
  if (variables.length === 0) return false;
  const disturbs = (item: Item | undefined): boolean => {
    if (!item || item.kind === 'comments') return false;
    if (item.kind === 'directive' || item.included) return true;
    if (!item.syntax.names.some(({ name }) => variables.includes(name))) return false;
    return effectsOf(item, unit).accesses.some(
      ({ symbol, mode }) => mode !== 'read' && variables.includes(symbol.name),
    );
  };
  let found = false;
  visit(nodes, (node) => {
    if (node.kind === 'plain') found ||= disturbs(node.origin ?? node.source);
    else if (isConstruct(node))
      found ||= disturbs(node.selection?.head) || node.arms.some(({ head }) => disturbs(head));
  });
  return found;
}

/** Moves statements that control does not fall into, so that the jumps to them become simpler. */
class Mover {
  hasChanged = false;
  /** The positions that this pass has moved, or moved something to. */
  private readonly busy: Uint8Array;

  constructor(
    private readonly tree: Tree,
    size: number,
    private readonly mode: Move,
  ) {
    this.busy = new Uint8Array(size + 2);
  }

  move(nodes: readonly Node[]): Node[] {
    const body: Node[] = [];
    const arriving = new Map<Node, Node[]>();
    let isReached = true;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      if (isConstruct(node)) for (const arm of node.arms) arm.body = this.move(arm.body);
      const chunk =
        node.kind === 'mark' && !isReached && this.isCandidate(node.label, nodes) ? chunkAt(nodes, index) : undefined;
      if (
        node.kind === 'mark' &&
        chunk &&
        !this.busy.subarray(node.at, chunk.end + 1).includes(1) &&
        !hasDirectives(chunk.nodes)
      ) {
        const next = new Label();
        const goesOn = falls(lastOf(chunk.nodes));
        const moved = goesOn ? [...chunk.nodes, jump(next)] : chunk.nodes;
        const isMoved =
          this.mode !== 'down'
            ? this.toJump(node.label, chunk, moved)
            : this.down(nodes, index, chunk, moved, arriving);
        if (isMoved) {
          this.busy.fill(1, node.at, chunk.end + 1);
          this.hasChanged = true;
          if (goesOn) body.push(mark(next));
          isReached = goesOn;
          index = chunk.to - 1;
          continue;
        }
      }
      body.push(node);
      append(body, arriving.get(node) ?? []);
      if (node.kind !== 'note') isReached = falls(node);
    }
    return body;
  }

  private isCandidate(label: Label, nodes: readonly Node[]): boolean {
    if (label.pinned || label.first < nodes[0].at || label.last > nodes[nodes.length - 1].end) return false;
    return this.mode !== 'down' ? label.jumps.length === 1 : label.last > label.at;
  }

  private toJump({ jumps: [only], at }: Label, { nodes, end }: Chunk, moved: Node[]): boolean {
    const between = constructsBetween(only);
    if (!between || this.busy[only.at] || (only.at > at && only.at <= end)) return false;
    const height = Math.max(0, ...nodes.map((node) => (isConstruct(node) ? node.height : 0)));
    if ((only.within?.depth ?? 0) + height > MAX_DEPTH) return false;
    const isInLoop = between.some(({ kind }) => kind === 'loop');
    // After a loop, the statements are reached by a plain EXIT.
    const follows = between.at(-1)?.kind === 'loop' && between.at(-1)?.end === at - 1;
    let goesBack = false;
    visit(
      nodes,
      (node) =>
        (goesBack ||=
          node.kind === 'jump' && between.some((loop) => loop.at < node.label.at && node.label.at <= loop.end)),
    );
    if (this.mode === 'extendedRange' && !goesBack) return false;
    if (isInLoop && !goesBack && (follows || sizeOf(nodes) > MAX_INTO_LOOP)) return false;
    if (isInLoop && disturbsLoops(nodes, between, this.tree)) return false;
    only.replacement = [...remainsOf(only.origin), ...moved];
    for (const construct of between.slice(0, 1)) construct.isChanged = true;
    this.busy[only.at] = 1;
    return true;
  }

  /** Below the last jump to it, if that makes a loop start where it is entered, or shows that there is no loop. */
  private down(
    nodes: readonly Node[],
    start: number,
    chunk: Chunk,
    moved: Node[],
    arriving: Map<Node, Node[]>,
  ): boolean {
    const head = nodes[start];
    if (head.kind !== 'mark' || head.label.jumps.some(({ at }) => at > head.at && at <= chunk.end)) return false;
    let index = chunk.to;
    while (nodes[index].kind === 'note' || nodes[index].end < head.label.last)
      if (isFixed(nodes[index++])) return false;
    // After a statement that control does not pass, it needs no jump around it.
    for (let gap = index; gap < Math.min(nodes.length, index + FEW_MORE) && !isFixed(nodes[gap]); gap++) {
      if (falls(nodes[gap])) continue;
      index = gap;
      break;
    }
    const anchor = nodes[index];
    const next = nodes.at(nextCode(nodes, chunk.to));
    const targets = falls(lastOf(chunk.nodes)) && next?.kind === 'mark' ? [next.label] : [];
    visit(chunk.nodes, (node) => node.kind === 'jump' && targets.push(node.label));
    const turned = targets.filter(({ at }) => at > chunk.end && at <= anchor.end);
    const isRotation = head.label.first > head.at && turned.every(({ first }) => first < head.at);
    if ((turned.length > 0 && !isRotation) || this.busy.subarray(chunk.end, anchor.end + 1).includes(1)) return false;
    const after = new Label();
    arriving.set(anchor, [jump(after), head, ...moved, mark(after)]);
    this.busy.fill(1, chunk.end, anchor.end + 1);
    return true;
  }
}

/**
 * Moves statements that only jumps lead to. With `toJump`:
 *
 *        if (n < 0) go to 90           if (n < 0) then
 *        …                               call complain(n)
 *        return                   =>     return
 *     90 call complain(n)              end if
 *        return                        …
 */
export function moveChunks(tree: Tree, { body, size }: Survey, mode: Move): Node[] | undefined {
  if (!tree.canMove) return undefined;
  const mover = new Mover(tree, size, mode);
  const moved = mover.move(body);
  return mover.hasChanged ? moved : undefined;
}
