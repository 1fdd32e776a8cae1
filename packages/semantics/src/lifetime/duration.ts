import { walk, type BuildFlags, type Node } from '@fortlift/syntax';
import { elementCount } from '../constants';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { sizeOf, storageOf, type Slot } from '../storage';
import { typeOfSymbol } from '../typing';

/**
 * How long a local keeps its value: `saved` by what the source says, `static` by the compiler's choice, or only for one
 * call; `unknown` where that hangs on a size that we do not know. A static local is also shared between threads, and between the levels of a recursion.
 */
export type Duration = 'saved' | 'static' | 'automatic' | 'unknown';

/** One local, or several that EQUIVALENCE ties together. */
export interface Local {
  symbols: FortranSymbol[];
  duration: Duration;
}

/** gfortran's limit, since version 10. */
const DEFAULT_STACK_LIMIT = 65536;

export const isProcedureUnit = ({ signature, kind, isInterfaceBody }: Unit): boolean =>
  !isInterfaceBody && (signature !== undefined || kind === 'moduleProcedure');

const hasPrefix = ({ signature }: Unit, words: RegExp): boolean =>
  signature?.prefixes.some(({ name }) => words.test(name)) ?? false;

export const isRecursive = (unit: Unit): boolean => hasPrefix(unit, /^recursive$/);

/** Whether it may have no saved variable. */
export const isPureUnit = (unit: Unit): boolean =>
  hasPrefix(unit, /^(?:pure|elemental|attributes)$/) && !hasPrefix(unit, /^impure$/);

export const hasDirectives = ({ statements }: Unit): boolean =>
  statements.some(({ node }) => node.kind === 'parallelDirective');

/** Whether the source or the flags provide for two calls of a procedure being under way at once. */
export function isReentrant(unit: Unit): boolean {
  return isRecursive(unit) || unit.flags.stackLocals === true || unit.flags.threaded === true;
}

/**
 * Whether a variable that a rewrite declares would be shared between threads or between the levels of a recursion,
 * which the compiler's own temporaries are not. `isReentered` is what the calls of the project show.
 */
export function sharesNewLocals(unit: Unit, isReentered = false): boolean {
  return hasDirectives(unit) || (unit.scope.savesAll && (isReentered || isReentrant(unit)));
}

export function isSaved(symbol: FortranSymbol): boolean {
  return symbol.initialised || symbol.has('save') || symbol.has('static') || symbol.unit.scope.savesAll;
}

/** gfortran lets a blanket SAVE pass over what EQUIVALENCE ties together, so each thread or level has its own. */
export function escapesBlanketSave(tied: readonly FortranSymbol[]): boolean {
  const [{ unit }] = tied;
  return unit.scope.savesAll && isReentrant(unit) && !tied.some((symbol) => symbol.initialised || symbol.has('save'));
}

function stackLimitOf({ staticLocals, stackLocals, threaded, stackLimit }: BuildFlags): number {
  if (staticLocals) return -1;
  return stackLocals ? Infinity : (stackLimit ?? (threaded ? Infinity : DEFAULT_STACK_LIMIT));
}

/**
 * Of a local of this size, if the source does not save it. In gfortran, RECURSIVE has no say over what EQUIVALENCE ties
 * together, nor in a unit with ENTRY.
 */
export function unsavedDuration(unit: Unit, bytes: number | undefined, isTied = false): Duration {
  const limit = isRecursive(unit) && !isTied && unit.entries.length === 0 ? Infinity : stackLimitOf(unit.flags);
  if (bytes === undefined && limit >= 0 && limit < Infinity) return 'unknown';
  return (bytes ?? 0) > limit ? 'static' : 'automatic';
}

/** Whether its size is settled only when the procedure is called. */
function isSizedOnEntry(symbol: FortranSymbol): boolean {
  const type = typeOfSymbol(symbol);
  if (elementCount(symbol) !== undefined && (type?.base !== 'character' || type.length !== undefined)) return false;
  const sizes: (Node | undefined)[] = [symbol.bounds?.node, symbol.typeSpec?.node];
  let varies = false;
  for (const size of [...sizes, ...symbol.declarations.map(({ node }) => node.star)]) {
    if (!size) continue;
    walk(size, (node) => {
      const category = node.kind === 'name' ? symbol.unit.lookup(node.name)?.category : 'parameter';
      varies ||= category !== 'parameter' && category !== 'intrinsic';
    });
  }
  return varies;
}

const NEVER_STATIC = /^(?:automatic|crayPointee|shared|value)$/;

function couldBeSaved(symbol: FortranSymbol): boolean {
  if (symbol.category !== 'variable' || symbol.isDummy || symbol.isResult || symbol.common !== undefined) return false;
  if (symbol.imported ?? symbol.inConstruct ?? symbol.attributes.find((name) => NEVER_STATIC.test(name))) return false;
  return !isSizedOnEntry(symbol);
}

function localOf(unit: Unit, slots: readonly Slot[]): Local {
  const symbols = slots.map(({ symbol }) => symbol);
  if (symbols.some(isSaved)) return { symbols, duration: 'saved' };
  const isSmall = (symbol: FortranSymbol): boolean =>
    symbol.rank === 0 || symbol.has('pointer') || symbol.has('allocatable');
  const ends = slots.map(({ symbol, offset, bytes }) => (offset ?? 0) + (bytes ?? (isSmall(symbol) ? 0 : NaN)));
  const bytes = Math.max(...ends);
  return { symbols, duration: unsavedDuration(unit, Number.isNaN(bytes) ? undefined : bytes, symbols.length > 1) };
}

/** The variables that belong to a unit alone and could be given SAVE. */
export function localsOf(unit: Unit): Local[] {
  const own = [...unit.scope.symbols.values()].filter(couldBeSaved);
  const apart = own.filter(({ equivalenced }) => !equivalenced);
  const tied = apart.length < own.length ? storageOf(unit).map(({ slots }) => slots) : [];
  return [
    ...apart.map((symbol) => localOf(unit, [{ symbol, offset: 0, bytes: sizeOf(symbol) }])),
    ...tied.filter((slots) => slots.every(({ symbol }) => couldBeSaved(symbol))).map((slots) => localOf(unit, slots)),
  ];
}
