import { ActualIs, DummyIs, has, ReferenceIs, UnitIs, type Actual, type Dummy, type Value } from './facts';
import type { CallGraph } from './graph';
import { dummyFor, type Binding, type Routine, type LinkedCall } from './routine';
import { isCharacter } from './values';

/** One way in which a call disagrees with the procedure that it calls. */
export interface Mismatch {
  /**
   * `unknown` is a doubt: the two may well agree. A compiler lets `shortString` pass with a warning. `passedBy` is
   * meant to differ, as where %VAL passes an address, and a compiler objects all the same.
   */
  kind:
    | 'count'
    | 'result'
    | 'resultLength'
    | 'type'
    | 'procedure'
    | 'scalarForArray'
    | 'arrayForScalar'
    | 'rank'
    | 'shortArray'
    | 'shortString'
    | 'notDefinable'
    | 'needsInterface'
    | 'passedBy'
    | 'unknown';
  /** -1 where it is not about one argument. */
  position: number;
}

/** Undefined where we cannot tell. */
export function isSameType(
  { type: first }: Pick<Value, 'type'>,
  { type: second }: Pick<Value, 'type'>,
): boolean | undefined {
  if (first === second) return first === '' || first.endsWith('?') ? undefined : true;
  if (!first || !second) return undefined;
  const isDoubtful = (first.includes('?') || second.includes('?')) && first.split(':')[0] === second.split(':')[0];
  return isDoubtful ? undefined : false;
}

function isShorter(actual: Actual, dummy: Dummy): boolean {
  const [given, wanted] = [actual, dummy].map(
    ({ size = NaN, length = NaN }) => size * (isCharacter(dummy) && dummy.length !== -1 ? length : 1),
  );
  return given >= 0 && Math.round(given) < wanted;
}

/** Storage may be seen under any shape, but a scalar is not an array. */
function matchShape(actual: Actual, dummy: Dummy, isElemental: boolean): Mismatch['kind'] | undefined {
  if (actual.rank < 0 || dummy.rank < 0) return 'unknown';
  if (has(dummy, DummyIs.special)) return actual.rank === dummy.rank || isElemental ? undefined : 'rank';
  if (dummy.rank === 0) {
    if (actual.rank > 0) return isElemental ? undefined : 'arrayForScalar';
    const { length = Infinity } = actual;
    return isCharacter(dummy) && length >= 0 && length < (dummy.length ?? 0) ? 'shortString' : undefined;
  }
  if (actual.rank === 0 && !isCharacter(dummy)) {
    if (actual.form !== 'element') return 'scalarForArray';
    if (has(actual, ActualIs.strided)) return 'rank';
  }
  return isShorter(actual, dummy) ? 'shortArray' : undefined;
}

function matchProcedure(passed: Binding, dummy: Dummy): Mismatch['kind'] | undefined {
  const { definition, reference } = passed;
  const type = definition ? (definition.result?.type ?? '') : reference.type;
  const isSubroutine = definition ? !definition.result : has(reference, ReferenceIs.subroutine);
  if (has(dummy, DummyIs.subroutine)) return type ? 'procedure' : undefined;
  if (!dummy.type) return undefined;
  return isSubroutine || (reference.kind !== 'intrinsic' && isSameType({ type }, dummy) === false)
    ? 'procedure'
    : undefined;
}

function matchArgument(
  actual: Actual,
  dummy: Dummy,
  passed: Binding | undefined,
  callee: Routine,
): Mismatch['kind'] | undefined {
  if (actual.form === 'unknown') {
    const differs = isSameType(actual, dummy) === false || (actual.rank === 0) !== (dummy.rank === 0);
    return has(actual, ActualIs.passedBy) && differs ? 'passedBy' : 'unknown';
  }
  if (dummy.form === 'label' || actual.form === 'label') return dummy.form === actual.form ? undefined : 'type';
  if (dummy.form === 'procedure' || passed)
    return passed && dummy.form === 'procedure' ? matchProcedure(passed, dummy) : 'procedure';
  const isSame = isSameType(actual, dummy);
  if (isSame === false) return 'type';
  const shape = matchShape(actual, dummy, has(callee.facts, UnitIs.elemental));
  if (!isSame) return 'unknown';
  return dummy.intent.endsWith('out') && !has(actual, ActualIs.definable) ? 'notDefinable' : shape;
}

