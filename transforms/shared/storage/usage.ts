import { elementIndex, evaluateInteger, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { sliceOf, walk, type Apply, type Statement } from '@fortlift/syntax';
import { overlapsMacro } from '../text';
import { callKey, isElement, referencesIn, type Reference } from './references';

/** A variable, or an element of it, as an actual argument. */
export interface Pass {
  /** From `callKey`. */
  key: string;
  isElement: boolean;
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
  /** Whether it is named where a variable that it is tied to may have lost its own name to another. */
  isCutOff: boolean;
  /** Whether a loop counts with it. */
  isCounter: boolean;
  /** Whether its address is taken, so that anything around it may be reached. */
  isAddressed: boolean;
  /** Whether a subscript is not a constant. */
  isOpen: boolean;
  /** The lowest and highest elements that constant subscripts reach, from 0. */
  lowest: number;
  highest: number;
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
    isCutOff: false,
    isCounter: false,
    isAddressed: false,
    isOpen: false,
    lowest: 0,
    highest: 0,
    passes: [],
  };
}

/** Whether an array element can stand wherever a scalar is named. */
export const canBeElement = ({ isFixed, isCounter, isInNamelist, isCutOff }: Usage): boolean =>
  !isFixed && !isCounter && !isInNamelist && !isCutOff;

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

function note(usage: Usage, reference: Reference): void {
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
  const subscripts = subscripted?.args.map((arg) => evaluateInteger(arg, unit)) ?? [];
  const index = elementIndex(symbol, subscripts) ?? 0;
  usage.isOpen ||= subscripts.includes(undefined);
  [usage.lowest, usage.highest] = [Math.min(usage.lowest, index), Math.max(usage.highest, index)];
  const pass =
    argument && (!subscripted || isElement(reference))
      ? { key: callKey(argument), isElement: isElement(reference) }
      : undefined;
  if (pass && !usage.passes.some(({ key, isElement }) => key === pass.key && isElement === pass.isElement))
    usage.passes.push(pass);
}

/** Whether a DEFAULT clause would make a new local pointer private, or demand that it be listed. */
function hasDefaultClause(statement: Statement): boolean {
  const { node } = statement;
  const clauses = node.kind === 'parallelDirective' ? node.clauses : [];
  return clauses.some((clause) => clause.word.endsWith('default') && !/shared/i.test(sliceOf(statement, clause)));
}

/** The units whose references count as a unit's. Each procedure of a module stands for itself. */
export const membersOf = (holder: Unit): Unit[] =>
  holder.kind === 'module' || holder.kind === 'submodule' ? [holder] : holder.withContained;

/** The usage of each wanted symbol that a unit or its internal procedures refer to. */
export function usagesIn(holder: Unit, wanted: (symbol: FortranSymbol) => boolean): Map<FortranSymbol, Usage> {
  const usages = new Map<FortranSymbol, Usage>();
  const isPure = holder.signature?.prefixes.some(({ name }) => name === 'pure' || name === 'elemental') ?? false;
  const tied = [...holder.scope.symbols.values()].filter(({ equivalenced }) => equivalenced);
  for (const unit of membersOf(holder)) {
    const hidesTied = tied.some((symbol) => symbol.inConstruct !== undefined || unit.lookup(symbol.name) !== symbol);
    const directives = unit.scope.execution.filter(({ node }) => node.kind === 'parallelDirective');
    const hasDefault = directives.some(hasDefaultClause);
    for (const statement of unit.statements) {
      for (const reference of referencesIn(statement, unit, wanted)) {
        const usage = usages.get(reference.symbol) ?? emptyUsage();
        usages.set(reference.symbol, usage);
        note(usage, reference);
        usage.isFixed ||= hasDefault || (usage.isCounter && directives.length > 0);
        usage.isExposed ||= directives.length > 0 || holder.scope.savesAll || holder.flags.staticLocals;
        usage.isCutOff ||= hidesTied;
        usage.isEarly ||= isPure || holder.irregular;
      }
    }
  }
  return usages;
}
