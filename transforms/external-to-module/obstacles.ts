import type { MessageData, Related } from '@fortlift/engine';
import {
  ActualIs,
  describeValue,
  dummyFor,
  DummyIs,
  folderOf,
  has,
  intrinsicFunctions,
  intrinsicSubroutines,
  isCharacter,
  mergedIfPure,
  mistakenForPure,
  positionOfSite,
  ReferenceIs,
  UnitIs,
  type Binding,
  type Dummy,
  type Mismatch,
  type Routine,
  type LinkedCall,
  type Value,
} from '@fortlift/semantics';
import { always, excludes } from '@fortlift/syntax';
import { staysVendor } from '../shared/intrinsic-spellings';
import { whyClosed, type Analysis } from '../shared/analysis';
import type { DecideContext, Decisions } from './decision';
import type { Id } from './messages';
import type { Repairs } from './repairs';

/** Why a procedure stays external. Without an id, the user has asked for that. */
export interface Obstacle {
  id?: Id;
  data?: MessageData;
  related?: Related[];
}

/** The BLAS and LAPACK tell their users to link an error handler of their own under this name. */
const MEANT_TO_BE_REPLACED = new Set(['xerbla']);
export const MAX_RELATED = 5;

function detailOf(site: LinkedCall, callee: Routine, { kind, position }: Mismatch): string {
  if (kind === 'count') return `it passes ${site.actuals.length} arguments for ${callee.dummies.length} dummies`;
  if (kind === 'needsInterface') return 'it lacks the explicit interface that the procedure needs';
  if (position < 0 && kind === 'unknown' && !site.call.isFunction) return 'the preprocessor changes its arguments';
  if (position < 0) {
    const expected = site.call.isFunction ? `a ${describeValue(site.binding.reference)} result` : 'a subroutine';
    return `it expects ${expected}, and this is ${callee.result ? `a ${describeValue(callee.result)} function` : 'a subroutine'}`;
  }
  const actual = site.actuals[position];
  const dummy = dummyFor(callee, actual, position);
  const given = `argument ${position + 1}${actual.name ? ` (${actual.name})` : ''}`;
  if (kind === 'notDefinable') return `${given} must not change, and ${dummy?.name} is intent(${dummy?.intent})`;
  if (kind === 'procedure' && actual.form === 'procedure' && dummy?.form === 'procedure')
    return `${given} and ${dummy.name} are not both subroutines, or functions of one type`;
  if (kind === 'unknown' && site.call.varies) return 'the preprocessor changes its arguments';
  if (kind === 'unknown' && actual.type && (actual.rank < 0 || dummy?.rank === -1))
    return `the rank of ${given} or of ${dummy?.name} is not known, or depends on the preprocessor`;
  if (kind === 'shortArray') return `${given} is shorter than ${dummy?.name}, which is used as a whole`;
  return `${given} is ${describeValue(actual)}, and the dummy ${dummy?.name} is ${dummy && describeValue(dummy)}`;
}

/** Whether BIND(C) leaves the way in which a procedure is called just as it is. */
function isInteroperable({ dummies, result, name, callers, bindings }: Routine): boolean {
  const isNumber = ({ type }: Value): boolean => /^(?:integer:[1248]|(?:real|complex):[48])$/.test(type);
  const isPlain = dummies.every(
    (dummy) => dummy.form === 'data' && isNumber(dummy) && !has(dummy, DummyIs.special | DummyIs.optional),
  );
  const returnsPlain = !result || (isNumber(result) && result.rank === 0 && !result.type.startsWith('complex'));
  const isPassed = bindings.some(
    (binding) => has(binding.reference, ReferenceIs.used) && !callers.some((site) => site.binding === binding),
  );
  // Compilers differ in how they spell a name that has an underscore.
  return isPlain && returnsPlain && !isPassed && !name.includes('_');
}

/** Finds what keeps an external procedure out of a module. */
export class Obstacles {
  /** The names to which a compiler directive gives attributes. */
  private readonly directed: Set<string>;
  private readonly programFiles: Set<string>;
  private readonly programFolders: Set<string>;

