import type { Statement } from '@fortlift/syntax';
import type { Access } from '../flow/accesses';
import type { FlowGraph, FlowNode } from '../flow/graph';
import type { Unit } from '../scope/unit';
import { accessesAt, type Uses } from './uses';

export interface Question {
  /**
   * `surely`: only what always sets all of the variable ends a path, so that finding no read is a proof. `possibly`:
   * whatever may set any part of it does, so that a read which is found is a real one.
   */
  sets: 'surely' | 'possibly';
  /** Whether the caller reads it after the return. */
  isReadAtExit?: boolean;
  /** Statements that set all of it and read none, as a loop over an array may. */
  filling?: ReadonlySet<Statement>;
  /** Whether the callee sets all of an argument before it reads any. */
  isSetByCallee?: (access: Access) => boolean;
}

/** Where a call of the unit, or of one of its entries, starts. */
export function startsOf(graph: FlowGraph, unit: Unit): FlowNode[] {
  return [graph.entry, ...unit.entries.flatMap((entry) => graph.nodeOf.get(entry) ?? [])];
}

function verdictAt(node: FlowNode, uses: Uses, question: Question): 'read' | 'set' | undefined {
  if (node.role === 'exit') return question.isReadAtExit ? 'read' : undefined;
  if (node.role === 'statement' && node.statement && question.filling?.has(node.statement)) return 'set';
  const accesses = accessesAt(node, uses);
  for (const access of accesses) {
    const { mode, whole } = access;
    if (question.sets === 'possibly') return mode === 'read' ? 'read' : 'set';
    const isOutput = mode === 'argument' && accesses.length === 1 && question.isSetByCallee?.(access);
    if (mode !== 'write' && !isOutput) return 'read';
    if (whole) return 'set';
  }
  return undefined;
}

/** The nearest node at which some path from `starts` reads a variable that it has not set. */
export function firstRead(starts: readonly FlowNode[], uses: Uses, question: Question): FlowNode | undefined {
  const seen = new Set(starts);
  for (const node of seen) {
    const verdict = verdictAt(node, uses, question);
    if (verdict === 'read') return node;
    if (!verdict) for (const next of node.successors) seen.add(next);
  }
  return undefined;
}
