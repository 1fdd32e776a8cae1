import type { Walks } from '@fortlift/semantics';
import { atomsOf, difference } from '../shared/storage/formula';
import { canBeElement } from '../shared/storage/usage';
import type { Decisions, Origin } from './decision';
import type { MemberView } from './layout';
import type { Holder } from './users';
import type { Atoms, Placed } from './variables';

/** The calls that must get an element of the base, because the callee takes an array that starts there. */
function redirectedCalls(view: MemberView, holder: Holder, walks: Walks): string[] {
  const passes = (holder.usage?.passes ?? []).filter(({ key, isElement }) => {
    if (view.walkingCalls.has(key)) return true;
    if (view.member.rank > 0 && !isElement) return false;
    const taken = walks.takenAs(holder.ref, holder.local, view.placement.element, key);
    return view.member.rank === 0 ? taken === 'array' : taken !== 'element';
  });
  return [...new Set(passes.map(({ key }) => key))];
}

const hasOwnName = ({ form }: Placed): boolean => form !== 'part' && form !== 'component';

/** Whether a unit that gets a member from a module has to change with it. */
export function mustFollow(view: MemberView, variable: Placed | undefined, holder: Holder, walks: Walks): boolean {
  return (
    !variable ||
    !hasOwnName(variable) ||
    (variable.form === 'pointer' && redirectedCalls(view, holder, walks).length > 0)
  );
}

export interface Binder {
  decisions: Decisions;
  walks: Walks;
  atoms: Atoms;
  module: string;
  /** The structure that holds components. */
  record: string | undefined;
}

function bindAlias(
  view: MemberView,
  { form, within, placement }: Placed,
  holder: Holder,
  { decisions, walks, atoms, module }: Binder,
): void {
  const { usage, local, ref } = holder;
  if (!usage || !within) return;
  const { base } = within;
  const overlay = { part: view.placement.bytes === placement.bytes ? view.placement : placement, base: base.placement };
  const { part } = overlay;
  const isString = base.placement.shape.length === 0;
  const isDirect =
    form === 'part' && (part.shape.length > 0 ? usage.isEarly || isString : !isString && canBeElement(usage));
  const change = decisions.unit(ref);
  change.aliases.push({
    local,
    overlay,
    base: { module, name: base.name },
    isImported: form === 'pointer',
    isDirect,
    calls: redirectedCalls(view, holder, walks),
  });
  const bounds = part.shape.flatMap(({ lower, upper }) => [lower, upper]);
  const formulas = [
    difference(part.start, base.placement.start),
    ...bounds,
    ...base.placement.shape.map(({ lower }) => lower),
  ];
  for (const atom of formulas.flatMap(atomsOf)) {
    const origin = atoms.originOf(atom);
    if (origin) change.atoms[atom] = origin;
  }
}

/** Decides how each unit that knows a member gets at its storage. `variable` is undefined if nothing needs it. */
export function bind(view: MemberView, variable: Placed | undefined, binder: Binder): void {
  const { decisions, walks, module } = binder;
  const { user, member, holders } = view;
  const isAtHome = user.ref.unit.kind === 'module' && user.ref.unit.name === module;
  if (variable && hasOwnName(variable) && holders.length > 0 && !isAtHome) {
    const origin: Origin = { module, name: variable.name };
    decisions.unit(user.ref).imports.push({ ...origin, local: member.spelling, guard: member.guard });
  }
  if (isAtHome && variable && hasOwnName(variable)) decisions.unit(user.ref).redeclared.push(member.name);
  for (const holder of holders) {
    if (!mustFollow(view, variable, holder, walks)) continue;
    if (holder.isBorrower && variable?.form !== 'pointer') decisions.unit(holder.ref).withdrawn.push(holder.local);
    if (variable && binder.record && holder.usage)
      decisions
        .unit(holder.ref)
        .components.push({ local: holder.local, record: { module, name: binder.record }, name: variable.name });
    else if (variable) bindAlias(view, variable, holder, binder);
  }
}
