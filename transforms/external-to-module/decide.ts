import { moduleName } from '@fortlift/engine';
import {
  folderOf,
  has,
  ReferenceIs,
  UnitIs,
  type Binding,
  type Callback,
  type Dummy,
  type FileGraph,
  type Intent,
  type Routine,
  type LinkedCall,
} from '@fortlift/semantics';
import { analysisOf, whyClosed, type Analysis } from '../shared/analysis';
import { conflictsIn } from './conflicts';
import { Decisions, type DecideContext, type Decision, type Part } from './decision';
import { hiddenBy } from './declared';
import { Interfaces } from './interfaces';
import { MAX_RELATED, Obstacles, type Obstacle } from './obstacles';
import { OddCalls } from './odd-calls';
import { orderOf, type Order } from './order';
import { prototypeOf, resultOfCallback } from './prototypes';
import { Repairs } from './repairs';

const stemOf = (path: string): string => path.replace(/\.[^./]*$/, '');
const baseOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
const nameFrom = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^(?![a-z])_?/, 'm_');
const beside = ({ file }: Routine, name: string): string =>
  folderOf(file.path) ? `${folderOf(file.path)}/${name}` : name;

class Decider {
  readonly decisions = new Decisions();
  private readonly analysis: Analysis;
  private readonly repairs: Repairs;
  private readonly obstacles: Obstacles;
  private readonly oddCalls: OddCalls;
  private readonly movers = new Set<Routine>();
  /** The module that each mover goes into. */
  private readonly homes = new Map<Routine, string>();
  private readonly stems = new Map<string, number>();

  constructor(private readonly context: DecideContext) {
    this.analysis = analysisOf(context);
    this.repairs = new Repairs(
      this.analysis,
      this.decisions,
      (routine) => this.isOpen(routine),
      context.settings.externalWrappers,
    );
    this.obstacles = new Obstacles(context, this.analysis, this.repairs, this.decisions);
    this.oddCalls = new OddCalls(context, this.analysis, this.repairs, this.decisions, {
      intentOf: this.intentOf,
      isOpen: (unit) => this.isOpen(unit),
      canRedeclare: (binding) => !this.obstacles.whyStuck(binding),
      canExile: (unit) => this.canExile(unit),
      newModule: (path) => ({
        module: context.freshName(`${nameFrom(baseOf(stemOf(path)))}_interfaces`),
        stem: context.freshStem(`${stemOf(path)}_interfaces`),
      }),
    });
  }

  run(): void {
    const { graph } = this.analysis;
    for (const routine of graph.routines) {
      if (!routine.isExternal || routine.body !== routine) continue;
      const obstacle = this.obstacles.of(routine);
      if (obstacle) this.keep(routine, obstacle);
      else this.movers.add(routine);
      if (obstacle?.id === 'mismatch') this.oddCalls.declare(routine);
    }
    for (const callback of graph.callbacks) {
      for (const routine of hiddenBy(callback, this.intentOf))
        if (this.movers.has(routine)) this.keep(routine, { id: 'declared' });
      this.typeFunctions(callback);
    }
    const order = this.settleOrder();
    for (const path of new Set([...this.movers].map(({ file }) => file.path))) {
      const base = nameFrom(baseOf(stemOf(path)));
      this.stems.set(base, (this.stems.get(base) ?? 0) + 1);
    }
    for (const file of graph.files.values()) if (this.context.isEditable(file.file.path)) this.arrange(file, order);
    for (const { bindings } of graph.files.values()) for (const binding of bindings) this.bind(binding);
    const interfaces = new Interfaces(graph, this.homes);
    for (const callback of graph.callbacks) this.describe(callback, order, interfaces);
    for (const { parts } of this.decisions.byPath.values())
      for (const part of parts) part.interfaces = interfaces.byModule.get(part.module);
    this.keepNames();
    for (const routine of this.movers) if (!order.separate.has(routine)) this.analysis.contained.add(routine);
  }

  /** As it will be after this run. */
  private readonly intentOf = (dummy: Dummy): Intent =>
    this.context.isEnabled('intent') ? this.analysis.intents.of(dummy) : dummy.intent;

  private freshModule(name: string): string {
    return this.context.freshName(moduleName(this.context.settings.style.procedureModule, name));
  }

  private isOpen(routine: Routine): boolean {
    return whyClosed(this.context, routine) === undefined && !has(routine.facts, UnitIs.wrapper);
  }

  private canLeave(unit: Routine): boolean {
    return this.isOpen(unit) && !unit.file.calls.redefines && !has(unit.facts, UnitIs.included | UnitIs.irregular);
  }

