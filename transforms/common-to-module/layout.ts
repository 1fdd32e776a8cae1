import { valueOf } from '../shared/storage/formula';
import { arrange, type Cluster, type View } from '../shared/storage/arrangement';
import { typeKey, type Placement } from '../shared/storage/placement';
import type { Member } from './blocks';
import { membersIn } from './data';
import type { Obstacle } from './messages';
import { pathOf, titleOf, type Group, type Holder, type User } from './users';
import type { Site, Walks } from './walks';

/** One unit's member, as a view of the whole block. */
export interface MemberView extends View {
  member: Member;
  user: User;
  holders: readonly Holder[];
  /** The calls that run past its end. */
  walkingCalls: Set<string>;
}

export interface Layout {
  clusters: Cluster<MemberView>[];
  views: MemberView[];
  /** The unit whose declaration the module follows, where it has the choice. */
  principal: User;
  /** Whether members pair by their place in the list, as the offsets depend on the configuration. */
  isSymbolic: boolean;
  isThreadPrivate: boolean;
}

export const siteOf = (holder: Holder): Site => ({ path: pathOf(holder), procedure: holder.ref.unit.name });

/** The home first, then by how many units declare the block in the same way. */
function inOrderOfPreference(users: readonly User[], home: User | undefined): User[] {
  const keys = new Map(
    users.map((user) => [user, user.block.members.flatMap(({ name, isListed }) => (isListed ? [name] : [])).join()]),
  );
  const counts = new Map<string | undefined, number>();
  for (const key of keys.values()) counts.set(key, (counts.get(key) ?? 0) + 1);
  const rank = (user: User): number =>
    user === home ? Infinity : (counts.get(keys.get(user)) ?? 0) - (user.ref.unit.kind === 'blockData' ? 0.5 : 0);
  return users.toSorted((a, b) => rank(b) - rank(a) || 0);
}

function viewsOf(
  user: User,
  placeOf: (member: Member, index: number) => Placement,
  home: User | undefined,
): MemberView[] {
  const given = new Set(user.block.data.flatMap(({ objects }) => membersIn(objects).map(({ member }) => member)));
  return user.block.members.map((member, index) => {
    const placement = placeOf(member, index);
    const holders = user.holders.get(member.name) ?? [];
    const usages = holders.flatMap(({ usage }) => usage ?? []);
    const keepsName = user === home || usages.some(({ isInNamelist }) => isInNamelist);
    return {
      member,
      user,
      holders,
      placement,
      usages,
      hasData: given.has(member.name),
      from: placement.offset,
      to: placement.offset + placement.bytes,
      requiredName: keepsName ? member.name : undefined,
      owner: user,
      walkingCalls: new Set(),
    };
  });
}

/** The end of the members that follow one another from a view on, and have its type. */
function endOfRun({ user, placement }: MemberView, from: number): number {
  let end = from;
  for (const { placement: next } of user.block.members)
    if (next && next.offset <= end && typeKey(next) === typeKey(placement))
      end = Math.max(end, next.offset + next.bytes);
  return end;
}

function followWalks(views: readonly MemberView[], walks: Walks): void {
  const end = views.reduce((most, { to }) => Math.max(most, to), 0);
  for (const view of views) {
    const { placement, member, user } = view;
    const own = placement.offset + placement.bytes;
    // A unit that declares only the start of a block may give its last array any small size.
    const isStub =
      member.rank === 1 && placement.bytes === 2 * placement.element && member === user.block.members.at(-1);
    for (const holder of view.holders) {
      if (!holder.usage) continue;
      const { from, to, isOpen, calls } = walks.of(
        placement,
        member.isNominal || isStub,
        holder.usage,
        siteOf(holder),
        end,
      );
      view.from = Math.min(view.from, from);
      view.to = Math.max(view.to, isOpen && to > own ? endOfRun(view, to) : to);
      for (const call of calls) view.walkingCalls.add(call);
    }
  }
}

