import {
  bytesOf,
  elementCount,
  meaningOf,
  rootName,
  sameType,
  typeOf,
  typeOfSymbol,
  type FortranSymbol,
  type FortranType,
  type Unit,
} from '@fortlift/semantics';
import { walk, type Apply, type Call, type Expression, type Name, type Statement } from '@fortlift/syntax';
import { pairedValues } from '../shared/data-runs';
import { formatIn } from '../shared/formats';
import { isLiteral, sitesIn, textIn } from './sites';
import { TextItems } from './text-items';

export interface Dummy {
  name: string;
  type: FortranType | undefined;
  /** 0 for a scalar, else the number of elements; 1 if that is not constant. */
  elements: number;
}

/** How a unit that holds text in numbers uses its variables. */
export interface Usage {
  key: string;
  /** The variables that would behave the same as characters, if those that they meet are too, with their bytes. */
  candidates: [name: string, bytes: number][];
  /** Those that are given a Hollerith constant, or serve as a format. */
  holders: string[];
  /** Pairs that are assigned or compared. */
  meetings: [string, string][];
  /** Each argument is a variable's name, `'` for a Hollerith constant, or '' for anything else. */
  calls: { callee: string; args: string[] }[];
  /** Procedures whose dummies must stay: it passes them as arguments, or calls them from a macro or an include. */
  pinned: string[];
}

export interface Facts {
  hasWork: boolean;
  signatures: [name: string, dummies: Dummy[]][];
  usages: Usage[];
}

export const HOLLERITH_ARGUMENT = "'";

/** Whether it is a number of the unit's own, with plain declarations. */
export function isRedeclarable(symbol: FortranSymbol, unit: Unit): boolean {
  const type = typeOfSymbol(symbol);
  if (symbol.category !== 'variable' || (type?.base !== 'integer' && type?.base !== 'real') || type.kind === undefined)
    return false;
  const isShared =
    symbol.common !== undefined || symbol.equivalenced || symbol.isResult || symbol.imported !== undefined;
  const isPlain = ({ statement, node }: FortranSymbol['declarations'][number]): boolean =>
    !statement.parent &&
    statement.guard === unit.end.guard &&
    !node.initializer &&
    !node.values &&
    statement.syntax.macros.length === 0;
  return (
    !isShared &&
    !symbol.varies &&
    !symbol.inConstruct &&
    symbol.attributes.every((name) => name === 'save') &&
    symbol.declarations.every(isPlain)
  );
}

class UsageBuilder {
  readonly usage: Usage;
  private readonly numeric = new Set<string>();
  /** The names in the current statement that stand where characters could. */
  private textual = new Set<Name>();

  constructor(
    private readonly unit: Unit,
    private readonly items: TextItems,
  ) {
    this.usage = { key: unit.key, candidates: [], holders: [], meetings: [], calls: [], pinned: [] };
    for (const statement of unit.statements) this.add(statement);
    const isOpen =
      !unit.host &&
      !unit.contains &&
      !unit.irregular &&
      !unit.scope.opaque &&
      unit.entries.length + unit.interfaces.length === 0;
    for (const symbol of isOpen && unit.kind !== 'module' && !unit.end.parent ? unit.scope.symbols.values() : [])
      if (!this.numeric.has(symbol.name) && isRedeclarable(symbol, unit))
        this.usage.candidates.push([symbol.name, bytesOf(typeOfSymbol(symbol)) ?? 0]);
  }

  /** The name of a variable, or of the array that this is part of. */
  private variable(node: Expression): Name | undefined {
    const isPart = node.kind === 'apply' && ['element', 'section'].includes(meaningOf(node, this.unit));
    const name = node.kind === 'name' || isPart ? rootName(node) : undefined;
    return name && this.unit.lookup(name.name)?.category === 'variable' ? name : undefined;
  }

  private allow(node: Expression, holds = false): string {
    const name = this.variable(node);
    if (name) this.textual.add(name);
    if (name && holds) this.usage.holders.push(name.name);
    return name?.name ?? '';
  }

