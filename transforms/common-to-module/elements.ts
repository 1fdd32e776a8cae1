import { insertBefore, type Edit } from '@fortlift/engine';
import { addTo, type Unit } from '@fortlift/semantics';
import { aliasEdits, type Part } from '../shared/storage/aliases';
import { nameOfAtom } from '../shared/storage/formula';
import { startText } from '../shared/storage/overlay';
import { typeKey } from '../shared/storage/placement';
import { canBeElement, emptyUsage } from '../shared/storage/usage';
import type { ElementPlan } from './decision';
import type { MemberView } from './layout';
import { inLines } from './module-body';

/*
 * A scalar that a procedure lays over an element of its own array is that procedure's name for the element. It becomes
 * the element, so that the module does not collect the aliases of all its users.
 */

/** A scalar, and the array of the same unit that holds it. */
export interface Inlined {
  scalar: MemberView;
  host: MemberView;
}

function hostOf(
  { placement, member, usages, hasData, user }: MemberView,
  siblings: readonly MemberView[],
): MemberView | undefined {
  const isAlias =
    !member.isListed && member.rank === 0 && member.attributes.length === 0 && user.ref.unit.kind !== 'module';
  if (!isAlias || hasData || usages.length === 0 || !usages.every(canBeElement)) return undefined;
  const hosts = siblings.filter(({ placement: array }) => {
    const distance = placement.offset - array.offset;
    return (
      array.shape.length > 0 &&
      typeKey(array) === typeKey(placement) &&
      distance >= 0 &&
      distance < array.bytes &&
      distance % array.element === 0
    );
  });
  const host = hosts.find((one) => one.member.isListed) ?? hosts.at(0);
  // A directive may give the array a private copy, which the scalar does not follow.
  return host?.usages.some(({ isFixed }) => isFixed) ? undefined : host;
}

/** Gives what is done with such scalars to their arrays, which leaves the scalars unused. */
export function inlineScalars(views: readonly MemberView[]): Inlined[] {
  const byUser = new Map<unknown, MemberView[]>();
  for (const view of views) if (view.member.rank > 0) addTo(byUser, view.user, view);
  return views.flatMap((scalar): Inlined[] => {
    const host = hostOf(scalar, byUser.get(scalar.user) ?? []);
    if (!host) return [];
    const [own] = scalar.usages;
    const holder = host.holders.at(0) ?? {
      ref: host.user.ref,
      local: host.member.name,
      usage: undefined,
      isBorrower: false,
    };
    const known = holder.usage ?? emptyUsage();
    const usage = {
      ...known,
      isBare: known.isBare || scalar.placement.type.base === 'character',
      isEarly: known.isEarly || own.isEarly,
      isExposed: known.isExposed || own.isExposed,
      isAddressed: known.isAddressed || own.isAddressed,
      passes: [...known.passes, ...own.passes.map(({ key }) => ({ key, isElement: true }))],
    };
    Object.assign(host, { holders: [{ ...holder, usage }], usages: [usage] });
    if (scalar.from < host.from || scalar.to > host.to) host.evidence ??= scalar.evidence;
    [host.from, host.to] = [Math.min(host.from, scalar.from), Math.max(host.to, scalar.to)];
    for (const call of scalar.walkingCalls) host.walkingCalls.add(call);
    Object.assign(scalar, { holders: [], usages: [], isInlined: true });
    return [{ scalar, host }];
  });
}

/** Writes elements for the scalars, and leaves their old names in a comment before the code. */
export function elementEdits(unit: Unit, plans: readonly ElementPlan[]): Edit[] {
  const spell = (atom: string): string => unit.lookup(nameOfAtom(atom))?.spelling ?? nameOfAtom(atom);
  const aliases = plans.flatMap(({ local, host, overlay }): Part[] => {
    const symbol = unit.lookup(local);
    return symbol
      ? [{ symbol, overlay, naming: () => ({ base: host, spell }), isImported: false, isDirect: true, calls: [] }]
      : [];
  });
  const { splices } = aliasEdits(unit, aliases);
  const first = unit.scope.execution.at(0);
  if (!first || first.parent !== unit.start.parent) return splices;
  const before = unit.items[unit.items.indexOf(first) - 1];
  const inOrder = aliases.toSorted(
    (a, b) => a.naming().base.localeCompare(b.naming().base, 'en') || a.overlay.part.offset - b.overlay.part.offset,
  );
  const names = inOrder.map(
    ({ symbol, overlay, naming }) => `${startText(overlay, naming()).replaceAll(' ', '')} is ${symbol.spelling}`,
  );
  const lines = inLines(names).map((list) => `! ${list.toLowerCase()}`);
  const anchor = before.kind === 'comments' && before.parent === first.parent ? before : first;
  return [...splices, insertBefore(anchor, [{ lines }])];
}
