import {
  addTo,
  componentsOf,
  has,
  ReferenceIs,
  UnitIs,
  type CallGraph,
  type FileSummary,
  type Routine,
} from '@fortlift/semantics';

/** How the program units can be put into files that have an order of compilation. */
export interface Order {
  /** For each source, the groups of its units that leave it, each for a new file. */
  splits: Map<FileSummary, Routine[][]>;
  /** Procedures whose interface has to be compiled apart from their body. */
  separate: Set<Routine>;
  /** Procedures that no order allows in a module. If there are any, the rest is not complete. */
  stuck: Routine[];
}

/** Each program unit, with the units that have to be compiled first if all of `movers` are in modules. */
function needsOf(graph: CallGraph, movers: ReadonlySet<Routine>): Map<Routine, Set<Routine>> {
  const needs = new Map<Routine, Set<Routine>>();
  for (const { routines, bindings } of graph.files.values()) {
    for (const { top, facts } of routines) {
      const needed = needs.get(top) ?? new Set();
      needs.set(top, needed);
      for (const module of modulesNamed(graph, facts.uses, top)) needed.add(module);
    }
    for (const { origin, definition, reference } of bindings) {
      const isImported = origin.reference.kind === 'external' && has(reference, ReferenceIs.used);
      if (isImported && definition && movers.has(definition)) needs.get(origin.owner.top)?.add(definition);
    }
  }
  return needs;
}

function modulesNamed(graph: CallGraph, names: readonly string[], from: Routine): Routine[] {
  return names.flatMap((name) => {
    const files = graph.link.resolveModule(name, from.file.path).slice(0, 1);
    return files.flatMap(
      ({ path }) =>
        graph.files.get(path)?.routines.filter(({ unit }) => unit.kind === 'module' && unit.name === name) ?? [],
    );
  });
}

class Planner {
  readonly order: Order = { splits: new Map(), separate: new Set(), stuck: [] };
  private readonly needs: Map<Routine, Set<Routine>>;

  constructor(
    private readonly graph: CallGraph,
    private readonly movers: ReadonlySet<Routine>,
    private readonly canLeave: (unit: Routine) => boolean,
  ) {
    this.needs = needsOf(graph, movers);
  }

  run(): Order {
    const { order } = this;
    for (const component of this.components([...this.needs.keys()]))
      if (component.length > 1) this.breakCycle(component);
    if (order.stuck.length > 0) return order;
    const knots = new Map<FileSummary, Routine[][]>();
    for (const knot of this.components([...this.needs.keys()])) addTo(knots, knot[0].file, knot);
    const filesNeededBy = (file: FileSummary): FileSummary[] =>
      (knots.get(file) ?? []).flat().flatMap((unit) => this.needed(unit).map((other) => other.file));
    for (const files of componentsOf(knots.keys(), filesNeededBy)) {
      if (files.length > 1 || files[0].modules.length > 0)
        this.schedule(new Map(files.toSorted(byPath).map((file) => [file, knots.get(file) ?? []])));
    }
    return order;
  }

  /** Whoever calls a separate procedure needs only what its interface needs. */
  private needed(unit: Routine): Routine[] {
    return [...(this.needs.get(unit) ?? [])].flatMap((other) =>
      this.order.separate.has(other) ? modulesNamed(this.graph, other.facts.signatureUses, other) : [other],
    );
  }

  private components(units: readonly Routine[]): Routine[][] {
    const within = new Set(units);
    return componentsOf(units, (unit) => this.needed(unit).filter((other) => within.has(other)));
  }

  /** Units that need each other can share a module only if they are procedures of one file. */
  private breakCycle(cycle: Routine[]): void {
    const { movers, order } = this;
    const candidates = cycle.filter((unit) => movers.has(unit) && !order.separate.has(unit));
    if (
      candidates.length === 0 ||
      (candidates.length === cycle.length && cycle.every(({ file }) => file === cycle[0].file))
    )
      return;
    const weights = new Map<Routine, number>();
    for (const unit of cycle)
      for (const other of this.needed(unit))
        weights.set(other, (weights.get(other) ?? 0) + Number(other.file !== unit.file || !movers.has(unit)));
    const isSeparable = (unit: Routine): boolean =>
      has(unit.facts, UnitIs.restatable) &&
      unit.label === undefined &&
      this.canLeave(unit) &&
      !modulesNamed(this.graph, unit.facts.signatureUses, unit).some(
        (module) => cycle.includes(module) || module.file === unit.file,
      );
    const ranked = candidates.toSorted(
      (a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0) || (a.name < b.name ? -1 : 1),
    );
    const chosen = ranked.find(isSeparable);
    if (chosen) order.separate.add(chosen);
    else order.stuck.push(ranked[0]);
    for (const rest of this.components(cycle.filter((unit) => unit !== (chosen ?? ranked[0]))))
      if (rest.length > 1) this.breakCycle(rest);
  }

