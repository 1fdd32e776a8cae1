import { isConstruct, falls, lastOf, remainsOf, type Construct, type Jump, type Label, type Node } from './tree';

/** The steps that one rule may spend on searches, which keeps a unit with thousands of labels near-linear. */
const SEARCH_BUDGET = 1_000_000;
const LEAST_REACH = 200;

/** What a body holds. */
interface Summary {
  fixed: boolean;
  height: number;
  blocks: number;
}

function current(label: Label): Label {
  let last = label;
  while (last.successor) last = last.successor;
  if (label.successor) label.successor = last;
  return last;
}

/** Carries out the replacements that rules have left, and numbers the nodes. */
class Surveyor {
  readonly jumps: Jump[] = [];
  readonly labels = new Set<Label>();
  position = 0;

  count(nodes: Node[], within: Construct | undefined, into: Node[]): Node[] {
    for (const node of nodes) {
      if (node.kind === 'jump' && node.replacement) this.count(node.replacement, within, into);
      else if (node.kind === 'jump' && !falls(lastOf(into))) this.count(remainsOf(node.origin), within, into);
      else if (node.kind === 'if' && node.arms.length === 1) this.count(node.arms[0].body, within, into);
      else if (node.kind !== 'mark' || !node.label.successor) {
        node.at = node.kind === 'note' ? this.position : ++this.position;
        this.enter(node, within);
        node.end = this.position;
        into.push(node);
      }
    }
    return into;
  }

  private enter(node: Node, within: Construct | undefined): void {
    if (node.kind === 'mark') Object.assign(this.met(node.label), { at: node.at, within });
    else if (node.kind === 'plain') for (const label of node.targets) this.refer(label, node.at).pinned = true;
    else if (node.kind === 'leave') node.construct.isExited ||= node.verb === 'exit';
    else if (node.kind === 'jump') {
      node.within = within;
      node.label = current(node.label);
      this.refer(node.label, node.at).jumps.push(node);
      this.jumps.push(node);
    } else if (isConstruct(node)) {
      node.parent = within;
      node.depth = (within?.depth ?? 0) + 1;
      node.isExited = node.hidesExit;
      for (const arm of node.arms) arm.body = this.count(arm.body, node, []);
    }
  }

  private met(label: Label): Label {
    if (this.labels.has(label)) return label;
    this.labels.add(label);
    label.jumps = [];
    label.pinned = label.isExposed;
    label.first = label.isExposed ? -Infinity : Infinity;
    label.last = -label.first;
    return label;
  }

  private refer(label: Label, at: number): Label {
    this.met(label);
    label.first = Math.min(label.first, at);
    label.last = Math.max(label.last, at);
    return label;
  }
}

/** Drops the marks that nothing names, makes one of neighbouring marks, and sums up each construct. */
class Sweeper {
  hasSwept = false;
  /** The first and last reference to the marks seen since these were reset. */
  private first = Infinity;
  private last = -Infinity;

  sweep(body: Node[]): Summary {
    const summary = { fixed: false, height: 0, blocks: 0 };
    let kept = 0;
    let previous: Label | undefined;
    let before: Node | undefined;
    for (const node of body) {
      if (node.kind === 'mark') {
        const { label } = node;
        if (!label.pinned && label.jumps.length === 0) {
          this.hasSwept ||= !falls(before);
          continue;
        }
        if (previous && !label.pinned) {
          label.successor = previous;
          previous.number ||= label.number;
          this.hasSwept = true;
          continue;
        }
        previous = label;
        if (!label.isExposed)
          [this.first, this.last] = [Math.min(this.first, label.first), Math.max(this.last, label.last)];
      } else if (node.kind !== 'note') previous = undefined;
      if (node.kind !== 'note') before = node;
      if (isConstruct(node)) {
        this.sumUp(node);
        summary.height = Math.max(summary.height, node.height);
        summary.blocks = Math.max(summary.blocks, node.blocks);
      }
      if ('fixed' in node) summary.fixed ||= node.fixed;
      body[kept++] = node;
    }
    body.length = kept;
    return summary;
  }

  private sumUp(node: Construct): void {
    let { first, last } = this;
    node.isEntered = false;
    node.fixed = node.isAnchored;
    node.height = node.blocks = 0;
    for (const { body } of node.arms) {
      if (body.length === 0) continue;
      const [from, to] = [body[0].at, body[body.length - 1].end];
      [this.first, this.last] = [Infinity, -Infinity];
      const startsWithNote = body[0].kind === 'note';
      const inner = this.sweep(body);
      node.isEntered ||= this.first < from + Number(startsWithNote) || this.last > to;
      node.fixed ||= inner.fixed || node.isEntered;
      node.height = Math.max(node.height, inner.height);
      node.blocks = Math.max(node.blocks, inner.blocks);
      [first, last] = [Math.min(first, this.first), Math.max(last, this.last)];
    }
    node.height++;
    node.blocks += Number(node.kind === 'block');
    [this.first, this.last] = [first, last];
  }
}

export interface Survey {
  body: Node[];
  jumps: Jump[];
  /** The last position. */
  size: number;
}

/** Brings the positions, references and summaries of a tree up to date. Every rule starts from a fresh survey. */
export function survey(nodes: Node[]): Survey {
  for (let body = nodes; ;) {
    const surveyor = new Surveyor();
    body = surveyor.count(body, undefined, []);
    const sweeper = new Sweeper();
    sweeper.sweep(body);
    if (sweeper.hasSwept) continue;
    const { jumps, labels, position } = surveyor;
    for (const label of labels) label.reach = label.jumps.length * Math.max(LEAST_REACH, SEARCH_BUDGET / jumps.length);
    return { body, jumps, size: position };
  }
}
