import {
  ActualIs,
  DummyIs,
  has,
  isCharacter,
  isUniform,
  kindPositions,
  matchCall,
  ReferenceIs,
  typeFromCode,
  type Actual,
  type Callback,
  type CallGraph,
  type Dummy,
  type Intent,
  type Routine,
} from '@fortlift/semantics';
import type { Prototype, Typed } from './decision';
import type { Repairs } from './repairs';

const UNUSUAL = DummyIs.special | DummyIs.optional | DummyIs.unsteady | DummyIs.target;

const assumedSize = (shape: string): string => shape.replace(/[^,:]*$/, '*');

/** The result that all who declare, define or call the procedures agree on; `subroutine` if none has one. */
export function resultOfCallback({ bindings, procedures }: Callback): Typed | 'subroutine' | undefined {
  const references = bindings.map(({ reference }) => reference).filter(({ kind }) => kind !== 'intrinsic');
  const results = [...references.filter(({ type }) => type), ...procedures.flatMap(({ result }) => result ?? [])];
  if (results.length === 0) return 'subroutine';
  const [{ type, length }] = results;
  const isMixed =
    procedures.some(({ result }) => !result) || references.some((reference) => has(reference, ReferenceIs.subroutine));
  const agree = results.every((other) => other.type === type && other.length === length);
  return agree && !isMixed && length !== -1 && typeFromCode(results[0]) ? { type, length } : undefined;
}

/** The bounds that all the procedures give one dummy, or can be given by letting the last be assumed. */
function commonShape(dummies: readonly Dummy[], repairs: Repairs, widened: Dummy[]): string | undefined {
  const shapes = dummies.map((dummy) => (repairs.isWidened(dummy) ? assumedSize(dummy.shape) : dummy.shape));
  if (shapes.every((shape) => shape === shapes[0] && !shape.includes('?'))) return shapes[0];
  const shape = assumedSize(shapes[0]);
  const others = dummies.filter((_, index) => shapes[index] !== shape);
  if (shape.includes('?') || !others.every((dummy) => assumedSize(dummy.shape) === shape && repairs.canWiden(dummy)))
    return undefined;
  widened.push(...others);
  return shape;
}

export interface Inputs {
  graph: CallGraph;
  repairs: Repairs;
  intentOf: (dummy: Dummy) => Intent;
}

function fromProcedures(
  { procedures, sites }: Callback,
  { graph, repairs, intentOf }: Inputs,
  widened: Dummy[],
): Prototype['dummies'] | string {
  const [model] = procedures;
  const isUsual = ({ dummies, label, result }: Routine): boolean =>
    label === undefined &&
    (!result || (result.rank === 0 && !has(result, DummyIs.special))) &&
    dummies.every((dummy) => dummy.form === 'data' && !has(dummy, UNUSUAL) && typeFromCode(dummy));
  if (!procedures.every(isUsual))
    return 'a procedure that is passed for it has dummies that are not plain numbers, strings or arrays of them';
  const dummies: Prototype['dummies'] = [];
  for (const [index, { name, type, length }] of model.dummies.entries()) {
    const all = procedures.map((procedure) => procedure.dummies[index]);
    const shape = commonShape(all, repairs, widened);
    const intent = intentOf(all[0]);
    if (shape === undefined) return `the procedures that are passed for it do not give ${name} the same bounds`;
    if (all.some((dummy) => intentOf(dummy) !== intent))
      return `the procedures that are passed for it do not give ${name} the same intent`;
    dummies.push({ name: bestName(all, dummies), type, length, shape, intent });
  }
  const isHarmless = ({ kind, position }: { kind: string; position: number }): boolean =>
    kind === 'shortString' || (kind === 'shortArray' && dummies[position].shape.endsWith('*'));
  return sites.every((site) => matchCall(graph, site, model).every(isHarmless))
    ? dummies
    : 'a call of it disagrees with a procedure that is passed for it';
}

