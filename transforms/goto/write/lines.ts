import { actionOf } from '@fortlift/semantics';
import { sliceOf, type Item, type Statement } from '@fortlift/syntax';
import { FreshLabels } from '../../shared/labels';
import type { UnitState } from '../read/unit-state';
import type { Survey } from '../survey';
import {
  isChoice,
  isConstruct,
  otherwiseOf,
  type Arm,
  type Construct,
  type Jump,
  type Label,
  type Leave,
  type Node,
  type Plain,
} from '../tree';
import { Namer } from './names';

/** One item of the new text. */
export interface Line {
  /** The item that it is, or is written over. */
  origin?: Item;
  /** Undefined where it is the origin's. */
  text?: string;
  label?: number;
  comment?: string;
  lines?: string[];
  /** Whether the item has to stay where it is. */
  isFixed?: boolean;
  /** The include line that it stands below. */
  parent: Item['parent'];
  depth: number;
  /** Whether it is part of a new construct. */
  isInNew: boolean;
}

const statementOf = (item: Item | undefined): Statement | undefined => (item?.kind === 'statement' ? item : undefined);
/** The longest `if (…) action` that is not written as a block. */
const ONE_LINE = 72;

function isNamedBy({ construct }: Leave, innermost: Construct | undefined): boolean {
  return construct !== innermost;
}

function inWrittenOrder(node: Construct): Arm[] {
  const at = node.selection?.defaultAt;
  return at === undefined ? node.arms : node.arms.slice(0, -1).toSpliced(at, 0, otherwiseOf(node));
}

class Writer {
  readonly lines: Line[] = [];
  private readonly named = new Set<Construct>();
  private readonly loops: Construct[] = [];
  private readonly fresh: FreshLabels;
  private waiting: Label | undefined;
  private parent: Item['parent'];
  private depth = 0;
  private isInNew = false;

  constructor(
    private readonly unitState: UnitState,
    { body, size }: Survey,
  ) {
    this.parent = unitState.unit.end.parent;
    this.fresh = new FreshLabels(unitState.unit);
    const needed = new Set<Construct>();
    this.prepare(body, undefined, needed, { number: 0 });
    if (needed.size === 0) return;
    const namer = new Namer(unitState, size);
    for (const construct of [...needed].sort((a, b) => a.at - b.at)) {
      construct.name = namer.nameOf(construct);
      this.named.add(construct);
    }
  }

  /** Finds the constructs that need a name, and numbers the new labels after those above them. */
  private prepare(
    body: readonly Node[],
    loop: Construct | undefined,
    needed: Set<Construct>,
    last: { number: number },
  ): void {
    for (const node of body) {
      if (node.kind === 'mark') last.number = node.label.number ||= this.fresh.take(last.number);
      else if (node.kind === 'leave' && isNamedBy(node, loop) && node.construct.name === undefined)
        needed.add(node.construct);
      else if (isConstruct(node))
        for (const arm of node.arms) this.prepare(arm.body, node.kind === 'loop' ? node : loop, needed, last);
    }
  }

  write(body: readonly Node[]): void {
    for (const node of body) {
      if (node.kind === 'note') this.add('kind' in node.item ? { origin: node.item } : node.item);
      else if (node.kind === 'mark') {
        this.land();
        this.waiting = node.label;
      } else if (isConstruct(node)) this.construct(node);
      else
        this.statement(node.origin, this.textOf(node, statementOf(node.origin)), node.kind === 'plain' && node.fixed);
    }
  }

  /** Gives a label that no statement follows a CONTINUE. */
  land(): void {
    const carrier = this.waiting?.carrier;
    if (this.waiting) this.add({ origin: carrier, text: carrier ? undefined : 'continue', label: this.takeWaiting() });
  }

  /** The label that is left for the END of the unit. */
  takeWaiting(): number {
    const number = this.waiting?.number ?? 0;
    this.waiting = undefined;
    return number;
  }

  private add({ origin, text, label, comment, lines, isFixed }: Omit<Line, 'parent' | 'depth' | 'isInNew'>): void {
    const { parent, depth, isInNew } = this;
    this.lines.push({ origin, text, label, comment, lines, isFixed, parent, depth, isInNew });
  }

  private statement(origin: Item | undefined, text: string | undefined, isFixed = false, comment?: string): void {
    const statement = statementOf(origin);
    const keepsLabel = statement !== undefined && statement.label > 0 && this.unitState.keepsLabel(statement);
    const takesLabel =
      origin === undefined || (statement?.sentinel === '' && !isFixed && statement.node.kind !== 'include');
    if (
      keepsLabel ? this.waiting?.number !== statement.label : !takesLabel && this.waiting?.number !== statement?.label
    )
      this.land();
    const label = this.takeWaiting();
    this.add({ origin, text, label: keepsLabel ? statement.label : label, isFixed, comment });
  }

