import { actionOf, addTo, hasDirectives, typeOfSymbol } from '@fortlift/semantics';
import type { Assign, AssignedGoTo, InputOutput, Name, Statement } from '@fortlift/syntax';
import { Condition, OF_LOCAL } from '../conditions';
import { jump, plain, type Arm, type Node } from '../tree';
import { selectOn } from './branches';
import type { UnitState } from './unit-state';

function formatVariable({ specifiers }: InputOutput): Name | undefined {
  const format = specifiers.find(({ name }) => name === 'fmt')?.value;
  return format?.kind === 'name' ? format : undefined;
}

/** The variable that a statement assigns a label to, jumps through, or may take its format from. */
function labelVariable({ node }: Statement): Name | undefined {
  const action = actionOf(node);
  if (action.kind === 'assign' || action.kind === 'assignedGoto') return action.variable;
  return action.kind === 'io' ? formatVariable(action) : undefined;
}

/** ASSIGN stores the label's number, and each use selects among the labels that the unit assigns to its variable. */
export class AssignedLabels {
  private readonly assigned = new Map<string, number[]>();
  private readonly formats = new Set<number>();
  private readonly holders = new Map<string, string>();
  /** The variables that a statement which cannot be rewritten uses. */
  private readonly stuck = new Set<string>();

  constructor(
    private readonly unitState: UnitState,
    canRewrite: (statement: Statement) => boolean,
  ) {
    const { statements } = unitState.unit;
    for (const { node } of statements) {
      const action = actionOf(node);
      if (action.kind === 'assign') addTo(this.assigned, action.variable.name, action.label.value);
    }
    for (const statement of this.assigned.size > 0 ? statements : []) {
      if (statement.node.kind === 'format') this.formats.add(statement.label);
      const variable = labelVariable(statement);
      if (variable && !canRewrite(statement)) this.stuck.add(variable.name);
    }
  }

  /** Whether a statement uses a label variable that has to stay one. */
  isStuck(statement: Statement): boolean {
    return (
      this.stuck.size > 0 &&
      this.assigned.has(labelVariable(statement)?.name ?? '') &&
      this.stuck.has(labelVariable(statement)?.name ?? '')
    );
  }

  /** The labels that a variable may hold, of formats or of statements. */
  labelsOf({ name }: Name, ofFormats: boolean): number[] {
    return [...new Set(this.assigned.get(name))].filter((label) => this.formats.has(label) === ofFormats);
  }

  assign({ label, variable }: Assign, origin: Statement | undefined): Node[] {
    return [plain(`${this.holderOf(variable)} = ${label.value}`, 'action', origin)];
  }

  /** The list of labels is left aside, as compilers leave it. */
  goTo(statement: Statement, { variable }: AssignedGoTo, origin: Statement | undefined): Node[] {
    const labels = this.labelsOf(variable, false);
    if (labels.length === 0) return [plain(`error stop 'no label is assigned to ${variable.name}'`, 'stop', origin)];
    return this.select(variable, labels, origin, (value, own) => [
      jump(this.unitState.label({ value }), statement, own),
    ]);
  }

  /** One copy of an I/O statement for each format. Undefined if its format is not an assigned one. */
  withFormats(
    node: InputOutput,
    origin: Statement | undefined,
    copy: (format: Name, label: number, origin: Statement | undefined) => Node[],
  ): Node[] | undefined {
    const variable = this.assigned.size > 0 ? formatVariable(node) : undefined;
    const labels = variable ? this.labelsOf(variable, true) : [];
    if (!variable || labels.length === 0) return undefined;
    return this.select(variable, labels, origin, (label, own) => copy(variable, label, own));
  }

  private select(
    variable: Name,
    labels: number[],
    origin: Statement | undefined,
    bodyOf: (label: number, origin: Statement | undefined) => Node[],
  ): Node[] {
    if (labels.length === 1) return bodyOf(labels[0], origin);
    const arms = labels.map((label, index): Arm => ({
      head: undefined,
      [index < labels.length - 1 ? 'values' : 'covers']: [String(label)],
      body: bodyOf(label, undefined),
    }));
    return [selectOn(Condition.operand(this.holderOf(variable), OF_LOCAL), arms, origin)];
  }

  /** gfortran keeps the label beside the variable's value, so a variable that is also a number gets a companion. */
  private holderOf({ name }: Name): string {
    const known = this.holders.get(name);
    if (known) return known;
    const { unit } = this.unitState;
    const symbol = unit.lookup(name);
    const isNumber = (statement: Statement): boolean =>
      statement.syntax.names.some((one) => one.name === name && one !== labelVariable(statement));
    const needsCompanion =
      symbol !== undefined &&
      !symbol.isDummy &&
      !hasDirectives(unit) &&
      (symbol.common !== undefined ||
        symbol.imported !== undefined ||
        symbol.equivalenced ||
        (typeOfSymbol(symbol)?.kind ?? 4) < 4 ||
        unit.scope.execution.some(isNumber));
    const isStatic =
      symbol && (symbol.has('save') || symbol.initialised || symbol.common !== undefined || symbol.imported);
    const holder = needsCompanion
      ? this.unitState.local(`${name}_label`, isStatic && !unit.scope.savesAll ? 'integer, save' : 'integer')
      : (symbol?.spelling ?? name);
    this.holders.set(name, holder);
    return holder;
  }
}
