import { type LinkContext, repairOfBlock } from '@fortlift/engine';
import { folderOf } from '@fortlift/semantics';
import { withoutBreaks } from '@fortlift/syntax';
import type { Facts } from './facts';
import type { MessageId, Obstacle } from './messages';
import type { Programs } from './programs';
import { pathOf, titleOf, type Group, type User } from './users';

export type Context = LinkContext<Facts, MessageId>;

const dataKey = ({ block }: User): string =>
  JSON.stringify(
    [
      block.members.map(({ name, signature }) => [name, signature]),
      block.data.map(({ objects, values }) => [objects, values]),
    ],
    (_, value: unknown) => (typeof value === 'string' ? withoutBreaks(value) : value),
  );

/** The units whose DATA moves. One stands for all that include the same statements. */
export function initialisersOf({ users }: Group): User[] {
  const givers = users.filter(({ block }) => block.data.length > 0);
  return givers.length < 2
    ? givers
    : [...new Map(givers.toReversed().map((user) => [dataKey(user), user])).values()].reverse();
}

/** A linker takes a block's values from one unit, whole, and only from a unit that it links. */
function rivalData(group: Group, programs: Programs): Obstacle | undefined {
  const [first, second] = initialisersOf(group) as (User | undefined)[];
  if (!first) return undefined;
  const { at } = first.block;
  if (second)
    return { id: 'rivalData', at, data: { reason: `both ${titleOf(first)} and ${titleOf(second)} give it values` } };
  const givers = group.users.filter(({ block }) => block.data.length > 0).map(pathOf);
  const mains = [...new Set(group.paths.flatMap((path) => programs.programsOf(path)))];
  const folders = new Set(mains.map(folderOf));
  const links = (main: string, giver: string): boolean =>
    programs.programsOf(giver).includes(main) ||
    (!programs.isMain(giver) &&
      (folderOf(giver) === folderOf(main) || !folders.has(folderOf(giver)) || programs.programsOf(giver).length > 0));
  const without = mains.find((main) => !givers.some((giver) => links(main, giver)));
  return without === undefined
    ? undefined
    : {
        id: 'rivalData',
        at,
        data: { reason: `${titleOf(first)} gives it values, and the program in ${without} shares it without them` },
      };
}

/**
 * An include that was not found may declare the block. That is ruled out only if all other units take the block from one
 * place, and the unit has none of its names.
 */
function unseenUser(
  { users, paths }: Group,
  context: Context,
  programs: Programs,
  incomplete: readonly string[],
): Obstacle | undefined {
  const places = new Set(
    users.flatMap(({ ref, block }) => (ref.unit.kind === 'blockData' ? [] : [`${block.at.file}:${block.at.line}`])),
  );
  const isCentral =
    places.size === 1 && users.some((user) => user.ref.unit.kind === 'module' || user.block.at.file !== pathOf(user));
  const names = new Set(
    incomplete.length > 0 ? users.flatMap(({ block }) => block.members.map(({ name }) => name)) : [],
  );
  for (const path of incomplete) {
    const suspect = context.facts
      .get(path)
      ?.incomplete.find((unit) => !isCentral || unit.names.some((name) => names.has(name)));
    const { real } = context.link;
    const isApart = paths.every((user) => user !== path && real.isBuilt(user) && !real.joins(user, path));
    if (suspect && !isApart && (paths.includes(path) || programs.divide([...paths, path]).length === 1))
      return { id: 'unseen', at: users[0].block.at, data: { reason: suspect.reason, unit: suspect.unit } };
  }
  return undefined;
}

/** What keeps a block as it is, whatever its layout. `incomplete` are the files that miss an include. */
export function obstacleTo(
  group: Group,
  context: Context,
  programs: Programs,
  incomplete: readonly string[],
): Obstacle | undefined {
  const { name, users } = group;
  const { at } = users[0].block;
  const linked = (): string[] => group.paths.flatMap((path) => [path, ...programs.programsOf(path)]);
  const repair = repairOfBlock(context.settings.repairs, name, linked);
  if (repair) return { id: 'repair', at, data: { reason: repair.reason && `: ${repair.reason}` } };
  const pin = context.whyPinned('common', name);
  if (pin && !pin.symbol) return { id: 'pinned', at, data: { reason: pin.reason } };
  for (const { ref, block } of users) {
    const reason = context.whyLocked(ref);
    const editable = users.find((user) => !context.whyLocked(user.ref));
    if (reason) return { id: 'locked', at: editable?.block.at ?? at, data: { reason } };
    if (block.obstacle) return block.obstacle;
  }
  return rivalData(group, programs) ?? unseenUser(group, context, programs, incomplete);
}
