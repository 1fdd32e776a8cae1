import { moduleName } from '@fortlift/engine';
import { folderOf } from '@fortlift/semantics';
import { mustFollow } from './bindings';
import { fullestUser, isBindable } from './c-binding';
import type { Origin } from './decision';
import { newHomeFor, residentFor, type Dependencies, type Home } from './homes';
import { layOut, type Analyses, type Layout, type MemberView } from './layout';
import type { Obstacle } from './messages';
import type { Context } from './obstacles';
import type { Programs } from './programs';
import { pathOf, type Group, type User } from './users';
import { placeVariables, type Placed } from './variables';

/** How one block is converted, short of names and text. */
export interface Plan {
  group: Group;
  layout: Layout;
  clusters: Placed[][];
  variableOf: Map<MemberView, Placed>;
  home: Home;
  module: string;
  /** Whether the home is a user whose declarations all stay as they are. */
  isInPlace: boolean;
  /** The linker name that the storage keeps, for C. */
  symbol: string | undefined;
}

export interface Project extends Analyses {
  context: Context;
  programs: Programs;
  dependencies: Dependencies;
}

/** Blocks of one name in unrelated programs are told apart by their file or folder. */
function moduleNameFor({ name, paths, hasNamesakes }: Group, context: Context): string {
  const folders = new Set(paths.map(folderOf));
  const place = paths.length === 1 ? paths[0].replace(/\.\w+$/, '') : folders.size === 1 ? folderOf(paths[0]) : '';
  const prefix = hasNamesakes ? place.slice(place.lastIndexOf('/') + 1) : '';
  const words = [prefix === name ? '' : prefix, name || 'blank'].filter(Boolean);
  return context.freshName(moduleName(context.settings.style.commonModule, words.join('_').replace(/\W/g, '_')));
}

/** The file that a home can import a name from, unless that would make a cycle. */
export function sourceFor(
  origin: Origin,
  user: User,
  { paths, users }: Group,
  home: Home | undefined,
  project: Project,
): string | undefined {
  const { context, dependencies } = project;
  const file = context.link.resolveModule(origin.module, pathOf(user)).at(0);
  if (!file) return '';
  if (dependencies.needsAny(file.path, paths)) return undefined;
  if (!paths.includes(file.path)) return file.path;
  const place = file.units.findIndex(({ kind, name }) => kind === 'module' && name === origin.module);
  const isFirst = users.every(({ ref }) => ref.file !== file || file.units.indexOf(ref.unit) > place);
  return isFirst && (home ? home.path === file.path : paths.length === 1) ? file.path : undefined;
}

/** An imported name that the module could neither import nor define. */
function strandedName(
  group: Group,
  users: readonly User[],
  home: Home | undefined,
  project: Project,
): Obstacle | undefined {
  for (const user of users) {
    for (const name of user.block.needs) {
      const { origin, value, spelling } = user.facts.constants[name];
      if (origin && value === undefined && sourceFor(origin, user, group, home, project) === undefined)
        return { id: 'immovable', at: user.block.at, data: { name: spelling } };
    }
  }
  return undefined;
}

export function planFor(group: Group, project: Project): Plan | Obstacle {
  const { context, programs, walks, dependencies } = project;
  const mayProvide = (path: string): boolean => !group.paths.some((user) => context.whyForbidden('use', path, user));
  const resident = residentFor(group, programs, dependencies, mayProvide);
  const pin = context.whyPinned('common', group.name);
  const layout = layOut(group, resident, project, pin ? fullestUser(group, resident) : resident);
  if ('id' in layout) return layout;
  if (pin && !isBindable(layout, group))
    return {
      id: 'pinned',
      at: layout.principal.block.at,
      data: { reason: `${pin.reason}, and no BIND(C) variable has just its layout and uses` },
    };
  const clusters = placeVariables(layout, resident, pin !== undefined);
  const variableOf = new Map(clusters.flat().flatMap((variable) => variable.views.map((view) => [view, variable])));
  const isInPlace =
    resident !== undefined &&
    layout.views.every(
      (view) => view.user !== resident || (variableOf.get(view)?.isKept && variableOf.get(view)?.form === 'plain'),
    );
  const moving = group.users.filter((user) => !isInPlace || user !== resident);
  const atHome: Home | undefined = resident && { kind: 'resident', path: pathOf(resident), user: resident };
  const obstacle =
    moving.find(({ block }) => block.anchor)?.block.anchor ?? strandedName(group, moving, atHome, project);
  if (obstacle) return obstacle;
  for (const view of layout.views) {
    const followers = view.holders.filter(
      (holder) => holder.isBorrower && mustFollow(view, variableOf.get(view), holder, walks),
    );
    const reason = followers.map(({ ref }) => context.whyLocked(ref)).find(Boolean);
    if (reason) return { id: 'locked', at: view.user.block.at, data: { reason } };
  }
  const module = resident?.ref.unit.name ?? moduleNameFor(group, context);
  const home = atHome ?? newHomeFor(group, module, programs, (stem) => context.freshStem(stem), mayProvide);
  const reason = home.kind === 'newFile' && context.whyForbidden('module', module);
  if (reason) return { id: 'build', at: layout.principal.block.at, data: { reason } };
  for (const path of group.paths) dependencies.add(path, home.path);
  return { group, layout, clusters, variableOf, home, module, isInPlace, symbol: pin?.symbol };
}