function shapeFromCalls(actuals: readonly Actual[]): string | undefined {
  const arrays = actuals.filter(({ rank }) => rank > 0);
  const hasScalar = actuals.some(({ rank, form }) => rank === 0 && form !== 'element');
  if (arrays.length === 0 || hasScalar) return arrays.length === 0 && hasScalar ? '' : undefined;
  const shapes = new Set(arrays.map(({ shape, rank }) => shape || (rank === 1 ? '*' : '?,?')));
  const [shape] = shapes;
  // A constant bound is the size of what the caller happens to have, and no promise.
  if (shapes.size === 1 && /#[^,]*$/.test(shape) && !shape.includes('?') && arrays.length === actuals.length)
    return shape;
  const open = new Set([...shapes].map(assumedSize));
  return open.size === 1 && !assumedSize(shape).includes('?') ? assumedSize(shape) : undefined;
}

/** The commonest of the names that are still free. One that ends in a digit, like `wa1`, says least. */
function bestName(named: readonly { name: string }[], earlier: readonly { name: string }[]): string {
  const scores = new Map<string, number>();
  for (const { name } of named) {
    if (name && !earlier.some((other) => other.name === name) && !/^arg\d+$/.test(name))
      scores.set(name, (scores.get(name) ?? 0) + (/\d$/.test(name) ? 0.4 : 1));
  }
  return [...scores].sort(([, a], [, b]) => b - a).at(0)?.[0] ?? `arg${earlier.length + 1}`;
}

function fromCalls({ sites, hasIntrinsic }: Callback): Prototype['dummies'] | string {
  const unclear = 'no procedure in the project is passed for it, and its calls do not show what its dummies are';
  const count = sites.at(0)?.actuals.length;
  if (count === undefined || sites.some(({ actuals }) => actuals.length !== count)) return unclear;
  const dummies: Prototype['dummies'] = [];
  for (let index = 0; index < count; index++) {
    const actuals = sites.map((site) => site.actuals[index]);
    const { type } = actuals[0];
    const length = isCharacter(actuals[0]) ? -1 : undefined;
    const shape = hasIntrinsic && actuals.every(({ rank }) => rank === 0) ? '' : shapeFromCalls(actuals);
    if (
      shape === undefined ||
      !typeFromCode({ type, length }) ||
      actuals.some((actual) => actual.type !== type || actual.rank < 0 || has(actual, ActualIs.passedBy))
    )
      return unclear;
    // What no call lets the procedure change is an input, whatever it does.
    const isInput = hasIntrinsic || actuals.every((actual) => !has(actual, ActualIs.definable));
    dummies.push({ name: bestName(actuals, dummies), type, length, shape, intent: isInput ? 'in' : '' });
  }
  return dummies;
}

/** The interface for the dummy procedures of a callback, or why there can be none. */
export function prototypeOf(callback: Callback, inputs: Inputs): Prototype | string {
  if (callback.isOpen) return 'a procedure with no source may be passed for it';
  const result = resultOfCallback(callback);
  if (!result || !isUniform(callback))
    return 'the procedures that are passed for it, or its declarations, do not agree in their types and ranks';
  const widened: Dummy[] = [];
  const dummies = callback.procedures.length > 0 ? fromProcedures(callback, inputs, widened) : fromCalls(callback);
  if (typeof dummies === 'string') return dummies;
  const fitsIntrinsic =
    result !== 'subroutine' && dummies.every(({ shape, intent }) => shape === '' && intent === 'in');
  if (callback.hasIntrinsic && !fitsIntrinsic)
    return 'an intrinsic is passed for it, and the other procedures do not have its intents';
  // gfortran counts the optional KIND argument of these, and then finds that they fit no interface.
  const withKind = callback.bindings.find(
    ({ reference }) => reference.kind === 'intrinsic' && Object.hasOwn(kindPositions, reference.name),
  );
  if (withKind) return `the intrinsic ${withKind.reference.name} is passed for it, which has an optional argument`;
  for (const dummy of widened) inputs.repairs.widen(dummy);
  return { result: result === 'subroutine' ? undefined : result, dummies };
}
