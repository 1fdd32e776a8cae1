import { insertAfter, insertBefore, insertText, splice, type Edit } from '@fortlift/engine';
import { actionOf, addTo, type Unit } from '@fortlift/semantics';
import { sliceOf, type Call, type Expression, type Span, type Statement } from '@fortlift/syntax';
import type { Expander } from '../shared/expand';
import { dropFromList } from '../shared/lists';
import { placeAfter } from '../shared/places';
import { splicedText } from '../shared/splices';
import { typeTextOf } from '../shared/type-text';
import { isLabel, returnsAlternately, type Header } from './facts';

/** Takes the stars or labels out of a list, and ends it with `status`. */
function withStatus(
  statement: Statement,
  items: readonly Expression[],
  name: Span,
  listEnd: number,
  status: string,
): Edit[] {
  const isOld = ({ kind }: Expression): boolean => kind === 'star' || kind === 'label';
  const last = items.at(-1);
  if (!last) return [splice(statement, { start: name.end, end: listEnd }, `(${status})`)];
  if (!isOld(last)) return [...dropFromList(statement, items, isOld), insertText(statement, last.end, `, ${status}`)];
  return [...dropFromList(statement, items, (item) => item !== last && isOld(item)), splice(statement, last, status)];
}

/** Before the first executable statement, its comments, and the include or preprocessor branch that holds it. */
function atStart(unit: Unit, text: string): Edit {
  const first = unit.scope.execution.at(0) ?? unit.contains ?? unit.end;
  const before = new Set([
    ...unit.scope.specification,
    ...unit.interfaces.map(({ end }) => end),
    ...unit.definitions.flat(),
  ]);
  const last = unit.items.findLast((item): item is Statement => item.kind === 'statement' && before.has(item));
  const isPlain = first.parent === unit.end.parent && first.guard === unit.end.guard;
  const previous = unit.items[unit.items.indexOf(first) - 1];
  return isPlain && previous.kind !== 'comments' ? insertBefore(first, [text]) : placeAfter(unit, last, first)([text]);
}

/** Gives the headers a status argument, which is 0 until an alternate return sets it. */
export function calleeEdits(unit: Unit, headers: readonly Header[], status: string, expander: Expander): Edit[] {
  const edits = headers.flatMap(({ statement, node }) =>
    withStatus(statement, node.dummies, node.name, node.dummyList?.end ?? node.name.end, status),
  );
  const { execution } = unit.scope;
  const inner = headers.filter(({ statement }) => execution.includes(statement));
  if (inner.length < headers.length) edits.push(atStart(unit, `${status} = 0`));
  for (const { statement } of inner) edits.push(insertAfter(statement, [`${status} = 0`]));
  for (const statement of execution.filter(returnsAlternately)) {
    const action = actionOf(statement.node);
    if (action.kind === 'return' && action.value)
      edits.push(...expander.expand(statement, [`${status} = ${sliceOf(statement, action.value)}`, 'return']));
  }
  return edits;
}

function dispatch(node: Call, status: string): string[] {
  const cases = new Map<number, number[]>();
  node.args.filter(isLabel).forEach((arg, index) => arg.kind === 'label' && addTo(cases, arg.value, index + 1));
  const branches = [...cases];
  if (branches.length === 0) return [];
  const [[only, { length }]] = branches;
  const test = length === 1 ? `${status} == 1` : `${status} >= 1 .and. ${status} <= ${length}`;
  if (branches.length === 1) return [`if (${test}) go to ${only}`];
  return [
    `select case (${status})`,
    ...branches.flatMap(([label, values]) => [`case (${values.join(', ')})`, `go to ${label}`]),
    'end select',
  ];
}

/** gfortran takes an undeclared name that it first meets in a BLOCK for the block's own, and a function for a variable. */
export function declarationsForBlocks(calls: readonly Statement[], unit: Unit): string[] {
  const symbols = new Set(
    calls.flatMap(({ syntax }) => syntax.names.flatMap(({ name }) => unit.scope.symbols.get(name) ?? [])),
  );
  return [...symbols].flatMap((symbol) => {
    if (symbol.category === 'external')
      return symbol.typed && !symbol.has('external') ? [`external :: ${symbol.spelling}`] : [];
    const type = symbol.isImplicitlyTyped && calls.includes(symbol.first) ? typeTextOf(symbol) : undefined;
    return type ? [`${type} :: ${symbol.spelling}`] : [];
  });
}

/** `isOwn` gives the call a variable of its own, which neither threads nor the levels of a recursion share. */
export function callEdits(
  statement: Statement,
  node: Call,
  status: string,
  isOwn: boolean,
  expander: Expander,
): Edit[] {
  const edits = withStatus(statement, node.args, node.target, node.end, status);
  const texts = [splicedText(statement, node, edits), ...dispatch(node, status)];
  return expander.expand(statement, isOwn ? ['block', `integer :: ${status}`, ...texts, 'end block'] : texts);
}
