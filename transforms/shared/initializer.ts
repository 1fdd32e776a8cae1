import { elementCount, sameType, shapeOf, spellType, typeOf, typeOfSymbol } from '@fortlift/semantics';
import type { FortranSymbol, FortranType, Unit } from '@fortlift/semantics';
import type { BozLiteral, Expression, Statement } from '@fortlift/syntax';
import { flatText } from './text';
import type { Filling, Run } from './fillings';

/** Beyond these, the repeat counts of DATA read better, and a statement nears the limit on continuation lines. */
const MAX_REPEAT = 4;
const MAX_SHORT_LIST = 12;
const MAX_VALUES = 500;
const MAX_LINES = 100;

const isNumeric = ({ base }: FortranType): boolean => base === 'integer' || base === 'real' || base === 'complex';

function isIntrinsic(name: string, unit: Unit): boolean {
  const symbol = unit.lookup(name);
  return symbol ? symbol.category === 'intrinsic' : !unit.isTaken(name);
}

/** Only where the sign bit is clear: compilers differ on the rest. */
function bozText(statement: Statement, boz: BozLiteral, type: FortranType, unit: Unit): string | undefined {
  const { letter, postfix, digits } = boz;
  if (type.base !== 'integer' || !type.kind || postfix || letter === 'x' || !isIntrinsic('int', unit)) return undefined;
  if (BigInt(`0${letter === 'z' ? 'x' : letter}${digits}`) >> BigInt(8 * type.kind - 1) > 0n) return undefined;
  return `int(${flatText(statement, boz)}${type.kind === unit.flags.integerBytes ? '' : `, ${type.kind}`})`;
}

/** A value as an expression that is converted just as DATA converts it. */
function typedValue(
  statement: Statement,
  value: Expression,
  type: FortranType,
  unit: Unit,
): { text: string; type: FortranType } | undefined {
  if (value.kind === 'boz') {
    const text = bozText(statement, value, type, unit);
    return text === undefined ? undefined : { text, type };
  }
  const own = typeOf(value, unit);
  const fits = own && (own.base === type.base || (isNumeric(own) && isNumeric(type)));
  return fits && type.base !== 'derived' ? { text: flatText(statement, value), type: own } : undefined;
}

/** The type to name in a constructor whose values differ in type or length. */
function commonType(symbol: FortranSymbol, type: FortranType, types: readonly FortranType[]): string | undefined {
  if (type.base === 'character') {
    // Padded to the longest here, and then padded or cut to the length of the variable.
    const longest = Math.max(...types.map(({ length }) => Number(length)));
    return type.kind === 1 && longest >= 0 ? `character(len=${longest})` : undefined;
  }
  const { typeSpec, declarations, unit } = symbol;
  const hasStar = typeSpec?.node.star ?? declarations.find(({ node }) => node.star);
  if (typeSpec && !hasStar && !/^(?:byte|doublecomplex)$/.test(typeSpec.node.keyword))
    return typeSpec.statement.syntax.macros.length > 0 ? undefined : flatText(typeSpec.statement, typeSpec.node);
  return type.kind ? spellType(type, unit.flags) : undefined;
}

/** The values, with the line breaks and comments that their author put between them. */
function listOf({ text }: Statement, runs: readonly Run[], texts: readonly string[]): string {
  const gaps = runs.map(({ value }, index) => {
    const gap = index === 0 ? '' : text.slice(runs[index - 1].value.end, value.start);
    if (!gap.includes('\n')) return index === 0 ? '' : ', ';
    // Between two sets stand names and slashes too.
    return gap.replace(/[\u0100\u0101][^\n]*|\s/g, '') === ',' ? gap : `,${/\n[ \t]*(?!.*\n)/.exec(gap)?.[0] ?? ' '}`;
  });
  const list = runs
    .map(({ count }, index) => gaps[index] + Array<string>(count).fill(texts[index]).join(', '))
    .join('');
  const lead = /\n[ \t]*$/.exec(text.slice(0, runs[0].value.start))?.[0] ?? '';
  return list.includes('\n') ? lead + list : list;
}

function extentsOf(symbol: FortranSymbol): string[] {
  return shapeOf(symbol).map(({ lower = 1, upper = 0 }, index) => {
    const bound = symbol.bounds?.node.items[index];
    const isDefault = bound?.kind === 'name' && typeOf(bound, symbol.unit)?.kind === symbol.unit.flags.integerBytes;
    return isDefault && symbol.bounds ? flatText(symbol.bounds.statement, bound) : String(upper - lower + 1);
  });
}

function readsWell(runs: readonly Run[], count: number): boolean {
  return count <= MAX_SHORT_LIST || (count <= MAX_VALUES && runs.every((run) => run.count <= MAX_REPEAT));
}

/** What follows the `=`. Undefined where DATA says it better, or an expression cannot say the same. */
export function initializerFor(statement: Statement, filling: Filling): string | undefined {
  const { symbol, runs } = filling;
  const { unit } = symbol;
  const type = typeOfSymbol(symbol);
  const values = runs.flatMap(({ value }) => (type && typedValue(statement, value.value, type, unit)) ?? []);
  if (!type || values.length < runs.length) return undefined;
  if (values.every(({ text }) => text === values[0].text)) return values[0].text;
  if (!readsWell(runs, elementCount(symbol) ?? Infinity)) return undefined;
  const types = values.map((value) => value.type);
  const isUniform = types.every((one) => sameType(one, types[0]) && one.length === types[0].length);
  const named = isUniform ? '' : commonType(symbol, type, types);
  const list = listOf(
    statement,
    runs,
    values.map(({ text }) => text),
  );
  if (named === undefined || list.split('\n').length > MAX_LINES || list.length > 60 * MAX_LINES) return undefined;
  const constructor = `[${named && `${named} :: `}${list}]`;
  if (symbol.rank === 1) return constructor;
  return isIntrinsic('reshape', unit) ? `reshape(${constructor}, [${extentsOf(symbol).join(', ')}])` : undefined;
}
