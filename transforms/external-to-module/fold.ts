import { remove, type Edit } from '@fortlift/engine';
import { has, UnitIs, type CallGraph, type Routine, type Unit } from '@fortlift/semantics';
import type { Item, Statement } from '@fortlift/syntax';
import { familyOf } from './family';

/** The modules of saved state that `entry` made in a file, and that nothing uses but `members`. */
export function stateModulesOf(graph: CallGraph, units: readonly Routine[], members: readonly Routine[]): string[] {
  const isState = ({ name, facts }: Routine): boolean =>
    has(facts, UnitIs.dataOnly) && members.some((member) => name.replace(/_\d+$/, '') === `${member.name}_state`);
  return units.filter(isState).flatMap(({ name, file }) => {
    const isOwn = graph.files
      .get(file.path)
      ?.routines.every(({ facts, top }) => !facts.uses.includes(name) || members.includes(top));
    return isOwn && ![...graph.link.files.values()].some(({ uses }) => uses.includes(name)) ? [name] : [];
  });
}

function usesOf(module: Unit, members: readonly Unit[]): Statement[] {
  const statements = members.flatMap(familyOf).flatMap(({ scope }) => scope.specification);
  return statements.filter(({ node }) => node.kind === 'use' && node.module.name === module.name);
}

/** Whether a module's data could belong to the host of `members` with every name meaning what it does now. */
function canFold(module: Unit, members: readonly Unit[], taken: ReadonlySet<string>): boolean {
  const isPlain = (item: Item): boolean =>
    item.kind === 'comments' ||
    (item.kind === 'statement' && !item.included && !(item.node.kind === 'implicit' && !item.node.none));
  const isSimpleUse = ({ node, parent }: Statement): boolean =>
    !parent && node.kind === 'use' && node.items.every(({ remote }) => !remote);
  const isCaptured = (name: string): boolean =>
    members.flatMap(familyOf).some(({ scope }) => {
      const other = scope.symbols.get(name);
      return (
        other !== undefined && !other.imported && !other.isDummy && !other.isResult && other.declarations.length === 0
      );
    });
  const symbols = [...module.scope.symbols.values()];
  return (
    module.items.every(isPlain) &&
    module.scope.wholeModules.length === 0 &&
    members.every(({ start }) => start.guard === module.start.guard) &&
    usesOf(module, members).every(isSimpleUse) &&
    symbols.every(
      (symbol) =>
        symbol.category === 'intrinsic' ||
        (!symbol.isImplicitlyTyped && !taken.has(symbol.name) && !isCaptured(symbol.name)),
    )
  );
}

/** Those of the modules `names` that can become private data of the members' own, and the edits that this takes. */
export function foldable(
  units: readonly Unit[],
  names: readonly string[],
  members: readonly Unit[],
): { keys: string[]; edits: Edit[] } {
  const taken = new Set(members.map(({ name }) => name));
  const modules = units.filter((unit) => {
    if (unit.kind !== 'module' || !names.includes(unit.name) || !canFold(unit, members, taken)) return false;
    for (const symbol of unit.scope.symbols.values()) if (!symbol.imported) taken.add(symbol.name);
    return true;
  });
  return {
    keys: modules.map(({ key }) => key),
    edits: modules.flatMap((module) => usesOf(module, members).map(remove)),
  };
}

/** What a folded module adds to its new home, given all its items. */
export function contentsOf(module: Unit, items: readonly Item[]): { uses: Item[]; data: Item[] } {
  const isUse = (item: Item): boolean => item.kind === 'statement' && item.node.kind === 'use';
  const isSettled = (item: Item): boolean => {
    if (item.kind !== 'statement') return false;
    const { node } = item;
    const isBlanket =
      node.kind === 'attributeStatement' &&
      (node.entities.length === 0 || /^(?:public|private)$/.test(node.attribute.name));
    return item === module.start || item === module.end || node.kind === 'implicit' || isBlanket;
  };
  return { uses: items.filter(isUse), data: items.filter((item) => !isUse(item) && !isSettled(item)) };
}
