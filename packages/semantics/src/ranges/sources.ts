import type { Expression } from '@fortlift/syntax';
import { elementCount, evaluateInteger } from '../constants';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { storageOf } from '../storage';
import { typeOfSymbol } from '../typing';

export const isInteger = (symbol: FortranSymbol | undefined): symbol is FortranSymbol =>
  symbol?.category === 'variable' && symbol.rank === 0 && typeOfSymbol(symbol)?.base === 'integer';

const offsets = new WeakMap<Unit, Map<FortranSymbol, string>>();

function placeInCommon(symbol: FortranSymbol): string | undefined {
  const { unit } = symbol;
  let places = offsets.get(unit);
  if (!places) {
    places = new Map();
    for (const { common, slots } of storageOf(unit))
      for (const slot of common === undefined ? [] : slots) places.set(slot.symbol, `/${common}/${slot.offset ?? ''}`);
    offsets.set(unit, places);
  }
  return places.get(symbol);
}

/**
 * How other units know a variable, if they do: by its name, and in COMMON also by its offset. Blanks divide the keys.
 * The name comes first, as units that give an offset different names often mean different things by it.
 */
export function sharedKeys(symbol: FortranSymbol): string | undefined {
  const { unit, imported, common } = symbol;
  const name = imported?.name ?? symbol.name;
  const place = !imported && (common !== undefined || symbol.equivalenced) ? placeInCommon(symbol) : undefined;
  if (place !== undefined) return place.replace(/\d*$/, name) + (place.endsWith('/') ? '' : ` ${place}`);
  if (common !== undefined) return `/${common}/${name}`;
  const module = imported?.module ?? (unit.kind === 'module' ? unit.name : undefined);
  return module === undefined ? undefined : `${module}%${name}`;
}

/** Longer tables are not followed. */
const MOST_VALUES = 32;

/** The integers that DATA and initialisers give to whole variables. */
export function firstValuesIn(unit: Unit): Map<FortranSymbol, number[]> {
  const found = new Map<FortranSymbol, number[]>();
  const give = (symbol: FortranSymbol | undefined, values: (number | undefined)[]): void => {
    if (symbol && typeOfSymbol(symbol)?.base === 'integer' && values.every((value) => value !== undefined))
      found.set(symbol, values);
  };
  const valueOf = (value: Expression): number | undefined => evaluateInteger(value, unit);
  for (const symbol of unit.scope.symbols.values()) {
    const value = symbol.initialised || symbol.rank > 0 ? symbol.value?.node : undefined;
    const items = value?.kind === 'constructor' ? value.items : [value];
    if (value && items.length === elementCount(symbol) && items.length <= MOST_VALUES)
      give(
        symbol,
        items.map((item) => item && valueOf(item)),
      );
  }
  for (const { node } of unit.statements) {
    for (const { objects, values } of node.kind === 'data' ? node.sets : []) {
      const repeats = values.map(({ repeat }) => (repeat ? (valueOf(repeat) ?? Infinity) : 1));
      if (repeats.reduce((a, b) => a + b, 0) > 8 * MOST_VALUES) continue;
      const rest = values.flatMap(({ value }, index) => Array.from({ length: repeats[index] }, () => value));
      for (const object of objects) {
        const symbol = object.kind === 'name' ? unit.lookup(object.name) : undefined;
        const count = symbol ? elementCount(symbol) : object.kind === 'apply' ? 1 : undefined;
        if (count === undefined) break;
        const own = rest.splice(0, count);
        if (own.length === count && count <= MOST_VALUES) give(symbol, own.map(valueOf));
      }
    }
  }
  return found;
}
