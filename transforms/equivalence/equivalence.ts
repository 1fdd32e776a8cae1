import { defineCodemod, type Edit, type RewriteContext } from '@fortlift/engine';
import {
  callGraphOf,
  escapesBlanketSave,
  rootName,
  Sequences,
  storageOf,
  type FortranSymbol,
  type StorageArea,
  type Unit,
} from '@fortlift/semantics';
import { undeclare } from '../shared/declarations';
import { dropItems } from '../shared/lists';
import { placeOfDeclarations } from '../shared/places';
import { aliasEdits, atEachEntry, type Alias } from '../shared/storage/aliases';
import { usagesIn } from '../shared/storage/usage';
import { listed } from '../shared/text';
import { losesStatic, mayWalk, statementsOn, viewsOf, type Calls, type LocalView } from './area';
import { complexParts } from './complex-parts';
import { transfersFor } from './patterns';
import { dataEdits, share } from './sharing';

type Id = 'convert' | 'types' | 'use' | 'common' | 'module' | 'conditional' | 'blanketSave';

type Context = RewriteContext<Calls, Id>;

/** What becomes of a unit's sets. */
interface Outcome {
  /** The variables whose sets go. */
  freed: Set<FortranSymbol>;
  aliases: Alias[];
  attributes: Map<FortranSymbol, string[]>;
  /** The variable that holds each alias's storage, unless it is a new one. */
  bases: Map<Alias, FortranSymbol>;
  declarations: string[];
  assignments: string[];
}

const hasSets = (unit: Unit): boolean => unit.scope.specification.some(({ node }) => node.kind === 'equivalence');

/** Adds an area's conversion to the outcome, or gives the reason why there is none. */
function convertArea(
  views: LocalView[],
  area: StorageArea,
  unit: Unit,
  context: Context,
  outcome: Outcome,
  taken: Set<string>,
): Id | undefined {
  if (unit.signature && escapesBlanketSave(views.map(({ symbol }) => symbol))) return 'blanketSave';
  const needed = views.filter(({ usages, hasData }) => usages.length > 0 || hasData);
  const kept = needed.some(mayWalk) ? views : needed;
  const save = (heirs: readonly LocalView[]): undefined => {
    const unsaved = heirs.filter((view) => losesStatic(view.symbol, view.placement.bytes, views));
    for (const { symbol } of unsaved) outcome.attributes.set(symbol, ['save']);
  };
  if (kept.length < 2) return save(kept);
  const calls: Calls = context.decision ?? new Map();
  const parts = complexParts(views, unit, calls);
  if (parts?.length) {
    outcome.aliases.push(...parts);
    return save(views.filter(({ placement }) => placement.type.base === 'complex'));
  }
  const sharing = share(views, unit, calls, taken);
  if (typeof sharing === 'string') {
    const assignments = sharing === 'types' ? transfersFor(views, statementsOn(area, unit, 'data'), unit) : undefined;
    outcome.assignments.push(...(assignments ?? []));
    return assignments ? undefined : sharing;
  }
  const { aliases, base, declaration } = sharing;
  outcome.aliases.push(...aliases);
  if (declaration) outcome.declarations.push(declaration);
  if (base) outcome.attributes.set(base.symbol, base.attributes);
  for (const alias of base ? aliases : []) outcome.bases.set(alias, base?.symbol as FortranSymbol);
  return undefined;
}

function editsFor(unit: Unit, { freed, aliases, attributes, bases, declarations, assignments }: Outcome): Edit[] {
  const { splices, insertions, named } = aliasEdits(unit, aliases);
  for (const base of new Set([...named].flatMap((alias) => bases.get(alias) ?? [])))
    attributes.get(base)?.unshift('target');
  const bySymbol = new Map(aliases.flatMap((alias) => ('overlay' in alias ? [[alias.symbol, alias]] : [])));
  const removals = unit.statements.flatMap((statement) => {
    const { node } = statement;
    if (node.kind !== 'equivalence') return dataEdits(statement, unit, bySymbol);
    const isFreed = ({ items }: (typeof node.sets)[number]): boolean =>
      freed.has(unit.lookup(rootName(items[0])?.name ?? '') as FortranSymbol);
    return node.sets.some(isFreed) ? dropItems(statement, node.sets, isFreed) : [];
  });
  const statements = ['target', 'save'].flatMap((attribute) => {
    const names = [...attributes].flatMap(([{ spelling }, given]) => (given.includes(attribute) ? [spelling] : []));
    return names.length > 0 ? [`${attribute} :: ${names.join(', ')}`] : [];
  });
  const added = [...declarations, ...statements];
  return [
    ...splices,
    ...removals,
    ...undeclare(aliases.map(({ symbol }) => symbol)),
    ...(added.length > 0 ? [placeOfDeclarations(unit)(added)] : []),
    ...insertions,
    ...(assignments.length > 0 ? atEachEntry(unit, assignments) : []),
  ];
}

