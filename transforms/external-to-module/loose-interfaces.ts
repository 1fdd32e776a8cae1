import {
  ActualIs,
  addTo,
  DummyIs,
  has,
  isCharacter,
  typeFromCode,
  type Actual,
  type Dummy,
  type Intent,
  type Mismatch,
  type Routine,
  type LinkedCall,
} from '@fortlift/semantics';
import type { Prototype } from './decision';
import { ANY_RANK, ANY_TYPE } from './interface-body';
import type { Repairs } from './repairs';

/*
 * A procedure whose calls pass an argument of several types stays external, but need not stay unchecked: an interface
 * can say `type(*)` for that argument, and declare all the others.
 */

const UNUSUAL = DummyIs.special | DummyIs.optional | DummyIs.unsteady | DummyIs.target | DummyIs.indirect;

/** The mismatches that an address gets past. An array of any shape and length suits `x(*)`. */
const PASSABLE = new Set<Mismatch['kind']>(['type', 'scalarForArray', 'arrayForScalar', 'rank', 'shortArray']);

const isData = ({ form, keyword, rank }: Actual): boolean =>
  /^(?:variable|element|section|expression)$/.test(form) && !keyword && rank >= 0;

const suitsArray = (actual: Actual): boolean =>
  actual.rank > 0 || (actual.form === 'element' && !has(actual, ActualIs.strided));

/** The declaration that takes all of some arguments. `type` is that of the procedure's own dummy, if it has one. */
function dummyTaking(actuals: readonly Actual[], type: string, isArray: boolean): { type: string; shape: string } {
  const isTyped = actuals.every((actual) => actual.type === type);
  const suits = { array: actuals.every(suitsArray), scalar: actuals.every(({ rank }) => rank === 0) };
  if (isCharacter({ type })) return { type, shape: isArray || !suits.scalar ? '*' : '' };
  if (!suits.array && !suits.scalar) return { type: ANY_TYPE, shape: ANY_RANK };
  return { type: isTyped ? type : ANY_TYPE, shape: suits.array && (isArray || !suits.scalar) ? '*' : '' };
}

/** A string brings its length along, so it can stand only where a string is expected. */
const keepsLengths = (actuals: readonly Actual[], expected: readonly { type: string }[]): boolean =>
  actuals.length === expected.length &&
  actuals.every((actual, position) => {
    const { type } = expected[position];
    return (
      isData(actual) &&
      (isCharacter(actual) || isCharacter({ type }) ? actual.type === type : Boolean(typeFromCode(actual)))
    );
  });

/** The procedure's own intent, as far as the calls allow it, and no `out` that could discard more than it sets. */
function intentFor(given: Intent, isExact: boolean, actuals: readonly Actual[]): Intent {
  if (given === 'in' || given === '') return given;
  if (!actuals.every((actual) => has(actual, ActualIs.definable))) return '';
  return isExact && !actuals.some(isCharacter) ? given : 'inout';
}

export interface LooseInterface {
  prototype: Prototype;
  /** The program units all of whose calls it takes. */
  users: Set<Routine>;
}

export interface Inputs {
  repairs: Repairs;
  /** As the procedure will declare it, if it keeps to that. */
  intentOf: (dummy: Dummy) => Intent;
  /** Whether the unit of a call can be given a USE statement for the procedure. */
  canImport: (site: LinkedCall) => boolean;
}

function isPlain({ dummies, result, label, facts }: Routine): boolean {
  return (
    label === undefined &&
    facts.signatures.length === 1 &&
    (!result ||
      (result.rank === 0 && !has(result, DummyIs.special) && !isCharacter(result) && Boolean(typeFromCode(result)))) &&
    dummies.every(
      (dummy) =>
        dummy.form === 'data' && dummy.rank >= 0 && !has(dummy, UNUSUAL) && typeFromCode({ ...dummy, length: -1 }),
    )
  );
}

/** For a procedure that some calls disagree with: an interface for as many of its callers as one can serve. */
export function looseInterfaceOf(
  routine: Routine,
  { repairs, intentOf, canImport }: Inputs,
): LooseInterface | undefined {
  if (!isPlain(routine)) return undefined;
  const byUnit = new Map<Routine, LinkedCall[]>();
  for (const site of routine.callers) addTo(byUnit, site.caller.top, site);
  const actualsOf = (site: LinkedCall): Actual[] => repairs.repaired.get(site) ?? site.actuals;
  const isTaken = (site: LinkedCall): boolean =>
    site.binding.definition === routine &&
    site.caller.top !== routine &&
    !site.call.varies &&
    canImport(site) &&
    keepsLengths(site.actuals, routine.dummies) &&
    (repairs.faults.get(site) ?? []).every(({ kind }) => PASSABLE.has(kind));
  const taken = [...byUnit].filter(([, sites]) => sites.every(isTaken));
  const calls = taken.flatMap(([, sites]) => sites.map(actualsOf));
  if (calls.length === 0) return undefined;
  const dummies = routine.dummies.map((dummy, position): Prototype['dummies'][number] => {
    const actuals = calls.map((call) => call[position]);
    const { type, shape } = dummyTaking(actuals, dummy.type, dummy.rank > 0 || repairs.isPromoted(dummy));
    const intent = intentFor(intentOf(dummy), type === dummy.type && shape === '' && dummy.rank === 0, actuals);
    return { name: dummy.name, type, length: isCharacter(dummy) ? -1 : undefined, shape, intent };
  });
  return { prototype: { result: routine.result, dummies }, users: new Set(taken.map(([unit]) => unit)) };
}

/** For the calls that one unit makes of a procedure, whatever that is like: an interface that takes them all. */
export function interfaceForCalls(
  sites: readonly LinkedCall[],
  { repairs, intentOf }: Omit<Inputs, 'canImport'>,
): Prototype | undefined {
  const calls = sites.map((site) => repairs.repaired.get(site) ?? site.actuals);
  const [{ call, binding }] = sites;
  const result = call.isFunction ? { type: binding.reference.type, length: undefined } : undefined;
  const isUniform = sites.every((site) => !site.call.varies && site.call.isFunction === call.isFunction);
  if (!isUniform || !calls.every((actuals) => keepsLengths(actuals, calls[0]))) return undefined;
  if (result && (isCharacter(result) || !typeFromCode(result))) return undefined;
  const known = binding.definition?.dummies ?? [];
  const dummies = calls[0].map(({ type }, position): Prototype['dummies'][number] => {
    const [dummy, actuals] = [known.at(position), calls.map((call) => call[position])];
    return {
      name: dummy?.name || `arg${position + 1}`,
      ...dummyTaking(actuals, type, false),
      length: isCharacter({ type }) ? -1 : undefined,
      intent: dummy ? intentFor(intentOf(dummy), false, actuals) : '',
    };
  });
  return { result, dummies };
}
