import { addTo } from '../collections';
import { doCellsOverlap, keyOfCell, within, type Cell } from './cells';
import { DummyIs, has, type Dummy } from './facts';
import type { CallGraph } from './graph';
import { calleesOf, dummyFor, type Routine, type LinkedCall } from './routine';
import { componentsOf } from './sets';
import type { Writes } from './writes';

/** An argument of a call. */
export interface Passing {
  site: LinkedCall;
  position: number;
}

/**
 * The dummies whose actual argument may be changed by another way while their procedure runs: through shared storage,
 * or as another argument. INTENT(IN) would tell the optimiser that it keeps its value. Sets of cells are bit masks.
 */
export class ChangedMeanwhile {
  /** Each with a call that shows it. */
  readonly dummies = new Map<Dummy, Passing>();
  private readonly places: ReadonlyMap<string, Cell>;
  /** The cells that are passed. */
  private readonly bits = new Map<string, bigint>();
  private readonly byArea = new Map<string, [Cell, bigint][]>();
  private readonly masks = new Map<string, bigint>();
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
    this.places = new Map([...graph.link.files.values()].flatMap(({ calls }) => calls.places));
    for (const site of graph.sites) site.actuals.forEach((_, position) => this.bitOf(this.cellAt(site, position)));
    this.findWritten();
    const pending = new Set(graph.routines);
    for (const routine of pending) {
      pending.delete(routine);
      for (const site of routine.sites)
        for (const target of site.targets) if (this.pass(site, target)) pending.add(target.body);
    }
  }

  private placed(cell: Cell): Cell {
    const outer = this.places.get(cell.area);
    return outer ? within(outer, cell) : cell;
  }

  /** An element stands for the rest of its array, unless it is passed for a scalar. */
  private cellAt({ actuals, targets }: LinkedCall, position: number): Cell | undefined {
    const actual = actuals[position];
    if (!actual.cell) return undefined;
    const isScalar = targets.length > 0 && targets.every((target) => dummyFor(target, actual, position)?.rank === 0);
    return this.placed(actual.form === 'element' && !isScalar ? { ...actual.cell, to: undefined } : actual.cell);
  }

  private bitOf(cell: Cell | undefined): bigint {
    if (!cell) return 0n;
    let bit = this.bits.get(keyOfCell(cell));
    if (bit === undefined) {
      this.bits.set(keyOfCell(cell), (bit = 1n << BigInt(this.bits.size)));
      addTo(this.byArea, cell.area, [cell, bit]);
    }
    return bit;
  }

  /** The cells, of those that are passed, which one overlaps. */
  private maskOf(cell: Cell | undefined): bigint {
    const others = cell && this.byArea.get(cell.area);
    if (!others) return 0n;
    let mask = this.masks.get(keyOfCell(cell));
    if (mask === undefined) {
      mask = others.reduce((all, [other, bit]) => (doCellsOverlap(cell, other) ? all | bit : all), 0n);
      this.masks.set(keyOfCell(cell), mask);
    }
    return mask;
  }

  private findWritten(): void {
    for (const component of componentsOf(this.graph.routines, calleesOf)) {
      let mask = 0n;
      for (const member of component) {
        for (const cell of member.facts.writes) mask |= this.maskOf(this.placed(cell));
        for (const callee of calleesOf(member)) mask |= this.written.get(callee) ?? 0n;
        for (const site of member.sites) {
          site.actuals.forEach(({ cell }, position) => {
            if (cell && this.writes.at(site, position)) mask |= this.maskOf(this.cellAt(site, position));
          });
        }
      }
      for (const member of component) this.written.set(member, mask);
    }
  }

  /** The pairs of arguments that overlap, in both orders. */
  private overlaps(site: LinkedCall, target: Routine): [number, number][] {
    const { actuals, call } = site;
    const pairs: [number, number][] = [];
    // `f(w, w(n))` divides a work array, but a scalar is sure to lie in the whole.
    const isDivided = (position: number, whole: number): boolean =>
      actuals[position].form !== 'variable' &&
      dummyFor(target, actuals[position], position)?.rank !== 0 &&
      (actuals[position].size ?? NaN) !== actuals[whole].size;
    const liesIn = (position: number, whole: number): boolean =>
      actuals[whole].form === 'variable' && !isDivided(position, whole);
    for (let index = 0; call.overlaps && index < call.overlaps.length; index += 2) {
      const [one, other] = call.overlaps.slice(index, index + 2);
      const areParts = actuals[one].form !== 'variable' && actuals[other].form !== 'variable';
      if (areParts || liesIn(one, other) || liesIn(other, one)) pairs.push([one, other], [other, one]);
    }
    actuals.forEach((actual, one) => {
      const passed = this.graph.passedDummy(site, actual);
      const [twins, homes] = passed ? [this.twins.get(passed), this.homes.get(passed)] : [];
      if (!twins && !homes) return;
      actuals.forEach((second, other) => {
        const dummy = this.graph.passedDummy(site, second);
        const isTwin = dummy ? twins?.has(dummy) : homes && homes & this.maskOf(this.cellAt(site, other));
        if (isTwin && actual.form === 'variable' && (second.form === 'variable' || !dummy))
          pairs.push([one, other], [other, one]);
      });
    });
    return pairs;
  }

  /** Returns whether the callee has learnt something that its own calls have to pass on. */
  private pass(site: LinkedCall, target: Routine): boolean {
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
      const homes = this.bitOf(this.cellAt(site, position)) | ((passed && this.homes.get(passed)) ?? 0n);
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
      if (this.writes.of(other)?.isCertain) note(dummy, position);
    }
    return isNew;
  }
}