function rewriteUnit(context: Context, unit: Unit): void {
  const outcome: Outcome = {
    freed: new Set(),
    aliases: [],
    attributes: new Map(),
    bases: new Map(),
    declarations: [],
    assignments: [],
  };
  const usages = usagesIn(unit, (symbol) => symbol.equivalenced && symbol.unit === unit);
  const taken = new Set<string>();
  for (const area of storageOf(unit)) {
    const symbols = area.slots.flatMap(({ symbol }) => (symbol.equivalenced ? [symbol] : []));
    if (symbols.length === 0 || (area.common !== undefined && context.isEnabled('common-to-module'))) continue;
    const statements = statementsOn(area, unit, 'equivalence');
    if (statements.some((statement) => context.isProtected(statement))) continue;
    const place =
      area.common !== undefined ? 'common' : unit.signature || unit.kind === 'program' ? undefined : 'module';
    const views = place ? undefined : viewsOf(area, unit, usages);
    const reason = place ?? (views ? convertArea(views, area, unit, context, outcome, taken) : 'conditional');
    if (reason) context.withhold(reason, statements[0], { names: listed(symbols.map(({ spelling }) => spelling)) });
    else for (const symbol of symbols) outcome.freed.add(symbol);
  }
  const first = unit.statements.find(({ node }) => node.kind === 'equivalence');
  if (first && outcome.freed.size > 0)
    context.change('convert', first, editsFor(unit, outcome), { unit: unit.name || 'the main program' });
}

/**
 * Replaces EQUIVALENCE among local variables.
 *
 * Where the variables have one type, the one that covers the others holds the storage, or else a new array does. A
 * scalar becomes its element, and an array a pointer into it, which is set on entry. Their DATA and SAVE go to that array, and so does a call that
 * needs the storage from some element on. An array of characters within a string becomes substrings of it. A set of
 * which only one name is used just goes.
 *
 * ```fortran
 *       DIMENSION STATE(4), VEL(2)
 *       EQUIVALENCE (STATE(1), X), (STATE(3), VEL)
 *       X = 0
 * ```
 *
 * becomes
 *
 * ```fortran
 * real, target :: state(4)
 * real, pointer, contiguous :: vel(:)
 * vel => state(3:4)
 * state(1) = 0
 * ```
 *
 * Reals that name the parts of a complex variable become `z%re` and `z%im`, if their subscripts are constants.
 * Where DATA sets a bit pattern through one type, and code only reads it through another, `transfer` copies it on entry.
 * Any other overlay of different types stays: EQUIVALENCE is the only form of it that an optimiser has to respect.
 * So does a set that only a SAVE without a list keeps, under recursion or threads: gfortran gives each call its own.
 * `common-to-module` converts the sets that reach into a COMMON block.
 */
export const equivalence = defineCodemod<true, Calls, Id>({
  id: 'equivalence',
  summary: 'Replaces EQUIVALENCE with pointers, direct references or `transfer`.',
  stage: 'storage',
  messages: {
    convert: { text: '{unit} does without EQUIVALENCE' },
    types: {
      text: 'the EQUIVALENCE of {names} stays, because they have different types, and are not just a constant bit pattern',
      hint: 'convert with TRANSFER where a value passes from one to another; if none does, remove the set',
    },
    use: {
      text: 'the EQUIVALENCE of {names} stays, because one of them is declared or used in a way that allows no pointer',
      hint: 'use one name for the storage',
    },
    common: {
      text: 'the EQUIVALENCE of {names} stays, because it reaches into a COMMON block that stays',
      hint: 'let common-to-module convert the block',
    },
    module: {
      text: 'the EQUIVALENCE of {names} stays, because other units may know those names',
      hint: 'use one name for the storage',
    },
    blanketSave: {
      text: 'the EQUIVALENCE of {names} stays, because compilers differ on whether a SAVE without a list makes threads and recursive calls share them',
      hint: 'list the variables that SAVE is meant for',
    },
    conditional: {
      text: 'the EQUIVALENCE of {names} stays, because their types or sizes are unknown, or depend on the configuration',
      hint: 'pass the folders of missing includes with -I, and settle conditions with -D and -U',
    },
  },

  summarise: ({ model }) => (model.allUnits.some(hasSets) ? true : undefined),

  decide({ facts, link, settings }) {
    const sequences = facts.size > 0 ? new Sequences(callGraphOf(link, settings)) : undefined;
    return new Map(sequences && [...facts.keys()].map((path) => [path, sequences.takenIn(path)]));
  },

  rewrite(context) {
    for (const unit of context.model.allUnits.filter(hasSets)) rewriteUnit(context, unit);
  },
});
