import { insertBefore, remove, type Edit, type FileContext, type LinkContext } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import { dropItems } from '../shared/lists';
import { isIncludeLine, type IncludeLine } from './contents';
import { emptiedConditionals } from './macros';

/** For each include that goes, whether this source takes over its comments. */
export type Removals = Map<string, boolean>;

const isEmpty = ({ included }: IncludeLine): boolean => included.items.every(({ kind }) => kind === 'comments');

/** The includes of a source that hold nothing but comments, and whose lines can all be taken out. */
export function emptyIncludes(context: FileContext): string[] {
  const lines = context.model.items.filter(isIncludeLine).filter(isEmpty);
  const held = lines.filter(
    (line) => line.parent ?? (context.isProtected(line) || ('label' in line && line.label > 0)),
  );
  const paths = new Set(lines.map(({ included }) => included.path));
  for (const { included } of held) paths.delete(included.path);
  return [...paths];
}

/** Deletes the includes that other codemods have emptied. One that was empty before is a placeholder, and stays. */
export function decideRemovals<Id extends string>(
  context: LinkContext<{ empty?: string[] }, Id>,
): Map<string, Removals> {
  const removals = new Map<string, Removals>();
  for (const [path, { isRewritten }] of context.includes) {
    const sources = isRewritten ? context.link.includersOf(path).map((file) => file.path) : [];
    const isEmptied = sources.length > 0 && sources.every((one) => context.facts.get(one)?.empty?.includes(path));
    if (!isEmptied || !context.isEditable(path) || context.whyForbidden('rename', path)) continue;
    context.deleteInclude(path);
    for (const source of sources)
      removals.set(source, (removals.get(source) ?? (new Map() as Removals)).set(path, source === sources[0]));
  }
  return removals;
}

/** The constants that a unit was given only for the bounds of blocks which it no longer declares. */
function idleImports(unit: Unit, context: FileContext): Edit[] {
  return unit.scope.specification.flatMap((statement) => {
    const { node, raw, parent } = statement;
    if (node.kind !== 'use' || !node.only || node.items.length === 0 || raw !== undefined || parent) return [];
    if (context.isProtected(statement)) return [];
    const dead = unit.items.some((item) => item.dead);
    return dropItems(statement, node.items, ({ local }) => {
      const symbol = unit.lookup(local.name);
      return !dead && symbol?.category === 'parameter' && !symbol.used && !mentions(unit, local.name);
    });
  });
}

function mentions({ items }: Unit, name: string): boolean {
  return items.some((item) => item.kind === 'statement' && item.syntax.names.some((one) => one.name === name));
}

export function removalsIn(context: FileContext, removals: Removals): { line: IncludeLine; edits: Edit[] } | undefined {
  const { items, allUnits, document } = context.model;
  const lines = items.filter(isIncludeLine).filter(({ included }) => removals.has(included.path));
  const gone = new Set<Item>(lines);
  const homeless = new Set([...removals].flatMap(([path, takesComments]) => (takesComments ? [path] : [])));
  const comments = lines.flatMap((line) => {
    const { path, items: inner } = line.included;
    return homeless.delete(path) && inner.some(({ text }) => text.trim() !== '') ? [insertBefore(line, inner)] : [];
  });
  const units = allUnits.filter((unit) => unit.kind !== 'module' && unit.items.some((item) => gone.has(item)));
  const edits = [
    ...comments,
    ...[...gone, ...emptiedConditionals(document.items, (item) => gone.has(item))].map(remove),
    ...units.flatMap((unit) => (unit.scope.opaque ? [] : idleImports(unit, context))),
  ];
  return lines.length > 0 ? { line: lines[0], edits } : undefined;
}
