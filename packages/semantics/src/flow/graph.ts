import type { Directive, Leave, Statement, StatementNode } from '@fortlift/syntax';
import type { Unit } from '../scope/unit';
import { actionOf, constructsOf, jumpsIn, type Construct, type Constructs } from './constructs';

export interface FlowNode {
  /** Its place in `FlowGraph.nodes`. */
  index: number;
  /**
   * `iterate` is the step and test at the bottom of a loop; its statement is the DO. `join` does nothing: it stands for
   * a preprocessor line, or for the end of a branch that leads past ELSE or CASE. `exit` is the return to the caller.
   */
  role: 'statement' | 'iterate' | 'join' | 'exit';
  statement: Statement | undefined;
  successors: FlowNode[];
}

/** Paths through a unit, in all preprocessor configurations at once. STOP leads nowhere. */
export interface FlowGraph extends Constructs {
  nodes: FlowNode[];
  entry: FlowNode;
  exit: FlowNode;
  /** For each executable statement, ENTRY among them, and for END. An ENTRY among the declarations maps to `entry`. */
  nodeOf: Map<Statement, FlowNode>;
}

const NEVER_FALLS = new Set<StatementNode['kind']>([
  'goto',
  'arithmeticIf',
  'assignedGoto',
  'return',
  'stop',
  'errorStop',
  'exit',
  'cycle',
]);

class GraphBuilder {
  readonly nodes: FlowNode[] = [];
  readonly nodeOf = new Map<Statement, FlowNode>();
  private readonly iterations = new Map<Construct, FlowNode>();
  private readonly directives = new Map<FlowNode, Directive>();
  /** The construct that each `join` before an ELSE or CASE leaves. */
  private readonly leaves = new Map<FlowNode, Construct>();
  private readonly assigned: number[];

  constructor(
    private readonly unit: Unit,
    private readonly constructs: Constructs,
  ) {
    const actions = unit.scope.execution.map(({ node }) => actionOf(node));
    this.assigned = actions.flatMap((action) => (action.kind === 'assign' ? [action.label.value] : []));
  }

  build(): FlowGraph | undefined {
    const entry = this.add('join', undefined);
    this.addBody();
    this.nodeOf.set(this.unit.end, this.add('statement', this.unit.end));
    const exit = this.add('exit', undefined);
    for (const statement of this.unit.entries) if (!this.nodeOf.has(statement)) this.nodeOf.set(statement, entry);
    const conditionals: FlowNode[][] = [];
    for (const node of this.nodes.slice(0, -1)) {
      const directive = this.directives.get(node);
      const left = this.leaves.get(node);
      if (directive) this.linkDirective(node, directive, conditionals, entry);
      else if (left) node.successors.push(this.at(left.end));
      else if (!node.statement) node.successors.push(this.after(node));
      else if (!this.link(node, node.statement, exit)) return undefined;
    }
    return { nodes: this.nodes, entry, exit, nodeOf: this.nodeOf, ...this.constructs };
  }

  private add(role: FlowNode['role'], statement: Statement | undefined): FlowNode {
    const node: FlowNode = { index: this.nodes.length, role, statement, successors: [] };
    this.nodes.push(node);
    return node;
  }

  private addBody(): void {
    const { around } = this.constructs;
    const last = this.unit.contains ?? this.unit.end;
    for (const item of this.unit.items) {
      if (item === last) break;
      if (item.kind === 'directive' && /^(?:if|el|endif)/.test(item.name))
        this.directives.set(this.add('join', undefined), item);
      if (item.kind !== 'statement' || !around.has(item)) continue;
      const innermost = around.get(item);
      if (innermost?.dividers.includes(item)) this.leaves.set(this.add('join', undefined), innermost);
      this.nodeOf.set(item, this.add('statement', item));
      for (let loop = innermost; loop?.end === item; loop = loop.parent) {
        if (loop.start.node.kind === 'do') this.iterations.set(loop, this.add('iterate', loop.start));
      }
    }
  }

  private after(node: FlowNode): FlowNode {
    return this.nodes[node.index + 1];
  }

  private at(statement: Statement): FlowNode {
    return this.nodeOf.get(statement) ?? this.nodes[0];
  }

