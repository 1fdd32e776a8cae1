import { actionOf, bytesOf, evaluateInteger, rootName, sharesNewLocals, sizeOf, typeOf } from '@fortlift/semantics';
import { sliceOf, type InputOutput, type Statement } from '@fortlift/syntax';
import { declareLocals } from '../shared/declarations';
import { Expander } from '../shared/expand';
import { specifierOf } from '../shared/formats';
import { flatText } from '../shared/text';
import { isNumeric } from '../shared/type-text';
import { respell, stays, type Fix, type Surroundings } from './fix';

/** The statements that do the same with an internal file. `records` are the character copies of other buffers, by size. */
function internalTransfer(
  statement: Statement,
  node: InputOutput,
  { unit, isFree }: Surroundings,
  records: Map<number, string>,
): string[] | undefined {
  const [count, format, buffer] = ['count', 'fmt', 'unit'].map((name) => specifierOf(node, name));
  const symbol = buffer && unit.lookup(rootName(buffer)?.name ?? '');
  if (!count || !format || !buffer || !symbol) return undefined;
  const type = typeOf(buffer, unit);
  const rank = buffer.kind === 'name' ? symbol.rank : 0;
  const bytes = rank > 0 ? sizeOf(symbol) : bytesOf(type);
  const wanted = evaluateInteger(count, unit);
  const written = flatText(statement, buffer);
  const others = node.specifiers.filter(({ name }) => !['count', 'fmt', 'unit'].includes(name));
  const list = node.items.length > 0 ? ` ${sliceOf(statement, { start: node.items[0].start, end: node.end })}` : '';
  const transfer = (file: string): string => {
    const control = [
      wanted !== undefined && wanted === bytes ? file : `${file}(:${flatText(statement, count)})`,
      ...[format, ...others].map((part) => flatText(statement, part)),
    ];
    return `${node.verb === 'encode' ? 'write' : 'read'} (${control.join(', ')})${list}`;
  };
  // An element may stand for the rest of its array.
  const isWithin =
    wanted === undefined ? buffer.kind === 'name' : bytes === undefined ? symbol.rank === 0 : wanted <= bytes;
  if (!isWithin || (buffer.kind === 'apply' && buffer.args.some(({ kind }) => kind === 'range') && wanted !== bytes))
    return undefined;
  if (type?.base === 'character' && rank === 0) return [transfer(written)];
  if (
    !(isNumeric(type) || type?.base === 'character') ||
    bytes === undefined ||
    rank > 1 ||
    sharesNewLocals(unit) ||
    !isFree('transfer')
  )
    return undefined;
  const text = records.get(bytes) ?? unit.freshName('record', new Set(records.values()));
  records.set(bytes, text);
  const copyBack = node.verb === 'encode' ? [`${written} = transfer(${text}, ${written})`] : [];
  return [`${text} = transfer(${written}, ${text})`, transfer(text), ...copyBack];
}

export function encodeFixes(around: Surroundings): Fix[] {
  let expander: Expander | undefined;
  const records = new Map<number, string>();
  const fixes = around.unit.scope.execution.flatMap((statement) => {
    const node = actionOf(statement.node);
    if (node.kind !== 'io' || (node.verb !== 'encode' && node.verb !== 'decode')) return [];
    const what = node.verb.toUpperCase();
    const texts = internalTransfer(statement, node, around, records);
    if (!texts)
      return [stays(statement, what, 'give it a character variable, or a whole array of constant size, as its buffer')];
    return respell(statement, what, (expander ??= new Expander(around.unit)).expand(statement, texts));
  });
  const declarations = [...records].map(([bytes, name]) => `character(len=${bytes}) :: ${name}`);
  return [
    ...respell(around.unit.start, 'the buffer of ENCODE or DECODE', declareLocals(around.unit, declarations)),
    ...fixes,
  ];
}
