import { evaluateInteger, shapeOf, typeOf, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { sliceOf, walk, type Apply, type Statement } from '@fortlift/syntax';
import { overlapsMacro } from '../text';
import { added, amount, multiplied, Ranges, type Amount } from './ranges';
import { callKey, family, isElement, referencesIn, type Argument, type Reference } from './references';

/** A variable, or an element of it, as an actual argument. */
export interface Pass {
  /** From `callKey`. */
  key: string;
  /** Undefined where the name does not tell which procedure runs. */
  callee: string | undefined;
  module: string | undefined;
  position: number;
  isElement: boolean;
  /** The element that the callee starts at, from 0, as far as it is known. */
  first: number;
  /** By position, what is known of the integer scalars in the call; `true` where nothing is. */
  counts: (Amount | true | undefined)[];
}

/** What one procedure, with those that it contains, does with a variable. Plain data. */
export interface Usage {
  /** Whether it needs the array's exact shape. */
  isWhole: boolean;
  isInNamelist: boolean;
  /** Whether some reference is not a plain element. */
  isBare: boolean;
  /** Whether a pointer cannot stand in for it. */
  isFixed: boolean;
  /** Whether it is needed where no pointer assignment can come first. */
  isEarly: boolean;
  /** Whether threads might share a local pointer to it: the procedure starts them, or its locals are static. */
  isExposed: boolean;
  /** Whether a loop counts with it. */
  isCounter: boolean;
  /** Whether its address is taken, so that anything around it may be reached. */
  isAddressed: boolean;
  /** Whether a subscript is not a constant. */
  isOpen: boolean;
  /** The lowest and highest elements that subscripts are seen to reach, from 0. */
  lowest: number;
  highest: Amount[];
  passes: Pass[];
}

export function emptyUsage(): Usage {
  return {
    isWhole: false,
    isInNamelist: false,
    isBare: false,
    isFixed: false,
    isEarly: false,
    isExposed: false,
    isCounter: false,
    isAddressed: false,
    isOpen: false,
    lowest: 0,
    highest: [],
    passes: [],
  };
}

/** Keeps the larger of two amounts that depend on the same values. */
export function noteHighest(amounts: Amount[], high: Amount): void {
  const same = amounts.findIndex(({ times, of }) => times === high.times && of.join() === high.of.join());
  if (same < 0) amounts.push(high);
  else if (high.plus > amounts[same].plus) amounts[same] = high;
}

/** The elements that a reference reaches, from 0. A subscript of which nothing is known counts as the lower bound. */
function elementsOf(symbol: FortranSymbol, { args }: Apply, ranges: Ranges): { low: number; high: Amount } {
  let [low, high, stride] = [0, amount(0), 1];
  for (const [index, { lower, upper }] of shapeOf(symbol).entries()) {
    const subscript = args.at(index);
    if (lower === undefined || !subscript) break;
    const range = ranges.of(subscript);
    low += ((range.low ?? lower) - lower) * stride;
    high = added(high, multiplied(added(range.high, amount(-lower)), amount(stride))) ?? high;
    if (upper === undefined) break;
    stride *= upper - lower + 1;
  }
  return { low, high };
}

function passOf(argument: Argument, first: number, reference: Reference, ranges: Ranges): Pass {
  const { node, callee, position } = argument;
  const { unit } = reference;
  const counts = node.args.map((arg, index) => {
    const isArray = arg.kind === 'name' && (unit.lookup(arg.name)?.rank ?? 0) > 0;
    if (index === position || isArray || typeOf(arg, unit)?.base !== 'integer') return undefined;
    return ranges.of(arg).high ?? true;
  });
  const isKnown = callee !== undefined && !callee.isDummy && position >= 0;
  return {
    key: callKey(argument),
    callee: isKnown ? (callee.imported?.name ?? callee.name) : undefined,
    module: callee?.imported?.module,
    position,
    isElement: isElement(reference),
    first,
    counts,
  };
}

/** Whether OpenMP would privatise a pointer in place of the variable, or a statement needs the variable itself. */
function needsItself({ statement, symbol, name, unit }: Reference): boolean {
  const { node } = statement;
  if (node.kind === 'parallelDirective' || node.kind === 'data' || overlapsMacro(statement, name)) return true;
  if (node.kind === 'assignment' && unit.lookup(statement.syntax.names[0].name)?.value?.statement === statement)
    return name.end <= node.target.end;
  if (node.kind === 'assignment' || node.kind === 'call') return false;
  let needs = false;
  walk(node, (inner) => {
    if (inner.kind === 'assign' || inner.kind === 'assignedGoto') needs ||= inner.variable === name;
    else if (inner.kind === 'specifier' && inner.name === 'fmt')
      needs ||= inner.value?.start === name.start && typeOfSymbol(symbol)?.base !== 'character';
    return !needs;
  });
  return needs;
}

function isCounter({ statement, symbol, name }: Reference): boolean {
  if (symbol.rank > 0 || (statement.node.kind === 'assignment' && typeOfSymbol(symbol)?.base !== 'integer'))
    return false;
  let counts = false;
  walk(statement.node, (inner) => void (counts ||= inner.kind === 'loopControl' && inner.variable === name));
  return counts;
}

function isAddressTaken({ statement, name }: Reference): boolean {
  const { text, node, syntax } = statement;
  if (!/loc/i.test(text)) return false;
  const takes = (target: Apply['target']): boolean => target.kind === 'name' && /^(?:c_)?locf?$/.test(target.name);
  let isTaken = syntax.applications.some(({ target, args }) => takes(target) && args.at(0)?.start === name.start);
  walk(
    node,
    (inner) =>
      void (isTaken ||= inner.kind === 'passedBy' && inner.method === 'loc' && inner.value.start === name.start),
  );
  return isTaken;
}

function note(usage: Usage, reference: Reference, ranges: Ranges): void {
  const { statement, symbol, unit, subscripted, argument } = reference;
  const { kind } = statement.node;
  const isPlainPass = argument?.callee?.category === 'external';
  usage.isWhole ||= symbol.rank > 0 && !isElement(reference) && (subscripted !== undefined || !isPlainPass);
  usage.isInNamelist ||= kind === 'namelist';
  usage.isBare ||= !isElement(reference) || reference.hasSubstring;
  usage.isFixed ||= needsItself(reference) || (unit.kind === 'module' && kind === 'namelist');
  usage.isCounter ||= isCounter(reference);
  usage.isEarly ||= unit.kind === 'module' || kind === 'declaration' || kind === 'attributeStatement';
  usage.isAddressed ||= isAddressTaken(reference);
  const { low, high } =
    subscripted && isElement(reference) ? elementsOf(symbol, subscripted, ranges) : { low: 0, high: amount(0) };
  usage.isOpen ||= subscripted?.args.some((arg) => evaluateInteger(arg, unit) === undefined) ?? false;
  usage.lowest = Math.min(usage.lowest, low);
  noteHighest(usage.highest, high);
  if (argument && (!subscripted || isElement(reference)))
    usage.passes.push(passOf(argument, Math.max(0, low), reference, ranges));
}

/** Whether a DEFAULT clause would make a new local pointer private, or demand that it be listed. */
function hasDefaultClause(statement: Statement): boolean {
  const { node } = statement;
  const clauses = node.kind === 'parallelDirective' ? node.clauses : [];
  return clauses.some((clause) => clause.word.endsWith('default') && !/shared/i.test(sliceOf(statement, clause)));
}

/** The units whose references count as a unit's. Each procedure of a module stands for itself. */
export const membersOf = (holder: Unit): Unit[] =>
  holder.kind === 'module' || holder.kind === 'submodule' ? [holder] : family(holder);

/** The usage of each wanted symbol that a unit or its internal procedures refer to. */
export function usagesIn(holder: Unit, wanted: (symbol: FortranSymbol) => boolean): Map<FortranSymbol, Usage> {
  const usages = new Map<FortranSymbol, Usage>();
  const isPure = holder.signature?.prefixes.some(({ name }) => name === 'pure' || name === 'elemental') ?? false;
  for (const unit of membersOf(holder)) {
    const ranges = new Ranges(unit);
    const directives = unit.scope.execution.filter(({ node }) => node.kind === 'parallelDirective');
    const hasDefault = directives.some(hasDefaultClause);
    for (const statement of unit.statements) {
      ranges.enter(statement);
      for (const reference of referencesIn(statement, unit, wanted)) {
        const usage = usages.get(reference.symbol) ?? emptyUsage();
        usages.set(reference.symbol, usage);
        note(usage, reference, ranges);
        usage.isFixed ||= hasDefault || (usage.isCounter && directives.length > 0);
        usage.isExposed ||= directives.length > 0 || holder.scope.savesAll || holder.flags.staticLocals;
        usage.isEarly ||= isPure || holder.irregular;
      }
    }
  }
  return usages;
}
