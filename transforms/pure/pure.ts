import { codeUnits, defineCodemod, insertText, type FileContext } from '@fortlift/engine';
import { effectsOf, isFreeOfEffects, isPureUnit, isRecursive, isSaved, localsOf } from '@fortlift/semantics';
import type { FortranSymbol, Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { candidatesIn, identityOf, isOwnStatement } from '../shared/constants';
import { isIncomplete } from '../shared/unread';
import { decide, type Decision, type Facts } from './decide';

/** Whether a statement changes what is neither a dummy nor the unit's own. */
function writesOutside(statement: Statement, unit: Unit, locals: ReadonlySet<FortranSymbol>): boolean {
  const isOwn = (symbol: FortranSymbol): boolean =>
    symbol.unit === unit &&
    !symbol.imported &&
    symbol.common === undefined &&
    (!symbol.equivalenced || locals.has(symbol));
  return effectsOf(statement, unit).accesses.some(
    ({ symbol, mode }) => mode === 'escape' || (mode === 'write' && !isOwn(symbol)),
  );
}

/** The dummy of a statement function may keep its namesake from getting an intent. */
function lendsDummy({ scope }: Unit): boolean {
  return scope.specification.some(
    ({ node }) =>
      node.kind === 'assignment' &&
      node.target.kind === 'apply' &&
      node.target.args.some((arg) => arg.kind === 'name' && scope.symbols.get(arg.name)?.isDummy),
  );
}

/** Whether nothing among the declarations can keep a value from moving out of its DATA statement. */
function leavesData(symbol: FortranSymbol): boolean {
  const { name, unit, declarations, value, typed, rank } = symbol;
  const mentions = unit.scope.specification.filter(({ syntax }) => syntax.names.some((one) => one.name === name));
  const others = mentions.filter((statement) => !declarations.some((one) => one.statement === statement));
  const isLast =
    others.length === 0 || (others.length === 1 && others[0] === mentions.at(-1) && others[0].node.kind === 'data');
  const isConstant = (one: { name: string }): boolean => unit.lookup(one.name)?.category === 'parameter';
  const namesConstant = unit.statements.some(
    ({ node, syntax }) => node.kind === 'data' && syntax.names.some(isConstant),
  );
  return value !== undefined || isLast || (typed && rank === 0 && !namesConstant);
}

/** What stands between a unit and PURE, as far as its own text shows. Undefined where that is too much. */
function factsOf(unit: Unit, context: FileContext): Facts[number][1] | undefined {
  const prefixes = unit.signature?.prefixes ?? [];
  if (prefixes.some(({ name }) => name !== 'recursive') || !isFreeOfEffects(unit) || isIncomplete(unit))
    return undefined;
  if (unit.end.parent || !isOwnStatement(unit.start, unit) || unit.items.some(({ dead }) => dead) || lendsDummy(unit))
    return undefined;
  // gfortran gives every local a SAVE under -fno-automatic, and then rejects that.
  if (unit.flags.staticLocals && !isRecursive(unit)) return undefined;
  const locals = new Set(localsOf(unit).flatMap(({ symbols }) => symbols));
  if (unit.scope.execution.some((statement) => writesOutside(statement, unit, locals))) return undefined;
  const saved = [...unit.scope.symbols.values()].filter(isSaved);
  const candidates = saved.filter(leavesData).flatMap((symbol) => candidatesIn(unit, context).get(symbol) ?? []);
  return candidates.length === saved.length ? candidates : undefined;
}

function markedPure(unit: Unit): Unit[] {
  return [...(isPureUnit(unit) ? [] : [unit]), ...unit.children.flatMap(markedPure)];
}

/**
 * Declares a module procedure `pure` where it has no side effect: it does no input or output, never stops, saves nothing,
 * changes nothing but its own arguments, and calls only pure procedures. A function has to leave its arguments alone too.
 *
 * Nothing becomes pure where the build has `-fno-automatic`, as gfortran would reject it. Nor does a procedure that takes
 * another as an argument, which would bind all who call it.
 *
 * This is a tidy-up: it runs in the files that other codemods change, or everywhere with `--only`, and never fails `check`.
 *
 * ```fortran
 *       FUNCTION AREA(S)
 *       AREA = S*S
 * ```
 *
 * becomes
 *
 * ```fortran
 * pure function area(s)
 *   real, intent(in) :: s
 *   real :: area
 *   area = s*s
 * ```
 */
export const pure = defineCodemod<Facts, Decision, 'pure'>({
  id: 'pure',
  summary: 'Declares the module procedures that have no side effect `pure`.',
  isTidyUp: true,
  spansFiles: true,
  messages: { pure: { text: '{unit} has no side effect, and becomes pure' } },

  summarise(context) {
    const facts = codeUnits(context.model).flatMap((unit): Facts => {
      const candidates = factsOf(unit, context);
      return candidates ? [[unit.key, candidates]] : [];
    });
    return facts.length > 0 ? facts : undefined;
  },

  decide,

  rewrite(context) {
    const chosen = codeUnits(context.model).filter((unit) => context.decision?.has(identityOf(unit, unit.start.line)));
    // Statement functions have become internal procedures since.
    for (const unit of new Set(chosen.flatMap(markedPure))) {
      const { start, name } = unit;
      context.change('pure', start, [insertText(start, start.node.start, 'pure ')], { unit: name });
    }
  },
});
