import { addTo } from '../collections';
import { nearest, type Link } from '../link/link';
import type { FileSummary } from '../link/summary';
import { groupCallbacks, type Callback } from './callbacks';
import { Components } from './components';
import { has, ReferenceIs, type Actual, type Dummy } from './facts';
import { describedRoutine } from './libraries';
import { replacedRoutines } from './replaced';
import { Binding, Routine, type LinkedCall } from './routine';

export interface FileGraph {
  file: FileSummary;
  /** These are in the order of the file's facts. */
  routines: Routine[];
  bindings: Binding[];
  sites: LinkedCall[];
}

export interface GraphOptions {
  interfaceFiles: readonly string[];
  /** Whether code that we cannot see goes on passing procedures of its own. */
  externalWrappers: boolean;
}

/** Every call of a project, with what it may reach. */
export class CallGraph {
  readonly files = new Map<string, FileGraph>();
  /** Units and entries, in the order of their files. */
  readonly routines: Routine[] = [];
  readonly sites: LinkedCall[] = [];
  /** External procedures and their entries, by name. */
  readonly definitions = new Map<string, Routine[]>();
  /** Definitions between which the link step chooses, each with those that may take its place. */
  readonly replaced: ReadonlyMap<Routine, readonly Routine[]>;
  readonly callbacks: readonly Callback[];
  private readonly components = new Components();
  private readonly descriptions = new Map<string, Routine>();
  private readonly declared = new Map<string, Binding[]>();
  private readonly generics = new Map<string, Binding[]>();

  constructor(
    readonly link: Link,
    options: GraphOptions,
  ) {
    for (const { calls } of link.files.values()) this.components.add(calls.components);
    for (const file of link.files.values()) this.addFile(file, options.interfaceFiles.includes(file.path));
    this.replaced = replacedRoutines(link, this.definitions);
    const bindings = [...this.files.values()].flatMap((file) => file.bindings);
    for (const binding of bindings) this.resolveOwn(binding);
    for (const binding of bindings) if (binding.reference.kind === 'imported') this.resolveImported(binding);
    for (const binding of bindings) this.resolveIndirect(binding);
    for (const binding of bindings) for (const target of binding.targets) target.bindings.push(binding);
    for (const site of this.sites) {
      site.targets = site.binding.origin.targets;
      site.isOpen = site.targets.length === 0 || site.binding.origin.mayBeLibrary;
    }
    this.callbacks = groupCallbacks(this, options.externalWrappers);
    for (const site of this.sites) for (const target of site.targets) target.callers.push(site);
  }

  fileOf({ file }: Routine): FileGraph {
    return this.files.get(file.path) ?? { file, routines: [], bindings: [], sites: [] };
  }

  /** The caller's own dummy that an actual argument is, or is part of. */
  passedDummy({ caller }: LinkedCall, { owner, dummy }: Actual): Dummy | undefined {
    return owner < 0 ? undefined : caller.file.calls.units[owner].dummies[dummy];
  }

  /** The binding of an actual argument that is a procedure. */
  passedProcedure({ caller }: LinkedCall, { reference }: Actual): Binding | undefined {
    return reference < 0 ? undefined : this.fileOf(caller).bindings[reference];
  }

  private addFile(file: FileSummary, isDescription: boolean): void {
    const { units, references, calls } = file.calls;
    const actuals = file.calls.actuals.map((actual) => this.components.resolve(actual));
    const byKey = new Map<string | undefined, Routine>();
    const routines = file.units.map((unit, index) => {
      const routine = new Routine(file, unit, units[index], 0);
      routine.top = byKey.get(unit.host)?.top ?? routine;
      byKey.set(unit.key, routine);
      if (isDescription && routine.facts.signatures.length > 0) this.descriptions.set(routine.name, routine);
      const entries = routine.facts.signatures
        .slice(1)
        .map((_, entry) => new Routine(file, unit, units[index], entry + 1));
      for (const one of isDescription ? [] : [routine, ...entries]) {
        [one.top, one.body] = [routine.top, routine];
        this.routines.push(one);
        if (one.isExternal) addTo(this.definitions, one.name, one);
      }
      return routine;
    });
    const bindings = references.map((reference) => {
      const owner = routines[reference.owner];
      const binding = new Binding(reference, owner);
      if (owner.unit.kind === 'module' && reference.kind !== 'imported')
        addTo(this.declared, `${owner.name} ${reference.name}`, binding);
      if (reference.kind === 'generic') addTo(this.generics, reference.name, binding);
      return binding;
    });
    const sites = calls.map((call): LinkedCall => {
      const [caller, binding] = [routines[call.unit], bindings[call.reference]];
      const site = {
        caller,
        call,
        binding,
        actuals: call.actuals.map((index) => actuals[index]),
        targets: [],
        isOpen: true,
      };
      const object = call.mayBeData ? site.actuals.at(-1) : undefined;
      if (object && object.form !== 'unknown' && object.type) return site;
      caller.sites.push(site);
      this.sites.push(site);
      return site;
    });
    this.files.set(file.path, { file, routines, bindings, sites });
  }