  /** The units of a file that could be compiled now, with its procedures in one module. */
  private readyIn(knots: readonly Routine[][], waiting: ReadonlySet<Routine>): Set<Routine> {
    const ready = new Set<Routine>();
    const afterModule = new Set<Routine>();
    for (const knot of knots) {
      const open = knot
        .flatMap((unit) => this.needed(unit))
        .filter((other) => waiting.has(other) && !knot.includes(other));
      const isMember = this.isMember(knot[0]);
      if (!open.every((other) => ready.has(other) && !(isMember && afterModule.has(other)))) continue;
      for (const unit of knot) ready.add(unit);
      if (!isMember && open.some((other) => this.isMember(other) || afterModule.has(other))) afterModule.add(knot[0]);
    }
    return ready;
  }

  private isMember(unit: Routine): boolean {
    return this.movers.has(unit) && !this.order.separate.has(unit);
  }

  /** Takes files that need each other in turn, and splits one whenever none can be compiled whole. */
  private schedule(files: Map<FileSummary, Routine[][]>): void {
    const waiting = new Set([...files.values()].flat(2));
    while (files.size > 0) {
      const ready = new Map([...files].map(([file, knots]) => [file, this.readyIn(knots, waiting)]));
      const whole = [...files].filter(([file, knots]) => ready.get(file)?.size === knots.flat().length);
      for (const [file, knots] of whole) {
        files.delete(file);
        for (const unit of knots.flat()) waiting.delete(unit);
      }
      if (whole.length > 0) continue;
      const group = this.bestSplit(files, ready, waiting);
      if (!group) return;
      const { file } = group[0];
      addTo(this.order.splits, file, group);
      for (const unit of group) waiting.delete(unit);
      files.set(file, files.get(file)?.filter(([unit]) => waiting.has(unit)) ?? []);
    }
  }

  private bestSplit(
    files: Map<FileSummary, Routine[][]>,
    ready: Map<FileSummary, Set<Routine>>,
    waiting: ReadonlySet<Routine>,
  ): Routine[] | undefined {
    const wanted = new Set<Routine>();
    for (const unit of waiting) {
      if (ready.get(unit.file)?.has(unit) && this.isMember(unit)) {
        for (const other of this.needed(unit)) if (other.file !== unit.file) wanted.add(other);
      } else
        for (const other of this.needed(unit)) if (other.file !== unit.file || !this.isMember(unit)) wanted.add(other);
    }
    const options = [...files].flatMap(([file, knots]) => {
      const isReady = (unit: Routine): boolean => ready.get(file)?.has(unit) ?? false;
      const units = knots.flat();
      const members = units.filter((unit) => this.isMember(unit));
      const asked = units.filter((unit) => wanted.has(unit));
      if (!asked.some(isReady)) return [];
      // Where only a main program or an external procedure is in the way, the module stays in one piece.
      const group = new Set([...(members.every(isReady) ? members : []), ...asked.filter(isReady)]);
      for (const unit of group) for (const other of this.needed(unit)) if (waiting.has(other)) group.add(other);
      return [
        { group: [...group], cost: (asked.every(isReady) ? 0 : 1e6) + (members.every(isReady) ? 0 : group.size) },
      ];
    });
    options.sort((a, b) => a.cost - b.cost);
    const best = options.find(({ group }) => group.every(this.canLeave));
    if (!best)
      this.order.stuck.push(
        ...(options.find(({ group }) => group.some((unit) => this.movers.has(unit)))?.group ?? [...waiting]).filter(
          (unit) => this.movers.has(unit) && wanted.has(unit),
        ),
      );
    return best?.group;
  }
}

const byPath = (a: FileSummary, b: FileSummary): number => (a.path < b.path ? -1 : 1);

/** `canLeave` tells whether a unit may be put in another file. */
export function orderOf(graph: CallGraph, movers: ReadonlySet<Routine>, canLeave: (unit: Routine) => boolean): Order {
  return new Planner(graph, movers, canLeave).run();
}
