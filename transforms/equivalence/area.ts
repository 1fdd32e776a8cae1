import { isProcedureUnit, isPureUnit, isSaved, unsavedDuration } from '@fortlift/semantics';
import type { FortranSymbol, StorageArea, Taken, Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import type { View } from '../shared/storage/arrangement';
import { placementsOf } from '../shared/storage/placement';
import type { Usage } from '../shared/storage/usage';
import { hasInnerDirectives, overlapsMacro } from '../shared/text';

/** By `callKey`: what the calls in a source take their arguments for. */
export type Calls = ReadonlyMap<string, Taken>;

export interface LocalView extends View {
  symbol: FortranSymbol;
}

/** The statements that tie an area's variables together or give them values. */
export function statementsOn({ slots }: StorageArea, unit: Unit, kind: 'equivalence' | 'data'): Statement[] {
  const names = new Set(slots.map(({ symbol }) => symbol.name));
  return unit.statements.filter(
    ({ node, syntax }) => node.kind === kind && syntax.names.some(({ name }) => names.has(name)),
  );
}

/** Undefined where the area is not the same in every configuration. */
export function viewsOf(
  area: StorageArea,
  unit: Unit,
  usages: ReadonlyMap<FortranSymbol, Usage>,
): LocalView[] | undefined {
  const declarations = area.slots.flatMap(({ symbol }) => symbol.declarations);
  const statements = [...statementsOn(area, unit, 'equivalence'), ...declarations.map(({ statement }) => statement)];
  const isSettled =
    !unit.irregular &&
    statements.every(
      (statement) => statement.guard === unit.start.guard && !statement.sentinel && !hasInnerDirectives(statement),
    ) &&
    declarations.every(({ statement, node }) => !overlapsMacro(statement, node));
  const placements = isSettled ? placementsOf(area) : undefined;
  return (
    placements &&
    [...placements].map(([symbol, placement]) => {
      const usage = usages.get(symbol);
      const { offset, bytes } = placement;
      return {
        symbol,
        placement,
        usages: usage ? [usage] : [],
        hasData: symbol.initialised,
        from: offset,
        to: offset + bytes,
        requiredName: symbol.name,
        owner: unit,
      };
    })
  );
}

/** Whether code may reach past a variable, into storage that only another one declares. */
export function mayWalk({ usages, placement }: LocalView): boolean {
  const count = placement.bytes / placement.element;
  return usages.some(
    ({ passes, isAddressed, isOpen, lowest, highest }) =>
      passes.length > 0 || isAddressed || isOpen || lowest < 0 || highest >= count,
  );
}

/** Whether a variable of this size, on its own, needs SAVE to last as long as the views do now. */
export function losesStatic(heir: FortranSymbol | undefined, bytes: number, views: readonly LocalView[]): boolean {
  const { unit } = views[0].symbol;
  if (unit.scope.savesAll || (heir && isSaved(heir))) return false;
  if (views.some(({ symbol }) => isSaved(symbol))) return true;
  const isStatic = unsavedDuration(unit, Math.max(...views.map(({ to }) => to)), true) === 'static';
  return isStatic && isProcedureUnit(unit) && !isPureUnit(unit) && unsavedDuration(unit, bytes) !== 'static';
}
