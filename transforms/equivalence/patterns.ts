import { byteOffset, effectsOf, rootName, type Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { valueOf } from '../shared/storage/formula';
import { typeKey } from '../shared/storage/placement';
import type { LocalView } from './area';

/** An element that DATA gives a value. */
interface Cell {
  view: LocalView;
  index: number;
}

/** The copy is made on each call, so it has to be small. */
const MOST_BYTES = 256;

/** By offset. Undefined where the elements cannot be listed, or two get the same bytes. */
function cellsOf(
  views: readonly LocalView[],
  statements: readonly Statement[],
  unit: Unit,
): Map<number, Cell> | undefined {
  const cells = new Map<number, Cell>();
  for (const { node, guard, syntax } of statements) {
    if (node.kind !== 'data' || guard !== unit.start.guard || syntax.variants.length > 1) return undefined;
    for (const object of node.sets.flatMap(({ objects }) => objects)) {
      if (object.kind === 'impliedDo') return undefined;
      const view = views.find(({ symbol }) => symbol.name === rootName(object)?.name);
      if (!view) continue;
      const { offset, bytes, element } = view.placement;
      const isPart =
        object.kind === 'apply' && (object.target.kind !== 'name' || object.args.some(({ kind }) => kind === 'range'));
      const first = byteOffset(object, unit);
      if (first === undefined || isPart) return undefined;
      for (let at = first; at < (object.kind === 'name' ? bytes : first + element); at += element) {
        if (cells.has(offset + at)) return undefined;
        cells.set(offset + at, { view, index: at / element });
      }
    }
  }
  return cells;
}

/** The cells that cover a variable exactly, if they have one type. */
function tilesOf({ placement: { offset, bytes } }: LocalView, cells: ReadonlyMap<number, Cell>): Cell[] | undefined {
  const tiles: Cell[] = [];
  let at = offset;
  for (let cell = cells.get(at); cell && at < offset + bytes; cell = cells.get(at)) {
    tiles.push(cell);
    at += cell.view.placement.element;
  }
  const isAlike = tiles.every(({ view }) => typeKey(view.placement) === typeKey(tiles[0].view.placement));
  return at === offset + bytes && isAlike ? tiles : undefined;
}

/** Whole variables, sections and elements. */
function sourcesOf(tiles: readonly Cell[]): string[] | undefined {
  const sources: string[] = [];
  for (let first = 0, last = 0; first < tiles.length; first = ++last) {
    const { view, index } = tiles[first];
    while (tiles.at(last + 1)?.view === view) last++;
    const { bytes, element, shape } = view.placement;
    const isWhole = (last - first + 1) * element === bytes;
    if (!isWhole && shape.length > 1) return undefined;
    const lower = isWhole ? 0 : valueOf(shape[0].lower) + index;
    sources.push(
      view.symbol.spelling + (isWhole ? '' : last > first ? `(${lower}:${lower + last - first})` : `(${lower})`),
    );
  }
  return sources;
}

function isEverChanged(views: readonly LocalView[], unit: Unit): boolean {
  const symbols = new Set(views.map(({ symbol }) => symbol));
  return unit.withContained.some((inner) =>
    inner.scope.execution.some((statement) =>
      effectsOf(statement, inner).accesses.some(({ symbol, mode }) => mode !== 'read' && symbols.has(symbol)),
    ),
  );
}

/**
 * Where DATA sets bits through one type and code only reads them through another: the assignments that copy them.
 * TRANSFER at run time is exact for every pattern, which a compiler's constant folding is not.
 */
export function transfersFor(
  views: readonly LocalView[],
  data: readonly Statement[],
  unit: Unit,
): string[] | undefined {
  const isSimple = ({ symbol, usages, to }: LocalView): boolean =>
    to <= MOST_BYTES &&
    !usages.some(({ isEarly, isFixed }) => isEarly || isFixed) &&
    symbol.declarations.every(({ node }) => !node.values && !node.initializer);
  if (!views.every(isSimple) || unit.isTaken('transfer') || isEverChanged(views, unit)) return undefined;
  const cells = cellsOf(views, data, unit);
  const assignments: string[] = [];
  for (const view of views.filter(({ usages }) => usages.length > 0)) {
    const { placement, symbol, hasData, usages } = view;
    const tiles = cells && tilesOf(view, cells);
    const { offset, bytes, element } = placement;
    const hasNeighbours = [...(cells?.keys() ?? [])].some((at) => at < offset || at >= offset + bytes);
    const isOverrun = usages.some(
      ({ lowest, highest, isOpen }) => lowest < 0 || highest * element >= bytes || (isOpen && hasNeighbours),
    );
    if (!tiles || isOverrun || (placement.bytes === placement.element && usages[0].isOpen)) return undefined;
    if (tiles.every((tile) => tile.view === view)) continue;
    const sources = sourcesOf(tiles);
    if (!sources || hasData || placement.shape.length > 1) return undefined;
    assignments.push(
      `${symbol.spelling} = transfer(${sources.length > 1 ? `[${sources.join(', ')}]` : sources[0]}, ${symbol.spelling})`,
    );
  }
  return assignments;
}