  constructor(
    private readonly context: DecideContext,
    private readonly analysis: Analysis,
    private readonly repairs: Repairs,
    private readonly decisions: Decisions,
  ) {
    this.directed = new Set(
      [...context.link.files.values()].flatMap(({ units }) => units.flatMap((unit) => unit.directed)),
    );
    this.programFiles = new Set(context.link.programs.map(({ file }) => file.path));
    this.programFolders = new Set([...this.programFiles].map(folderOf));
  }

  of(routine: Routine): Obstacle | undefined {
    return this.inItself(routine) ?? this.inLinking(routine) ?? this.inCallers(routine) ?? this.inCalls(routine);
  }

  /** Why a unit cannot take a procedure from a module, if it cannot. */
  whyStuck({ owner, reference }: Binding): string | undefined {
    const { unit, facts } = owner;
    if (has(facts, UnitIs.irregular)) return 'the preprocessor gives it more than one header, end or declaration part';
    const rigid = has(reference, ReferenceIs.rigid)
      ? 'its declaration of the procedure cannot be taken away'
      : undefined;
    return whyClosed(this.context, owner) ?? unit.opaque ?? rigid;
  }

  private inItself(routine: Routine): Obstacle | undefined {
    const { context, decisions } = this;
    const { facts, unit, result } = routine;
    const locked = context.whyLocked(routine);
    if (locked !== undefined && context.flagsOf(routine.file.path).readByF2py)
      return { id: 'f2py', data: { reason: locked } };
    if (locked !== undefined || has(facts, UnitIs.wrapper)) return {};
    if (has(facts, UnitIs.included)) return { id: 'included' };
    if (has(facts, UnitIs.irregular)) return { id: 'irregular' };
    if (unit.opaque !== undefined) return { id: 'unseen', data: { reason: unit.opaque } };
    if (facts.signatures.length > 1) return { id: 'entry' };
    if (mistakenForPure(this.analysis.graph).has(routine)) {
      if (has(facts, UnitIs.pokes)) return { id: 'pokes' };
      if (!context.isEnabled('data-to-initializer')) return { id: 'remembers' };
    }
    const twice = mergedIfPure(this.analysis.graph).get(routine);
    if (twice) return { id: 'merged', related: [{ at: positionOfSite(twice), message: 'it is called here' }] };
    const isAssumed = result && isCharacter(result) && result.length === -1;
    if (isAssumed && decisions.of(routine).resultLength === undefined) return { id: 'assumedLength' };
    const lacksWrapper =
      context.settings.externalWrappers && routine.label === undefined && !has(facts, UnitIs.restatable);
    return lacksWrapper ? { id: 'wrapper' } : undefined;
  }

