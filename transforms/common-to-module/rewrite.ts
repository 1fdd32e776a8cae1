import { blankLine, insertBefore, remove, type Edit, type RewriteContext } from '@fortlift/engine';
import { storageOf, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { separateResults } from '../shared/array-results';
import { withHeadings } from '../shared/headings';
import { placeOfDeclarations } from '../shared/places';
import { aliasEdits, type Alias } from '../shared/storage/aliases';
import { listed } from '../shared/text';
import type { Decision, NewModule, UnitChange } from './decision';
import { elementEdits } from './elements';
import { Imports } from './imports';
import { blockTitle, type MessageId } from './messages';
import { itemsAround, keyOf } from './remarks';
import { namesLeft, removalEdits, removeUnit } from './removal';

type Context = RewriteContext<Decision, MessageId>;

function editsFor(unit: Unit, change: UnitChange): Edit[] {
  const symbolsOf = (names: readonly string[]): FortranSymbol[] =>
    names.flatMap((name) => unit.lookup(name.toLowerCase()) ?? []);
  const members = new Map<FortranSymbol, string>();
  const initialised = new Map<FortranSymbol, string>();
  const undeclared = new Set(
    symbolsOf([...change.constants.map(({ local }) => local), ...change.externals, ...change.withdrawn]),
  );
  for (const { common, slots } of change.blocks.length > 0 ? storageOf(unit) : []) {
    const block = change.blocks.find(({ name }) => name === common);
    for (const { symbol } of block ? slots : []) {
      members.set(symbol, common ?? '');
      if (!block?.keepsData) initialised.set(symbol, common ?? '');
      if (!block?.kept?.includes(symbol.name)) undeclared.add(symbol);
    }
  }
  const imports = new Imports(unit, change, undeclared);
  const aliases = change.aliases.flatMap(({ local, base, ...plan }): Alias[] =>
    symbolsOf([local]).map((symbol) => ({
      ...plan,
      symbol,
      naming: () => ({ base: imports.nameFor(base), spell: imports.spell }),
    })),
  );
  for (const { local, record, name } of change.components) {
    const replacement = (_: unknown, subscripts: readonly string[]): string =>
      `${imports.nameFor(record)}%${name}${subscripts.length > 0 ? `(${subscripts.join(',')})` : ''}`;
    aliases.push(...symbolsOf([local]).map((symbol) => ({ symbol, replacement })));
  }
  const { splices, insertions, named } = aliasEdits(unit, aliases);
  const unnamed = new Set(
    unit.kind === 'module' ? [] : aliases.filter((alias) => !named.has(alias)).map(({ symbol }) => symbol.name),
  );
  for (const one of change.imports) if (!unnamed.has(one.local.toLowerCase())) imports.add(one);
  const exported = new Set([...change.imports.map(({ local }) => local.toLowerCase()), ...change.redeclared]);
  const removals = removalEdits(unit, {
    blocks: new Map(
      change.blocks.map(({ name, variables }) => [name, () => variables.map((one) => imports.nameFor(one)).join(', ')]),
    ),
    members,
    initialised,
    undeclared,
    keepsAccess: ({ name }) => exported.has(name),
  });
  const left = change.constants.length > 0 ? namesLeft(unit, removals) : undefined;
  for (const one of change.constants) {
    const name = one.local.toLowerCase();
    if (left?.has(name) || imports.asked.has(name)) imports.add(one);
  }
  const added = change.added.length > 0 ? [placeOfDeclarations(unit)(change.added)] : [];
  const isAtRisk = (array: FortranSymbol): boolean => members.has(array);
  const separated = [unit, ...unit.children].flatMap((one) => separateResults(one, isAtRisk));
  return [...imports.edits(), ...splices, ...separated, ...removals, ...added, ...insertions];
}

function addModule(context: Context, { block, items, stem, before }: NewModule): void {
  if (stem !== undefined) return context.createFile({ stem, items });
  const { units, document } = context.model;
  const unit = units.find(({ key }) => key === before);
  // The comments just before a unit are its own, and the directives before those may define what the module needs.
  const own = unit?.leading.at(-1);
  const anchor = unit ? (own?.kind === 'comments' && !own.parent ? own : unit.items[0]) : document.items[0];
  context.change('create', (unit ?? units[0]).start, [insertBefore(anchor, [...items, blankLine])], { block });
}

export function rewrite(context: Context): void {
  const { decision } = context;
  if (!decision) return;
  const inlining = context.model.allUnits.filter(({ key }) => decision.units.get(key)?.elements.length);
  for (const unit of inlining) {
    const edits = elementEdits(unit, decision.units.get(unit.key)?.elements ?? []);
    context.change('element', unit.start, edits, { unit: unit.name || 'the main program' });
  }
  // The arrays may in turn become parts of others.
  if (inlining.length > 0) context.refresh();
  context.noteMoved(decision.movedComments);
  for (const module of decision.modules) addModule(context, module);
  for (const unit of context.model.allUnits) {
    const change = decision.units.get(unit.key);
    if (!change) continue;
    const { replacement, blocks, movedRemarks } = change;
    const items = movedRemarks.length > 0 ? itemsAround(unit) : [];
    // What a BLOCK DATA that goes includes is left to the other includers.
    const remarks = items.filter(
      (item) =>
        item.kind === 'comments' &&
        movedRemarks.includes(keyOf(item)) &&
        (!replacement || item.parent === unit.start.parent),
    );
    const edits = replacement ? [insertBefore(unit.start, replacement), ...removeUnit(unit)] : editsFor(unit, change);
    const data = { unit: unit.name || 'the main program', blocks: listed(blocks.map(({ name }) => blockTitle(name))) };
    const at = unit.scope.commons.get(blocks.at(0)?.name ?? '')?.statements[0] ?? unit.start;
    context.change(
      blocks.length > 0 ? 'convert' : 'follow',
      at,
      withHeadings(unit, [...edits, ...remarks.map((item) => remove(item))]),
      data,
    );
  }
}
