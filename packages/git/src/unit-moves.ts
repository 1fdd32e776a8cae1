import type { FileVersion } from '@fortlift/engine';
import { addTo, modelOf, type SourceModel, type Unit } from '@fortlift/semantics';
import { type BuildFlags, decode, dialectOf, encode, type Item, readDocument, resolveDocument } from '@fortlift/syntax';

export interface UnitMoves {
  /** One for each target. Empty for a target that gets no unit of the source. */
  texts: Uint8Array[];
  /** Whether preprocessor lines have moved along, and may no longer pair up. */
  movesDirectives: boolean;
}

function modelFrom({ path, bytes }: FileVersion, flags: BuildFlags): SourceModel {
  const document = readDocument(bytes, path, dialectOf(path, flags), flags);
  resolveDocument(document, flags, () => undefined);
  return modelOf(document, { flags, findModule: () => undefined });
}

const isModule = ({ kind }: Unit): boolean => kind === 'module' || kind === 'submodule';
const textOf = (items: Item[]): string => items.map((item) => item.raw).join('');

/**
 * Cuts `source` into its program units, and deals them out, unchanged, to the files and in the order in which `targets`
 * have them. The first target is what becomes of the source itself. Undefined if nothing moves, or it cannot be cut.
 */
export function moveUnits(source: FileVersion, targets: FileVersion[], flags: BuildFlags): UnitMoves | undefined {
  const { text, encoding } = decode(source.bytes);
  const { units, trailing, items } = modelFrom(source, flags);
  const unitText = (unit: Unit): string => textOf([...unit.leading, ...unit.items]);
  if (units.map(unitText).join('') + textOf(trailing) !== text) return undefined;

  const unclaimed = new Map<string, Unit[]>();
  for (const unit of units) addTo(unclaimed, unit.name, unit);
  const dealt = targets.map((target) =>
    modelFrom(target, flags)
      .units.flatMap((unit) => (isModule(unit) ? [unit, ...unit.children] : [unit]))
      .flatMap(({ name }) => unclaimed.get(name)?.shift() ?? []),
  );
  const isInOrder = dealt[0].every((unit, index, own) => index === 0 || own[index - 1].start.line < unit.start.line);
  if (isInOrder && dealt.slice(1).flat().length === 0) return undefined;

  // What no target has is a module that is folded into another. Its users must still come after it.
  dealt[0].unshift(...units.filter((unit) => unclaimed.get(unit.name)?.includes(unit)));
  const whole = (unit: Unit): string => unitText(unit).replace(/[^\n]$/, '$&\n');
  return {
    texts: dealt.map((own, index) => encode(own.map(whole).join('') + (index ? '' : textOf(trailing)), encoding)),
    movesDirectives: items.some(({ kind }) => kind === 'directive'),
  };
}