/** How the result that a name is declared with differs from that of the definition. */
export function matchResult(
  { reference }: Binding,
  { result }: Routine,
  isFunction: boolean,
): Mismatch['kind'] | undefined {
  if (!result || !isFunction) return Boolean(result) === isFunction ? undefined : 'result';
  const isSame = isSameType(reference, result);
  if (!isSame) return isSame === false ? 'result' : 'unknown';
  return isCharacter(result) && reference.length !== result.length ? 'resultLength' : undefined;
}

/** Whether the caller passes and receives what the callee takes and gives: descriptors, values or addresses. */
function hasSameConvention({ description, origin }: Binding, callee: Routine): boolean {
  if (origin.reference.kind === 'local') return true;
  const isSpecial = (value: Value | undefined): boolean => value !== undefined && has(value, DummyIs.special);
  const isArray = (value: Value | undefined): boolean => (value?.rank ?? 0) > 0;
  return (
    callee.dummies.every((dummy, index) => isSpecial(dummy) === isSpecial(description?.dummies.at(index))) &&
    isSpecial(callee.result) === isSpecial(description?.result) &&
    isArray(callee.result) === isArray(description?.result)
  );
}

/** All that a compiler would object to if it saw the callee's interface at this call. */
export function matchCall(graph: CallGraph, site: LinkedCall, callee: Routine): Mismatch[] {
  const { actuals, binding, call } = site;
  if (has(callee.facts, UnitIs.irregular)) return [{ kind: 'unknown', position: -1 }];
  const found: Mismatch[] = [];
  const result = matchResult(binding, callee, call.isFunction);
  if (result) found.push({ kind: result, position: -1 });
  if (!hasSameConvention(binding, callee)) found.push({ kind: 'needsInterface', position: -1 });
  const dummies = actuals.map((actual, position) => dummyFor(callee, actual, position));
  const mayOmit = binding.description !== undefined || binding.origin.reference.kind === 'local';
  const isMissing = (dummy: Dummy): boolean => !dummies.includes(dummy) && !(mayOmit && has(dummy, DummyIs.optional));
  if (dummies.includes(undefined) || (dummies.length !== callee.dummies.length && callee.dummies.some(isMissing)))
    return [...found, { kind: call.varies ? 'unknown' : 'count', position: -1 }];
  actuals.forEach((actual, position) => {
    const dummy = dummies[position];
    const kind = dummy && matchArgument(actual, dummy, graph.passedProcedure(site, actual), callee);
    if (kind) found.push({ kind: call.varies && kind !== 'shortString' ? 'unknown' : kind, position });
  });
  return found;
}

/** Whether a compiler that sees two calls of one procedure, and not the procedure, can tell that one of them is wrong. */
export function doCallsDisagree(first: readonly Actual[], second: readonly Actual[]): boolean {
  const isPlainScalar = (actual: Actual): boolean =>
    actual.rank === 0 && (actual.form !== 'element' || has(actual, ActualIs.strided)) && !isCharacter(actual);
  const differ = (one: Actual, other: Actual): boolean => {
    if ([one, other].some((actual) => actual.form === 'unknown' && !has(actual, ActualIs.passedBy))) return false;
    if ((one.form === 'procedure') !== (other.form === 'procedure') || isSameType(one, other) === false) return true;
    return (isPlainScalar(one) && other.rank > 0) || (isPlainScalar(other) && one.rank > 0);
  };
  return first.length !== second.length || first.some((actual, position) => differ(actual, second[position]));
}

/** `real(8) array`, for messages. */
export function describeValue(value: Pick<Value, 'type' | 'length'> & { rank?: number; form?: string }): string {
  if (value.form === 'procedure' || value.form === 'label') return value.form;
  const [base, kind = '?'] = value.type.split(':');
  const detail = isCharacter(value)
    ? `len=${value.length === -1 ? '*' : (value.length ?? '?')}`
    : kind.replace(/^\?| .*/g, '');
  const type = !base ? 'value of unknown type' : detail ? `${base === 'derived' ? 'type' : base}(${detail})` : base;
  return (value.rank ?? 0) > 0 ? `${type} array` : value.form === 'element' ? `${type} array element` : type;
}
