import { addTo } from '@fortlift/semantics';
import type { Cluster, Variable } from '../shared/storage/arrangement';
import {
  atomsOf,
  constant,
  difference,
  nameOfAtom,
  quotient,
  sum,
  valueOfAtom,
  type Speller,
} from '../shared/storage/formula';
import type { Overlay } from '../shared/storage/overlay';
import { endOf, typeKey, type Dimension } from '../shared/storage/placement';
import type { Origin } from './decision';
import type { Layout, MemberView } from './layout';
import type { ModuleScope } from './module-scope';
import type { User } from './users';

/**
 * How a variable exists. A `pointer` is a scalar that the module sets once. A `part` has no name in the module: each
 * procedure reaches it through its base, as gfortran does not initialise a pointer to an array. A `component`
 * belongs to the structure that stands for a block that C knows.
 */
export type Form = 'plain' | 'base' | 'anchor' | 'tied' | 'pointer' | 'part' | 'component';

export interface Placed extends Variable<MemberView> {
  form: Form;
  /** Empty for a `part`, and until names are given. */
  name: string;
  /** For all but a `plain`, `base` or `anchor`. */
  within: { base: Placed; overlay: Overlay } | undefined;
  /** Whether its declaration in the home stays. */
  isKept: boolean;
}

const isUsed = ({ views }: Variable<MemberView>): boolean => views.some(({ usages }) => usages.length > 0);

function formOf(
  variable: Variable<MemberView>,
  { base, others, obstacle }: Cluster<MemberView>,
  { isThreadPrivate }: Layout,
): Form {
  if (variable === base) return obstacle && others.length > 0 ? 'anchor' : others.some(isUsed) ? 'base' : 'plain';
  if (obstacle) return 'tied';
  return variable.placement.shape.length === 0 && isUsed(variable) && !isThreadPrivate ? 'pointer' : 'part';
}

/** For each cluster, its base and then the others. */
export function placeVariables(layout: Layout, home: User | undefined, isBound: boolean): Placed[][] {
  return layout.clusters.map((cluster) => {
    const place = (variable: Variable<MemberView>, base?: Placed): Placed => {
      const form = isBound && layout.clusters.length > 1 ? 'component' : formOf(variable, cluster, layout);
      const first = variable.views.at(0);
      const isDeclared = first !== undefined && first.user === home && (first.member.isListed || first.member.rank > 0);
      return {
        ...variable,
        form,
        name: '',
        within: base && { base, overlay: { part: variable.placement, base: base.placement } },
        isKept: isDeclared && !isBound && !variable.isInvented && form !== 'pointer' && form !== 'part',
      };
    };
    const base = place(cluster.base);
    return [base, ...cluster.others.map((other) => place(other, base))];
  });
}

/** The bounds for a tied array that code indexes up to the end of its base, whatever its own size. */
export function stretchedShape({ form, views, placement, within }: Placed): Dimension[] | undefined {
  const base = within?.overlay.base;
  const isFree = views.every(({ hasData, usages }) => !hasData && !usages.some(({ isWhole }) => isWhole));
  if (form !== 'tied' || !base || placement.shape.length !== 1 || !isFree) return undefined;
  const rest = base.offset + base.bytes - placement.offset;
  if (
    rest === placement.bytes ||
    rest % placement.element !== 0 ||
    !views.some(({ to }) => to === base.offset + base.bytes)
  )
    return undefined;
  const [{ lower }] = placement.shape;
  return [
    { lower, upper: sum(lower, quotient(difference(endOf(base), placement.start), placement.element), constant(-1)) },
  ];
}

/** The view whose name most units use. A name that code refers to counts for more than one that only fills a place, or a part. */
function favourite({ views, placement: { bytes } }: Placed, isKept: (name: string) => boolean): MemberView | undefined {
  // An earlier conversion's choice outweighs all votes.
  const votes = new Map(views.map(({ member: { name } }) => [name, isKept(name) ? views.length : 0]));
  for (const { member, usages, placement } of views)
    votes.set(
      member.name,
      (votes.get(member.name) ?? 0) + (usages.length > 0 ? 1 : 0.3) * (placement.bytes === bytes ? 1 : 0.5),
    );
  const votesFor = ({ member }: MemberView): number => votes.get(member.name) ?? 0;
  return views.reduce<MemberView | undefined>(
    (best, view) => (!best || votesFor(view) > votesFor(best) ? view : best),
    undefined,
  );
}

