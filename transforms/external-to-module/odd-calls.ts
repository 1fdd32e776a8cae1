import {
  has,
  isKnown,
  ReferenceIs,
  type Binding,
  type Dummy,
  type Intent,
  type Routine,
  type LinkedCall,
} from '@fortlift/semantics';
import type { Analysis } from '../shared/analysis';
import type { DecideContext, Decisions } from './decision';
import { interfaceForCalls, looseInterfaceOf } from './loose-interfaces';
import type { Repairs } from './repairs';

export interface Abilities {
  /** As it will be after this run. */
  intentOf: (dummy: Dummy) => Intent;
  isOpen: (unit: Routine) => boolean;
  /** Whether a unit's declaration of a procedure can be replaced. */
  canRedeclare: (binding: Binding) => boolean;
  /** Whether a unit can move to a file of its own. */
  canExile: (unit: Routine) => boolean;
  /** A name and a path for a new module of interfaces beside a source. */
  newModule: (path: string) => { module: string; stem: string };
}

/** Decides how procedures are called that some calls disagree with. */
export class OddCalls {
  /** For each procedure with a loose interface: its module, and the program units that use it. */
  private readonly declared = new Map<Routine | undefined, { module: string; users: Set<Routine> }>();
  private readonly passed: Set<Binding>;

  constructor(
    private readonly context: DecideContext,
    private readonly analysis: Analysis,
    private readonly repairs: Repairs,
    private readonly decisions: Decisions,
    private readonly abilities: Abilities,
  ) {
    this.passed = new Set(analysis.graph.callbacks.flatMap(({ bindings }) => bindings));
  }

  /** Gives a procedure that stays external an interface, for the callers that one can serve. */
  declare(routine: Routine): void {
    const { context, abilities, repairs, intentOf } = this;
    const { path } = routine.file;
    if (!abilities.isOpen(routine) || !isKnown(routine) || context.whyForbidden('split', path)) return;
    const canImport = ({ binding, caller: { file } }: LinkedCall): boolean =>
      this.isReplaceable(binding) &&
      (file === routine.file ? abilities.canExile(routine) : !context.whyForbidden('use', path, file.path));
    const found = looseInterfaceOf(routine, { repairs, intentOf, canImport });
    // A unit that also passes the procedure on needs its name as it is.
    for (const binding of routine.bindings) if (this.passed.has(binding)) found?.users.delete(binding.owner.top);
    if (!found?.users.size) return;
    // It removes no legacy construct, so it is no reason to touch code that is converted already.
    const isConverted =
      [routine, ...found.users].some(({ file }) => file.form === 'fixed') ||
      routine.dummies.some((dummy) => intentOf(dummy) !== dummy.intent);
    if (!isConverted && !context.settings.only.includes('external-to-module')) return;
    const decision = this.decisions.ofFile(routine);
    const loose = decision.loose ?? { ...abilities.newModule(path), bodies: [] };
    if (context.whyForbidden('module', loose.module)) return;
    decision.loose = loose;
    loose.bodies.push([routine.name, found.prototype]);
    this.declared.set(routine, { module: loose.module, users: found.users });
  }

  /** The module from which a unit gets the loose interface of a procedure. */
  moduleFor({ definition, owner }: Binding): string | undefined {
    const declared = this.declared.get(definition);
    return declared?.users.has(owner.top) ? declared.module : undefined;
  }

  /**
   * For a call that a compiler would hold against the others in its file, which are `sites`. `seesDefinition` is
   * whether the procedure stays in that file.
   */
  settle(site: LinkedCall, sites: readonly LinkedCall[], seesDefinition: boolean): void {
    const { context, decisions } = this;
    const { binding, caller } = site;
    const { name } = binding.reference;
    if (context.flagsOf(caller.file.path).lenientCalls || !this.abilities.isOpen(caller) || !isKnown(caller)) return;
    const own = sites.filter((other) => other.caller.top === caller.top && other.binding.reference.name === name);
    const isPlain = !seesDefinition && own.every((other) => this.isReplaceable(other.binding));
    const prototype = isPlain ? interfaceForCalls(own, { repairs: this.repairs, intentOf: this.intentOf }) : undefined;
    const plan = decisions.of(caller);
    const data = { unit: caller.top.name || 'the main program', name };
    if (prototype) {
      plan.homes.set(name, '');
      (plan.interfaces ??= []).push([name, prototype]);
      context.withhold('loose', caller.top.unit.position, data);
    }
    // gfortran crashes on an alternate return through a pointer.
    else if (site.actuals.every(({ form }) => form !== 'label')) {
      (plan.unchecked ??= []).push(name);
      context.withhold('unchecked', caller.top.unit.position, data);
    }
  }

  /** An intent that the procedure declares and does not keep to is not repeated. */
  private readonly intentOf = (dummy: Dummy): Intent => {
    const { writes } = this.analysis.intents;
    const intent = this.abilities.intentOf(dummy);
    return intent === 'in' && writes.of(dummy) ? '' : intent === 'out' && !writes.isSetFirst(dummy) ? 'inout' : intent;
  };

  private isReplaceable(binding: Binding): boolean {
    const { origin, reference, description, owner } = binding;
    return (
      origin === binding &&
      reference.kind === 'external' &&
      (reference.target < 0 || !description) &&
      owner.unit.kind !== 'module' &&
      !has(reference, ReferenceIs.taken | ReferenceIs.specific) &&
      !this.passed.has(binding) &&
      this.abilities.canRedeclare(binding)
    );
  }
}
