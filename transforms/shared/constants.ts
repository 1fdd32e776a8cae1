import type { FileContext } from '@fortlift/engine';
import {
  addTo,
  dataTargets,
  dummyFor,
  Folding,
  isInexact,
  once,
  roughValue,
  rounded,
  typeOfSymbol,
  writesOf,
} from '@fortlift/semantics';
import type { CallGraph, ConstantArgument, FortranSymbol, SourceModel, Unit } from '@fortlift/semantics';
import { walk, type Expression, type Statement } from '@fortlift/syntax';
import { isPlainDeclaration } from './entries';
import { fillingsOf } from './fillings';
import { initializerFor } from './initializer';
import { hasInnerDirectives } from './text';
import { isIncomplete, unreadWords } from './unread';

/** A variable with an initial value, which its own unit lets be a constant. */
export interface Candidate {
  name: string;
  /** Its callees have to agree. */
  passes: ConstantArgument[];
}

/** Tells a unit from the others of its source, wherever a rewrite moves it. */
export function identityOf({ name, kind }: Pick<Unit, 'name' | 'kind'>, line: number): string {
  return kind === 'program' ? '' : `${name}:${line}`;
}

/** Whether a statement stands in the unit's own file, and is the same in every build that has the unit. */
export function isOwnStatement(statement: Statement, unit: Unit): boolean {
  const { parent, guard, sentinel, syntax } = statement;
  const isPlain = !sentinel && syntax.macros.length === 0 && !hasInnerDirectives(statement);
  return isPlain && parent === unit.end.parent && guard === unit.end.guard;
}

function isPlainLocal(symbol: FortranSymbol): boolean {
  const { category, common, equivalenced, inConstruct, varies, attributes, declarations, unit } = symbol;
  if (category !== 'variable' || common !== undefined || equivalenced || inConstruct || varies) return false;
  const type = typeOfSymbol(symbol);
  const isEditable = ({ statement }: (typeof declarations)[number]): boolean =>
    isOwnStatement(statement, unit) && (statement.node.kind !== 'declaration' || isPlainDeclaration(statement));
  return (
    type?.kind !== undefined &&
    type.base !== 'derived' &&
    attributes.every((name) => name === 'save') &&
    declarations.every(isEditable)
  );
}

/** The values that each variable starts with, where an initialiser holds them or could. */
function initialValues(unit: Unit, locals: readonly FortranSymbol[]): Map<FortranSymbol, Expression[]> {
  const values = new Map<FortranSymbol, Expression[]>();
  for (const symbol of locals) if (symbol.value) values.set(symbol, [symbol.value.node]);
  const counts = new Map<string, Statement[]>();
  for (const statement of unit.statements) {
    const { node, label } = statement;
    if (node.kind !== 'data') continue;
    for (const name of new Set(dataTargets(node.sets.flatMap(({ objects }) => objects)).map((one) => one.name)))
      addTo(counts, name, statement);
    for (const filling of isOwnStatement(statement, unit) && label === 0
      ? fillingsOf(statement, node.sets, unit)
      : []) {
      if (locals.includes(filling.symbol) && initializerFor(statement, filling) !== undefined)
        values.set(
          filling.symbol,
          filling.runs.map(({ value }) => value.value),
        );
    }
  }
  return new Map([...values].filter(([{ name }]) => (counts.get(name)?.length ?? 0) < 2));
}

/** A real that is made from text or bits need not pass through the compiler's arithmetic unchanged. */
function isNumber(value: Expression, unit: Unit): boolean {
  let isPlain = true;
  walk(value, (node) => {
    const symbol = node.kind === 'name' ? unit.lookup(node.name) : undefined;
    isPlain &&= node.kind !== 'boz' && node.kind !== 'hollerith' && symbol?.name !== 'transfer';
  });
  return isPlain;
}

const usesLibrary = once(({ allUnits }: SourceModel) =>
  allUnits.some(({ scope }) => [...scope.symbols.values()].some(isInexact)),
);

function candidatesOf(unit: Unit, model: SourceModel): Map<FortranSymbol, Candidate> {
  const locals = [...unit.scope.symbols.values()].filter((symbol) => symbol.initialised && isPlainLocal(symbol));
  const isCode =
    unit.signature !== undefined ||
    (unit.kind === 'program' && model.units.filter(({ kind }) => kind === 'program').length === 1);
  if (locals.length === 0 || !isCode || isIncomplete(unit) || unit.end.parent) return new Map();
  const unread = unreadWords(unit);
  const values = new Map<FortranSymbol, number>();
  for (const [symbol, given] of initialValues(unit, locals)) {
    const type = typeOfSymbol(symbol);
    const holdsBits =
      type?.base !== 'integer' && type?.base !== 'character' && !given.every((one) => isNumber(one, unit));
    if (!holdsBits && !unread.has(symbol.name))
      values.set(symbol, symbol.rank > 0 ? NaN : rounded(roughValue(given[0], unit), type));
  }
  const { unsafe, addressed, passes } = new Folding(unit, values);
  // An optimiser would carry the value into a library function, which its address keeps it from now.
  const isHeldBack = (symbol: FortranSymbol, value: number): boolean =>
    addressed.has(symbol) &&
    (!Number.isNaN(value) || /^(?:real|complex)$/.test(typeOfSymbol(symbol)?.base ?? '')) &&
    usesLibrary(model);
  const safe = [...values].filter(([symbol, value]) => !unsafe.has(symbol) && !isHeldBack(symbol, value));
  return new Map(safe.map(([symbol]) => [symbol, { name: symbol.name, passes: passes.get(symbol) ?? [] }]));
}

const candidatesByUnit = once((model: SourceModel) => once((unit: Unit) => candidatesOf(unit, model)));

export function candidatesIn(unit: Unit, context: FileContext): ReadonlyMap<FortranSymbol, Candidate> {
  const candidates = candidatesByUnit(context.model)(unit);
  const isProtected = (statement: Statement): boolean =>
    context.isProtected(statement, 'constants') || context.isProtected(statement, 'data-to-initializer');
  return candidates.size > 0 && unit.statements.some(isProtected) ? new Map() : candidates;
}

/** Whether every call in a source that may be given the candidate takes a constant as it is, and leaves it alone. */
export function isOnlyRead({ passes }: Candidate, path: string, graph: CallGraph): boolean {
  const writes = writesOf(graph);
  const sites = graph.files.get(path)?.sites ?? [];
  return passes.every(({ callee, position, isArray }) => {
    const calls = sites.filter(
      ({ binding, actuals }) => binding.reference.name === callee && position < actuals.length,
    );
    return (
      calls.length > 0 &&
      calls.every(
        (site) =>
          !writes.at(site, position) &&
          site.targets.every((target) => {
            const dummy = dummyFor(target, site.actuals[position], position);
            return dummy?.form === 'data' && dummy.rank > 0 === isArray && !writes.mayEscape(dummy);
          }),
      )
    );
  });
}
