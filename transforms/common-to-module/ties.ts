import type { Evidence, WalkKind } from '@fortlift/semantics';
import { typeKey } from '../shared/storage/placement';
import { listed } from '../shared/text';
import type { MemberView } from './layout';
import { blockTitle } from './messages';
import type { Context } from './obstacles';
import type { Plan } from './plan';
import type { Placed } from './variables';

const REASONS: Record<WalkKind, (name: string, who: string) => string> = {
  subscript: (name, who) => `${who} goes outside ${name}`,
  count: (name, who) => `${who} gets ${name} with what looks like a count that is too large for it`,
  address: (name, who) => `${who} takes the address of ${name}`,
  datatype: (name, who) => `${who} gets ${name} with a datatype that may span more`,
  open: (name, who) => `${who} uses ${name} as an array of unknown length`,
  short: (name, who) =>
    `${who} subscripts ${name} with a value that is not known, and ${name} is short and followed by its own type`,
};

type Walker = MemberView & { evidence: Evidence };

/** Why a walk keeps members together, in words. */
export function reasonFor({ member, evidence: { kind, procedure } }: Walker): string {
  return REASONS[kind](member.spelling, procedure || 'the main program');
}

/** The view with the best evidence of a walk, unless one of the views spans the cluster anyway. */
export function walkerIn(cluster: readonly Placed[]): Walker | undefined {
  const walkers = cluster.flatMap(({ views }) => views).filter((view): view is Walker => view.evidence !== undefined);
  if (!cluster[0].isInvented) return undefined;
  return walkers.find(({ evidence }) => evidence.kind !== 'short') ?? walkers.at(0);
}

/** Whether two variables of different types have some of the same bytes. */
function overlaysTypes(cluster: readonly Placed[]): boolean {
  const ends = new Map<string, number>();
  const placements = cluster.flatMap(({ views }) => views.map(({ placement }) => placement));
  return placements
    .sort((a, b) => a.offset - b.offset)
    .some((placement) => {
      const { offset, bytes } = placement;
      const key = typeKey(placement);
      ends.set(key, Math.max(ends.get(key) ?? 0, offset + bytes));
      return [...ends].some(([other, end]) => other !== key && end > offset);
    });
}

/** Says where members could not become variables of their own, and why. */
export function reportTies({ group, layout, clusters, module }: Plan, context: Context): void {
  const block = blockTitle(group.name);
  const tied = { overlay: [] as string[], tied: [] as string[] };
  for (const [index, cluster] of clusters.entries()) {
    const { obstacle } = layout.clusters[index];
    const walker = walkerIn(cluster);
    const isOverlay = obstacle === 'types' && overlaysTypes(cluster);
    if (isOverlay || (obstacle && !walker))
      tied[isOverlay ? 'overlay' : 'tied'].push(...cluster.map(({ name }) => name));
    if (!walker) continue;
    const { kind, at, origin, procedure } = walker.evidence;
    const names = cluster.flatMap(({ views }) => views.at(0)?.member.spelling ?? []);
    const data = { block, module, names: listed([...new Set(names)]), reason: reasonFor(walker) };
    const related =
      origin.file === at.file && origin.line === at.line ? [] : [{ at: origin, message: `in ${procedure}` }];
    if (kind === 'short' || (obstacle && !isOverlay)) context.withhold('ordered', at, data, related);
    else context.finding('walk', at, data, related);
  }
  for (const id of ['overlay', 'tied'] as const)
    if (tied[id].length > 0)
      context.withhold(id, layout.principal.block.at, { block, module, names: listed(tied[id]) });
}