  /** Every branch may be taken, and without an #else, none. */
  private linkDirective(node: FlowNode, { name }: Directive, open: FlowNode[][], entry: FlowNode): void {
    if (name.startsWith('if')) open.push([node]);
    // The conditional may have been opened before the unit.
    else if (open.length === 0) open.push([entry]);
    const parts = open[open.length - 1];
    if (name.startsWith('if')) node.successors.push(this.after(node));
    else if (name !== 'endif') {
      parts[0].successors.push(this.after(node));
      parts.push(node);
    } else {
      const hasElse = this.directives.get(parts[parts.length - 1])?.name === 'else';
      for (const part of parts.slice(hasElse ? 1 : 0)) part.successors.push(node);
      node.successors.push(this.after(node));
      open.pop();
    }
  }

  /** The node after a construct has run to its end. */
  private past(construct: Construct): FlowNode {
    return this.after(this.iterations.get(construct) ?? this.at(construct.end));
  }

  private target({ kind, construct: name }: Leave, from: Construct | undefined): FlowNode | undefined {
    for (let construct = from; construct; construct = construct.parent) {
      const { node } = construct.start;
      const matches = name
        ? 'construct' in node && typeof node.construct === 'object' && node.construct.name === name.name
        : node.kind === 'do';
      if (matches) return kind === 'exit' ? this.past(construct) : this.iterations.get(construct);
    }
    return undefined;
  }

  private link(flow: FlowNode, statement: Statement, exit: FlowNode): boolean {
    const { successors } = flow;
    const { node } = statement;
    const construct = this.constructs.around.get(statement);
    if (construct && node.kind === 'do') {
      successors.push(this.after(this.at(statement)));
      if (node.control ?? node.condition ?? node.concurrent) successors.push(this.past(construct));
      return true;
    }
    if (construct && /^(?:ifThen|elseIf|select)/.test(node.kind)) {
      const { dividers } = construct;
      const isSelect = node.kind.startsWith('select');
      const hasDefault = dividers.some((divider) => divider.node.kind === 'case' && divider.node.default);
      const next = dividers.at(dividers.indexOf(statement) + 1) ?? construct.end;
      const targets = isSelect ? [...dividers, ...(hasDefault ? [] : [construct.end])] : [next];
      successors.push(...targets.map((target) => this.at(target)));
      if (!isSelect) successors.unshift(this.after(flow));
      return true;
    }
    if (
      construct &&
      (node.kind === 'whereConstruct' || node.kind === 'elseWhere' || (node.kind === 'forall' && !node.action))
    ) {
      // Any part of these may do nothing, and all parts run.
      const next = construct.dividers.at(construct.dividers.indexOf(statement) + 1);
      successors.push(this.at(next ?? construct.end));
    }
    for (const variant of statement.syntax.variants) {
      const action = actionOf(variant);
      const listed = jumpsIn(action).map((label) => label.value);
      for (const label of action.kind === 'assignedGoto' ? [...listed, ...this.assigned] : listed) {
        const labelled = this.constructs.labels.get(label);
        if (!labelled) return false;
        if (labelled.node.kind !== 'format' && this.nodeOf.has(labelled)) successors.push(this.at(labelled));
      }
      const left = action.kind === 'exit' || action.kind === 'cycle' ? this.target(action, construct) : undefined;
      if (left ?? action.kind === 'return') successors.push(left ?? exit);
    }
    const falls =
      statement.sentinel !== '' || statement.syntax.variants.some((variant) => !NEVER_FALLS.has(variant.kind));
    if (falls) successors.push(this.after(flow));
    return true;
  }
}

/** Undefined where the unit's constructs do not nest or a label is missing. */
export function flowGraphOf(unit: Unit): FlowGraph | undefined {
  const constructs = constructsOf(unit);
  return constructs && !unit.irregular ? new GraphBuilder(unit, constructs).build() : undefined;
}

/** The nodes that can be reached from `from` without going on from any node at which `stops` holds. */
export function reachable(from: readonly FlowNode[], stops: (node: FlowNode) => boolean = () => false): Set<FlowNode> {
  const seen = new Set(from);
  for (const node of seen) if (!stops(node)) for (const next of node.successors) seen.add(next);
  return seen;
}