  private resolveOwn(binding: Binding): void {
    const { reference, owner } = binding;
    const { kind, name, target } = reference;
    if (kind === 'dummy') binding.dummy = owner.facts.dummies.at(target);
    if (kind !== 'local' && kind !== 'external') return;
    const unit = target < 0 ? undefined : this.fileOf(owner).routines[target];
    if (kind === 'local' && unit && !unit.unit.isInterfaceBody) {
      binding.definition =
        unit.name === name ? unit : this.routines.find((one) => one.body === unit && one.name === name);
      binding.targets = binding.definition ? [binding.definition] : [];
      return;
    }
    binding.description = unit;
    if (kind === 'local') return;
    const named = (this.definitions.get(name) ?? []).filter(({ label }) => label === unit?.label);
    const near = this.link.choose(named, owner.file.path, ({ file }) => file.path);
    const isOwn = near.length === 1 && near[0].file === owner.file;
    binding.targets = [...new Set(near.flatMap((one) => (isOwn ? [one] : [one, ...(this.replaced.get(one) ?? [])])))];
    const definers = named.map(({ file }) => file.path);
    binding.mayBeLibrary =
      !isOwn && named.length > 0 && this.link.real.takesFromLibrary(name, owner.file.path, definers);
    if (near.length === 1 && !binding.mayBeLibrary) binding.definition = near[0];
    if ((near.length === 0 || binding.mayBeLibrary) && !has(reference, ReferenceIs.idle))
      binding.description ??= this.descriptions.get(name) ?? describedRoutine(name);
  }

  private resolveImported(binding: Binding): void {
    const { reference, owner } = binding;
    const candidates = this.declared.get(`${reference.module} ${reference.name}`) ?? [];
    const near = nearest(candidates, owner.file.path, (candidate) => candidate.owner.file.path);
    const origin = near.find((candidate) => candidate.reference.kind === 'generic') ?? near.at(0);
    if (!origin) return;
    const targets = [...new Set(near.flatMap((candidate) => candidate.targets))];
    Object.assign(binding, { origin, targets, definition: origin.definition, description: origin.description });
  }

  /** Generic interfaces of one name merge wherever both are visible, so a call may reach the specifics of any. */
  private resolveIndirect(binding: Binding): void {
    const { kind, name } = binding.reference;
    const othersOf = ({ reference, owner }: Binding): Binding[] =>
      (reference.others ?? []).map((index) => this.fileOf(owner).bindings[index]);
    if (kind === 'dummy')
      binding.description = othersOf(binding)
        .map((model) => model.description ?? model.definition)
        .at(0);

    if (kind !== 'generic') return;
    const specifics = (this.generics.get(name) ?? []).flatMap(othersOf);
    const described = specifics.flatMap(({ targets, description }) =>
      targets.length === 0 && description instanceof Routine ? [description] : targets,
    );
    binding.targets = specifics.every(({ targets, description }) => targets.length > 0 || description) ? described : [];
  }
}

const graphs = new WeakMap<Link, CallGraph>();

/** Built once for each link, however many ask. */
export function callGraphOf(link: Link, options: GraphOptions): CallGraph {
  const graph = graphs.get(link) ?? new CallGraph(link, options);
  graphs.set(link, graph);
  return graph;
}
