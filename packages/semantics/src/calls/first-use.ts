import type { Expression, Statement } from '@fortlift/syntax';
import { evaluateInteger } from '../constants';
import type { Access, CallSite } from '../flow/accesses';
import { actionOf, jumpsIn, type Construct } from '../flow/constructs';
import type { FlowGraph, FlowNode } from '../flow/graph';
import type { FortranSymbol } from '../scope/symbol';

/** The accesses to one variable, by statement. */
export type Uses = ReadonlyMap<Statement, readonly Access[]>;

/** Visits the nodes that can be reached from the entry without going on from one at which `visit` returns false. */
function explore(graph: FlowGraph, visit: (node: FlowNode) => boolean): void {
  const seen = new Uint8Array(graph.nodes.length);
  const pending = [graph.entry];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!visit(node)) continue;
    for (const next of node.successors) if (seen[next.index]++ === 0) pending.push(next);
    for (const next of node.successors) seen[next.index] = 1;
  }
}

const accessesAt = ({ role, statement }: FlowNode, uses: Uses): readonly Access[] =>
  (role === 'statement' && statement ? uses.get(statement) : undefined) ?? [];

/**
 * Whether every path sets all of a variable before any reads it. If so, gives the arguments that this relies on: their
 * callees have to do the same. `filling` are loops that set all of it.
 */
export function setBeforeRead(
  graph: FlowGraph,
  uses: Uses,
  filling: ReadonlySet<Statement>,
): [CallSite, number][] | undefined {
  const relied: [CallSite, number][] = [];
  const found = { read: false };
  explore(graph, (node) => {
    found.read ||= node.role === 'exit';
    if (found.read || (node.statement && filling.has(node.statement))) return false;
    const accesses = accessesAt(node, uses);
    for (const { mode, whole, call, position, symbol } of accesses) {
      if (mode === 'argument' && call && accesses.length === 1 && symbol.rank === 0) relied.push([call, position]);
      else if (mode !== 'write') found.read = true;
      if (whole) return false;
    }
    return true;
  });
  return found.read ? undefined : relied;
}

/** Whether some path reads a variable before anything could have given it a value. */
export function isReadFirst(graph: FlowGraph, uses: Uses): boolean {
  const found = { read: false };
  explore(graph, (node) => {
    const accesses = accessesAt(node, uses);
    found.read ||= accesses.at(0)?.mode === 'read';
    return accesses.length === 0;
  });
  return found.read;
}

function isSameBound(
  bound: Expression | undefined,
  limit: Expression,
  array: FortranSymbol,
  isSteady: (name: string) => boolean,
): boolean {
  const constant = bound ? evaluateInteger(bound, array.unit) : 1;
  if (constant !== undefined) return constant === evaluateInteger(limit, array.unit);
  return bound?.kind === 'name' && limit.kind === 'name' && bound.name === limit.name && isSteady(bound.name);
}

/** The outermost of the loops, directly around an assignment, that take its subscripts through all of the array. */
function nestAround(
  statement: Statement,
  array: FortranSymbol,
  graph: FlowGraph,
  isSteady: (name: string) => boolean,
): Construct | undefined {
  const { node } = statement;
  if (node.kind !== 'assignment' || node.target.kind !== 'apply' || node.target.target.kind !== 'name')
    return undefined;
  const open = new Map(node.target.args.map((arg, index) => [arg.kind === 'name' ? arg.name : '', index]));
  if (open.size !== array.rank || statement.sentinel) return undefined;
  for (let loop = graph.around.get(statement); loop; loop = loop.parent) {
    const control = loop.start.node.kind === 'do' ? loop.start.node.control : undefined;
    const bounds = control && array.bounds?.node.items[open.get(control.variable.name) ?? -1];
    if (!control || !bounds || control.step || loop.start.guard !== statement.guard) return undefined;
    const [lower, upper] = bounds.kind === 'range' ? [bounds.lower, bounds.upper] : [undefined, bounds];
    if (
      !upper ||
      !isSameBound(lower, control.from, array, isSteady) ||
      !isSameBound(upper, control.to, array, isSteady)
    )
      return undefined;
    open.delete(control.variable.name);
    if (open.size === 0) return loop;
  }
  return undefined;
}

/** The DO statements of loops that set every element of an array and read none. `isSteady` names never change. */
export function fillingLoops(
  array: FortranSymbol,
  graph: FlowGraph,
  uses: Uses,
  isSteady: (name: string) => boolean,
): Set<Statement> {
  const loops = new Set<Statement>();
  const isPlain = ({ statement }: FlowNode): boolean =>
    !statement ||
    (jumpsIn(statement.node).length === 0 &&
      !/^(?:exit|cycle|return|assignedGoto)$/.test(actionOf(statement.node).kind) &&
      (uses.get(statement) ?? []).every(({ mode }) => mode === 'write'));
  for (const [statement, accesses] of uses) {
    const nest = accesses[0].mode === 'write' ? nestAround(statement, array, graph, isSteady) : undefined;
    const [first, last] = nest ? [graph.nodeOf.get(nest.start), graph.nodeOf.get(nest.end)] : [];
    if (nest && first && last && graph.nodes.slice(first.index, last.index + 1).every(isPlain)) loops.add(nest.start);
  }
  return loops;
}
