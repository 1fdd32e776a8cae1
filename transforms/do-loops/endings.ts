import { insertAfter, insertBefore, relabel, retext, splice, type Edit, type NewItem } from '@fortlift/engine';
import { actionOf } from '@fortlift/semantics';
import { sliceOf, spellingOf } from '@fortlift/syntax';
import type { FreshLabels } from '../shared/labels';
import { flatText } from '../shared/text';
import type { Loop, Reference } from './loops';

function unlabelHead({ head, node }: Loop): Edit[] {
  if (!node.label) return [];
  const comma = /^[ \t]*,?[ \t]*/.exec(sliceOf(head, { start: node.label.end, end: node.end }))?.[0] ?? '';
  const blanks = /[ \t]*$/.exec(head.text.slice(0, node.label.start))?.[0] ?? '';
  const next = node.control ?? node.condition ?? node.concurrent;
  // A comma may also stand on the next line.
  const end = Math.max(node.label.end + comma.length, node.control?.start ?? 0);
  return [splice(head, { start: node.label.start - blanks.length, end }, next ? ' ' : '')];
}

/**
 * Ends each loop of a nest with an END DO of its own. A jump to a shared end from outside the inner loop runs that
 * statement and goes on with the innermost loop that it stands in, as compilers have it once the inner loop has run.
 */
export function endNest(
  nest: readonly Loop[],
  references: readonly Reference[],
  advances: ReadonlyMap<Loop, string>,
  keepsLabel: boolean,
  labels: FreshLabels,
): Edit[] {
  const [{ end }] = nest;
  const { sentinel, label } = end;
  const edits = nest.flatMap(unlabelHead);
  const levelOf = ({ at, statement }: Reference): number =>
    actionOf(statement.node).kind === 'assign'
      ? 0
      : Math.max(
          0,
          nest.findIndex(({ from, to }) => from < at && at <= to),
        );
  const isEndDo = end.node.kind === 'end' && end.node.construct === 'do';
  const isAction = !isEndDo && end.node.kind !== 'continue';
  const ownLabel = keepsLabel || references.some((reference) => levelOf(reference) === 0) ? label : 0;
  let isLabelFree = ownLabel === 0 && label > 0;
  const lines = nest.flatMap((loop, level) => {
    const jumps = level > 0 ? references.filter((reference) => levelOf(reference) === level) : [];
    const advance = advances.get(loop);
    const cycles = advance ? loop.cycles : [];
    let landing = level === 0 && !isAction ? ownLabel : 0;
    if (landing === 0 && jumps.length + cycles.length > 0) {
      landing = isLabelFree ? label : labels.take(label);
      isLabelFree = false;
    }
    for (const jump of landing === label ? [] : jumps)
      edits.push(
        splice(jump.statement, jump.label, `${actionOf(jump.statement.node).kind === 'call' ? '*' : ''}${landing}`),
      );
    for (const cycle of cycles) edits.push(splice(cycle, actionOf(cycle.node), `go to ${landing}`));
    const name = loop.node.construct ? ` ${spellingOf(loop.head, loop.node.construct)}` : '';
    const closing = [...(advance ? [advance] : []), `end do${name}`].map((text, index) => ({
      text,
      sentinel,
      label: index === 0 ? landing : 0,
      column: loop.head.column + (text === advance ? 2 : 0),
    }));
    if (!isAction || jumps.length === 0) return closing;
    const [first] = closing;
    first.label = labels.take(label);
    return [
      { ...first, text: `go to ${first.label}`, label: 0 },
      { ...first, text: flatText(end, end.node), label: landing },
      ...closing,
    ];
  });
  if (isAction) return [...edits, relabel(end, ownLabel), insertAfter(end, lines)];
  const own = advances.has(nest[0]) ? 1 : 0;
  const rest: NewItem[] = lines.slice(own + 1);
  if (own > 0) edits.push(insertBefore(end, [lines[0]]));
  if (!isEndDo) edits.push(retext(end, lines[own].text));
  if (rest.length > 0) edits.push(insertAfter(end, rest));
  return [...edits, relabel(end, lines[own].label)];
}
