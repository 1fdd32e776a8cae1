import {
  blankLine,
  codeUnits,
  defineCodemod,
  insertText,
  remove,
  splice,
  type Edit,
  type NewItem,
  type RewriteContext,
} from '@fortlift/engine';
import { spellType, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { addInternalProcedures } from '../shared/places';
import { splicedText } from '../shared/splices';
import { typeTextOf } from '../shared/type-text';
import { isInternal } from '../shared/units';
import { allFree, definitionsIn, isEntangled, isPure, type Definition } from './definitions';
import { itemsOf } from './functions';
import { commentsAbove, hostDeclarations } from './host';

type Id = 'contain' | 'unclear' | 'threads' | 'nested';
type Context = RewriteContext<unknown, Id>;

const isData = ({ category }: FortranSymbol): boolean => category === 'variable' || category === 'parameter';

/** Beside an internal procedure, the names in its declarations mean nothing, so types are spelled out. */
function typeTextIn(unit: Unit, symbol: FortranSymbol): string | undefined {
  if (!isInternal(unit)) return typeTextOf(symbol);
  const type = typeOfSymbol(symbol);
  const isKnown = type?.kind !== undefined && (type.base !== 'character' || type.length !== undefined);
  return isKnown ? spellType(type, unit.flags) : undefined;
}

function obstacleTo(definition: Definition, all: readonly Definition[], unit: Unit): Id | undefined {
  const { symbol, dummies, statement } = definition;
  const isUntyped = (one: FortranSymbol): boolean =>
    !typeTextIn(unit, one) ||
    (!one.typed && unit.scope.opaque !== undefined) ||
    one.typeSpec?.statement.parent?.included?.foreign !== undefined;
  if (unit.irregular || statement.sentinel || [symbol, ...dummies].some(isUntyped)) return 'unclear';
  const free = allFree(definition, all);
  if (isInternal(unit)) {
    const own = free.filter(
      (one) => one.unit === unit && one.category !== 'intrinsic' && one.category !== 'statementFunction',
    );
    const isPassable = (one: FortranSymbol): boolean =>
      isData(one) && one.rank === 0 && !isUntyped(one) && !dummies.includes(one);
    if (!own.every(isPassable) || (own.length > 0 && !free.every(isPure))) return 'nested';
  }
  const isThreaded = unit.statements.some(({ node }) => node.kind === 'parallelDirective');
  return isThreaded && free.some((one) => one.category === 'variable') ? 'threads' : undefined;
}

/** A function that calls one that stays, or is called by one, stays too. */
function movable(context: Context, unit: Unit, all: readonly Definition[]): Definition[] {
  const staying = new Set<FortranSymbol>();
  for (const definition of all) {
    const obstacle = obstacleTo(definition, all, unit);
    if (obstacle) context.withhold(obstacle, definition.statement, { name: definition.symbol.spelling });
    if (obstacle ?? context.isProtected(definition.statement)) staying.add(definition.symbol);
  }
  for (const symbol of staying) {
    for (const other of all) {
      if (other.symbol === symbol)
        for (const one of other.free) if (one.category === 'statementFunction') staying.add(one);
      if (other.free.includes(symbol)) staying.add(other.symbol);
    }
  }
  return all.filter(({ symbol }) => !staying.has(symbol));
}

/** The edits to the unit, and the functions for whichever unit is to contain them. */
function convert(unit: Unit, moved: readonly Definition[], taken: Set<string>): { edits: Edit[]; items: NewItem[] } {
  const outer = isInternal(unit) ? unit.host : undefined;
  const isHostPure = unit.signature?.prefixes.some(({ name }) => name === 'pure' || name === 'elemental') ?? false;
  const atCalls: Edit[] = [];
  const functions = moved.map((definition) => {
    const { symbol, references } = definition;
    const free = allFree(definition, moved);
    const extras = outer ? free.filter((one) => one.unit === unit && isData(one)) : [];
    const clashes =
      outer &&
      (outer.lookup(symbol.name) ??
        outer.children.some((child) => child !== unit && child.scope.symbols.has(symbol.name)));
    const name = clashes ? outer.freshName(`${unit.name}_${symbol.name}`, taken) : symbol.spelling;
    for (const { statement, node } of references) {
      if (clashes) atCalls.push(splice(statement, node.target, name));
      const more = extras.map(({ spelling }) => spelling).join(', ');
      if (more) atCalls.push(insertText(statement, node.end - 1, node.args.length > 0 ? `, ${more}` : more));
    }
    return { definition, name, extras, isPure: isHostPure || free.every(isPure) };
  });
  // An include offers its functions to all, and each unit takes those that it uses.
  const isNeeded = ({ statement, references }: Definition): boolean =>
    statement.parent === unit.end.parent ||
    references.some((reference) =>
      moved.every(
        (other) => other.statement !== reference.statement || (other.statement !== statement && isNeeded(other)),
      ),
    );
  const inHost = hostDeclarations(unit, moved);
  const emptied = new Set(inHost.flatMap((edit) => (edit.kind === 'remove' ? [edit.item] : [])));
  const comments = moved.map(({ statement, symbol }) =>
    [
      ...symbol.declarations.flatMap((one) => (emptied.delete(one.statement) ? [one.statement] : [])),
      statement,
    ].flatMap((one) => commentsAbove(unit, one)),
  );
  const items = functions.flatMap((planned, index) => {
    if (!isNeeded(planned.definition)) return comments[index];
    const { statement, target } = planned.definition;
    const body = splicedText(statement, { start: target.end, end: statement.text.length }, atCalls);
    const typeText = (symbol: FortranSymbol): string => typeTextIn(unit, symbol) ?? '';
    return [blankLine, ...comments[index], ...itemsOf({ ...planned, body, typeText }, unit)];
  });
  const gone = moved.map(({ statement }) => statement);
  const edits = atCalls.filter((edit) => edit.kind === 'splice' && !gone.includes(edit.statement));
  return { edits: [...edits, ...[...gone, ...comments.flat()].map(remove), ...inHost], items };
}

/**
 * Turns statement functions into internal functions.
 *
 * The result and the dummies keep their types, so every conversion stays. Dummies are `intent(in)`; one that is handed
 * to a function that might change it is `value`, and a character argument that may be too short is padded, as before.
 * A function that calls nothing impure is `pure`. Declarations that only served the function go. One from an include
 * moves into each unit that uses it. An internal procedure cannot contain others, so there the function goes beside
 * it, and gets the procedure's variables as further arguments.
 *
 * A function stays where it reads a variable in a unit with OpenMP or OpenACC directives: an internal function would
 * not see a thread's private copy.
 *
 * ```fortran
 *       F(X) = X*X + SHIFT
 * ```
 *
 * becomes
 *
 * ```fortran
 * contains
 *   pure real function f(x)
 *     real, intent(in) :: x
 *     f = x*x + shift
 *   end function f
 * ```
 */
export const statementFunctions = defineCodemod<true, unknown, Id>({
  id: 'statement-functions',
  summary: 'Turns statement functions into internal functions, pure where they are.',
  alsoIn: 'features',
  messages: {
    contain: { text: 'the statement functions of {unit} become internal functions' },
    unclear: {
      text: 'the statement function {name} stays, because its types or its place depend on the preprocessor, or on a file that is missing',
      hint: 'settle the conditions with -D and -U, or pass the missing folder with -I',
    },
    threads: {
      text: 'the statement function {name} stays, because it reads a variable of which a thread may have a private copy',
      hint: 'pass the variable as an argument',
    },
    nested: {
      text: 'the statement function {name} stays, because it needs an array or procedure of an internal procedure, which cannot contain another',
      hint: 'declare that name in the host',
    },
  },

  summarise: ({ model }) => (model.allUnits.some(isEntangled) ? true : undefined),

  rewrite(context) {
    const taken = new Set<string>();
    for (const unit of codeUnits(context.model)) {
      const all = definitionsIn(unit);
      const moved = all.length > 0 ? movable(context, unit, all) : [];
      if (moved.length === 0) continue;
      const { edits, items } = convert(unit, moved, taken);
      const home = isInternal(unit) ? (unit.host ?? unit) : unit;
      const adding = items.length > 0 ? addInternalProcedures(home, home.contains ? items : items.slice(1)) : [];
      context.change('contain', moved[0].statement, [...edits, ...adding], { unit: unit.name || 'the main program' });
    }
  },
});
