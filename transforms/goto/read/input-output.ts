import { isVariable, jumpsIn, rootName } from '@fortlift/semantics';
import type { InputOutput, Span, Specifier, Statement } from '@fortlift/syntax';
import { isInternal } from '../../shared/units';
import { flatText } from '../../shared/text';
import { Condition, isPure, OF_LOCAL } from '../conditions';
import { jump, plain, when, type Node } from '../tree';
import type { LoneLabel, UnitState } from './unit-state';

type Change = [span: Span, text: string];

const isBranch = ({ name, value }: Specifier): boolean => name !== 'fmt' && value?.kind === 'label';

function changed(statement: Statement, node: Span, changes: readonly Change[]): string {
  let text = statement.text.slice(0, node.end);
  for (const [{ start, end }, replacement] of changes.toSorted((a, b) => b[0].start - a[0].start))
    text = text.slice(0, start) + replacement + text.slice(end);
  return text.slice(node.start);
}

/** IOSTAT= catches every condition, so it can stand for labels only where they do too. */
function catchesAll({ verb, specifiers }: InputOutput): boolean {
  const has = (wanted: string): boolean => specifiers.some(({ name }) => name === wanted);
  if (!has('err')) return false;
  if (verb === 'read') return has('rec') || (has('end') && (!has('advance') || has('eor')));
  // gfortran reports a record that is too long as an end of record, which ERR= lets pass.
  if (verb === 'write')
    return has('rec') || specifiers.some(({ name, value }) => name === 'unit' && value?.kind === 'star');
  return verb !== 'encode' && verb !== 'decode';
}

/** Whether the statement's own status variable can be tested after it: no subscript of it may change meanwhile. */
function isTestable({ value }: Specifier, unitState: UnitState): boolean {
  if (!value || !rootName(value) || !isVariable(value, unitState.unit) || !isPure(value, unitState.unit)) return false;
  return value.kind === 'name' || (value.kind === 'apply' && value.args.every(({ kind }) => kind === 'integer'));
}

function statusTests(
  unitState: UnitState,
  statement: Statement,
  node: InputOutput,
  status: string,
  isOwn: boolean,
): Node[] {
  const labelOf = (wanted: string): number | undefined => {
    const value = node.specifiers.find(({ name }) => name === wanted)?.value;
    return value?.kind === 'label' ? value.value : undefined;
  };
  const [error, end, record] = ['err', 'end', 'eor'].map(labelOf);
  const test = (condition: Condition, value: number | undefined): Node[] =>
    value === undefined ? [] : [when(condition, [jump(unitState.label({ value }), statement)])];
  const compared = (operator: string): Condition => Condition.relation(status, operator, '0', true, OF_LOCAL);
  const asked = (name: string): Condition => Condition.operand(`${name}(${status})`, OF_LOCAL);
  if (!isOwn && [end, record].every((label) => label === undefined || label === error))
    return test(compared('/='), error);
  return [...test(asked('is_iostat_end'), end), ...test(asked('is_iostat_eor'), record), ...test(compared('>'), error)];
}

/** Whether a unit can hold a function that writes to the error unit, and stops. */
function canHoldTest({ unit, siblings }: UnitState): boolean {
  const isPure = unit.signature?.prefixes.some(({ name }) => /^(?:pure|elemental)$/.test(name));
  const isIntrinsic = (name: string): boolean =>
    (unit.lookup(name)?.category ?? 'intrinsic') === 'intrinsic' && !siblings.has(name);
  return !isPure && !isInternal(unit) && !unit.scope.opaque && ['trim', 'is_iostat_end'].every(isIntrinsic);
}

/** The one label of a READ, if a function can stand for it. */
function loneLabelOf(
  unitState: UnitState,
  statement: Statement,
  { verb, specifiers }: InputOutput,
): LoneLabel | undefined {
  const handlers = specifiers.filter((one) => isBranch(one) || one.name === 'iostat' || one.name === 'iomsg');
  const name = verb === 'read' && handlers.length === 1 ? handlers[0].name : undefined;
  return (name === 'end' || name === 'err') && unitState.mayStop(statement) && canHoldTest(unitState)
    ? name
    : undefined;
}

/** Turns ERR=, END= and EOR= into tests of IOSTAT= where that is the same, after making `changes` to the statement. */
export function lowerInputOutput(
  unitState: UnitState,
  statement: Statement,
  node: InputOutput,
  origin: Statement | undefined,
  changes: readonly Change[],
): Node[] | undefined {
  const { specifiers } = node;
  const branches = specifiers.filter(isBranch);
  const own = specifiers.find(({ name }) => name === 'iostat');
  const isEqual = own ? isTestable(own, unitState) : catchesAll(node);
  const lone = isEqual ? undefined : loneLabelOf(unitState, statement, node);
  if (branches.length === 0 || !(isEqual || lone) || (!own && unitState.isParallel)) {
    if (branches.length > 0) unitState.kept.set(statement, isEqual ? 'parallelStatus' : 'uncaught');
    const targets = jumpsIn(node).map((label) => unitState.label(label));
    return changes.length > 0 ? [plain(changed(statement, node, changes), 'action', origin, targets)] : undefined;
  }
  const status = own?.value ? flatText(statement, own.value) : unitState.local('io_status', 'integer');
  const message = lone && unitState.local('io_message', 'character(len=256)');
  const firstKept = specifiers.findIndex((specifier) => !isBranch(specifier));
  const removals = branches.map((branch): Change => {
    const index = specifiers.indexOf(branch);
    if (!own && branch === branches[0]) return [branch, `iostat=${status}${message ? `, iomsg=${message}` : ''}`];
    const isLeading = index < firstKept && own !== undefined;
    return [
      isLeading
        ? { start: branch.start, end: specifiers[index + 1].start }
        : { start: specifiers[index - 1].end, end: branch.end },
      '',
    ];
  });
  const text = changed(statement, node, [...changes, ...removals]);
  if (!lone)
    return [plain(text, 'action', origin), ...statusTests(unitState, statement, node, status, own !== undefined)];
  unitState.stopping.add(statement);
  const test = Condition.operand(`${unitState.statusTestFor(lone)}(${status}, ${message})`, {
    ...OF_LOCAL,
    isPure: () => false,
  });
  return [
    plain(text, 'action', origin),
    when(
      test,
      jumpsIn(node).map((label) => jump(unitState.label(label), statement)),
    ),
  ];
}
