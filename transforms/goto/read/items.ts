import { actionOf, type Unit } from '@fortlift/semantics';
import { nestingOf, type Directive, type Item } from '@fortlift/syntax';
import { ownItems, targetsOf } from '../../shared/labels';

export const isConditional = (item: Item): item is Directive & { name: `${'if' | 'el' | 'endif'}${string}` } =>
  item.kind === 'directive' && /^(?:if|el|endif)/.test(item.name);

/** From the first executable statement, or from the conditional or include that it stands in. */
export function executableItems(unit: Unit): Item[] {
  const items = ownItems(unit);
  const [first] = unit.scope.execution;
  let [from, depth] = [0, 0];
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (depth <= 0 && item.parent === unit.end.parent) from = index;
    if (item === first) break;
    if (isConditional(item)) depth += item.name === 'endif' ? -1 : Number(item.name.startsWith('if'));
  }
  return items.slice(from);
}

/** Whether an included statement matters to the control flow of its includer. */
export function steers(item: Item): boolean {
  if (item.kind !== 'statement' || item.node.kind === 'format') return false;
  const { kind } = actionOf(item.node);
  return (
    item.label > 0 ||
    nestingOf(item.node) !== undefined ||
    targetsOf(item).length > 0 ||
    /^(?:continue|exit|cycle|entry|data|declaration)$/.test(kind)
  );
}