  /** Undefined where the statement that has it says just that. */
  private textOf(node: Plain | Jump | Leave, written: Statement | undefined): string | undefined {
    if (node.kind === 'plain') return node.text;
    const action = written && actionOf(written.node);
    if (node.kind === 'jump')
      return action?.kind === 'goto' && action.label.value === node.label.number
        ? undefined
        : `go to ${node.label.number}`;
    const { verb, construct } = node;
    const needsName = isNamedBy(node, this.loops.at(-1));
    if (
      action?.kind === verb &&
      (action.construct
        ? action.construct.name === construct.name?.toLowerCase()
        : !needsName && !this.named.has(construct))
    )
      return undefined;
    return construct.name === undefined ? verb : `${verb} ${construct.name}`;
  }

  private construct(node: Construct): void {
    const { isInNew } = this;
    if (node.kind === 'if' && this.logicalIf(node)) return;
    const { selection, closer, brackets } = node;
    const prefix = this.named.has(node) ? `${node.name}: ` : '';
    const suffix = this.named.has(node) ? ` ${node.name}` : '';
    if (selection) {
      this.statement(selection.head, node.isWritten ? undefined : `select case (${selection.selector.phrase.text})`);
      this.write(selection.notes);
    }
    if (node.kind === 'loop') this.loops.push(node);
    inWrittenOrder(node).forEach((arm, index) => {
      const { head, body, covers } = arm;
      const isOtherwise = isChoice(node) && arm === otherwiseOf(node);
      if (isOtherwise && !head && body.length === 0) return;

      const comment =
        isOtherwise && selection && covers && !head ? `! ${covers.join(', ')}, or any other value` : undefined;
      this.statement(head, headOf(node, arm, index, prefix), node.isAnchored, comment);
      const { parent } = this;
      const isInclude = head !== undefined && head.kind !== 'comments' && head.included !== undefined;
      const step = Number(head?.kind !== 'directive' && !isInclude);
      if (isInclude) this.parent = head;
      this.isInNew = isInNew || !node.isWritten || node.isChanged;
      this.depth += step;
      this.write(body);
      // A jump to END DO is valid Fortran, and the end of a labelled DO has its label anyway.
      if (node.kind !== 'loop' || this.waiting?.number !== statementOf(closer)?.label) this.land();
      [this.depth, this.parent, this.isInNew] = [this.depth - step, parent, isInNew];
    });
    if (node.kind === 'loop') this.loops.pop();
    const ending = node.kind === 'region' ? brackets?.[1] : `end ${node.kind === 'loop' ? 'do' : node.kind}${suffix}`;
    if (closer) this.statement(closer, suffix ? ending : undefined);
    else if (!node.isWritten) this.statement(undefined, ending);
  }

  /** Writes an IF with one short action on one line. */
  private logicalIf({ arms, isWritten, name }: Construct): boolean {
    const [{ head, condition, body }, otherwise] = arms;
    const written = statementOf(head);
    if (
      isWritten ||
      name !== undefined ||
      !condition ||
      arms.length > 2 ||
      otherwise.body.length > 0 ||
      body.length > 1
    )
      return false;
    const action = body.at(0);
    if (
      action &&
      action.kind !== 'jump' &&
      action.kind !== 'leave' &&
      (action.kind !== 'plain' || action.role === 'other' || action.fixed)
    )
      return false;
    const own = statementOf(action?.origin);
    if (own && (own.comment !== '' || own.text.includes('\n'))) return false;
    const isAsWritten = written?.node.kind === 'if' && condition.statement === written;
    const text = action ? this.textOf(action, own ?? (isAsWritten ? written : undefined)) : 'continue';
    if (text === undefined && !own) {
      this.statement(head, undefined);
      return true;
    }
    const actionText = text ?? (own ? sliceOf(own, own.node) : '');
    const isLong =
      action?.kind === 'plain' &&
      action.role === 'action' &&
      condition.phrase.text.length + actionText.length > ONE_LINE;
    if (isLong && own) return false;
    const start = isAsWritten ? written.text.slice(0, actionOf(written.node).start) : `if (${condition.phrase.text})`;
    this.statement(head, `${start.replace(/[ \t]*$/, ' ')}${actionText}`);
    return true;
  }
}

/** Undefined where the arm's own statement says it already. */
function headOf(node: Construct, { head, condition, values }: Arm, index: number, prefix: string): string | undefined {
  const written = statementOf(head);
  if (node.kind === 'if') {
    if (!condition) return written ? undefined : 'else';
    if (written?.node.kind === (index > 0 ? 'elseIf' : 'ifThen') && condition.statement === written) return undefined;
    return `${index > 0 ? 'else if' : 'if'} (${condition.phrase.text}) then`;
  }
  if (node.kind === 'select') return written ? undefined : values ? `case (${values.join(', ')})` : 'case default';
  if (node.isWritten) return prefix && written ? prefix + written.text : undefined;
  if (node.kind === 'region') return node.brackets?.[0];
  return prefix + (node.kind === 'block' ? 'block' : condition ? `do while (${condition.phrase.text})` : 'do');
}

/** The lines that a tree stands for, and the label of the unit's END. */
export function linesOf(unitState: UnitState, state: Survey): { lines: Line[]; endLabel: number } {
  const writer = new Writer(unitState, state);
  writer.write(state.body);
  const { unit, statusTests } = unitState;
  // A jump to END would have to cross CONTAINS.
  if (unit.contains || statusTests.size > 0 || unit.end.label === 0) writer.land();
  return { lines: writer.lines, endLabel: writer.takeWaiting() };
}
