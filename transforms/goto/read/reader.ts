import { actionOf, type Unit } from '@fortlift/semantics';
import {
  flatten,
  nestingOf,
  spellingOf,
  type Directive,
  type Item,
  type Leave,
  type Statement,
} from '@fortlift/syntax';
import { hasUnseenCode, targetsOf } from '../../shared/labels';
import { flatText } from '../../shared/text';
import { Condition } from '../conditions';
import { append, construct, emptyArm, isCode, mark, note, plain, type Arm, type Construct, type Node } from '../tree';
import { executableItems, isConditional, steers } from './items';
import { UnitState } from './unit-state';
import { isPlainlyWritten, StatementReader } from './statements';

export interface Tree {
  unitState: UnitState;
  body: Node[];
  /** The items that it stands for, with all that they include. */
  items: Item[];
  /** Whether the unit's constructs do not nest, so that their statements are just fixed points. */
  isFlat: boolean;
  /** False where a macro is defined among the statements. */
  canMove: boolean;
}

interface Open {
  construct: Construct;
  body: Node[];
  /** `#` for a preprocessor conditional, `include`, or the word after END. */
  closedBy: string;
  /** The label that ends a labelled DO. */
  terminal: number;
}

const KINDS: Partial<Record<string, [Construct['kind'], closedBy: string]>> = {
  ifThen: ['if', 'if'],
  selectCase: ['select', 'select'],
  do: ['loop', 'do'],
  block: ['block', 'block'],
  whereConstruct: ['region', 'where'],
  selectType: ['region', 'select'],
  selectRank: ['region', 'select'],
  changeTeam: ['region', 'team'],
};

class Reader {
  readonly root: Node[] = [];
  /** False once a construct turns out not to nest. */
  nests = true;
  private readonly open: Open[] = [];
  private readonly statements: StatementReader;
  private readonly executable: Set<Statement>;

  constructor(
    private readonly unitState: UnitState,
    private readonly isFlat: boolean,
    private readonly canEdit: (item: Item) => boolean,
    isAmbiguous: (label: number) => boolean,
  ) {
    this.executable = new Set(unitState.unit.scope.execution);
    for (const { node } of this.executable)
      if (node.kind === 'do' && node.label) this.unitState.terminals.add(node.label.value);
    const canRewrite = (statement: Statement): boolean =>
      isPlainlyWritten(statement) &&
      canEdit(statement) &&
      !this.unitState.terminals.has(statement.label) &&
      !targetsOf(statement).some(({ value }) => isAmbiguous(value));
    this.statements = new StatementReader(unitState, canRewrite, (node) => this.constructOf(node));
  }

  private get body(): Node[] {
    return this.open.at(-1)?.body ?? this.root;
  }

  readAll(items: readonly Item[]): void {
    const depth = this.open.length;
    for (let index = 0; index < items.length && this.nests; index++) {
      const item = items[index];
      if (item.kind === 'comments' || (item.kind === 'directive' && item.name === 'pragma')) this.body.push(note(item));
      else if (isConditional(item)) this.conditional(item);
      else if (item.dead || (item.kind === 'statement' && item.node.kind === 'format')) this.body.push(note(item));
      else if (this.isLooseData(item)) this.body.push(note(item));
      else if (item.included) this.include(item, item.included.items);
      else if (item.kind === 'directive') this.fix(item);
      else {
        const next = items.at(index + (items.at(index + 1)?.kind === 'comments' ? 2 : 1));
        this.statement(item, next?.kind === 'statement' ? next.label : 0);
      }
    }
    this.nests &&= this.open.length === depth;
  }

  /** The mark goes above the comments that introduce its statement. */
  markLabel(statement: Statement): void {
    const { label, node, comment } = statement;
    if (label === 0) return;
    if (
      node.kind === 'continue' &&
      comment === '' &&
      statement.sentinel === '' &&
      !this.unitState.keepsLabel(statement)
    )
      this.unitState.label({ value: label }).carrier = statement;
    const { body } = this;
    let at = body.length;
    for (let last = body.at(-1); at > 0 && last?.kind === 'note'; last = body[--at - 1]) {
      if (!('kind' in last.item) || last.item.kind !== 'comments') break;
      last.isHeading = true;
    }
    body.splice(at, 0, mark(this.unitState.label({ value: label })));
  }

