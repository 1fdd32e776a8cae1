import { relabel, remove, type Edit } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { hasUnseenCode } from '../shared/labels';
import { isPlainlyWritten } from './read/statements';

/** For a unit without jumps: removes its labels, CONTINUE statements and last RETURN, where they do nothing. */
export function leftoversOf(unit: Unit, canEdit: (statement: Statement) => boolean): Edit[] {
  const { statements, end } = unit;
  const edits: Edit[] = [];
  const terminals = new Set<number>();
  const keepsLabels = hasUnseenCode(unit);
  let isLast = unit.signature !== undefined || unit.kind === 'moduleProcedure';
  for (const { node } of statements) if (node.kind === 'do' && node.label) terminals.add(node.label.value);
  for (let index = statements.length; index >= 0; index--) {
    const statement = statements.at(index) ?? end;
    const { node, label } = statement;
    if (node.kind === 'format') continue;
    const isIdle =
      node.kind === 'continue' ||
      (isLast &&
        node.kind === 'return' &&
        !node.value &&
        statement.guard === end.guard &&
        statement.parent === end.parent);
    const isFree =
      (isIdle || label > 0) &&
      (label === 0 || !(keepsLabels || terminals.has(label))) &&
      statement.sentinel === '' &&
      canEdit(statement);
    if (isFree && isIdle && isPlainlyWritten(statement)) edits.push(remove(statement));
    else {
      if (isFree && label > 0) edits.push(relabel(statement, 0));
      isLast &&= statement === end;
    }
  }
  return edits;
}
