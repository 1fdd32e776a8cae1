import { addTo, type Scratch, type Tenant } from '@fortlift/semantics';
import { overlapping } from '../shared/storage/arrangement';
import { typeKey } from '../shared/storage/placement';
import type { MemberView } from './layout';

/** Storage is shared to save memory, so it is divided only while that costs little. */
const MOST_ADDED_BYTES = 2 ** 24;

const isPlain = ({ user, hasData, evidence, member, usages }: MemberView): boolean =>
  user.ref.unit.kind !== 'module' &&
  !hasData &&
  !evidence &&
  member.isListed &&
  member.attributes.length === 0 &&
  usages.every(({ isAddressed, isInNamelist }) => !isAddressed && !isInNamelist);

/** The groups that know some storage by one name and shape, if no value passes between them. */
function groupsIn(run: readonly MemberView[], scratch: Scratch): MemberView[][] | undefined {
  const byView = new Map<string, MemberView[]>();
  for (const view of run.filter(({ usages }) => usages.length > 0)) {
    const { placement, member } = view;
    addTo(byView, `${member.name} ${placement.offset} ${placement.bytes} ${typeKey(placement)}`, view);
  }
  const groups = [...byView.values()];
  const added =
    groups.reduce((total, [{ placement }]) => total + placement.bytes, 0) -
    Math.max(...groups.map(([{ placement }]) => placement.bytes));
  if (groups.length < 2 || added > MOST_ADDED_BYTES || !run.every(isPlain)) return undefined;
  const tenantsOf = (group: readonly MemberView[]): Tenant[] =>
    group.map(({ user, holders }) => ({ ref: user.ref, setting: holders[0].setting }));
  const areApart = groups.every((group, index) => {
    const { from, to } = group[0];
    const rivals = groups.filter(([other], at) => at !== index && other.from < to && from < other.to);
    return scratch.isApart(
      tenantsOf(group),
      rivals.flat().map(({ user }) => user.ref),
    );
  });
  return areApart ? groups : undefined;
}

/** Divides views into sets that need not share storage with each other. */
export function lanesOf(views: readonly MemberView[], scratch: Scratch): MemberView[][] {
  return overlapping(views).flatMap((run) => groupsIn(run, scratch) ?? [run]);
}
