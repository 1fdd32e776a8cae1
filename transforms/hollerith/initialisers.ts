import type { Edit } from '@fortlift/engine';
import {
  addTo,
  bytesOf,
  defaultType,
  elementCount,
  typeOfSymbol,
  type FortranSymbol,
  type Unit,
} from '@fortlift/semantics';
import type { DataSet, Statement } from '@fortlift/syntax';
import { pairedValues, type PairedValue } from '../shared/data-runs';
import { quoted } from '../shared/formats';
import { dropItems } from '../shared/lists';
import { moldOf, transferred } from './constants';
import { isRedeclarable } from './facts';
import { isLiteral } from './sites';

/** Longer lists read better as DATA. */
const MOST_WORDS = 400;

/** The words of each variable, if a set gives nothing but text to whole local numbers. */
function wordsIn(set: DataSet, values: readonly PairedValue[], unit: Unit): Map<FortranSymbol, string[]> | undefined {
  const words = new Map<FortranSymbol, string[]>();
  for (const { value, runs } of values.filter((paired) => set.values.includes(paired.value))) {
    if (!runs || !isLiteral(value.value)) return undefined;
    for (const { count, objects } of runs) {
      const symbol = objects[0].kind === 'name' ? unit.lookup(objects[0].name) : undefined;
      if (!symbol || count === undefined || count > MOST_WORDS || symbol.rank > 1 || !isRedeclarable(symbol, unit))
        return undefined;
      for (let made = 0; made < count; made++) addTo(words, symbol, value.value.value);
    }
  }
  const isFull =
    words.size === set.objects.length &&
    [...words].every(([symbol, { length }]) => length === elementCount(symbol) && length <= MOST_WORDS);
  return isFull ? words : undefined;
}

function initialiser(symbol: FortranSymbol, words: readonly string[]): string {
  const type = typeOfSymbol(symbol) ?? defaultType('integer', symbol.unit.flags);
  const bytes = bytesOf(type) ?? 0;
  const { flags } = symbol.unit;
  const padded = words.map((word) => word.padEnd(bytes).slice(0, bytes));
  // One text that runs on through the words stays one; a table stays a table.
  const isOneText = !padded.slice(0, -1).some((word) => word.endsWith(' ')) || words.length <= 3;
  if (isOneText) return transferred(padded.join(''), type, flags, symbol.rank > 0 ? words.length : undefined);
  const entries = padded.map((word) => quoted(word.replace(/ +$/, ''), flags.backslash));
  return `transfer([character(len=${bytes}) :: ${entries.join(', ')}], [${moldOf(type, flags)}])`;
}

/** Takes out of a DATA statement the sets that can be initialisers, and adds those to `into`. */
export function takeInitialisers(
  statement: Statement,
  unit: Unit,
  staysNumeric: (symbol: FortranSymbol) => boolean,
  into: Map<FortranSymbol, string>,
): { taken: DataSet[]; edits: Edit[] } {
  const { node } = statement;
  const isPlain = !statement.parent && statement.guard === unit.end.guard && statement.syntax.macros.length === 0;
  if (node.kind !== 'data' || !isPlain) return { taken: [], edits: [] };
  const values = pairedValues(statement, unit);
  const taken = node.sets.filter((set) => {
    const words = [...(wordsIn(set, values, unit) ?? [])];
    if (words.length === 0 || !words.every(([symbol]) => staysNumeric(symbol) && !into.has(symbol))) return false;
    for (const [symbol, list] of words) into.set(symbol, initialiser(symbol, list));
    return true;
  });
  return { taken, edits: taken.length > 0 ? dropItems(statement, node.sets, (set) => taken.includes(set)) : [] };
}
