import { nestingOf, walk, type Label, type Statement, type StatementNode } from '@fortlift/syntax';
import type { Unit } from '../scope/unit';

/** A DO loop, block IF, SELECT, BLOCK or other construct. */
export interface Construct {
  start: Statement;
  /** Its ELSE IF, ELSE and CASE statements. */
  dividers: Statement[];
  /** Its END statement, or the statement that ends a labelled DO, which other loops may share. */
  end: Statement;
  parent: Construct | undefined;
}

export interface Constructs {
  /** Outer ones first. */
  all: Construct[];
  /** For each executable statement, the innermost construct that it is in, opens, divides or ends. */
  around: Map<Statement, Construct | undefined>;
  /** The labelled statements, FORMAT and END included. */
  labels: Map<number, Statement>;
}

const ENDINGS: Partial<Record<StatementNode['kind'], string>> = {
  ifThen: 'if',
  whereConstruct: 'where',
  selectCase: 'select',
  selectType: 'select',
  selectRank: 'select',
  changeTeam: 'team',
};

const endsAt = (construct: Construct | undefined, label: number): boolean =>
  construct?.start.node.kind === 'do' && construct.start.node.label?.value === label;

/** Undefined where the constructs do not nest, or a label is defined twice, as preprocessor branches can bring about. */
export function constructsOf(unit: Unit): Constructs | undefined {
  const result: Constructs = { all: [], around: new Map(), labels: new Map() };
  for (const statement of [...unit.statements, unit.end]) {
    if (statement.label === 0) continue;
    if (result.labels.has(statement.label)) return undefined;
    result.labels.set(statement.label, statement);
  }
  let open: Construct | undefined;
  for (const statement of unit.scope.execution) {
    const { node, label } = statement;
    const nesting = nestingOf(node);
    if (nesting === 'opens') {
      open = { start: statement, dividers: [], end: statement, parent: open };
      result.all.push(open);
    }
    result.around.set(statement, open);
    if (nesting === 'divides' || node.kind === 'end') {
      if (!open) return undefined;
      const { kind } = open.start.node;
      if (node.kind !== 'end') open.dividers.push(statement);
      else if (node.construct !== (ENDINGS[kind] ?? kind)) return undefined;
      else if (!endsAt(open, label)) [open.end, open] = [statement, open.parent];
    }
    while (open && endsAt(open, label)) [open.end, open] = [statement, open.parent];
  }
  return open ? undefined : result;
}

/** The statement itself, or the one that a logical IF controls. */
export function actionOf(node: StatementNode): StatementNode {
  return node.kind === 'if' ? node.action : node;
}

/** Every label that a statement names: as a target, a format, the end of a loop or a value to assign. */
export function labelsIn(node: StatementNode): Label[] {
  const action = actionOf(node);
  if (action.kind === 'assignment' || action.kind === 'declaration') return [];
  const labels: Label[] = [];
  walk(action, (child) => {
    if (child.kind === 'label') labels.push(child);
    return child === action || child.kind === 'specifier';
  });
  return labels;
}

/** The labels that a statement may jump to. An assigned GO TO without a list has none here. */
export function jumpsIn(node: StatementNode): Label[] {
  const action = actionOf(node);
  if (action.kind === 'do' || action.kind === 'assign') return [];
  if (action.kind !== 'io') return labelsIn(action);
  return action.specifiers.flatMap(({ name, value }) => (name !== 'fmt' && value?.kind === 'label' ? [value] : []));
}
