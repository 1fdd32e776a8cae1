import { codeUnits, defineCodemod, remove, type Edit, type RewriteContext } from '@fortlift/engine';
import { intrinsicFunctions, labelsIn, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Span, Statement } from '@fortlift/syntax';
import { undeclare } from '../shared/declarations';
import { commentOf } from '../shared/entries';
import { isMerelyTyped } from '../shared/intrinsic-names';
import { dropItems } from '../shared/lists';
import { hasInnerDirectives, listed } from '../shared/text';
import { isIncomplete, unreadWords } from '../shared/unread';

type Context = RewriteContext<unknown, 'names' | 'format'>;

/** A constant may be needed only by another that goes. */
const MAX_ROUNDS = 8;

const isRemovable = (statement: Statement, context: Context): boolean =>
  !statement.parent &&
  !statement.sentinel &&
  statement.syntax.macros.length === 0 &&
  !hasInnerDirectives(statement) &&
  context.canEdit(statement);

/** The names that a unit, or anything in it, refers to other than to declare them. */
function referencesIn(unit: Unit): Set<string> {
  const names = unreadWords(unit);
  const own = new Set(unit.scope.specification);
  for (const item of unit.items) {
    if (item.kind !== 'statement') continue;
    const { node, syntax } = item;
    const declares = own.has(item) && (node.kind === 'declaration' || node.kind === 'attributeStatement');
    const declared = new Set(declares ? node.entities.map(({ name }) => name.start) : []);
    for (const { name, start } of syntax.names) if (!declared.has(start)) names.add(name);
    // An interface may extend a generic name that is imported.
    if (node.kind === 'interface' && node.generic) names.add(node.generic.name);
  }
  return names;
}

/** A comment that describes one name would be left describing nothing. */
function isDescribed(statement: Statement, items: readonly Span[], item: Span): boolean {
  return commentOf(statement, items, items.indexOf(item)) !== undefined;
}

function isIdle(symbol: FortranSymbol, context: Context): boolean {
  const { category, attributes, declarations, typed } = symbol;
  if (symbol.isDummy || symbol.isResult || symbol.imported || symbol.inConstruct || symbol.procedure) return false;
  // Without it, a second run would find the intrinsic's name free, and write it.
  if (category !== 'intrinsic' && intrinsicFunctions.has(symbol.name) && !isMerelyTyped(symbol)) return false;
  const type = typeOfSymbol(symbol);
  // An EXTERNAL without a type may be there to link a BLOCK DATA, and a text to be found in the object file.
  const hasPurpose = category === 'external' ? !typed : type?.base === 'character' && symbol.value !== undefined;
  // A variable of a derived type may be there for its finaliser.
  if (hasPurpose || type?.base === 'derived' || symbol.common !== undefined) return false;
  return (
    declarations.length > 0 &&
    attributes.every((name) => /^(?:save|parameter|external|intrinsic|target|pointer|allocatable)$/.test(name)) &&
    declarations.every(
      ({ statement, node }) =>
        isRemovable(statement, context) &&
        'entities' in statement.node &&
        !isDescribed(statement, statement.node.entities, node),
    )
  );
}

function dropNames(context: Context, unit: Unit): boolean {
  const needed = referencesIn(unit);
  const symbols = [...unit.scope.symbols.values()].filter((one) => !needed.has(one.name) && isIdle(one, context));
  const names = symbols.map(({ spelling }) => spelling);
  const edits: Edit[] = undeclare(symbols);
  for (const statement of unit.scope.specification) {
    const { node } = statement;
    if (node.kind !== 'use' || !node.only || !isRemovable(statement, context)) continue;
    // A rename also hides the module's own name from a USE without ONLY.
    const hides = unit.scope.wholeModules.some(({ module }) => module.name === node.module.name);
    const idle = node.items.filter(
      (item) =>
        /^\w+$/.test(item.local.name) &&
        !(hides && item.remote) &&
        !needed.has(item.local.name) &&
        !isDescribed(statement, node.items, item) &&
        unit.lookup(item.local.name)?.declarations.length === 0,
    );
    if (idle.length > 0) edits.push(...dropItems(statement, node.items, (item) => idle.includes(item)));
    names.push(...idle.map(({ local }) => local.name));
  }
  return edits.length > 0 && context.change('names', unit.start, edits, { names: listed(names) });
}

function dropFormats(context: Context, unit: Unit): void {
  const formats = unit.statements.filter((one) => one.node.kind === 'format' && isRemovable(one, context));
  if (formats.length === 0) return;
  const needed = new Set([...unreadWords(unit)].map(Number));
  for (const { syntax } of unit.statements)
    for (const { value } of syntax.variants.flatMap(labelsIn)) needed.add(value);
  for (const format of formats)
    if (!needed.has(format.label)) context.change('format', format, [remove(format)], { label: format.label });
}

/**
 * Removes the declarations, imports and FORMAT statements that nothing in their procedure uses. `goto` removes the
 * other unused labels.
 *
 * Dummy arguments, COMMON variables and all that a module or an include declares stay. So does a name that has a comment
 * of its own, or that stands in a D line, a compiler directive or a preprocessor branch that is not taken.
 *
 * This is a tidy-up: it runs in the files that other codemods change, or everywhere with `--only`, and never fails `check`.
 *
 * ```fortran
 *       REAL AREA, P, OLD
 *       P = 2
 *    90 FORMAT (F8.2)
 * ```
 *
 * becomes
 *
 * ```fortran
 * real :: p
 * p = 2
 * ```
 */
export const unused = defineCodemod({
  id: 'unused',
  summary: 'Removes unused declarations, imports and formats.',
  isTidyUp: true,
  messages: {
    names: { text: 'nothing uses {names}' },
    format: { text: 'nothing uses the format {label}' },
  },

  rewrite(context) {
    const isOpen = (unit: Unit): boolean =>
      (unit.signature !== undefined || unit.kind === 'program') && !isIncomplete(unit);
    let units = codeUnits(context.model).filter(isOpen);
    for (const unit of units) dropFormats(context, unit);
    for (let round = 0; round < MAX_ROUNDS && units.length > 0; round++) {
      const changed = new Set(units.filter((unit) => dropNames(context, unit)).map(({ key }) => key));
      context.refresh();
      units =
        changed.size > 0
          ? codeUnits(context.model).filter(
              (unit) => isOpen(unit) && [...changed].some((key) => key.startsWith(unit.key)),
            )
          : [];
    }
  },
});
