import { actionOf, addTo, flowGraphOf, storageOf, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { Dependencies } from './names';
import { Flow, partsOf, type Part } from './parts';
import { resultGroups, Values } from './values';
import { dummiesOf, extractWorkers } from './workers';

export interface Obstacle {
  messageId: 'unclear' | 'remembered' | 'punned' | 'state';
  at: Statement;
  data: Record<string, string>;
}

/** How a unit with entries is taken apart. */
export class Plan {
  readonly dependencies: Dependencies;
  readonly entries: Part[];
  workers: Part[] = [];
  /** The variables that move to a module. */
  readonly state = new Set<FortranSymbol>();
  /** COMMON variables, and those equivalenced to them. */
  readonly common: Set<FortranSymbol>;
  private readonly results: FortranSymbol[][];
  private readonly values: Values;

  constructor(readonly flow: Flow) {
    const { unit } = flow;
    this.dependencies = new Dependencies(unit);
    this.values = new Values(flow, this.dependencies);
    this.entries = partsOf(flow);
    this.results = resultGroups(unit.scope.symbols.values());
    this.common = new Set(
      storageOf(unit).flatMap(({ common, slots }) => (common === undefined ? [] : slots.map(({ symbol }) => symbol))),
    );
  }

  /** Settles workers and shared state, unless something stands in the way. */
  settle(): Obstacle | undefined {
    for (const part of this.entries) {
      const obstacle = this.rememberedDummy(part) ?? this.punnedResult(part);
      if (obstacle) return obstacle;
    }
    this.workers = extractWorkers(this.entries, this.flow, this.dependencies);
    this.findState();
    return this.unmovableState();
  }

  resultOf({ header }: Part): FortranSymbol | undefined {
    const symbol = header && this.flow.unit.scope.symbols.get((header.node.result ?? header.node.name).name);
    return symbol?.isResult ? symbol : undefined;
  }

  /** Results of one type are one variable, which each part knows by one name. */
  nameIn(part: Part, symbol: FortranSymbol): FortranSymbol {
    const group = symbol.isResult ? this.results.find((members) => members.includes(symbol)) : undefined;
    const own = this.resultOf(part);
    return group ? (own && group.includes(own) ? own : group[0]) : symbol;
  }

  /** What the part's header and code name. */
  rootsOf(part: Part): FortranSymbol[] {
    const statements = part.header ? [part.header.statement, ...part.code] : [...part.code];
    return statements
      .flatMap((statement) => this.dependencies.namedIn(statement))
      .map((symbol) => this.nameIn(part, symbol));
  }

  /** The dummies and results that a worker uses, and the locals that it gets from its callers. */
  argumentsOf(worker: Part): FortranSymbol[] {
    const callers = this.entries.filter((part) => part.worker === worker);
    const theirs = new Set(callers.flatMap((part) => [...this.usedBy(part)]));
    const doors = worker.doors.map((door) => this.flow.nodeAt(door));
    const used = this.usedBy(worker);
    const isPassed = (symbol: FortranSymbol): boolean =>
      symbol.isDummy ||
      symbol.isResult ||
      (this.isLocal(symbol) && !this.state.has(symbol) && theirs.has(symbol) && this.values.isLive([symbol], doors));
    return [...this.flow.unit.scope.symbols.values()].filter((symbol) => used.has(symbol) && isPassed(symbol));
  }

  private usedBy(part: Part): Set<FortranSymbol> {
    return this.dependencies.closure(this.rootsOf(part), false);
  }

  private isLocal(symbol: FortranSymbol): boolean {
    return (
      symbol.category === 'variable' &&
      !symbol.isDummy &&
      !symbol.isResult &&
      !symbol.imported &&
      !this.common.has(symbol)
    );
  }

  private rememberedDummy(part: Part): Obstacle | undefined {
    const own = dummiesOf(part);
    const foreign = [...this.usedBy(part)].find(({ isDummy, name }) => isDummy && !own.includes(name));
    if (!foreign || !part.header) return undefined;
    const at =
      [...part.code].find((statement) => this.dependencies.namedIn(statement).includes(foreign)) ??
      part.header.statement;
    return { messageId: 'remembered', at, data: { name: foreign.spelling, entry: part.header.node.name.name } };
  }

  /** All results share storage, so a value that is set as one type may be read as another. */
  private punnedResult(part: Part): Obstacle | undefined {
    const own = this.resultOf(part);
    for (const written of this.results.length > 1 ? this.results : []) {
      const writers = [...part.code].filter((statement) =>
        written.some((symbol) => this.values.changes(statement, symbol)),
      );
      const after = writers.flatMap((statement) => this.flow.nodeAt(statement).successors);
      const read = this.results.find(
        (other) => other !== written && this.values.isLive(other, after, own !== undefined && other.includes(own)),
      );
      if (read)
        return { messageId: 'punned', at: writers[0], data: { name: written[0].spelling, other: read[0].spelling } };
    }
    return undefined;
  }

  private findState(): void {
    const { unit } = this.flow;
    const users = new Map<FortranSymbol, Part[]>();
    for (const part of [...this.entries, ...this.workers])
      for (const symbol of this.usedBy(part)) if (this.isLocal(symbol)) addTo(users, symbol, part);
    const starts = (parts: readonly Part[]): Statement[] => parts.flatMap(({ header }) => header?.statement ?? []);
    const isLiveAt = (symbol: FortranSymbol, parts: readonly Part[]): boolean =>
      symbol.equivalenced ||
      this.values.isLive(
        [symbol],
        starts(parts).map((start) => this.flow.nodeAt(start)),
      );
    const sets = (part: Part | undefined, symbol: FortranSymbol): boolean =>
      part !== undefined &&
      ([...part.code].some((statement) => this.values.changes(statement, symbol)) || sets(part.worker, symbol));
    const carries = (symbol: FortranSymbol, parts: readonly Part[]): boolean => {
      if (symbol.initialised || symbol.has('save') || symbol.has('static')) return true;
      if (
        symbol.has('automatic') ||
        [...this.dependencies.closure([symbol], false)].some((other) => other.isDummy || this.common.has(other))
      )
        return false;
      if (symbol.equivalenced && parts.some(({ header }) => !header)) return true;
      if (unit.scope.savesAll || unit.flags.staticLocals) return isLiveAt(symbol, this.entries);
      // An entry that reads what only others set counts on static storage, whatever the flags say.
      return (
        !symbol.equivalenced &&
        parts.some((part) => sets(part, symbol)) &&
        isLiveAt(
          symbol,
          parts.filter((part) => !sets(part, symbol)),
        )
      );
    };
    const { storage } = this.dependencies;
    const roots = new Set(
      [...users]
        .filter(([symbol, parts]) => parts.length > 1 && carries(symbol, parts))
        .map(([symbol]) => storage.find(symbol)),
    );
    for (const symbol of unit.scope.symbols.values()) if (roots.has(storage.find(symbol))) this.state.add(symbol);
  }

  private unmovableState(): Obstacle | undefined {
    const { unit } = this.flow;
    const { storage } = this.dependencies;
    const labelled = this.flow.actions.flatMap(({ node }) => {
      const action = actionOf(node);
      return action.kind === 'assign' ? [action.variable.name] : [];
    });
    const threadPrivate = unit.scope.specification.flatMap((statement) =>
      statement.node.kind === 'parallelDirective' ? this.dependencies.namedIn(statement) : [],
    );
    const isHosts = ({ declarations }: FortranSymbol): boolean =>
      declarations.some(({ statement }) => statement.syntax.names.some(({ name }) => unit.lookup(name)?.unit !== unit));
    const inCommon = new Set([...this.common].map((symbol) => storage.find(symbol)));
    const bound =
      [...this.dependencies.closure(this.state, false)].find(
        (symbol) =>
          (symbol.category === 'type' && !symbol.imported) || labelled.includes(symbol.name) || isHosts(symbol),
      ) ??
      [...unit.scope.symbols.values()].find(
        (symbol) => this.isLocal(symbol) && (inCommon.has(storage.find(symbol)) || threadPrivate.includes(symbol)),
      );
    return bound && { messageId: 'state', at: bound.first, data: { name: bound.spelling } };
  }
}

function whyUnclear(unit: Unit): string | undefined {
  const { start, scope } = unit;
  if (
    scope.opaque ??
    unit.missingCode.some(
      ({ item }) => unit.items.indexOf(item) > unit.items.indexOf(scope.execution.at(0) ?? unit.end),
    )
  )
    return scope.opaque ?? 'an include in its code was not found';
  if ([start, ...unit.entries, unit.end].some(({ parent }) => parent)) return 'an include holds one of its entries';
  const defines = unit.items.some(
    (item) => item.kind === 'directive' && !item.parent && (item.name === 'define' || item.name === 'undef'),
  );
  if (
    defines ||
    [start, ...unit.entries].some(({ guard, syntax }) => guard !== start.guard || syntax.variants.length > 1)
  )
    return 'the preprocessor shapes its entries';
  const symbols = [...scope.symbols.values()];
  if (symbols.some((symbol) => symbol.has('crayPointer'))) return 'it has Cray pointers';
  const isTangled = (symbol: FortranSymbol): boolean =>
    symbol.isResult
      ? symbol.equivalenced ||
        symbol.rank > 0 ||
        unit.children.some((child) =>
          child.statements.some(({ syntax }) => syntax.names.some(({ name }) => name === symbol.name)),
        )
      : symbol.procedure === unit && symbol.used && symbol.calledAs !== 'subroutine';
  const tangled = symbols.find(isTangled);
  return tangled && `${tangled.spelling} is more than the name of an entry there`;
}

export function planFor(unit: Unit): Plan | Obstacle {
  const graph = flowGraphOf(unit);
  const reason = graph ? whyUnclear(unit) : 'its control flow depends on the preprocessor';
  if (!graph || reason) return { messageId: 'unclear', at: unit.entries[0], data: { reason: reason ?? '' } };
  const plan = new Plan(new Flow(unit, graph));
  return plan.settle() ?? plan;
}
