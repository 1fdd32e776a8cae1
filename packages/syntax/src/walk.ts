import type { Node } from './nodes';
import { pushChildren } from './nodes/children.generated';

/**
 * Visits a node and all below it, parents first and in the order of their fields. Returning false skips a node's
 * children. It does not recurse, as a sum of thousands of terms is a tree of that depth.
 */
export function walk(root: Node, visit: (node: Node) => boolean | undefined | void): void {
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (visit(node) !== false) pushChildren(node, stack);
  }
}
