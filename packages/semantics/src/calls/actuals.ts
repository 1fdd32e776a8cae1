import { foreignHeaderOf, type Expression, type Statement } from '@fortlift/syntax';
import { elementCount, evaluateInteger, shapeOf } from '../constants';
import type { CallSite } from '../flow/accesses';
import { rankOf, scalarsIn } from '../ranks';
import { isVariable, meaningOf, rootName, withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { byteOffset, elementIndex, sizeOf } from '../storage';
import { typeOf } from '../typing';
import { cellOf } from './cells';
import { memberPath } from './components';
import { ActualIs, type Actual } from './facts';
import { hasDescriptor, hasVaryingRank, lengthOf, shapeText, touchesMacro, typeCode } from './values';

/** How procedures other than its own can reach a variable. */
export function areaOf(symbol: FortranSymbol): string {
  const { unit, imported, common } = symbol;
  if (symbol.category === 'unknown' || symbol.attributes.some((name) => /^(?:target|pointer|crayPointee)$/.test(name)))
    return '*';
  if (common !== undefined) return `/${common}/`;
  if (symbol.equivalenced && (unit.scope.commons.size > 0 || imported || unit.kind === 'module')) return '*';
  if (imported) return imported.module;
  if (unit.kind === 'module' || unit.kind === 'submodule') return unit.name;
  return unit.children.length > 0 ? `${unit.key}/` : '';
}

/** The part of a variable that a substring is taken from. */
function withoutSubstring(value: Expression, unit: Unit): Expression {
  return value.kind === 'apply' && meaningOf(value, unit) === 'substring' ? value.target : value;
}

function elementsFrom(subscripts: readonly Expression[], array: FortranSymbol, unit: Unit): number | undefined {
  const count = elementCount(array);
  if (count === undefined) return undefined;
  const index = elementIndex(
    array,
    subscripts.map((subscript) => evaluateInteger(subscript, unit)),
  );
  return index === undefined ? undefined : count - index;
}

/** How many times a substring's length there is from its start to the end of its array. It need not be whole. */
function substringsFrom(
  value: Expression,
  array: FortranSymbol,
  { length = 0 }: Actual,
  unit: Unit,
): number | undefined {
  const [total, offset] = [sizeOf(array), byteOffset(value, unit)];
  return total === undefined || offset === undefined || length < 1 ? undefined : (total - offset) / length;
}

function describeVariable(actual: Actual, value: Expression, symbol: FortranSymbol, unit: Unit): void {
  const part = withoutSubstring(value, unit);
  const { selector } = symbol;
  actual.name = symbol.name;
  actual.area = selector ? '*' : areaOf(symbol);
  actual.cell = cellOf(symbol, part, unit);
  const isFixed =
    symbol.intent === 'in' || symbol.has('protected') || symbol.category === 'unknown' || selector !== undefined;
  if (!isFixed) actual.flags |= ActualIs.definable;
  if (symbol.common !== undefined || symbol.equivalenced || symbol.has('crayPointee') || symbol.has('pointer'))
    actual.flags |= ActualIs.inSequence;
  if (hasVaryingRank(symbol)) actual.rank = -1;
  actual.member = memberPath(value, unit);
  if (part.kind === 'name') {
    actual.form = 'variable';
    actual.size = elementCount(symbol);
    if (part === value && shapeOf(symbol).every(({ lower }) => lower !== undefined)) actual.flags |= ActualIs.indexable;
  } else if (part.kind !== 'apply' || part.target.kind !== 'name' || actual.rank < 0) actual.form = 'unknown';
  else if (actual.rank > 0) {
    actual.form = 'section';
    if (part.args.some((arg) => arg.kind !== 'range' && rankOf(arg, unit) !== 0)) actual.flags &= ~ActualIs.definable;
  } else {
    actual.form = 'element';
    actual.size = part === value ? elementsFrom(part.args, symbol, unit) : substringsFrom(value, symbol, actual, unit);
  }
  const isStrided = symbol.has('pointer') || (hasDescriptor(symbol) && !symbol.has('allocatable'));
  if (isStrided && symbol.rank > 0) actual.flags |= ActualIs.strided;
}

/** The symbol of an actual argument that is a procedure. */
export function passedProcedure(value: Expression, unit: Unit): FortranSymbol | undefined {
  const symbol = value.kind === 'name' ? unit.lookup(value.name) : undefined;
  return symbol?.isProcedure ? symbol : undefined;
}

/** An actual argument, as far as it does not depend on the call that it stands in. */
export function describeActual(argument: Expression, unit: Unit): Actual {
  const value = withoutKeyword(argument);
  const actual: Actual = {
    type: '',
    length: undefined,
    rank: 0,
    size: undefined,
    flags: 0,
    form: 'expression',
    name: '',
    keyword: argument.kind === 'keyword' ? argument.keyword.name : '',
    owner: -1,
    dummy: -1,
    area: '',
    cell: undefined,
    reference: -1,
    shape: '',
    member: '',
  };
  if (value.kind === 'passedBy') {
    const { type, length, rank, form } = describeActual(value.value, unit);
    const flags = value.method === 'val' || form !== 'element' ? ActualIs.passedBy : 0;
    return { ...actual, ...(flags ? { type, length, rank, flags } : {}), form: 'unknown' };
  }
  if (value.kind === 'label') actual.form = 'label';
  else if (passedProcedure(value, unit)) actual.form = 'procedure';
  if (actual.form !== 'expression') return actual;
  const symbol = unit.lookup(rootName(value)?.name ?? '');
  const type = typeOf(value, unit);
  actual.type = typeCode(type, symbol);
  actual.length = lengthOf(type);
  actual.rank = rankOf(value, unit) ?? -1;
  if (symbol && isVariable(value, unit)) describeVariable(actual, value, symbol, unit);
  else if (actual.rank === 0) actual.size = 1;
  else if (value.kind === 'name' && symbol) actual.size = elementCount(symbol);
  else actual.size = scalarsIn(value, unit);
  // An element of a constant array starts a sequence as that of a variable does.
  if (symbol?.category === 'parameter' && symbol.rank > 0 && actual.rank === 0)
    Object.assign(actual, { form: 'element', size: undefined });
  return actual;
}

/** Whether the variable of an argument is named again: in the call, or for a function anywhere in the statement. */
function isRepeated({ statement, node }: CallSite, symbol: FortranSymbol, unit: Unit): boolean {
  let count = 0;
  for (const { name, start } of statement.syntax.names) {
    if (node.kind === 'call' && start < node.start) continue;
    if (name === symbol.name || (symbol.equivalenced && unit.lookup(name)?.equivalenced)) count++;
  }
  return count > 1;
}

/** Whether copies can be made just before and just after a call. */
function standsAlone({ statement, node }: CallSite): boolean {
  const action = statement.node.kind === 'if' ? statement.node.action : statement.node;
  if (statement.syntax.macros.length > 0 || statement.syntax.variants.length > 1) return false;
  if (action.kind === 'call') return action === node && node.args.every(({ kind }) => kind !== 'label');
  return action.kind === 'assignment' && action.start <= node.start;
}

export function isStatementFunction({ node }: Statement, unit: Unit): boolean {
  return node.kind === 'assignment' && unit.lookup(rootName(node.target)?.name ?? '')?.category === 'statementFunction';
}

/** The flags that an argument gets from where it stands. */
export function flagsInCall(site: CallSite, value: Expression, symbol: FortranSymbol | undefined, unit: Unit): number {
  const rigid =
    foreignHeaderOf(site.statement) || touchesMacro(site.statement, value) || site.statement.syntax.variants.length > 1
      ? ActualIs.rigid
      : 0;
  if (symbol?.category !== 'variable') return rigid;
  const isCopyable = symbol.rank === 0 && standsAlone(site) && !isStatementFunction(site.statement, unit);
  return rigid | (isRepeated(site, symbol, unit) ? ActualIs.repeated : 0) | (isCopyable ? ActualIs.copyable : 0);
}

/** The bounds of an array argument in terms of the other arguments. */
export function shapeInCall({ node }: CallSite, array: FortranSymbol): string {
  return shapeText(array, (name) => node.args.findIndex((arg) => arg.kind === 'name' && arg.name === name));
}
