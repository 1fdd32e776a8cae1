import type { Stretch, Walks } from '@fortlift/semantics';
import { atomsOf } from '../shared/storage/formula';
import { typeKey } from '../shared/storage/placement';
import type { MemberView } from './layout';

/** The ends of the members that follow a view, for as long as they have its type. */
function runAfter({ user, placement }: MemberView): number[] {
  const ends: number[] = [];
  let end = placement.offset + placement.bytes;
  for (const { placement: next } of user.block.members) {
    if (!next || next.offset > end || next.offset + next.bytes <= end || typeKey(next) !== typeKey(placement)) continue;
    end = next.offset + next.bytes;
    ends.push(end);
  }
  return ends;
}

/** Widens each view to what code reaches through it. */
export function followWalks(views: readonly MemberView[], walks: Walks): void {
  const end = views.reduce((most, { to }) => Math.max(most, to), 0);
  const tables = views.filter(({ hasData }) => hasData).map(({ placement }) => placement);
  for (const view of views) {
    const { placement, member, user } = view;
    const { offset, bytes, element } = placement;
    const holders = view.holders.filter(
      ({ usage }) =>
        usage &&
        (member.rank > 0 || usage.isAddressed || usage.passes.length > 0 || placement.type.base === 'character'),
    );
    if (holders.length === 0) continue;
    // A unit that declares only the start of a block may give its last array any small size.
    const isStub =
      member.rank === 1 && bytes === 2 * element && member === user.block.members.findLast(({ isListed }) => isListed);
    const stretch: Stretch = {
      offset,
      bytes,
      element,
      isArray: member.rank > 0,
      isNominal: member.isNominal || isStub,
      isTable: tables.some((table) => table.offset === offset && table.bytes === bytes),
      isSizedByName: placement.shape.some(({ upper }) => atomsOf(upper).length > 0),
      run: runAfter(view),
      end,
    };
    for (const { ref, local } of holders) {
      const { from, to, evidence, calls } = walks.of(ref, local, stretch);
      [view.from, view.to] = [Math.min(view.from, from), Math.max(view.to, to)];
      view.evidence ??= evidence;
      for (const call of calls) view.walkingCalls.add(call);
    }
  }
}

/** Whether code leaves a member of a block whose offsets are not known. `count` is that of the block's members. */
export function symbolicWalkOf({ member, holders, placement }: MemberView, count: number, walks: Walks): boolean {
  const { elements, element = 1 } = member;
  return holders.some(({ ref, local, usage }) => {
    if (!usage || usage.isAddressed) return usage !== undefined;
    if (placement.offset === count - 1) return false;
    if (elements === undefined) return member.isNominal && usage.isOpen;
    const stretch = {
      offset: 0,
      bytes: elements * element,
      element,
      isArray: member.rank > 0,
      isNominal: member.isNominal,
    };
    const { evidence } = walks.of(ref, local, {
      ...stretch,
      isTable: false,
      isSizedByName: true,
      run: [],
      end: Number.MAX_SAFE_INTEGER,
    });
    // Without the size of the block, any number beside a scalar would pass for its count.
    return evidence !== undefined && (evidence.kind !== 'count' || member.rank > 0);
  });
}
