import { addTo } from '../collections';
import { areaOfCell, doCellsOverlap, type Cell } from './cells';
import { DummyIs, has, type Actual, type Dummy } from './facts';
import type { CallGraph } from './graph';
import { calleesOf, dummyFor, type Routine, type Site } from './routine';
import { componentsOf } from './sets';
import type { Writes } from './writes';

/** An argument of a call. */
export interface Passing {
  site: Site;
  position: number;
}

/**
 * The dummies whose actual argument may be changed by another way while their procedure runs: through shared storage,
 * or as another argument. INTENT(IN) would tell the optimiser that it keeps its value. Sets of cells are bit masks.
 */
export class ChangedMeanwhile {
  /** Each with a call that shows it. */
  readonly dummies = new Map<Dummy, Passing>();
  private readonly bits = new Map<Cell, bigint>();
  private readonly byArea = new Map<string, Cell[]>();
  private readonly masks = new Map<Cell, bigint>();
  /** The cells that a unit, or anything that it calls, may write. */
  private readonly written = new Map<Routine, bigint>();
  /** The cells that a dummy may lie in. */
  private readonly homes = new Map<Dummy, bigint>();
  /** The other dummies of its procedure that a dummy may overlap. */
  private readonly twins = new Map<Dummy, Set<Dummy>>();

  constructor(
    private readonly graph: CallGraph,
    private readonly writes: Writes,
  ) {
    for (const { actuals } of graph.sites) for (const { cell } of actuals) this.addCell(cell);
    this.findWritten();
    const pending = new Set(graph.routines);
    for (const routine of pending) {
      pending.delete(routine);
      for (const site of routine.sites)
        for (const target of site.targets) if (this.pass(site, target)) pending.add(target.body);
    }
  }

  private addCell(cell: Cell): void {
    if (!cell || this.bits.has(cell)) return;
    this.bits.set(cell, 1n << BigInt(this.bits.size));
    addTo(this.byArea, areaOfCell(cell), cell);
  }

  /** The cells, of those that are passed, which one overlaps. */
  private maskOf(cell: Cell): bigint {
    let mask = this.masks.get(cell);
    if (mask === undefined) {
      mask = 0n;
      for (const other of this.byArea.get(areaOfCell(cell)) ?? [])
        if (doCellsOverlap(cell, other)) mask |= this.bits.get(other) ?? 0n;
      this.masks.set(cell, mask);
    }
    return mask;
  }

  private findWritten(): void {
    for (const component of componentsOf(this.graph.routines, calleesOf)) {
      let mask = 0n;
      for (const member of component) {
        for (const cell of member.facts.writes) mask |= this.maskOf(cell);
        for (const callee of calleesOf(member)) mask |= this.written.get(callee) ?? 0n;
        for (const site of member.sites) {
          site.actuals.forEach(({ cell }, position) => {
            if (cell && this.writes.at(site, position)) mask |= this.maskOf(cell);
          });
        }
      }
      for (const member of component) this.written.set(member, mask);
    }
  }

  /** The pairs of arguments that overlap, in both orders. */
  private overlaps(site: Site, target: Routine): [number, number][] {
    const { actuals, call } = site;
    const pairs: [number, number][] = [];
    const isWhole = ({ form }: Actual): boolean => form === 'variable';
    // `f(w, w(n))` divides a work array, but a scalar is sure to lie in the whole.
    const isDivided = (position: number, whole: number): boolean =>
      isWhole(actuals[whole]) &&
      !isWhole(actuals[position]) &&
      dummyFor(target, actuals[position], position)?.rank !== 0 &&
      (actuals[position].size ?? NaN) !== actuals[whole].size;
    for (let index = 0; call.overlaps && index < call.overlaps.length; index += 2) {
      const [one, other] = call.overlaps.slice(index, index + 2);
      if (!isDivided(one, other) && !isDivided(other, one)) pairs.push([one, other], [other, one]);
    }
    actuals.forEach((actual, one) => {
      const passed = this.graph.passedDummy(site, actual);
      const [twins, homes] = passed ? [this.twins.get(passed), this.homes.get(passed)] : [];
      if (!twins && !homes) return;
      actuals.forEach((second, other) => {
        const dummy = this.graph.passedDummy(site, second);
        const isTwin = dummy ? twins?.has(dummy) : homes && second.cell && homes & this.maskOf(second.cell);
        if (isTwin) pairs.push([one, other], [other, one]);
      });
    });
    return pairs;
  }

  /** Returns whether the callee has learnt something that its own calls have to pass on. */
  private pass(site: Site, target: Routine): boolean {
    const { actuals } = site;
    const dummyAt = (position: number): Dummy | undefined => {
      const dummy = dummyFor(target, actuals[position], position);
      return dummy && !has(dummy, DummyIs.value) ? dummy : undefined;
    };
    const note = (dummy: Dummy, position: number): void => {
      if (!this.dummies.has(dummy)) this.dummies.set(dummy, { site, position });
    };
    let isNew = false;
    for (const [position, actual] of actuals.entries()) {
      const passed = this.graph.passedDummy(site, actual);
      const homes = (this.bits.get(actual.cell) ?? 0n) | ((passed && this.homes.get(passed)) ?? 0n);
      const dummy = homes ? dummyAt(position) : undefined;
      const known = (dummy && this.homes.get(dummy)) ?? 0n;
      if (!dummy || (known | homes) === known) continue;
      isNew = true;
      this.homes.set(dummy, known | homes);
      if (homes & (this.written.get(target.body) ?? 0n)) note(dummy, position);
    }
    for (const [position, otherPosition] of this.overlaps(site, target)) {
      const [dummy, other] = [dummyAt(position), dummyAt(otherPosition)];
      if (!dummy || !other || this.twins.get(dummy)?.has(other)) continue;
      isNew = true;
      this.twins.set(dummy, (this.twins.get(dummy) ?? new Set<Dummy>()).add(other));
      if (this.writes.of(other)) note(dummy, position);
    }
    return isNew;
  }
}
