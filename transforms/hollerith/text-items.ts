import { actionOf, typeOf, type Unit } from '@fortlift/semantics';
import type { Expression, InputOutput, Statement } from '@fortlift/syntax';
import {
  dataDescriptors,
  formatIn,
  formatsOf,
  leavesOf,
  scalarCount,
  specifierOf,
  type FormatText,
} from '../shared/formats';
import { isNumeric } from '../shared/type-text';

/** Finds the numbers that a unit reads or writes as text. */
export class TextItems {
  private formats: Map<number, FormatText | undefined> | undefined;

  constructor(private readonly unit: Unit) {}

  /** The numeric array that a statement uses as its format. */
  formatArray(statement: Statement): Expression | undefined {
    const action = actionOf(statement.node);
    const format = action.kind === 'io' ? specifierOf(action, 'fmt') : undefined;
    if (format?.kind !== 'name') return undefined;
    const type = typeOf(format, this.unit);
    // An integer scalar holds an assigned label.
    return isNumeric(type) && (type.base !== 'integer' || this.unit.lookup(format.name)?.rank) ? format : undefined;
  }

  /** The numeric items that meet nothing but A descriptors. */
  in(statement: Statement): Expression[] {
    const action = actionOf(statement.node);
    if (action.kind !== 'io' || action.items.length === 0) return [];
    const items = this.formatOf(statement, action)?.items;
    if (!items?.some(({ role, text }) => role === 'descriptor' && text.includes('a'))) return [];
    const isNumber = (item: Expression): boolean => isNumeric(typeOf(item, this.unit));
    const descriptors = leavesOf(action.items).some(isNumber) ? dataDescriptors(items) : undefined;
    if (!descriptors) return [];
    const { letters, reversion } = descriptors;
    const found: Expression[] = [];
    let from = 0;
    let isLost = false;
    for (const item of action.items) {
      const isComplex = leavesOf([item]).some((leaf) => typeOf(leaf, this.unit)?.base === 'complex');
      const count = isComplex ? undefined : scalarCount(item, this.unit);
      isLost ||= count === undefined || from + count > letters.length;
      const met = isLost ? letters.slice(Math.min(from, reversion)) : letters.slice(from, from + (count ?? 0));
      if (met.every((letter) => letter === 'a')) found.push(...leavesOf([item]).filter(isNumber));
      if (!isLost) from += count ?? 0;
    }
    return found;
  }

  private formatOf(statement: Statement, action: InputOutput): FormatText | undefined {
    const format = specifierOf(action, 'fmt');
    if (format?.kind !== 'label') return formatIn(statement, this.unit);
    return (this.formats ??= formatsOf(this.unit)).get(format.value);
  }
}
