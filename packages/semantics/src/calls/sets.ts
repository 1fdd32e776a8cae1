import { addTo } from '../collections';

/** Disjoint sets. */
export class Partition<T> {
  private readonly parents = new Map<T, T>();

  find(member: T): T {
    let root = member;
    for (let parent = this.parents.get(root); parent !== undefined && parent !== root; parent = this.parents.get(root))
      root = parent;
    if (root !== member) this.parents.set(member, root);
    return root;
  }

  /** Returns whether they were apart. */
  join(first: T, second: T): boolean {
    const [root, other] = [this.find(first), this.find(second)];
    this.parents.set(root, root);
    this.parents.set(other, root);
    return root !== other;
  }

  /** The members that were ever joined, by the root of their set. */
  sets(): Map<T, T[]> {
    const sets = new Map<T, T[]>();
    for (const member of [...this.parents.keys()]) addTo(sets, this.find(member), member);
    return sets;
  }
}

/** The strongly connected components of a graph, each after those that it leads to. It does not recurse. */
export function componentsOf<T>(nodes: Iterable<T>, successorsOf: (node: T) => Iterable<T>): T[][] {
  const components: T[][] = [];
  const order = new Map<T, number>();
  const open: T[] = [];
  const frames: { node: T; rest: Iterator<T>; low: number; depth: number }[] = [];
  const enter = (node: T): void => {
    frames.push({ node, rest: successorsOf(node)[Symbol.iterator](), low: order.size, depth: open.length });
    order.set(node, order.size);
    open.push(node);
  };
  for (const root of nodes) {
    if (!order.has(root)) enter(root);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const next = frame.rest.next();
      if (!next.done) {
        const seen = order.get(next.value);
        if (seen === undefined) enter(next.value);
        else frame.low = Math.min(frame.low, seen);
        continue;
      }
      frames.pop();
      const parent = frames.at(-1);
      if (frame.low === order.get(frame.node)) {
        const component = open.splice(frame.depth);
        for (const member of component) order.set(member, Infinity);
        components.push(component);
      } else if (parent) parent.low = Math.min(parent.low, frame.low);
    }
  }
  return components;
}
