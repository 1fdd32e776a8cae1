import { addTo, type Unit } from '@fortlift/semantics';
import type { Do, Label, Statement } from '@fortlift/syntax';
import { ownItems, targetsOf } from '../shared/labels';

export interface Loop {
  head: Statement;
  node: Do;
  /** The statement that ends it. */
  end: Statement;
  /** The places of `head` and `end` in the unit. */
  from: number;
  to: number;
  /** The CYCLE statements that belong to it. */
  cycles: Statement[];
}

export interface Reference {
  statement: Statement;
  label: Label;
  at: number;
}

export interface Loops {
  /** Loops that end on one statement, innermost first. */
  nests: Loop[][];
  /** Those whose end was not found, as where preprocessor branches hold several heads for one loop. */
  unmatched: Loop[];
  references: Map<number, Reference[]>;
}

/** Pairs each DO with its end. Unlike `constructsOf`, it copes with other constructs that do not nest. */
export function loopsOf(unit: Unit): Loops {
  const result: Loops = { nests: [], unmatched: [], references: new Map() };
  const open: Loop[] = [];
  ownItems(unit).forEach((statement, at) => {
    if (statement.kind !== 'statement') return;
    const { node, label } = statement;
    for (const target of targetsOf(statement)) addTo(result.references, target.value, { statement, label: target, at });
    const action = node.kind === 'if' ? node.action : node;
    if (action.kind === 'cycle') {
      const name = action.construct?.name;
      open.findLast((loop) => name === undefined || loop.node.construct?.name === name)?.cycles.push(statement);
    }
    let first = label > 0 ? open.findIndex((loop) => loop.node.label?.value === label) : -1;
    if (first < 0 && node.kind === 'end' && node.construct === 'do')
      first = open.findLastIndex((loop) => !loop.node.label);
    if (first >= 0) {
      const [outermost, ...inner] = open.splice(first);
      const shares = (loop: Loop): boolean => loop.node.label?.value === outermost.node.label?.value;
      const nest = [outermost, ...inner.filter(shares)].reverse();
      result.unmatched.push(...inner.filter((loop) => !shares(loop)));
      for (const loop of nest) [loop.end, loop.to] = [statement, at];
      result.nests.push(nest);
    }
    if (node.kind === 'do') open.push({ head: statement, node, end: statement, from: at, to: at, cycles: [] });
  });
  result.unmatched.push(...open);
  return result;
}
