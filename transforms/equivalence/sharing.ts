import { splice, type Edit } from '@fortlift/engine';
import { rootName, spellType, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Expression, Statement } from '@fortlift/syntax';
import { subscriptOf, typeText, type Part } from '../shared/storage/aliases';
import { arrange } from '../shared/storage/arrangement';
import { constant, nameOfAtom, sum, type Speller } from '../shared/storage/formula';
import { elementText, sectionText, startText } from '../shared/storage/overlay';
import { boundsText, type Placement } from '../shared/storage/placement';
import { canBeElement } from '../shared/storage/usage';
import { flatText } from '../shared/text';
import { losesStatic, type Calls, type LocalView } from './area';

/** Variables of one type, as one that holds the storage and others that stand for parts of it. */
export interface Sharing {
  aliases: Part[];
  /** The variable that holds the storage, with the attributes that it gains. */
  base: { symbol: FortranSymbol; attributes: string[] } | undefined;
  /** Else the declaration of a new one. */
  declaration: string | undefined;
}

/** An array of size 1 is a window on all that follows. */
function widened({ placement, usages, hasData }: LocalView, base: Placement): Placement {
  const { shape, bytes, element, offset } = placement;
  if (shape.length !== 1 || bytes !== element || hasData || usages.some(({ isWhole }) => isWhole)) return placement;
  const rest = base.offset + base.bytes - offset;
  return {
    ...placement,
    bytes: rest,
    shape: [{ lower: shape[0].lower, upper: sum(shape[0].lower, constant(Math.floor(rest / element) - 1)) }],
  };
}

/** Gives the reason if it takes EQUIVALENCE. `taken` holds the names that the unit has been given so far. */
export function share(
  views: readonly LocalView[],
  unit: Unit,
  calls: Calls,
  taken: Set<string>,
): Sharing | 'types' | 'use' {
  const [cluster, ...rest] = arrange(views, [], { hasStaticPointers: false, canRename: false });
  const { base, others, obstacle } = cluster;
  const parts = others.map(({ views: [view] }) => view);
  const isDeclaredPlainly = ({ symbol }: LocalView): boolean =>
    symbol.attributes.every((attribute) => attribute === 'save') &&
    symbol.declarations.every(({ node }) => !node.values && !node.initializer);
  if (obstacle ?? (rest.length > 0 || !parts.every(isDeclaredPlainly))) return obstacle ?? 'use';

  const holder = base.views.at(0);
  const name = holder?.symbol.spelling ?? unit.freshName(`${parts[0].symbol.name}_storage`, taken);
  const spell: Speller = (atom) => unit.lookup(nameOfAtom(atom))?.spelling ?? nameOfAtom(atom);
  const isScalar = base.placement.shape.length === 0;
  // A directive may give the base a private copy, which the others do not follow.
  const isCopied = holder?.usages.some(({ isFixed }) => isFixed) ?? false;
  const aliases = parts.map((view): Part => {
    const isArray = view.placement.shape.length > 0;
    const passes = view.usages
      .flatMap((usage) => usage.passes)
      .filter(({ key, isElement }) =>
        isArray ? isElement && calls.get(key) !== 'element' : calls.get(key) === 'array',
      );
    return {
      symbol: view.symbol,
      overlay: { part: widened(view, base.placement), base: base.placement },
      naming: () => ({ base: name, spell }),
      isImported: false,
      isDirect: isArray
        ? isScalar || view.usages.some(({ isEarly }) => isEarly)
        : view.usages.every(canBeElement) && !isCopied && (!isScalar || view.placement.bytes === base.placement.bytes),
      calls: passes.map(({ key }) => key),
    };
  });
  const getsData = views.some(({ hasData }) => hasData);
  const attributes = !getsData && losesStatic(holder?.symbol, base.placement.bytes, views) ? ['save'] : [];
  if (holder) return { aliases, base: { symbol: holder.symbol, attributes }, declaration: undefined };
  const { placement } = base;
  const type =
    placement.type.base === 'character' ? spellType(placement.type, unit.flags) : typeText(parts[0].symbol, placement);
  return {
    aliases,
    base: undefined,
    declaration: `${[type, ...(aliases.every(({ isDirect }) => isDirect) ? [] : ['target']), ...attributes].join(', ')} :: ${name}${boundsText(placement.shape, spell)}`,
  };
}

/** Makes a DATA statement give the values of aliases to their bases. */
export function dataEdits(
  statement: Statement,
  unit: Unit,
  aliases: ReadonlyMap<FortranSymbol | undefined, Part>,
): Edit[] {
  const editsOf = (object: Expression): Edit[] => {
    if (object.kind === 'impliedDo') return object.items.flatMap(editsOf);
    const root = rootName(object);
    const alias = aliases.get(unit.lookup(root?.name ?? ''));
    if (!root || !alias) return [];
    const { overlay, naming } = alias;
    if (overlay.part.shape.length === 0) return [splice(statement, root, startText(overlay, naming()))];
    if (object.kind !== 'apply') return [splice(statement, root, sectionText(overlay, naming()))];
    const element = object.target.kind === 'apply' ? object.target : object;
    const subscripts = element.args.map((arg) => subscriptOf(arg, flatText(statement, arg)));
    return [splice(statement, element, elementText(overlay, subscripts, naming()))];
  };
  return statement.node.kind === 'data' ? statement.node.sets.flatMap(({ objects }) => objects.flatMap(editsOf)) : [];
}