  /** DATA among the executable statements means the same anywhere in the unit, but for a BLOCK or a branch. */
  private isLooseData(item: Item): boolean {
    if (item.kind !== 'statement' || item.node.kind !== 'data' || item.label > 0 || this.isFlat) return false;
    return this.canEdit(item) && !this.open.some(({ construct: { kind } }) => kind === 'block' || kind === 'region');
  }

  private fix(item: Item): void {
    const node = item.kind === 'statement' ? this.statements.whole(item, false) : plain(undefined, 'other', item);
    node.fixed = true;
    this.body.push(node);
  }

  private begin(kind: Construct['kind'], arm: Arm, closedBy: string, terminal = 0): Construct {
    const opened = Object.assign(construct(kind, [arm]), { isWritten: true });
    this.body.push(opened);
    this.open.push({ construct: opened, body: arm.body, closedBy, terminal });
    return opened;
  }

  private include(line: Item, items: readonly Item[]): void {
    if (line.kind === 'statement') this.markLabel(line);
    if (!flatten(items).some(steers)) {
      this.body.push(plain(undefined, 'other', line));
      return;
    }
    const region = this.begin('region', { head: line, body: [] }, 'include');
    region.isAnchored = true;
    this.readAll(items);
    this.nests &&= this.open.pop()?.construct === region;
  }

  private conditional(line: Directive): void {
    const top = this.open.at(-1);
    if (this.isFlat) this.fix(line);
    else if (line.name.startsWith('if')) this.begin('region', { head: line, body: [] }, '#');
    else if (top?.closedBy !== '#') this.nests = false;
    else if (line.name !== 'endif') top.construct.arms.push({ head: line, body: (top.body = []) });
    else {
      top.construct.closer = line;
      this.open.pop();
    }
  }

  private statement(statement: Statement, next: number): void {
    const { node, label } = statement;
    const nesting = this.executable.has(statement) ? nestingOf(node) : undefined;
    const isTerminal = this.unitState.terminals.has(label);
    const isEditable = this.canEdit(statement);
    // A jump to END IF goes on after it.
    const isPassed =
      nesting === 'closes' && node.kind === 'end' && node.construct !== 'do' && !isTerminal && isEditable;
    if (!isEditable || isTerminal || !isPlainlyWritten(statement)) this.noteHiddenExit(statement);
    if (isTerminal && !this.isFlat) return this.endLabelledLoops(statement);
    if (!isPassed) this.markLabel(statement);
    if (!this.executable.has(statement) || isTerminal || (nesting && this.isFlat)) this.fix(statement);
    else if (!nesting && !isEditable) this.fix(statement);
    else if (!nesting) append(this.body, this.statements.read(statement, next));
    else if (!isPlainlyWritten(statement) || !isEditable) this.nests = false;
    else if (nesting === 'opens') this.openConstruct(statement);
    else if (nesting === 'divides') this.divide(statement);
    else this.close(statement);
    if (isPassed && label > 0) this.body.push(mark(this.unitState.label({ value: label })));
  }

  private noteHiddenExit({ syntax }: Statement): void {
    if (syntax.variants.some((variant) => actionOf(variant).kind === 'exit'))
      for (const { construct: around } of this.open) around.hidesExit = true;
  }

  private openConstruct(head: Statement): void {
    const { node } = head;
    const { unit } = this.unitState;
    const [kind, closedBy] = KINDS[node.kind] ?? ['region', node.kind];
    const arm: Arm = { head, body: [] };
    if (node.kind === 'ifThen') arm.condition = Condition.of(head, node.condition, unit);
    const opened = this.begin(kind, arm, closedBy, node.kind === 'do' ? (node.label?.value ?? 0) : 0);
    if ('construct' in node && typeof node.construct === 'object') opened.name = spellingOf(head, node.construct);
    if (node.kind !== 'selectCase') return;
    opened.selection = { head, selector: Condition.of(head, node.associations[0].selector, unit), notes: arm.body };
    opened.arms = [];
  }

