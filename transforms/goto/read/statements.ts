import { actionOf } from '@fortlift/semantics';
import type { Leave, Statement, StatementNode } from '@fortlift/syntax';
import { targetsOf } from '../../shared/labels';
import { hasInnerDirectives, overlapsMacro } from '../../shared/text';
import { Condition } from '../conditions';
import { jump, leave, plain, remainsOf, visit, when, type Construct, type Node, type Plain } from '../tree';
import { AssignedLabels } from './assigned';
import { lowerArithmeticIf, lowerComputedGoTo } from './branches';
import { lowerInputOutput } from './input-output';
import type { UnitState } from './unit-state';

const ROLES: Partial<Record<StatementNode['kind'], Plain['role']>> = {
  assignment: 'action',
  pointerAssignment: 'action',
  call: 'action',
  io: 'action',
  action: 'action',
  pause: 'action',
  return: 'return',
  stop: 'stop',
  errorStop: 'stop',
  if: 'other',
  where: 'other',
  forall: 'other',
  parallelDirective: 'other',
  empty: 'other',
};

/** Whether every build reads a statement as we do, and finds its keywords and labels where they are written. */
export function isPlainlyWritten(statement: Statement): boolean {
  if (statement.sentinel !== '') return false;
  if (!statement.macros) return true;
  if (statement.syntax.variants.length > 1 || hasInnerDirectives(statement)) return false;
  const starts = [statement.node, actionOf(statement.node)].map(({ start }) => ({ start, end: start + 1 }));
  return ![...starts, ...targetsOf(statement)].some((span) => overlapsMacro(statement, span));
}

/** Turns the statements that are not part of a construct into nodes. All kinds of branch become plain jumps. */
export class StatementReader {
  private readonly assigned: AssignedLabels;

  constructor(
    private readonly unitState: UnitState,
    private readonly canRewrite: (statement: Statement) => boolean,
    /** Undefined where the construct is not in the tree. */
    private readonly constructOf: (node: Leave) => Construct | undefined,
  ) {
    this.assigned = new AssignedLabels(unitState, canRewrite);
  }

  /** `next` is the label of the statement that follows. */
  read(statement: Statement, next: number): Node[] {
    const { node } = statement;
    if (!this.canRewrite(statement) || this.assigned.isStuck(statement)) {
      if (this.targetsOf(statement).length > 0) this.unitState.kept.set(statement, 'preprocessed');
      return [this.whole(statement, false)];
    }
    if (node.kind === 'continue') return remainsOf(statement);
    const body = this.lower(statement, actionOf(node), node.kind === 'if' ? undefined : statement, next);
    if (!body) return [this.whole(statement, true)];
    visit(body, (part) => part.kind === 'plain' && (part.source = statement));
    if (node.kind !== 'if') return body;
    return [when(Condition.of(statement, node.condition, this.unitState.unit), body, statement)];
  }

  /** The statement as it is. An EXIT or CYCLE that stays whole must not get into a new loop. */
  whole(statement: Statement, isCertain: boolean): Plain {
    const { node, syntax } = statement;
    const role = ROLES[node.kind];
    const result = plain(undefined, (isCertain && role) || 'other', statement, this.targetsOf(statement));
    const leaves = syntax.variants.some((variant) => ['exit', 'cycle'].includes(actionOf(variant).kind));
    result.fixed = leaves || (role === undefined && result.targets.length === 0);
    return result;
  }

  private targetsOf(statement: Statement): Plain['targets'] {
    const action = actionOf(statement.node);
    const values = targetsOf(statement).map(({ value }) => value);
    if (action.kind === 'assignedGoto') values.push(...this.assigned.labelsOf(action.variable, false));
    return values.map((value) => this.unitState.label({ value }));
  }

  /** Undefined for a statement that stays whole. */
  private lower(
    statement: Statement,
    node: StatementNode,
    origin: Statement | undefined,
    next: number,
  ): Node[] | undefined {
    const { unitState, assigned } = this;
    switch (node.kind) {
      case 'goto':
        return [jump(unitState.label(node.label), statement, origin)];
      case 'arithmeticIf':
        return lowerArithmeticIf(unitState, statement, node, origin, next);
      case 'computedGoto':
        return lowerComputedGoTo(unitState, statement, node, origin);
      case 'assign':
        return assigned.assign(node, origin);
      case 'assignedGoto':
        return assigned.goTo(statement, node, origin);
      case 'io':
        return (
          assigned.withFormats(
            node,
            origin,
            (format, label, own) => lowerInputOutput(unitState, statement, node, own, [[format, String(label)]]) ?? [],
          ) ?? lowerInputOutput(unitState, statement, node, origin, [])
        );
      case 'exit':
      case 'cycle': {
        const construct = this.constructOf(node);
        return construct && [leave(node.kind, construct, origin)];
      }
      default:
        return undefined;
    }
  }
}
