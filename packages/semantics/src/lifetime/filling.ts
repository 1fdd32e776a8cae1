import type { Expression, Statement } from '@fortlift/syntax';
import { elementCount, evaluateInteger } from '../constants';
import { actionOf, jumpsIn, type Construct } from '../flow/constructs';
import type { FlowGraph, FlowNode } from '../flow/graph';
import type { FortranSymbol } from '../scope/symbol';
import { typeOfSymbol } from '../typing';
import type { Uses } from './uses';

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

/** Whether it is sure to set an element of the array. */
function setsElement({ node, sentinel, syntax }: Statement, { name }: FortranSymbol): boolean {
  const target = node.kind === 'assignment' && node.target.kind === 'apply' ? node.target.target : undefined;
  return target?.kind === 'name' && target.name === name && !sentinel && syntax.variants.length === 1;
}

/** The loops, or for one element the assignments, that set all of an array and read none. `isSteady` names never change. */
export function fillingStatements(
  array: FortranSymbol,
  graph: FlowGraph,
  uses: Uses,
  isSteady: (name: string) => boolean,
): Set<Statement> {
  if (array.rank === 0) return new Set();
  if (elementCount(array) === 1) {
    // A dummy of size 1 may be longer, and a string may be set in part.
    const isSingle = !array.isDummy && typeOfSymbol(array)?.base !== 'character';
    const setting = [...uses].filter(([at, [first]]) => isSingle && first.mode === 'write' && setsElement(at, array));
    return new Set(setting.map(([statement]) => statement));
  }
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
