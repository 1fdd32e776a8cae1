import { splice, type Edit } from '@fortlift/engine';
import { evaluateInteger, sameType, typeOf, type Unit } from '@fortlift/semantics';
import type { DataValue, Expression, Statement } from '@fortlift/syntax';
import { leavesOf, scalarCount } from './formats';
import { flatText } from './text';

/** Part of a DATA value's repeats, with the objects that get it. They all have one type. */
export interface Run {
  count: number | undefined;
  objects: Expression[];
}

export interface PairedValue {
  value: DataValue;
  /** Undefined where we cannot tell which objects get it. */
  runs: Run[] | undefined;
}

function pair(objects: readonly Expression[], values: readonly DataValue[], unit: Unit): PairedValue[] {
  const isUniform = (leaves: Expression[]): boolean =>
    leaves.every((leaf) => sameType(typeOf(leaf, unit), typeOf(leaves[0], unit)));
  const slots = objects.map((object) => ({ leaves: leavesOf([object]), left: scalarCount(object, unit) }));
  const repeats = values.map(({ repeat }) => (repeat ? evaluateInteger(repeat, unit) : 1));
  if (repeats.includes(undefined) || slots.some(({ left, leaves }) => left === undefined || !isUniform(leaves))) {
    const leaves = leavesOf(objects);
    return values.map((value) => ({
      value,
      runs: isUniform(leaves) ? [{ count: undefined, objects: leaves }] : undefined,
    }));
  }
  let at = 0;
  return values.map((value, index) => {
    const runs: Run[] = [];
    for (let wanted = repeats[index] ?? 0; wanted > 0 && at < slots.length;) {
      const slot = slots[at];
      const count = Math.min(wanted, slot.left ?? 0);
      if (count > 0) runs.push({ count, objects: slot.leaves });
      wanted -= count;
      slot.left = (slot.left ?? 0) - count;
      if (slot.left === 0) at++;
    }
    return { value, runs: runs.length > 0 ? runs : undefined };
  });
}

/** The values of a DATA statement, or of a declaration's `/…/`, with what they initialise. */
export function pairedValues({ node }: Statement, unit: Unit): PairedValue[] {
  if (node.kind === 'data') return node.sets.flatMap(({ objects, values }) => pair(objects, values, unit));
  return node.kind === 'declaration'
    ? node.entities.flatMap(({ name, values }) => (values ? pair([name], values, unit) : []))
    : [];
}

/** Gives each run of a value a constant of its own. */
export function respellRuns(
  statement: Statement,
  value: DataValue,
  runs: readonly Run[],
  texts: readonly string[],
): Edit[] {
  if (texts.every((text) => text === texts[0]))
    return texts[0] === flatText(statement, value.value) ? [] : [splice(statement, value.value, texts[0])];
  return [
    splice(
      statement,
      value,
      runs.map(({ count }, index) => (count === 1 ? '' : `${count}*`) + texts[index]).join(', '),
    ),
  ];
}