/** Whether two units use some of the same bytes, and type them differently, or divide those of one member differently. */
function clash(first: readonly MemberView[], second: readonly MemberView[], member: MemberView): boolean {
  return first.some(({ placement: a }) =>
    second.some(({ placement: b }) => {
      const overlaps = a.offset < b.offset + b.bytes && b.offset < a.offset + a.bytes;
      return (
        overlaps &&
        (typeKey(a) !== typeKey(b) || (b === member.placement && (a.offset !== b.offset || a.bytes !== b.bytes)))
      );
    }),
  );
}

/**
 * Whether a name would only be lent to strangers: it is not that of most units, and most of the others have another
 * idea of the whole block.
 */
function isPrivate(
  { views, placement: { bytes } }: Placed,
  chosen: MemberView,
  used: ReadonlyMap<User, MemberView[]>,
): boolean {
  const users = views.filter(({ usages, placement }) => usages.length > 0 && placement.bytes === bytes);
  const others = users.filter(({ member }) => member.name !== chosen.member.name);
  if (2 * others.length < users.length) return false;
  const giver = users.find(({ member }) => member.name === chosen.member.name) ?? chosen;
  return (
    2 * others.filter(({ user }) => clash(used.get(user) ?? [], used.get(giver.user) ?? [], giver)).length >
    others.length
  );
}

/** Of two variables that want one name, the one that more units use gets it. */
export function nameVariables(
  variables: readonly Placed[],
  block: string,
  scope: ModuleScope,
  isKept: (name: string) => boolean,
): void {
  const named = variables.filter(({ form }) => form !== 'part');
  const used = new Map<User, MemberView[]>();
  for (const view of variables.flatMap(({ views }) => views))
    if (view.usages.length > 0 && view.member.isListed) addTo(used, view.user, view);
  for (const variable of named) {
    variable.name = variable.views.find(({ requiredName }) => requiredName)?.member.spelling ?? '';
    scope.reserve(variable.name);
  }
  for (const variable of named.toSorted((a, b) => b.views.length - a.views.length)) {
    if (variable.name) continue;
    const view = favourite(variable, isKept);
    const { offset, type } = variable.placement;
    const word = String(Math.floor(offset / 4) + 1);
    const isShared = variable.views.filter(({ usages }) => usages.length > 0).length > 1;
    const neutral = `${block || 'blank'}_${type.base}_${word}`;
    variable.name = !view
      ? scope.claim(`${block || 'blank'}_storage`)
      : !isKept(view.member.name) && (isKept(neutral) || isPrivate(variable, view, used))
        ? scope.claim(neutral)
        : scope.claim(view.member.spelling, isShared ? word : view.user.ref.unit.name);
  }
}

/** Finds the PARAMETERs in a layout's formulas, and has the module take them over. */
export class Atoms {
  private owners: Map<string, User> | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly scope: ModuleScope,
  ) {}

  readonly spell: Speller = (atom) => {
    const owner = this.ownerOf(atom);
    return owner ? this.scope.require(owner, nameOfAtom(atom)).local : String(valueOfAtom(atom));
  };

  originOf(atom: string): Origin | undefined {
    const owner = this.ownerOf(atom);
    return owner && this.scope.require(owner, nameOfAtom(atom)).origin;
  }

  private ownerOf(atom: string): User | undefined {
    this.owners ??= new Map(
      this.layout.views
        .toReversed()
        .flatMap(({ user, placement: { start, shape } }) =>
          [start, ...shape.flatMap(({ lower, upper }) => [lower, upper])]
            .flatMap(atomsOf)
            .map((one): [string, User] => [one, user]),
        ),
    );
    return this.owners.get(atom);
  }
}
