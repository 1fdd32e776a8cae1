import { actionOf, jumpsIn, labelsIn, type Unit } from '@fortlift/semantics';
import type { Item, Label, Statement, StatementNode } from '@fortlift/syntax';

const NAMES_LABELS = new Set<StatementNode['kind']>([
  'goto',
  'computedGoto',
  'assignedGoto',
  'arithmeticIf',
  'assign',
  'io',
  'call',
]);

const NONE: readonly Label[] = [];

/** The labels that a statement jumps to or assigns, in any of its readings. */
export function targetsOf({ node, syntax }: Statement): readonly Label[] {
  if (syntax.variants.length === 1 && !NAMES_LABELS.has(actionOf(node).kind)) return NONE;
  return syntax.variants.flatMap((variant) => {
    const action = actionOf(variant);
    if (!NAMES_LABELS.has(action.kind)) return [];
    if (action.kind === 'call') return action.args.filter((arg) => arg.kind === 'label');
    return action.kind === 'assign' ? labelsIn(action) : jumpsIn(action);
  });
}

/** The items from the unit's header to just before its CONTAINS or END, those of untaken branches too. */
export function ownItems(unit: Unit): Item[] {
  return unit.items.slice(0, unit.items.lastIndexOf(unit.contains ?? unit.end));
}

/** Whether an include that was not found stands among the executable statements, where it may use any label. */
export function hasUnseenCode(unit: Unit): boolean {
  if (unit.missingCode.length === 0) return false;
  const first = unit.scope.execution.at(0);
  return (
    first !== undefined && unit.missingCode.some(({ item }) => unit.items.indexOf(item) > unit.items.indexOf(first))
  );
}

/** Hands out labels that a unit does not have. */
export class FreshLabels {
  private taken: Set<number> | undefined;
  private last = 0;

  constructor(private readonly unit: Unit) {}

  /** A free label, as soon after `near` as is cheap to find. */
  take(near: number): number {
    this.taken ??= new Set(this.unit.items.map((item) => (item.kind === 'statement' ? item.label : 0)));
    let label = near + 1;
    while (this.taken.has(label) && label < near + 50) label++;
    while (this.taken.has(label) || label > 99999) label = ++this.last;
    this.taken.add(label);
    return label;
  }
}
