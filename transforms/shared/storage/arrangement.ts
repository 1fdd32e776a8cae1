import { addTo, alignmentOf, type FortranType } from '@fortlift/semantics';
import { constant, difference, quotient, sum, valueOf, type Formula } from './formula';
import { endOf, typeKey, type Placement } from './placement';
import type { Usage } from './usage';

/** One name's reading of an area of storage. */
export interface View {
  placement: Placement;
  usages: readonly Usage[];
  hasData: boolean;
  /** The bytes that code may reach through it: its own, and more where it walks. */
  from: number;
  to: number;
  /** The name that its variable must have, if one does. */
  requiredName: string | undefined;
  /** What declares it. Two names that one unit uses stay two variables, or nothing would show that they are one. */
  owner: unknown;
}

/** Views that can be one variable. */
export interface Variable<V extends View> {
  placement: Placement;
  /** The first has the variable's own shape, unless `isInvented`. */
  views: V[];
  /** Whether no view has its shape, because it is there to hold others together. */
  isInvented: boolean;
}

/** Variables that overlap, or have to stay in order. */
export interface Cluster<V extends View> {
  /** It covers them all. */
  base: Variable<V>;
  others: Variable<V>[];
  /** Why pointers and direct references cannot do, so that it takes EQUIVALENCE. */
  obstacle: 'types' | 'use' | undefined;
}

export interface Abilities {
  /** Whether a scalar can be a pointer that is set before the program starts. */
  hasStaticPointers: boolean;
  /** Whether one variable can go by several names. */
  canRename: boolean;
}

const needsShape = ({ usages, hasData }: View): boolean => hasData || usages.some(({ isWhole }) => isWhole);

const requiredNameOf = ({ views }: Variable<View>): string | undefined =>
  views.find((view) => view.requiredName)?.requiredName;

/** Equal for two arrays whose subscripts mean the same elements, even if one has more of them. */
function addressingKey(placement: Placement): string {
  const bounds = placement.shape.flatMap(({ lower, upper }) => [valueOf(lower), valueOf(upper)]);
  return `${placement.offset} ${typeKey(placement)} ${bounds.slice(0, -1).join()}`;
}

function canJoin(view: View, variable: Variable<View>): boolean {
  const name = requiredNameOf(variable);
  const isShapeKept = view.placement.bytes === variable.placement.bytes || !needsShape(view);
  const isTwin =
    view.usages.length > 0 && variable.views.some(({ owner, usages }) => owner === view.owner && usages.length > 0);
  return isShapeKept && !isTwin && (!name || !view.requiredName || name === view.requiredName);
}

/** `views` are in the order of preference for lending a variable their declaration. */
function variablesOf<V extends View>(
  views: readonly V[],
  { canRename }: Abilities,
  invented?: Variable<V>,
): Variable<V>[] {
  const byAddressing = new Map<string, Variable<V>[]>(
    invented ? [[addressingKey(invented.placement), [invented]]] : [],
  );
  for (const view of views.toSorted((a, b) => b.placement.bytes - a.placement.bytes)) {
    const key = addressingKey(view.placement);
    const variable = byAddressing.get(key)?.find((candidate) => canRename && canJoin(view, candidate));
    if (variable) variable.views.push(view);
    else addTo(byAddressing, key, { placement: view.placement, views: [view], isInvented: false });
  }
  return [...byAddressing.values()].flat().sort((a, b) => a.placement.offset - b.placement.offset);
}

export function overlapping<V extends View>(views: readonly V[]): V[][] {
  const order = new Map(views.map((view, index) => [view, index]));
  const runs: V[][] = [];
  let end = -Infinity;
  for (const view of views.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    if (view.from >= end) runs.push([]);
    runs[runs.length - 1].push(view);
    end = Math.max(end, view.to);
  }
  return runs.map((run) => run.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0)));
}

/** The formula of a byte offset, from a view that starts or ends there if one does. */
function formulaAt(offset: number, all: readonly Placement[]): Formula {
  const starting = all.find((placement) => placement.offset === offset);
  const ending = all.find((placement) => placement.offset + placement.bytes === offset);
  return starting?.start ?? (ending ? endOf(ending) : constant(offset));
}

interface Span {
  from: number;
  to: number;
  /** Every placement in the area, for the formulas of its ends. */
  landmarks: readonly Placement[];
}

function inventedArray(type: FortranType, element: number, { from, to, landmarks }: Span): Placement {
  const bytes = Math.ceil((to - from) / element) * element;
  const start = formulaAt(from, landmarks);
  const end = sum(formulaAt(to, landmarks), constant(from + bytes - to));
  const shape = [{ lower: constant(1), upper: quotient(difference(end, start), element) }];
  return { type, element, shape, start, offset: from, bytes };
}

function inventedString({ from, to, landmarks }: Span): Placement {
  const type: FortranType = { base: 'character', kind: 1, length: to - from };
  return { type, element: to - from, shape: [], start: formulaAt(from, landmarks), offset: from, bytes: to - from };
}

