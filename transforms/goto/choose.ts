import type { Statement } from '@fortlift/syntax';
import type { Tree } from './read/reader';
import { structure, type Strategy } from './structure';
import type { Survey } from './survey';
import { visit, type Construct } from './tree';

export interface Attempt {
  tree: Tree;
  state: Survey;
}

/** Reads a unit anew, since the rules change their tree. `keepsLabel` are the READs that get no status test. */
type Read = (keepsLabel: ReadonlySet<Statement | undefined>) => Tree | undefined;

function newBlocksOf({ body }: Survey): Construct[] {
  const blocks: Construct[] = [];
  visit(body, (node) => node.kind === 'block' && !node.isWritten && blocks.push(node));
  return blocks;
}

/** The labels of the new blocks that no remaining jump crosses or lies in. */
function clearOfJumps(state: Survey): Set<number> {
  const isClear = ({ at, end }: Construct): boolean =>
    state.jumps.every((one) => Math.max(one.at, one.label.at) < at || Math.min(one.at, one.label.at) > end);
  return new Set(newBlocksOf(state).flatMap((block) => (block.number > 0 && isClear(block) ? block.number : [])));
}

function attempt(read: Read, strategy: Strategy): Attempt | undefined {
  const keepsLabel = new Set<Statement | undefined>();
  for (;;) {
    const tree = read(keepsLabel);
    if (!tree) return undefined;
    const state = structure(tree, strategy);
    const futile = state.jumps.filter(({ source }) => source && tree.unitState.stopping.has(source));
    if (futile.length === 0) return { tree, state };
    for (const { source } of futile) keepsLabel.add(source);
  }
}

/**
 * Blocks, copies and status tests are worth their lines only where they get rid of the jumps. So where jumps are left
 * all the same, the unit is structured again without those that stand among them.
 */
export function bestStructure(read: Read): Attempt | undefined {
  const first = attempt(read, {});
  if (!first || first.state.jumps.length === 0 || newBlocksOf(first.state).length === 0) return first;
  const copying = attempt(read, { copiesFirst: true });
  if (copying?.state.jumps.length === 0) return copying;
  return attempt(read, { blockLabels: clearOfJumps(first.state) });
}
