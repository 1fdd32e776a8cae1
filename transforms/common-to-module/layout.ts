import type { Evidence, Scratch, Walks } from '@fortlift/semantics';
import { valueOf } from '../shared/storage/formula';
import { arrange, type Cluster, type View } from '../shared/storage/arrangement';
import { areAligned, typeKey, type Placement } from '../shared/storage/placement';
import type { Member } from './blocks';
import { membersIn } from './data';
import { inlineScalars, type Inlined } from './elements';
import type { Obstacle } from './messages';
import { lanesOf } from './scratch';
import { titleOf, type Group, type Holder, type User } from './users';
import { followWalks, symbolicWalkOf } from './walks';

/** One unit's member, as a view of the whole block. */
export interface MemberView extends View {
  member: Member;
  user: User;
  holders: readonly Holder[];
  /** The calls that run past its end. */
  walkingCalls: Set<string>;
  /** Why `from` and `to` go beyond it, if they do. */
  evidence: Evidence | undefined;
  /** Whether it becomes an element of another view. */
  isInlined?: true;
}

export interface Layout {
  clusters: Cluster<MemberView>[];
  views: MemberView[];
  inlined: Inlined[];
  /** The unit whose declaration the module follows, where it has the choice. */
  principal: User;
  /** Whether members pair by their place in the list, as the offsets depend on the configuration. */
  isSymbolic: boolean;
  isThreadPrivate: boolean;
}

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
      evidence: undefined,
    };
  });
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
  const walker = views.find((view) => symbolicWalkOf(view, longest.block.members.length, walks));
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

/** A compiler moves a set of EQUIVALENCE as a whole to align it, and rejects one for which that is not enough. */
function canAlign({ base, others }: Cluster<MemberView>): boolean {
  const placements = [base, ...others].map(({ placement }) => placement);
  return Array.from({ length: 16 }).some((_, shift) => areAligned(placements, shift));
}

export interface Analyses {
  walks: Walks;
  scratch: Scratch;
}

/** `home` is a module among the users that is to hold the variables. `model` is the user to follow, if there is no choice. */
export function layOut(
  { users: all }: Group,
  home: User | undefined,
  { walks, scratch }: Analyses,
  model = home,
): Layout | Obstacle {
  const users = inOrderOfPreference(all, model);
  const [principal] = users;
  const isSymbolic = users.some(({ block }) => block.members.some(({ placement }) => !placement));
  const views = users.flatMap((user) =>
    viewsOf(user, isSymbolic ? placeInList : ({ placement }) => placement as Placement, home),
  );
  const unpaired = isSymbolic ? whyUnpaired(users, views, walks) : undefined;
  if (unpaired) return unpaired;
  if (!isSymbolic) followWalks(views, walks);
  const inlined = isSymbolic ? [] : inlineScalars(views);
  const isThreadPrivate = users.some(({ block }) => block.isThreadPrivate);
  // Each thread has to set its own pointers, and EQUIVALENCE is not allowed.
  for (const view of isThreadPrivate ? views : [])
    view.usages = view.usages.map((usage) => ({ ...usage, isFixed: usage.isFixed || usage.isExposed }));
  const landmarks = views.map(({ placement }) => placement);
  const abilities = { hasStaticPointers: !isThreadPrivate, canRename: true };
  const kept = worthKeeping(
    views.filter(({ isInlined }) => !isInlined),
    principal,
  );
  const isDivisible = !isSymbolic && !isThreadPrivate && !model && !users.some(({ block }) => block.isInClause);
  const clusters = (isDivisible ? lanesOf(kept, scratch) : [kept])
    .flatMap((lane) => arrange(lane, landmarks, abilities))
    .sort((a, b) => a.base.placement.offset - b.base.placement.offset);
  const tangle = clusters.find(({ base, others }) => others.length > 0 || base.isInvented);
  const { at } = principal.block;
  if (tangle && isSymbolic)
    return { id: 'unknownLayout', at, data: { reason: 'NAMELIST groups know a member by different names' } };
  const skewed = clusters.find((cluster) => cluster.obstacle && !canAlign(cluster));
  if (skewed) return { id: 'misaligned', at, data: { name: skewed.others[0].views[0].member.spelling } };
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
    ? { clusters, views, inlined, principal, isSymbolic, isThreadPrivate }
    : { id: 'namelist', at, data: { name: twice } };
}
