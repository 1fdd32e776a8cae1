import { addTo, type UnitRef } from '@fortlift/semantics';
import { listed } from '../shared/text';
import type { Decisions } from './decision';
import type { Context } from './obstacles';
import type { Plan } from './plan';
import type { Remark } from './remarks';
import { pathOf, type User } from './users';

/** For each BLOCK DATA among these, by name, the units that mention that name. */
function mentionsOf(names: ReadonlySet<string>, { link }: Context): Map<string, UnitRef[]> {
  const mentions = new Map<string, UnitRef[]>();
  for (const file of names.size > 0 ? link.files.values() : []) {
    for (const unit of file.units)
      for (const name of unit.externals) if (names.has(name)) addTo(mentions, name, { file, unit });
  }
  return mentions;
}

/**
 * Removes each BLOCK DATA whose blocks all go, with the EXTERNAL statements that pull it in. One that something else
 * needs by name stays, empty. Gives the comments that each plan's module inherits.
 */
export function retireBlockData(plans: readonly Plan[], context: Context, decisions: Decisions): Map<Plan, Remark[]> {
  const converted = new Map<User['facts'], [User, Plan][]>();
  for (const plan of plans) {
    for (const user of plan.group.users)
      if (user.ref.unit.kind === 'blockData') addTo(converted, user.facts, [user, plan]);
  }
  const emptied = [...converted].flatMap(([facts, all]) => (all.length === facts.blocks.length ? [all] : []));
  const mentions = mentionsOf(new Set(emptied.map(([[{ ref }]]) => ref.unit.name)), context);
  const inherited = new Map<Plan, Remark[]>();
  for (const all of emptied) {
    const [user, heir] = all.find(([{ block, facts }]) => block === facts.blocks[0]) ?? all[0];
    const { name } = user.ref.unit;
    const rivals = (ref: UnitRef): readonly UnitRef[] => context.link.resolve(name, ref.file.path);
    const mentioning = (mentions.get(name) ?? []).filter((ref) =>
      rivals(ref).some(({ unit }) => unit === user.ref.unit),
    );
    const isFree = (ref: UnitRef): boolean =>
      !context.whyLocked(ref) &&
      rivals(ref).length === 1 &&
      (context.facts.get(ref.file.path)?.idleExternals.includes(`${ref.unit.key} ${name}`) ?? false);
    if ((name && context.whyPinned('procedure', name)) || !mentioning.every(isFree)) continue;
    for (const ref of mentioning) decisions.unit(ref).externals.push(name);
    const change = decisions.unit(user.ref);
    const claimed = new Set(all.flatMap(([{ block }]) => block.data.map(({ remark }) => remark?.key)));
    const remarks = user.facts.remarks.filter(({ key }) => !claimed.has(key));
    for (const remark of remarks) addTo(inherited, heir, remark);
    change.movedRemarks.push(...remarks.map(({ key }) => key));
    const isLeftEmpty =
      user.ref.file.units.every(({ kind }) => kind === 'blockData') &&
      all.every(([, { home }]) => home.path !== pathOf(user));
    const modules = listed([...new Set(all.map(([, { module }]) => module))]);
    change.replacement = isLeftEmpty
      ? [{ lines: [`! The values that BLOCK DATA gave here are now in ${modules}.`] }]
      : [];
  }
  return inherited;
}