  private inLinking(routine: Routine): Obstacle | undefined {
    const { name, file, bindings } = routine;
    const { graph } = this.analysis;
    if (bindings.some(({ mayBeLibrary, reference }) => mayBeLibrary && has(reference, ReferenceIs.used)))
      return { id: 'library' };
    const isOpenChoice = ({ definition, reference, origin }: Binding): boolean =>
      !definition && origin.reference.kind === 'external' && has(reference, ReferenceIs.used);
    const rivals =
      graph.replaced.get(routine) ?? bindings.find(isOpenChoice)?.targets.filter((other) => other !== routine);
    if (rivals)
      return {
        id: 'replaced',
        related: rivals.slice(0, MAX_RELATED).map(({ unit }) => ({ at: unit.position, message: 'another definition' })),
      };
    // Calls mostly stand under conditions that the build ties to the procedure's own, so only a plain gap counts.
    const { guard } = routine.facts;
    const stray =
      guard === always
        ? undefined
        : routine.callers.find(({ call }) => call.guard === always || excludes(call.guard, guard));
    if (stray) return { id: 'absent', related: [{ at: positionOfSite(stray), message: 'it is called here' }] };
    if (this.directed.has(name)) return { id: 'bound' };
    const isInLibrary = ({ owner, reference }: Binding): boolean =>
      has(reference, ReferenceIs.used) && !this.programFolders.has(folderOf(owner.file.path));
    const library = this.programFiles.has(file.path) ? bindings.find(isInLibrary) : undefined;
    if (library)
      return {
        id: 'supplied',
        related: [{ at: library.owner.unit.position, message: `${library.owner.name} calls it` }],
      };
    if (MEANT_TO_BE_REPLACED.has(name) && !this.programFiles.has(file.path)) return { id: 'supplied' };
    const isCallback = (): boolean => graph.callbacks.some(({ procedures }) => procedures.includes(routine));
    if ((intrinsicFunctions.has(name) || intrinsicSubroutines.has(name)) && isCallback()) return { id: 'namesake' };
    const isPresumed = ({ reference }: Binding): boolean => reference.kind === 'intrinsic' && reference.name === name;
    const presumed = staysVendor(name) ? graph.fileOf(routine).bindings.find(isPresumed) : undefined;
    if (presumed)
      return { id: 'vendorName', related: [{ at: presumed.owner.unit.position, message: 'it is called here' }] };
    const pin = this.context.whyPinned('procedure', name);
    if (!pin || (pin.by !== 'error' && (this.context.settings.externalWrappers || routine.label !== undefined)))
      return undefined;
    return pin.symbol !== undefined && isInteroperable(routine) && !isCallback()
      ? undefined
      : { id: 'pinned', data: { reason: pin.reason } };
  }

  private inCallers(routine: Routine): Obstacle | undefined {
    const keepsName = this.context.settings.externalWrappers || routine.label !== undefined;
    for (const binding of routine.bindings) {
      const { reference, origin, owner } = binding;
      const related = [{ at: owner.unit.position, message: `${owner.name || 'the main program'} names it` }];
      if (origin.reference.kind !== 'external' && reference.kind !== 'generic') continue;
      if (has(reference, ReferenceIs.taken | ReferenceIs.specific) || reference.kind === 'generic')
        return { id: 'bound', related };
      const forbidden =
        has(reference, ReferenceIs.used) && this.context.whyForbidden('use', routine.file.path, origin.owner.file.path);
      if (forbidden) return { id: 'build', data: { reason: forbidden }, related };
      const reason = has(reference, ReferenceIs.used) ? this.whyStuck(origin) : undefined;
      if (reason && !(keepsName && owner.file !== routine.file))
        return { id: 'caller', data: { caller: origin.owner.name || 'the main program', reason }, related };
    }
    return undefined;
  }

  private inCalls(routine: Routine): Obstacle | undefined {
    const faults = routine.callers.flatMap((site) =>
      (this.repairs.faults.get(site) ?? []).map((mismatch) => ({ site, mismatch })),
    );
    const certain = faults.filter(({ mismatch }) => mismatch.kind !== 'unknown');
    const shown = (certain.length > 0 ? certain : faults).slice(0, MAX_RELATED);
    const related = shown.map(({ site, mismatch }) => ({
      at: positionOfSite(site),
      message: detailOf(site, routine, mismatch),
    }));
    if (related.length > 0)
      return { id: certain.length > 0 ? 'mismatch' : 'doubt', data: { detail: related[0].message }, related };

    const { writes } = this.analysis.intents;
    const unaware = routine.callers.filter(
      ({ binding, caller }) => !binding.description && caller.file !== routine.file,
    );
    // Before a call, the optimiser drops the stores to a scalar that the interface says is INTENT(OUT).
    const losesValue = (dummy: Dummy, position: number): boolean =>
      dummy.rank === 0 &&
      !writes.isSetFirst(dummy) &&
      unaware.some(({ actuals }) => has(actuals.at(position) ?? { flags: 0 }, ActualIs.assigned));
    const broken = routine.dummies.find((dummy, position) =>
      dummy.intent === 'out' ? losesValue(dummy, position) : dummy.intent === 'in' && writes.of(dummy),
    );
    return broken && unaware.length > 0 ? { id: 'wrongIntent', data: { dummy: broken.name } } : undefined;
  }
}