  private canGetFile(unit: Routine): boolean {
    return this.canLeave(unit) && !this.context.whyForbidden('split', unit.file.path);
  }

  private canExile(unit: Routine): boolean {
    const isUnique = ({ name }: { name: string }): boolean => this.context.link.definitionsOf(name).length === 1;
    return this.canGetFile(unit) && unit.facts.signatures.every(isUnique);
  }

  private keep(routine: Routine, { id, data, related }: Obstacle): void {
    this.movers.delete(routine);
    if (id) this.context.withhold(id, routine.unit.position, { name: routine.name, ...data }, related);
  }

  private settleOrder(): Order {
    const { graph } = this.analysis;
    for (;;) {
      for (const { file, routines } of graph.files.values()) {
        // The other units of a file have to come after its module.
        const units = file.calls.redefines ? routines.filter((routine) => routine.top === routine) : [];
        const isInModule = (unit: Routine): boolean =>
          this.movers.has(unit) ||
          (unit.unit.kind === 'module' && routines.some((one) => one !== unit && one.top === unit));
        const first = units.findIndex(
          (unit, index) =>
            !this.movers.has(unit) && (unit.unit.kind !== 'module' || units.slice(0, index).some(isInModule)),
        );
        for (const unit of first < 0 ? [] : units.slice(first))
          if (this.movers.has(unit)) this.keep(unit, { id: 'macros' });
      }
      const order = orderOf(graph, this.movers, (unit) => this.canGetFile(unit));
      if (order.stuck.length === 0) return order;
      for (const routine of new Set(order.stuck)) this.keep(routine, { id: 'cycle' });
    }
  }

  /** Through an explicit interface, a function can be passed only if it is known to be one. */
  private typeFunctions(callback: Callback): void {
    const takers = callback.bindings.filter(({ dummy, owner }) => dummy?.type && this.movers.has(owner));
    const untyped = callback.bindings.filter(({ reference, description }) => {
      const isImplicit = reference.kind === 'dummy' || reference.kind === 'external';
      return isImplicit && !description && !reference.type && !has(reference, ReferenceIs.subroutine);
    });
    if (takers.length === 0 || untyped.length === 0) return;
    const result = resultOfCallback(callback);
    if (typeof result === 'object' && untyped.every((binding) => !this.obstacles.whyStuck(binding))) {
      for (const { owner, reference } of untyped)
        (this.decisions.of(owner).typed ??= []).push([reference.name, result]);
      return;
    }
    const unclear = untyped.find(({ definition }) => !definition || !this.movers.has(definition));
    const detail = `${unclear?.owner.name} passes on ${unclear?.reference.name} without a type`;
    for (const { owner } of unclear ? takers : [])
      if (this.movers.has(owner)) this.keep(owner, { id: 'doubt', data: { detail } });
  }

  /** Names the modules and the new files of one source, and sees to it that each file compiles. */
  private arrange({ file, routines, sites }: FileGraph, order: Order): void {
    const { context, decisions } = this;
    const units = routines.filter((routine) => routine.top === routine);
    const splits = order.splits.get(file) ?? [];
    const gone = new Set(splits.flat());
    const isMember = (unit: Routine): boolean => this.movers.has(unit) && !order.separate.has(unit);
    const own = nameFrom(baseOf(stemOf(file.path)));
    const base =
      (this.stems.get(own) ?? 0) > 1 && folderOf(file.path) ? nameFrom(`${baseOf(folderOf(file.path))}_${own}`) : own;
    const groups = [
      units.filter((unit) => !gone.has(unit)),
      ...splits.map((split) => units.filter((unit) => split.includes(unit))),
    ];
    const largest = groups[0].some(isMember)
      ? groups[0]
      : groups.toSorted((a, b) => b.filter(isMember).length - a.filter(isMember).length)[0];
    for (const group of groups) {
      const members = group.filter(isMember);
      const suffix = members.length === 0 ? group.at(0)?.name : group === largest ? 'mod' : members[0].name;
      const stem = group === groups[0] ? undefined : context.freshStem(`${stemOf(file.path)}_${suffix}`);
      const module =
        members.length === 0 ? '' : this.freshModule(group === largest ? base : `${base}_${nameFrom(members[0].name)}`);
      for (const member of members) this.homes.set(member, module);
      const inGroup = new Set(group);
      const calls = sites.filter(({ binding: { origin, definition, description }, caller }) => {
        const isImplicit = origin.reference.kind === 'external' && (origin.reference.target < 0 || !description);
        return isImplicit && inGroup.has(caller.top) && !(definition && this.movers.has(definition));
      });
      const isDeclared = ({ binding }: LinkedCall): boolean => this.oddCalls.moduleFor(binding) !== undefined;
      const external = calls.filter((site) => !isDeclared(site));
      const { exiles, unchecked } = conflictsIn(group, external, calls.filter(isDeclared), this.repairs, (unit) =>
        this.canExile(unit),
      );
      for (const site of unchecked) {
        const { top } = site.binding.definition ?? {};
        const seesDefinition =
          top === site.caller.top ||
          (top !== undefined && inGroup.has(top) && !exiles.includes(top) && !exiles.includes(site.caller.top));
        this.oddCalls.settle(site, external, seesDefinition);
      }
      const others = group.filter((unit) => !isMember(unit) && !exiles.includes(unit));
      const parts: Part[] = exiles.map((unit) => ({
        stem: context.freshStem(beside(unit, nameFrom(unit.name))),
        module: '',
        members: [],
        others: [unit.unit.key],
      }));
      if (stem ?? module)
        parts.push({
          stem,
          module,
          members: members.map(({ unit }) => unit.key),
          others: others.map(({ unit }) => unit.key),
        });
      if (parts.length > 0) decisions.ofFile(units[0]).parts.push(...parts);
    }
    for (const routine of units.filter((unit) => order.separate.has(unit))) {
      const name = nameFrom(routine.name);
      const module = this.freshModule(name);
      this.homes.set(routine, module);
      const stem = context.freshStem(beside(routine, module));
      decisions
        .ofFile(routine)
        .separate.push({ key: routine.unit.key, module, submodule: context.freshName(`${name}_body`), stem });
    }
  }