  private meet(first: Expression, second: Expression): void {
    // Between two types, the number is converted and its bytes change.
    const isAlike = sameType(typeOf(first, this.unit), typeOf(second, this.unit));
    if (isAlike && this.variable(first) && this.variable(second))
      this.usage.meetings.push([this.allow(first), this.allow(second)]);
  }

  private call(node: Call | Apply): void {
    const callee = node.target.kind === 'name' ? this.unit.lookup(node.target.name) : undefined;
    const args = node.args.filter(({ kind }) => kind !== 'label');
    for (const arg of args)
      if (arg.kind === 'name' && this.unit.lookup(arg.name)?.isProcedure) this.usage.pinned.push(arg.name);
    if (callee?.category !== 'external' || callee.isDummy) return;
    this.usage.calls.push({
      callee: callee.name,
      args: args.map((arg) => (arg.kind === 'hollerith' ? HOLLERITH_ARGUMENT : this.allow(arg))),
    });
  }

  private add(statement: Statement): void {
    const { unit } = this;
    this.textual = new Set();
    const sites = sitesIn(statement, unit);
    for (const site of sites) if (site.role === 'operand' && site.isTextual) this.allow(site.partner, true);
    for (const item of this.items.in(statement)) this.allow(item);
    const format = this.items.formatArray(statement);
    if (format) this.allow(format, true);
    for (const { value, runs } of statement.node.kind === 'data' ? pairedValues(statement, unit) : []) {
      for (const object of runs?.flatMap(({ objects }) => objects) ?? []) {
        if (isLiteral(value.value)) this.allow(object, true);
        else this.numeric.add(rootName(object)?.name ?? '');
      }
    }
    walk(statement.node, (node) => {
      if (node.kind === 'assignment') this.meet(node.target, node.value);
      else if (node.kind === 'binary' && (node.operator === '==' || node.operator === '/='))
        this.meet(node.left, node.right);
      else if (node.kind === 'call' || node.kind === 'apply') this.call(node);
      else if (node.kind === 'entity' && statement.node.kind !== 'namelist') this.textual.add(node.name);
    });
    const isRigid =
      statement.parent !== undefined || statement.syntax.macros.length > 0 || statement.syntax.variants.length > 1;
    for (const name of statement.syntax.names) if (isRigid || !this.textual.has(name)) this.numeric.add(name.name);
    if (isRigid) this.usage.pinned.push(...statement.syntax.names.map(({ name }) => name));
  }
}

function signaturesOf(unit: Unit): Facts['signatures'] {
  return [unit.start, ...unit.entries].flatMap(({ node }): Facts['signatures'] => {
    if (node.kind !== 'subroutine' && node.kind !== 'function' && node.kind !== 'entry') return [];
    const symbols = node.dummies.flatMap((dummy) =>
      dummy.kind === 'name' ? (unit.scope.symbols.get(dummy.name) ?? []) : [],
    );
    const dummies = symbols.map((symbol) => ({
      name: symbol.name,
      type: typeOfSymbol(symbol),
      elements: symbol.rank > 0 ? (elementCount(symbol) ?? 1) : 0,
    }));
    return [[node.name.name, dummies]];
  });
}

function hasHollerithFormat(statement: Statement, unit: Unit): boolean {
  if (statement.node.kind === 'format') return textIn(statement) === 'hollerith';
  return formatIn(statement, unit)?.items.some(({ role }) => role === 'hollerith') ?? false;
}

export function factsOf(units: readonly Unit[]): Facts {
  const facts: Facts = { hasWork: false, signatures: [], usages: [] };
  for (const unit of units) {
    if (unit.isExternalProcedure) facts.signatures.push(...signaturesOf(unit));
    const items = new TextItems(unit);
    let holdsText = false;
    for (const statement of unit.statements) {
      const hasConstants = sitesIn(statement, unit).length > 0 || items.formatArray(statement) !== undefined;
      facts.hasWork ||= hasConstants || hasHollerithFormat(statement, unit);
      holdsText ||= hasConstants || items.in(statement).length > 0;
    }
    if (holdsText) facts.usages.push(new UsageBuilder(unit, items).usage);
  }
  return facts;
}
