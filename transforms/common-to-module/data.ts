import { insertAfter, remove, retext, type Edit } from '@fortlift/engine';
import { dataTargets, elementCount, evaluateInteger, type FortranSymbol, type Unit } from '@fortlift/semantics';
import {
  sliceOf,
  type Condition,
  type Data,
  type DataSet,
  type DataValue,
  type Expression,
  type Statement,
} from '@fortlift/syntax';
import { dropItems } from '../shared/lists';
import { subscriptOf } from '../shared/storage/aliases';
import type { Subscript } from '../shared/storage/overlay';
import { flatText } from '../shared/text';
import type { Cutter, Snippet } from './snippets';

/** The objects of a DATA set that lie in one block, or in none, and their values. */
export interface Share {
  block: string | undefined;
  objects: Expression[];
  /** A `repeat` replaces the count that is written. */
  values: { node: DataValue; repeat?: number }[];
}

export type BlockOf = (symbol: FortranSymbol | undefined) => string | undefined;

/** How many values an object takes. */
function countOf(object: Expression, unit: Unit): number | undefined {
  if (object.kind === 'name') {
    const symbol = unit.lookup(object.name);
    return symbol && elementCount(symbol);
  }
  if (object.kind === 'impliedDo') {
    const { from, to, step } = object.control;
    const [first = NaN, last = NaN, by = NaN] = [from, to, step].map((part) =>
      part ? evaluateInteger(part, unit) : 1,
    );
    const each = object.items.reduce((total, item) => total + (countOf(item, unit) ?? NaN), 0);
    const count = Math.max(0, Math.trunc((last - first + by) / by)) * each;
    return Number.isFinite(count) ? count : undefined;
  }
  if (object.kind !== 'apply') return undefined;
  const isSection = object.target.kind === 'name' && (unit.lookup(object.target.name)?.rank ?? 0) > 0;
  return isSection && object.args.some(({ kind }) => kind === 'range') ? undefined : 1;
}

/** Undefined where objects of several blocks share values that cannot be counted. */
export function sharesOf(set: DataSet, unit: Unit, blockOf: BlockOf): Share[] | undefined {
  const blocks = set.objects.map(
    (object) => new Set(dataTargets([object]).map(({ name }) => blockOf(unit.lookup(name)))),
  );
  if (blocks.some(({ size }) => size !== 1)) return undefined;
  const owners = blocks.map(([block]) => block);
  if (owners.every((block) => block === owners[0]))
    return [{ block: owners[0], objects: set.objects, values: set.values.map((node) => ({ node })) }];
  const shares = new Map<string | undefined, Share>();
  const repeats = set.values.map(({ repeat }) => (repeat ? evaluateInteger(repeat, unit) : 1));
  let [next, used] = [0, 0];
  for (const [index, object] of set.objects.entries()) {
    const share = shares.get(owners[index]) ?? { block: owners[index], objects: [], values: [] };
    shares.set(share.block, share);
    share.objects.push(object);
    let wanted = countOf(object, unit);
    if (wanted === undefined || next >= set.values.length) return undefined;
    while (wanted > 0 && next < set.values.length) {
      const [node, repeat] = [set.values[next], repeats[next]];
      if (repeat === undefined) return undefined;
      const taken = Math.min(wanted, repeat - used);
      const last = share.values.at(-1);
      if (last?.node === node) last.repeat = (last.repeat ?? 0) + taken;
      else share.values.push({ node, repeat: taken === repeat ? undefined : taken });
      wanted -= taken;
      used += taken;
      if (used === repeat) [next, used] = [next + 1, 0];
    }
  }
  return [...shares.values()];
}

function valuesOf<T>({ values }: Share, cut: (span: DataValue | Expression) => T[]): (T | string)[] {
  return values.flatMap(({ node, repeat }, index) => [
    index > 0 ? ', ' : '',
    ...(repeat === undefined ? cut(node) : [repeat > 1 ? `${repeat}*` : '', ...cut(node.value)]),
  ]);
}

/** Takes the objects of some blocks, and their values, out of a DATA statement. */
export function dropData(statement: Statement, { sets }: Data, unit: Unit, blockOf: BlockOf): Edit[] {
  const shares = new Map(sets.map((set) => [set, sharesOf(set, unit, blockOf) ?? []]));
  const leaves = (set: DataSet): boolean => shares.get(set)?.some(({ block }) => block !== undefined) ?? false;
  if (!sets.some(leaves)) return [];
  const texts = sets.flatMap((set) => {
    const share = shares.get(set)?.find(({ block }) => block === undefined);
    if (!leaves(set)) return [sliceOf(statement, set)];
    if (!share) return [];
    const values = valuesOf(share, (span) => [flatText(statement, span)]).join('');
    return [`${share.objects.map((object) => flatText(statement, object)).join(', ')} /${values}/`];
  });
  if (texts.length === 0) return [remove(statement)];
  const isSeparated = sets
    .slice(1)
    .every((set, index) => sliceOf(statement, { start: sets[index].end, end: set.start }).includes(','));
  if (isSeparated && texts.length === sets.filter((set) => !leaves(set)).length)
    return dropItems(statement, sets, leaves);
  if (statement.macros) return [insertAfter(statement, [`data ${texts.join(', ')}`]), remove(statement)];
  return [retext(statement, `data ${texts.join(', ')}`)];
}

/** An object of a DATA statement, in a form that can be written for another variable. */
export type DataObject =
  | { member: string; subscripts: (Omit<Subscript, 'text'> & { code: Snippet })[]; substring: Snippet }
  | { items: DataObject[]; control: Snippet };

/** Values for members of one block. Plain data. */
export interface Initialisation {
  objects: DataObject[];
  values: Snippet;
  guard: Condition;
  /** The comment after the statement. */
  comment: string | undefined;
  /** That, and the comments among the values. */
  comments: string[];
}

export function objectOf(node: Expression, statement: Statement, unit: Unit, cutter: Cutter): DataObject {
  if (node.kind === 'impliedDo') {
    const items = node.items.map((item) => objectOf(item, statement, unit, cutter));
    return { items, control: cutter.cut(statement, node.control) };
  }
  const [root] = dataTargets([node]);
  const isArray = (unit.lookup(root.name)?.rank ?? 0) > 0;
  const inner = node.kind === 'apply' && node.target.kind === 'apply' ? node.target : node;
  const subscripted = isArray && inner.kind === 'apply' ? inner : undefined;
  const subscripts = (subscripted?.args ?? []).map((arg) => {
    const { value, isPrimary } = subscriptOf(arg, '');
    return { value, isPrimary, code: cutter.cut(statement, arg) };
  });
  const { end } = subscripted ?? root;
  return {
    member: root.name,
    subscripts,
    substring: end < node.end ? cutter.cut(statement, { start: end, end: node.end }) : [],
  };
}

/** The values of a share: with the author's line breaks, if it is a whole set. */
export function cutValues(share: Share, set: DataSet, statement: Statement, cutter: Cutter): Snippet {
  const { values } = set;
  if (share.objects !== set.objects) return valuesOf(share, (span) => cutter.cut(statement, span));
  return cutter.cut(statement, { start: values[0].start, end: values[values.length - 1].end }, true);
}

export function membersIn(objects: readonly DataObject[]): Extract<DataObject, { member: string }>[] {
  return objects.flatMap((object) => ('member' in object ? [object] : membersIn(object.items)));
}
