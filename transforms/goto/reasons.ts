import type { Tree } from './read/reader';
import { isCode, isFixed, visit, type Jump, type Node } from './tree';
import { allowsBlocks } from './write/block-names';

export type Reason = 'tangled' | 'deep' | 'barrier' | 'deadCode' | 'irregular' | 'unknownNames' | 'f2py';

/** Tells why jumps were left, from what lies between each and its label. */
export class Reasons {
  /** For each position, how many up to it are fixed, and how many are marks that are jumped back to. */
  private readonly fixed: Int32Array;
  private readonly loops: Int32Array;
  private readonly allowsBlocks: boolean;
  private readonly beforeDeadCode = new Set<Node>();

  constructor(
    private readonly tree: Tree,
    body: readonly Node[],
    size: number,
  ) {
    this.allowsBlocks = allowsBlocks(tree.unitState.unit);
    this.fixed = new Int32Array(size + 1);
    this.loops = new Int32Array(size + 1);
    const findDeadCode = (nodes: readonly Node[]): void =>
      nodes.filter(isCode).forEach((node, index, code) => {
        if (node.kind === 'jump' && (code.at(index + 1)?.kind ?? 'mark') !== 'mark') this.beforeDeadCode.add(node);
      });
    findDeadCode(body);
    visit(body, (node) => {
      if ('arms' in node) for (const arm of node.arms) findDeadCode(arm.body);
      if (isFixed(node)) this.fixed[node.at] = this.fixed[node.end] = 1;
      if (node.kind === 'mark' && node.label.last > node.at)
        this.loops[node.at] = this.loops[Math.min(size, node.label.last)] = 1;
    });
    for (const counts of [this.fixed, this.loops]) for (let at = 1; at <= size; at++) counts[at] += counts[at - 1];
  }

  of(one: Jump): Reason {
    const [from, to] = [Math.min(one.at, one.label.at), Math.max(one.at, one.label.at)];
    if (this.fixed[to] > this.fixed[from]) return this.tree.isFlat ? 'irregular' : 'barrier';
    if (one.at < one.label.at && !this.allowsBlocks)
      return this.tree.unitState.unit.flags.readByF2py ? 'f2py' : 'unknownNames';
    if (this.loops[to] > this.loops[from - 1]) return 'tangled';
    return this.beforeDeadCode.has(one) ? 'deadCode' : 'deep';
  }
}
