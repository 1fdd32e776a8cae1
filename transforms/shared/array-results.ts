import { insertText, type Edit } from '@fortlift/engine';
import { actionOf, rankOf, resultOf, rootName, type FortranSymbol, type Unit } from '@fortlift/semantics';

/**
 * Puts parentheses round the function in `array = f()`. Where `f` changes nothing, gfortran lets it build its result
 * in a module's array, even if it still has to read that array.
 */
export function separateResults(
  unit: Unit,
  isAtRisk: (array: FortranSymbol, callee: FortranSymbol) => boolean,
): Edit[] {
  return unit.scope.execution.flatMap((statement) => {
    const node = statement.syntax.applications.length > 0 ? actionOf(statement.node) : undefined;
    if (node?.kind !== 'assignment' || node.value.kind !== 'apply' || node.value.target.kind !== 'name') return [];
    const callee = unit.lookup(node.value.target.name);
    if (callee?.category !== 'procedure' && callee?.category !== 'generic') return [];
    const array = unit.lookup(rootName(node.target)?.name ?? '');
    const isScalar = rankOf(node.target, unit) === 0 || (callee.procedure && resultOf(callee.procedure)?.rank === 0);
    if (!array || isScalar || !isAtRisk(array, callee)) return [];
    return [insertText(statement, node.value.start, '('), insertText(statement, node.value.end, ')')];
  });
}