/** Why members cannot be paired by their place in the list, if they cannot. */
function whyUnpaired(users: readonly User[], views: readonly MemberView[], walks: Walks): Obstacle | undefined {
  const longest = users.reduce((most, user) => (user.block.members.length > most.block.members.length ? user : most));
  const because = ({ block }: User, reason: string): Obstacle => ({
    id: 'unknownLayout',
    at: block.at,
    data: { reason },
  });
  for (const user of users) {
    const { members, preamble } = user.block;
    if (members.some(({ isListed }) => !isListed)) return because(user, 'EQUIVALENCE reaches into it');
    const isAlike =
      members.every(({ signature }, index) => signature === longest.block.members[index].signature) &&
      (preamble.signature === longest.block.preamble.signature || members.length < longest.block.members.length);
    if (!isAlike) return because(user, `${titleOf(user)} and ${titleOf(longest)} declare it differently`);
  }
  const last = longest.block.members.length - 1;
  const walker = views.find(({ member, holders, placement }) =>
    holders.some((holder) => {
      const { isAddressed, isOpen, passes = [] } = holder.usage ?? {};
      const runsOn =
        (member.isNominal && isOpen) ||
        ((member.rank === 0 || member.isNominal) && passes.some((pass) => walks.takesArray(pass, siteOf(holder))));
      return isAddressed || (runsOn && placement.offset < last);
    }),
  );
  return walker && because(walker.user, `code runs past the end of ${walker.member.spelling}`);
}

const placeInList = (_: Member, offset: number): Placement => ({
  type: { base: 'integer', kind: 1 },
  element: 1,
  shape: [],
  start: {},
  offset,
  bytes: 1,
});

const identityOf = ({ placement }: MemberView): string =>
  `${placement.offset} ${typeKey(placement)} ${placement.shape.map(({ lower, upper }) => `${valueOf(lower)}:${valueOf(upper)}`).join()}`;

/** The views that code needs, those that only repeat them, and the principal's others where nothing is in their way. */
function worthKeeping(views: readonly MemberView[], principal: User): MemberView[] {
  const isNeeded = (view: MemberView): boolean => view.hasData || view.usages.length > 0;
  const needed = views.filter(isNeeded);
  const identities = new Set(needed.map(identityOf));
  const taken = [...new Map(needed.map(({ from, to }) => [`${from} ${to}`, { from, to }])).values()];
  for (const view of views) {
    if (view.user !== principal || identities.has(identityOf(view))) continue;
    if (taken.some(({ from, to }) => from < view.to && view.from < to)) continue;
    identities.add(identityOf(view));
    taken.push(view);
  }
  return views.filter((view) => identities.has(identityOf(view)));
}

/** `home` is a module among the users that is to hold the variables. `model` is the user to follow, if there is no choice. */
export function layOut({ users: all }: Group, home: User | undefined, walks: Walks, model = home): Layout | Obstacle {
  const users = inOrderOfPreference(all, model);
  const [principal] = users;
  const isSymbolic = users.some(({ block }) => block.members.some(({ placement }) => !placement));
  const views = users.flatMap((user) =>
    viewsOf(user, isSymbolic ? placeInList : ({ placement }) => placement as Placement, home),
  );
  const unpaired = isSymbolic ? whyUnpaired(users, views, walks) : undefined;
  if (unpaired) return unpaired;
  if (!isSymbolic) followWalks(views, walks);
  const isThreadPrivate = users.some(({ block }) => block.isThreadPrivate);
  // Each thread has to set its own pointers, and EQUIVALENCE is not allowed.
  for (const view of isThreadPrivate ? views : [])
    view.usages = view.usages.map((usage) => ({ ...usage, isFixed: usage.isFixed || usage.isExposed }));
  const landmarks = views.map(({ placement }) => placement);
  const clusters = arrange(worthKeeping(views, principal), landmarks, {
    hasStaticPointers: !isThreadPrivate,
    canRename: true,
  });
  const tangle = clusters.find(({ base, others }) => others.length > 0 || base.isInvented);
  const { at } = principal.block;
  if (tangle && isSymbolic)
    return { id: 'unknownLayout', at, data: { reason: 'NAMELIST groups know a member by different names' } };
  const isDirected = isThreadPrivate
    ? clusters.some(({ obstacle }) => obstacle)
    : tangle && users.some(({ block }) => block.isInClause);
  if (isDirected) return { id: 'threads', at };
  const names = clusters.flatMap(({ base, others, obstacle }) =>
    [base, ...others.filter(({ placement }) => obstacle !== undefined || placement.shape.length === 0)].flatMap(
      (variable) => variable.views.find(({ requiredName }) => requiredName)?.requiredName ?? [],
    ),
  );
  const seen = new Set<string>();
  const twice = names.find((name) => seen.size === seen.add(name).size);
  return twice === undefined
    ? { clusters, views, principal, isSymbolic, isThreadPrivate }
    : { id: 'namelist', at, data: { name: twice } };
}
