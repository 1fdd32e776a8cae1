import { actionOf, addTo, type FortranSymbol } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { Partition } from '../shared/partition';
import type { Dependencies } from './names';
import type { Flow, Part } from './parts';

/** Entries that share more statements than this call one worker. Below it, a copy for each reads better. */
const MOST_COPIED = 12;

export const dummiesOf = ({ header }: Part): string[] =>
  header?.node.dummies.flatMap((dummy) => (dummy.kind === 'name' ? [dummy.name] : [])) ?? [];

function groupsOf(parts: readonly Part[], flow: Flow): Part[][] {
  const sets = new Partition<Part>();
  const large = parts.filter(({ code }) => code.size > MOST_COPIED);
  large.forEach((first, index) => {
    for (const second of large.slice(index + 1)) {
      const isShared = (statement: Statement): boolean => first.code.has(statement) && second.code.has(statement);
      if (sets.find(first) !== sets.find(second) && flow.actions.filter(isShared).length > MOST_COPIED)
        sets.join(first, second);
    }
  });
  const groups = new Map<Part, Part[]>();
  for (const part of large) addTo(groups, sets.find(part), part);
  return [...groups.values()].filter((group) => group.length > 1);
}

/** Whether it can be passed on without an explicit interface. */
function isPlain({ attributes, bounds }: FortranSymbol): boolean {
  const isAssumed = bounds?.node.items.some((item) => item.kind === 'range' && !item.upper) ?? false;
  return !isAssumed && attributes.every((name) => name === 'external' || name === 'save');
}

function cannotMove({ node, guard, parent }: Statement, { unit }: Flow): boolean {
  const action = actionOf(node);
  const isBound = action.kind === 'assign' || (action.kind === 'return' && action.value !== undefined);
  return isBound || guard !== unit.start.guard || parent !== undefined;
}

function workerFor(group: readonly Part[], flow: Flow, dependencies: Dependencies): Part | undefined {
  const all = flow.actions.filter((statement) => group.some(({ code }) => code.has(statement)));
  const shared = new Set(all.filter((statement) => group.filter(({ code }) => code.has(statement)).length > 1));
  const named = dependencies.closure(
    [...shared].flatMap((statement) => dependencies.namedIn(statement)),
    false,
  );
  const isMissing = ({ isDummy, name }: FortranSymbol): boolean =>
    isDummy && group.some((part) => !dummiesOf(part).includes(name));
  const isAwkward = (symbol: FortranSymbol): boolean =>
    isMissing(symbol) || (symbol.category === 'variable' && !isPlain(symbol));
  if (all.some((statement) => cannotMove(statement, flow)) || [...named].some(isAwkward)) return undefined;
  const own = group.map(({ header, code }) => {
    const reached = header ? flow.reachedFrom(header.statement, shared) : [];
    return flow.complete(
      [...reached, ...all.filter((statement) => code.has(statement) && !shared.has(statement))],
      shared,
    );
  });
  const doors = [...shared].filter((statement) => own.some((code) => code.has(statement)));
  if (!doors.every((door) => flow.isOutermost(door))) return undefined;
  const worker: Part = { header: undefined, code: flow.complete(shared), doors };
  group.forEach((part, index) => {
    const unused = [...part.code].filter(
      (statement) => statement.node.kind === 'format' && !worker.code.has(statement),
    );
    part.doors = doors.filter((door) => own[index].has(door));
    part.code = new Set([...own[index], ...unused].filter((statement) => !shared.has(statement)));
    part.worker = worker;
  });
  return worker;
}

/** Takes large shared bodies out of the entries, and returns them. */
export function extractWorkers(parts: readonly Part[], flow: Flow, dependencies: Dependencies): Part[] {
  if (flow.unit.children.length > 0) return [];
  return groupsOf(parts, flow).flatMap((group) => workerFor(group, flow, dependencies) ?? []);
}
