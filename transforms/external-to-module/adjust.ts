import { insertText, splice, type Edit } from '@fortlift/engine';
import { resultOf, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { declareLocals, giveAttributes, undeclare } from '../shared/declarations';
import { ArgumentEdits } from './arguments';
import type { Context, UnitPlan } from './decision';
import { symbolsNamed, typeText } from './symbols';
import { spellCode } from './interface-body';

/** Gives a character variable a length of its own: its type may serve others too. */
function setLength({ typeSpec, declarations, unit }: FortranSymbol, length: string): Edit[] {
  if (!typeSpec) return [];
  const { statement, node } = typeSpec;
  const entity = declarations.find((one) => one.statement === statement)?.node;
  const own = statement === unit.header ? unit.signature?.star : entity?.star;
  if (own) return [splice(statement, own, `*${length}`)];
  if (statement === unit.header) return [splice(statement, node, `character(len=${length})`)];
  return entity ? [insertText(statement, entity.end, `*${length}`)] : [];
}

function widen(symbol: FortranSymbol): Edit[] {
  if (!symbol.bounds) return setLength(symbol, '(*)');
  const last = symbol.bounds.node.items.at(-1);
  const upper = last?.kind === 'range' ? last.upper : last;
  return upper ? [splice(symbol.bounds.statement, upper, '*')] : [];
}

function fixResultLength(unit: Unit, length: number): Edit[] {
  const result = resultOf(unit);
  return result ? setLength(result, String(length)) : [];
}

function bindToC({ header, signature }: Unit, label: string): Edit[] {
  if (!header || !signature) return [];
  return [insertText(header, signature.end, `${signature.dummyList ? '' : '()'} bind(c, name='${label}')`)];
}

/** Sends a unit's calls of some procedures through pointers, whose targets a compiler does not compare with the calls. */
function hideCalls(top: Unit, names: readonly string[]): Edit[] {
  return top.withContained.flatMap((unit) => {
    const edits: Edit[] = [];
    const pointers = new Map<FortranSymbol, string>();
    for (const statement of unit.statements) {
      for (const { target } of statement.syntax.macros.length > 0 ? [] : statement.syntax.applications) {
        const symbol = target.kind === 'name' ? unit.lookup(target.name) : undefined;
        if (symbol?.category !== 'external' || symbol.isDummy || !names.includes(symbol.imported?.name ?? symbol.name))
          continue;
        const pointer = pointers.get(symbol) ?? unit.freshName(`${symbol.name}_unchecked`);
        pointers.set(symbol, pointer);
        edits.push(splice(statement, target, pointer));
      }
    }
    const declarations = [...pointers].flatMap(([symbol, pointer]) => {
      const type = symbol.calledAs === 'function' ? typeText(symbol) : '';
      return [`procedure(${type}), pointer :: ${pointer} => ${symbol.spelling}`];
    });
    return [...edits, ...declareLocals(unit, declarations)];
  });
}

/** Gives the EXTERNAL attribute to procedures that lack it. */
function declareExternals(context: Context, top: Unit, names: readonly string[]): Edit[] {
  return top.withContained.flatMap((unit) => {
    const symbols = [...new Set(names)].flatMap((name) => unit.scope.symbols.get(name) ?? []);
    const lacking = symbols.filter(
      (symbol) => symbol.category === 'external' && !symbol.has('external') && !symbol.imported && !symbol.isDummy,
    );
    const untyped = lacking.filter((symbol) => symbol.isImplicitlyTyped);
    const attributes = new Map(
      lacking.filter((symbol) => !untyped.includes(symbol)).map((symbol) => [symbol, 'external']),
    );
    const edits =
      attributes.size > 0 ? giveAttributes(unit, attributes, (statement) => context.canEdit(statement)) : [];
    return [
      ...edits,
      ...declareLocals(
        unit,
        untyped.map((symbol) => `${typeText(symbol)}, external :: ${symbol.spelling}`),
      ),
    ];
  });
}

function typeFunctions(top: Unit, typed: NonNullable<UnitPlan['typed']>): Edit[] {
  return top.withContained.flatMap((unit) => {
    const found = [...new Map(typed)].flatMap(([name, result]) => {
      const symbol = unit.scope.symbols.get(name);
      const isPlain =
        symbol?.category === 'external' &&
        !symbol.typed &&
        symbol.attributes.every((attribute) => attribute === 'external');
      return isPlain ? [{ symbol, text: `${spellCode(result, unit.flags)}, external :: ${symbol.spelling}` }] : [];
    });
    return [
      ...undeclare(found.map(({ symbol }) => symbol)),
      ...declareLocals(
        unit,
        found.map(({ text }) => text),
      ),
    ];
  });
}

function repairArguments(top: Unit, { repairs = [], promoted: dummies = [] }: UnitPlan): Edit[] {
  if (repairs.length + dummies.length === 0) return [];
  const names = [...dummies, ...repairs.flatMap(({ how, variable }) => (how === 'promote' ? [variable] : []))];
  const promoted = new Set(names.flatMap((name) => top.scope.symbols.get(name) ?? []));
  return top.withContained.flatMap((unit) => new ArgumentEdits(unit, repairs, promoted).edits);
}

type Step = (unit: Unit, plan: UnitPlan, context: Context) => Edit[];

/** Edits of one step may touch the statements of another, so each step sees what those before it made. */
const STEPS: Step[] = [
  repairArguments,
  (unit, { widened = [], resultLength, label }) => [
    ...widened.flatMap((name) => symbolsNamed(unit, name).slice(0, 1).flatMap(widen)),
    ...(resultLength === undefined ? [] : fixResultLength(unit, resultLength)),
    ...(label === undefined ? [] : bindToC(unit, label)),
  ],
  (unit, { typed }) => (typed ? typeFunctions(unit, typed) : []),
  (unit, { externals = [], unchecked = [] }, context) =>
    externals.length + unchecked.length > 0 ? declareExternals(context, unit, [...externals, ...unchecked]) : [],
  (unit, { unchecked }) => (unchecked ? hideCalls(unit, unchecked) : []),
];

/** Makes the changes within units that have to come before any procedure moves. */
export function adjustUnits(context: Context, plans: ReadonlyMap<string, UnitPlan>): void {
  for (const step of STEPS) {
    for (const unit of context.model.units) {
      const plan = plans.get(unit.key);
      if (plan)
        context.change('repair', unit.start, step(unit, plan, context), { unit: unit.name || 'the main program' });
    }
    context.refresh();
  }
}