/** An array with an element at the start of every view, and aligned for them all. */
function inventedAnchor(placements: readonly Placement[], span: Span): Placement {
  const alignment = Math.max(...placements.map(({ type }) => alignmentOf(type) ?? 1));
  const from = span.from - (span.from % alignment);
  const word = (kind: number): Pick<Placement, 'type' | 'element'> => ({
    type: { base: 'integer', kind },
    element: kind,
  });
  const byte: Pick<Placement, 'type' | 'element'> = placements.every(({ type }) => type.base === 'character')
    ? { type: { base: 'character', kind: 1, length: 1 }, element: 1 }
    : word(1);
  const { type, element } =
    [...placements, word(4), word(2)].find((one) => isOnGrid(placements, from, one.element)) ?? byte;
  return inventedArray(type, element, { ...span, from });
}

const isOnGrid = (placements: readonly Placement[], from: number, element: number): boolean =>
  placements.every(({ offset }) => (offset - from) % element === 0);

/** Whether a variable can be a pointer into a base, or be replaced by references to it. */
function canDoWithout({ placement, views }: Variable<View>, base: Placement, abilities: Abilities): boolean {
  const usages = views.flatMap((view) => view.usages);
  if (usages.some(({ isFixed }) => isFixed)) return false;
  if (base.shape.length === 0 && placement.bytes < base.bytes && views.some(({ hasData }) => hasData)) return false;
  if (placement.shape.length === 0) return abilities.hasStaticPointers || !usages.some(({ isEarly }) => isEarly);
  if (base.shape.length > 1) {
    const needsElements = usages.some(({ isEarly, passes }) => isEarly || passes.some(({ isElement }) => isElement));
    return placement.bytes === base.bytes && !needsElements && !views.some(({ hasData }) => hasData);
  }
  if (base.shape.length > 0) return !usages.some(({ isEarly, isBare }) => isEarly && isBare);
  return !views.some(({ hasData }) => hasData) && usages.every(({ isBare, passes }) => !isBare && passes.length === 0);
}

function clusterOf<V extends View>(views: V[], landmarks: readonly Placement[], abilities: Abilities): Cluster<V> {
  const variables = variablesOf(views, abilities);
  const placements = variables.map(({ placement }) => placement);
  const from = views.reduce((least, view) => Math.min(least, view.from), Infinity);
  const to = views.reduce((most, view) => Math.max(most, view.to), 0);
  const span = { from, to, landmarks: [...placements, ...landmarks] };
  const covering = variables.filter(({ placement }) => placement.offset === from && placement.bytes >= to - from);
  if (variables.length === 1 && covering.length === 1) return { base: variables[0], others: [], obstacle: undefined };
  const around = (
    found: Variable<V> | undefined,
    invent: () => Placement,
    obstacle?: Cluster<V>['obstacle'],
  ): Cluster<V> => {
    const base = found ?? { placement: invent(), views: [], isInvented: true };
    return {
      base,
      others: (found ? variables : variablesOf(views, abilities, base)).filter((one) => one !== base),
      obstacle,
    };
  };

  const [first] = placements;
  const isUniform =
    placements.every((one) => typeKey(one) === typeKey(first)) && isOnGrid(placements, from, first.element);
  const isText = placements.every(({ type }) => type.base === 'character' && type.kind === 1);
  if (isUniform || isText) {
    const rankOf = ({ placement }: Variable<V>): number => placement.shape.length;
    const suits = (one: Variable<V>): boolean =>
      isUniform ? rankOf(one) > 0 || variables.every((other) => rankOf(other) === 0) : rankOf(one) === 0;
    const invent = (): Placement => (isUniform ? inventedArray(first.type, first.element, span) : inventedString(span));
    for (const found of [...covering.filter(suits).sort((a, b) => rankOf(a) - rankOf(b)), undefined]) {
      const cluster = around(found, invent);
      if (cluster.others.every((other) => canDoWithout(other, cluster.base.placement, abilities))) return cluster;
    }
  }
  const isAligned = placements.every(({ type }) => from % (alignmentOf(type) ?? 1) === 0);
  const anchor = covering.find(
    ({ placement: { shape, element } }) =>
      isAligned && isOnGrid(placements, from, shape.length > 0 ? element : Infinity),
  );
  return around(anchor, () => inventedAnchor(placements, span), isUniform || isText ? 'use' : 'types');
}

/**
 * The plainest variables that keep an area's storage as the views see it, in order. `landmarks` are placements that
 * nothing uses, which still tell how an offset depends on PARAMETERs.
 */
export function arrange<V extends View>(
  views: readonly V[],
  landmarks: readonly Placement[],
  abilities: Abilities,
): Cluster<V>[] {
  return overlapping(views).map((run) => clusterOf(run, landmarks, abilities));
}