  private divide(head: Statement): void {
    const { node } = head;
    const top = this.open.at(-1);
    const hasStrayLines = top?.construct.selection?.notes.some(isCode);
    if (!top || top.closedBy === '#' || top.closedBy === 'include' || hasStrayLines) {
      this.nests = false;
      return;
    }
    const arm: Arm = { head, body: (top.body = []) };
    if (node.kind === 'elseIf') arm.condition = Condition.of(head, node.condition, this.unitState.unit);
    if (node.kind === 'case' && !node.default) arm.values = node.values.map((value) => flatText(head, value));
    top.construct.arms.push(arm);
  }

  private close(closer: Statement): void {
    const top = this.open.pop();
    if (closer.node.kind !== 'end' || top?.closedBy !== closer.node.construct) {
      this.nests = false;
      return;
    }
    const { kind, arms, selection } = top.construct;
    top.construct.closer = closer;
    if (kind !== 'if' && kind !== 'select') return;
    const otherwise = arms.findIndex(({ condition, values }) => !condition && !values);
    if (otherwise < 0) arms.push(emptyArm());
    else if (selection && otherwise < arms.length - 1) {
      arms.push(...arms.splice(otherwise, 1));
      selection.defaultAt = otherwise;
    }
  }

  /** Where `do-loops` has not run. The last statement closes the innermost loop, and the others end with that. */
  private endLabelledLoops(closer: Statement): void {
    const { label, node } = closer;
    const innermost = this.open.at(-1);
    if (innermost?.terminal !== label) {
      this.nests = false;
      return;
    }
    const isAction = node.kind !== 'continue' && node.kind !== 'end';
    this.markLabel(closer);
    if (isAction) this.fix(closer);
    else innermost.construct.closer = closer;
    for (let top = this.open.at(-1); top?.terminal === label; top = this.open.at(-1)) {
      this.open.pop();
      top.construct.isAnchored ||= this.open.at(-1)?.terminal === label;
    }
  }

  private constructOf({ construct: name }: Leave): Construct | undefined {
    const matches = ({ construct: one }: Open): boolean =>
      name ? one.name?.toLowerCase() === name.name : one.kind === 'loop';
    const open = this.open.findLast(matches);
    // A labelled DO may have no END DO to carry a name.
    if (open?.terminal !== 0) for (const { construct: around } of this.open) around.hidesExit = true;
    return open?.terminal === 0 ? open.construct : undefined;
  }
}

/** A macro holds from its definition on, and the dummy of an ENTRY may be named only from there on. */
function tiesCodeToPlace(item: Item, { signature }: Unit): boolean {
  if (item.kind === 'directive') return item.name === 'define' || item.name === 'undef';
  if (item.kind !== 'statement' || item.node.kind !== 'entry') return false;
  const known = new Set(signature?.dummies.map((dummy) => (dummy.kind === 'name' ? dummy.name : '')));
  return item.node.dummies.some((dummy) => dummy.kind === 'name' && !known.has(dummy.name));
}

/** The executable part of a unit as a tree. Undefined where it does not lie in one file. */
export function readUnit(
  unit: Unit,
  canEdit: (item: Item) => boolean,
  siblings: ReadonlySet<string>,
  mayStop: (statement: Statement) => boolean,
): Tree | undefined {
  const items = executableItems(unit);
  const own = items.filter(({ parent }) => parent === unit.end.parent);
  if (own[0] !== items[0]) return undefined;
  const defined = new Map<number, number>();
  const exposed = new Set<number>();
  for (const item of [...items, unit.end]) {
    if (item.kind !== 'statement') continue;
    if (item.dead) for (const { value } of targetsOf(item)) exposed.add(value);
    else if (item.label > 0) defined.set(item.label, (defined.get(item.label) ?? 0) + 1);
    if (item.label > 0 && (!canEdit(item) || item.sentinel !== '')) exposed.add(item.label);
  }
  const isUnseen = hasUnseenCode(unit);
  const isAmbiguous = (label: number): boolean => defined.get(label) !== 1;
  const canMove = !items.some((item) => tiesCodeToPlace(item, unit));
  for (const isFlat of [false, true]) {
    const unitState = new UnitState(unit, siblings, (label) => isUnseen || exposed.has(label), mayStop);
    const reader = new Reader(unitState, isFlat, canEdit, isAmbiguous);
    reader.readAll(own);
    reader.markLabel(unit.end);
    if (reader.nests) return { unitState, body: reader.root, items, isFlat, canMove };
  }
  return undefined;
}
