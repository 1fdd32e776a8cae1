/** Disjoint sets. Anything not yet joined is a set of its own. */
export class Partition<T> {
  private readonly parents = new Map<T, T>();

  /** The member that stands for the whole set. */
  find(member: T): T {
    let root = member;
    for (let parent = this.parents.get(root); parent !== undefined; parent = this.parents.get(root)) root = parent;
    for (let at = member; at !== root;) {
      const next = this.parents.get(at) ?? root;
      this.parents.set(at, root);
      at = next;
    }
    return root;
  }

  join(first: T, second: T): void {
    const [a, b] = [this.find(first), this.find(second)];
    if (a !== b) this.parents.set(b, a);
  }
}
