import { always } from '@fortlift/syntax';
import { areAligned } from '../shared/storage/placement';
import { canBeElement } from '../shared/storage/usage';
import type { Layout } from './layout';
import type { Group, User } from './users';

/** C sees all of a block, so the module has to follow the unit that declares the most of it. */
export function fullestUser({ users }: Group, home: User | undefined): User {
  const size = ({ block }: User): number =>
    block.members.reduce((end, { placement }) => Math.max(end, placement ? placement.offset + placement.bytes : 0), 0);
  return users.reduce((fullest, user) => (size(user) > size(fullest) ? user : fullest), home ?? users[0]);
}

/**
 * Whether one BIND(C) variable can stand for the block, byte for byte: its only member, or a structure of its members.
 * A component cannot do all that a variable can.
 */
export function isBindable(
  { clusters, principal, views, isSymbolic, isThreadPrivate }: Layout,
  { users }: Group,
): boolean {
  const { members } = principal.block;
  const isInteroperable = members.every(
    ({ placement, isListed, attributes }) =>
      isListed &&
      attributes.length === 0 &&
      placement &&
      areAligned([placement]) &&
      placement.type.base !== 'logical' &&
      (placement.type.base !== 'character' || placement.element === 1),
  );
  const isFollowed =
    clusters.length === members.length &&
    clusters.every(
      ({ base, others }, index) =>
        others.length === 0 &&
        !base.isInvented &&
        base.placement.offset === members[index].placement?.offset &&
        base.placement.bytes === members[index].placement.bytes,
    );
  const suitsComponents =
    users.every(({ block }) => !block.isInClause && block.members.every(({ guard }) => guard === always)) &&
    views.every(({ usages }) => usages.every(canBeElement));
  return !isSymbolic && !isThreadPrivate && isInteroperable && isFollowed && (members.length === 1 || suitsComponents);
}
