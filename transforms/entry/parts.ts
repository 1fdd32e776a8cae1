import { addTo, labelsIn, reachable, type FlowGraph, type FlowNode, type Unit } from '@fortlift/semantics';
import type { ProcedureHeader, Statement, StatementNode } from '@fortlift/syntax';

/** A procedure that comes out of a unit with entries. */
export interface Part {
  /** Its SUBROUTINE, FUNCTION or ENTRY statement. A worker has none. */
  header: { statement: Statement; node: ProcedureHeader } | undefined;
  /** Its executable and FORMAT statements. */
  code: Set<Statement>;
  /** For an entry, the statements at which it hands over to its worker. For a worker, all of those, in order. */
  doors: Statement[];
  worker?: Part;
}

const NOT_CODE = new Set<StatementNode['kind']>(['entry', 'data', 'namelist', 'include', 'empty', 'format']);

/** The control flow of a unit with entries. */
export class Flow {
  /** The executable statements, in order. */
  readonly actions: Statement[];
  /** The outermost construct that each statement is in, or just itself. */
  private readonly blocks = new Map<Statement, Statement[]>();

  constructor(
    readonly unit: Unit,
    readonly graph: FlowGraph,
  ) {
    this.actions = unit.scope.execution.filter(({ node }) => !NOT_CODE.has(node.kind));
    const members = new Map<Statement, Statement[]>();
    for (const statement of this.actions) {
      let outermost = graph.around.get(statement);
      while (outermost?.parent) outermost = outermost.parent;
      addTo(members, outermost?.start ?? statement, statement);
    }
    for (const block of members.values()) for (const statement of block) this.blocks.set(statement, block);
  }

  nodeAt(statement: Statement): FlowNode {
    return this.graph.nodeOf.get(statement) ?? this.graph.entry;
  }

  isOutermost(statement: Statement): boolean {
    return this.blocks.get(statement)?.[0] === statement;
  }

  /** These statements, with the constructs around them and the statements whose labels they name. */
  complete(statements: Iterable<Statement>, stops: ReadonlySet<Statement> = new Set()): Set<Statement> {
    const code = new Set(statements);
    for (const statement of code) {
      if (stops.has(statement)) continue;
      const block = this.blocks.get(statement) ?? [];
      for (const member of block[0] === statement ? block : block.slice(0, 1)) code.add(member);
      for (const { value } of statement.syntax.variants.flatMap(labelsIn)) {
        const target = this.graph.labels.get(value);
        if (target && target !== this.unit.end) code.add(target);
      }
    }
    return code;
  }

  /** The executable statements that can run after one, as far as `stops`. */
  reachedFrom(start: Statement, stops?: ReadonlySet<Statement>): Statement[] {
    const nodes = reachable(
      [this.nodeAt(start)],
      ({ statement }) => statement !== undefined && stops?.has(statement) === true,
    );
    return [...nodes].flatMap(({ statement }) => (statement && this.blocks.has(statement) ? [statement] : []));
  }
}

/** Each entry gets the code that it can reach. What none reaches stays with the entry that it stands under. */
export function partsOf(flow: Flow): Part[] {
  const { unit } = flow;
  const parts = [unit.start, ...unit.entries].flatMap((statement): Part[] => {
    const { node } = statement;
    if (node.kind !== 'subroutine' && node.kind !== 'function' && node.kind !== 'entry') return [];
    return [{ header: { statement, node }, code: flow.complete(flow.reachedFrom(statement)), doors: [] }];
  });
  const taken = new Set(parts.flatMap(({ code }) => [...code]));
  const actions = new Set(flow.actions);
  let owner = parts[0];
  for (const statement of unit.statements) {
    owner =
      statement.node.kind === 'entry' ? (parts.find(({ header }) => header?.statement === statement) ?? owner) : owner;
    if (taken.has(statement) || !actions.has(statement)) continue;
    for (const member of flow.complete([statement], owner.code)) {
      owner.code.add(member);
      taken.add(member);
    }
  }
  for (const statement of unit.statements)
    if (statement.node.kind === 'format' && !taken.has(statement)) parts[0].code.add(statement);
  return parts;
}