  /** Decides what becomes of one unit's name for an external procedure. */
  private bind(binding: Binding): void {
    const { origin, definition, reference, targets, description } = binding;
    const { owner, reference: declared } = origin;
    if (declared.kind !== 'external' || this.obstacles.whyStuck(origin)) return;
    const isUsed = has(reference, ReferenceIs.used);
    const home = (definition && this.homes.get(definition)) ?? this.oddCalls.moduleFor(binding);
    if (home !== undefined) {
      // What a module declares and nothing uses may be for code that we cannot see.
      if (!isUsed && owner.unit.kind === 'module') return;
      const { homes } = this.decisions.of(owner);
      const isSibling = this.homes.get(owner.top) === home;
      if (isUsed || !homes.has(declared.name)) homes.set(declared.name, isUsed && !isSibling ? home : '');
    } else if (isUsed && !has(declared, ReferenceIs.attributed) && binding === origin) {
      // A function that we do not know may be an intrinsic of the user's compiler.
      if (has(declared, ReferenceIs.subroutine) || targets.length > 0 || description)
        (this.decisions.of(owner).externals ??= []).push(declared.name);
    }
  }

  private describe(callback: Callback, order: Order, interfaces: Interfaces): void {
    const { context, analysis, repairs } = this;
    const takers = callback.bindings.filter(
      ({ dummy, owner }) => dummy && this.movers.has(owner) && !order.separate.has(owner),
    );
    if (takers.length === 0 || callback.isDeclared || context.settings.externalWrappers) return;
    const prototype = prototypeOf(callback, { graph: analysis.graph, repairs, intentOf: this.intentOf });
    if (typeof prototype === 'string') {
      const [{ owner, reference }] = takers;
      const related = takers.slice(1, MAX_RELATED).map((other) => ({
        at: other.owner.unit.position,
        message: `nor does ${other.reference.name} of ${other.owner.name}`,
      }));
      return context.withhold(
        'callback',
        owner.unit.position,
        { dummy: reference.name, name: owner.name, reason: prototype },
        related,
      );
    }
    const open = takers.filter(({ reference }) => !has(reference, ReferenceIs.rigid | ReferenceIs.taken));
    for (const taker of open) {
      const name = interfaces.nameFor(taker, open, prototype);
      (this.decisions.of(taker.owner).described ??= []).push([taker.reference.name, name]);
    }
  }

  private keepNames(): void {
    const { context } = this;
    for (const routine of this.movers) {
      const decision = this.decisions.of(routine);
      if (context.settings.externalWrappers) {
        const isInferred = (dummy: Dummy): boolean => !dummy.intent && this.intentOf(dummy) !== 'in';
        decision.unstated = routine.dummies.filter(isInferred).map(({ name }) => name);
      } else if (routine.label === undefined) {
        decision.label = context.whyPinned('procedure', routine.name)?.symbol;
        if (decision.label === undefined) context.noteRenamedSymbols(1);
      }
    }
  }
}

export function decide(context: DecideContext): ReadonlyMap<string, Decision> {
  const decider = new Decider(context);
  decider.run();
  return decider.decisions.byPath;
}
