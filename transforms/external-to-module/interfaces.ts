import { folderOf, type Binding, type CallGraph, type Routine } from '@fortlift/semantics';
import { always } from '@fortlift/syntax';
import type { AbstractInterface, Prototype } from './decision';

/** Prototypes that differ only in their names are one interface. */
const keyOf = ({ result, dummies }: Prototype): string =>
  JSON.stringify([result, dummies.map(({ type, length, shape, intent }) => [type, length, shape, intent])]);

/** Gives each module the abstract interfaces that its procedures need. One that is handed on is declared where it ends up. */
export class Interfaces {
  readonly byModule = new Map<string, AbstractInterface[]>();
  private readonly names = new Map<Binding, { module: string; declared: AbstractInterface } | undefined>();
  private usersNames: Set<string> | undefined;

  constructor(
    private readonly graph: CallGraph,
    private readonly homes: ReadonlyMap<Routine, string>,
  ) {}

  /** The name of the interface of one of `takers`, the dummy procedures of a callback, in its own module. */
  nameFor(taker: Binding, takers: readonly Binding[], prototype: Prototype): string {
    const known = this.names.get(taker);
    if (known) return known.declared.name;
    // The mark stops a cycle of calls.
    this.names.set(taker, undefined);
    const module = this.homes.get(taker.owner) ?? '';
    const list = this.byModule.get(module) ?? [];
    this.byModule.set(module, list);
    const source = this.sourceFor(taker, takers, prototype);
    let own = list.find((one) => keyOf(one.prototype) === keyOf(prototype));
    if (!own && source && !list.some(({ name }) => name === source.declared.name)) {
      source.declared.isPublic = true;
      list.push((own = { name: source.declared.name, prototype, from: source.module }));
    }
    if (!own) list.push((own = { name: this.freshName(taker.reference.name, list), prototype }));
    const origin = own.from === undefined ? own : this.byModule.get(own.from)?.find(({ name }) => name === own.name);
    this.names.set(taker, { module: own.from ?? module, declared: origin ?? own });
    return own.name;
  }

  /** The interface of a procedure to which the dummy is handed on, whose module is compiled first in every build. */
  private sourceFor(
    taker: Binding,
    takers: readonly Binding[],
    prototype: Prototype,
  ): { module: string; declared: AbstractInterface } | undefined {
    const { owner } = taker;
    for (const site of owner.sites) {
      const next = takers.find((other) => other.owner === site.binding.definition);
      if (!next || !site.actuals.some((actual) => this.graph.passedProcedure(site, actual) === taker)) continue;
      const isSure = site.call.guard === always && next.owner.facts.guard === always;
      const isInCycle = this.names.has(next) && !this.names.get(next);
      if (!isSure || isInCycle || folderOf(next.owner.file.path) !== folderOf(owner.file.path)) continue;
      this.nameFor(next, takers, prototype);
      return this.names.get(next);
    }
    return undefined;
  }

  private freshName(dummy: string, beside: readonly AbstractInterface[]): string {
    const taken = (this.usersNames ??= new Set(
      [...this.graph.link.files.values()].flatMap((file) => file.underscored),
    ));
    let name = `${dummy}_interface`;
    for (let suffix = 2; taken.has(name) || beside.some((one) => one.name === name); suffix++)
      name = `${dummy}_interface_${suffix}`;
    return name;
  }
}
