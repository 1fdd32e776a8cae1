import { DummyIs, has, type Actual, type Dummy } from './facts';
import { type Binding, Routine, type LinkedCall } from './routine';
import { Partition } from './sets';

/** Dummy procedures and the procedures that are passed for them, as far as passing ties them together. */
export interface Callback {
  /** Every name under which one of them is passed, and every dummy. */
  bindings: Binding[];
  procedures: Routine[];
  /** The calls through the dummies. */
  sites: LinkedCall[];
  hasIntrinsic: boolean;
  /** Whether a procedure that we cannot see may be passed. */
  isOpen: boolean;
  /** Whether one of them is passed to code that we cannot see. */
  escapes: boolean;
  /** Whether an interface that the user wrote, or that we cannot see, already says what they have to look like. */
  isDeclared: boolean;
  /** Those interfaces, as far as we can see them. */
  interfaces: Routine[];
}

/** The calls of a project, before those through dummy procedures have their targets. */
interface Calls {
  files: ReadonlyMap<string, { bindings: readonly Binding[] }>;
  sites: readonly LinkedCall[];
  passedProcedure(site: LinkedCall, actual: Actual): Binding | undefined;
}

type Member = Dummy | Routine | Binding;

const memberOf = ({ origin }: Binding): Member => origin.dummy ?? origin.targets.at(0) ?? origin;

/** Finds the callbacks, and gives each call through a dummy procedure its targets. */
export function groupCallbacks(graph: Calls, isOpenToAll: boolean): Callback[] {
  const partition = new Partition<Member>();
  const bindings = new Set([...graph.files.values()].flatMap((file) => file.bindings.filter(({ dummy }) => dummy)));
  const marks: Record<'isOpen' | 'escapes' | 'isDeclared', Set<Member>> = {
    isOpen: new Set(),
    escapes: new Set(),
    isDeclared: new Set(),
  };
  const indirect = graph.sites.filter(({ binding }) => binding.dummy);
  const takers = new Set([...bindings].map(({ owner }) => owner));
  const passing = graph.sites.filter(
    ({ actuals, targets, binding }) =>
      binding.dummy !== undefined ||
      targets.some(({ body }) => takers.has(body)) ||
      actuals.some(({ form }) => form === 'procedure'),
  );

  const pass = (site: LinkedCall): boolean => {
    let joined = false;
    site.actuals.forEach((actual, position) => {
      const passed = graph.passedProcedure(site, actual);
      const dummies = site.targets.map(({ dummies }) =>
        actual.keyword ? dummies.find(({ name }) => name === actual.keyword) : dummies.at(position),
      );
      if (!passed) {
        // A procedure may travel in a dummy that is not declared as one.
        for (const dummy of dummies) if (dummy?.form === 'procedure' && actual.owner >= 0) marks.isOpen.add(dummy);
        return;
      }
      const member = memberOf(passed);
      bindings.add(passed);
      for (const other of [member, ...passed.origin.targets]) joined = partition.join(member, other) || joined;
      for (const dummy of dummies) {
        if (dummy?.form === 'procedure') joined = partition.join(member, dummy) || joined;
        else marks.escapes.add(member);
      }
      if (site.targets.length > 0) return;
      marks.escapes.add(member);
      const { origin, description } = site.binding;
      if (description ?? (origin.reference.kind !== 'external' && !origin.dummy)) marks.isDeclared.add(member);
    });
    return joined;
  };

  const collect = (): Map<Member, Callback> => {
    const callbacks = new Map<Member, Callback>();
    const of = (member: Member): Callback => {
      const root = partition.find(member);
      const callback = callbacks.get(root) ?? {
        bindings: [],
        procedures: [],
        sites: [],
        interfaces: [],
        hasIntrinsic: false,
        isOpen: isOpenToAll,
        escapes: false,
        isDeclared: false,
      };
      callbacks.set(root, callback);
      return callback;
    };
    for (const binding of bindings) {
      const callback = of(memberOf(binding));
      const { dummy, targets, reference } = binding.origin;
      callback.bindings.push(binding);
      for (const target of targets) if (!callback.procedures.includes(target)) callback.procedures.push(target);
      if (dummy && binding.description instanceof Routine) callback.interfaces.push(binding.description);
      if (dummy) callback.isDeclared ||= has(dummy, DummyIs.explicit);
      else if (reference.kind === 'intrinsic') callback.hasIntrinsic = true;
      else if (targets.length === 0) callback.isOpen = true;
    }
    for (const mark of ['isOpen', 'escapes', 'isDeclared'] as const)
      for (const member of marks[mark]) of(member)[mark] = true;
    for (const site of indirect) {
      const callback = of(memberOf(site.binding));
      callback.sites.push(site);
      site.targets = callback.procedures;
      site.isOpen = callback.isOpen || (callback.procedures.length === 0 && !callback.hasIntrinsic);
    }
    return callbacks;
  };

  // A callback may itself be given a procedure, so new targets can tie more together.
  for (;;) {
    marks.escapes.clear();
    const joined = passing.map(pass).includes(true);
    const callbacks = collect();
    if (!joined) return [...callbacks.values()];
  }
}

/** Whether the procedures of a callback take the same arguments, array bounds aside, so that one interface could do. */
export function isUniform({ procedures, isOpen, isDeclared }: Callback): boolean {
  const keyOf = ({ dummies, result }: Routine): string =>
    [result, ...dummies].map((value) => value && `${value.type} ${value.rank} ${value.length}`).join();
  return !isOpen && !isDeclared && new Set(procedures.map(keyOf)).size <= 1;
}
