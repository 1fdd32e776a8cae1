import {
  actionOf,
  addTo,
  firstRead,
  flowGraphOf,
  hasAccess,
  isReentrant,
  jointUses,
  Lifetimes,
  localsOf,
  storageOf,
} from '@fortlift/semantics';
import type { FortranSymbol, Local, Reentry, Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { Dependencies } from './names';
import { Flow, partsOf, type Part } from './parts';
import { resultGroups } from './results';
import { dummiesOf, extractWorkers } from './workers';

export interface Obstacle {
  messageId: 'unclear' | 'remembered' | 'punned' | 'state' | 'lifetime';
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
  private readonly lifetimes: Lifetimes;

  constructor(
    readonly flow: Flow,
    private readonly reentry: Reentry | undefined,
  ) {
    const { unit } = flow;
    this.dependencies = new Dependencies(unit);
    this.lifetimes = new Lifetimes(unit, undefined, flow.graph);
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
    return this.findState() ?? this.unmovableState();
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
      // An initialised variable that is not state is constant, and the worker has its own.
      (this.isLocal(symbol) &&
        !symbol.initialised &&
        !this.state.has(symbol) &&
        theirs.has(symbol) &&
        this.lifetimes.isLive([symbol], doors));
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
      const writers = [...part.code].filter((statement) => this.changes(statement, written));
      const after = writers.flatMap((statement) => this.flow.nodeAt(statement).successors);
      const isRead = (other: FortranSymbol[]): boolean => {
        const isReadAtExit = own !== undefined && other.includes(own);
        const uses = jointUses(other, this.lifetimes.uses, 'same');
        return firstRead(after, uses, { sets: 'surely', isReadAtExit }) !== undefined;
      };
      const read = this.results.find((other) => other !== written && isRead(other));
      if (read)
        return { messageId: 'punned', at: writers[0], data: { name: written[0].spelling, other: read[0].spelling } };
    }
    return undefined;
  }

  private changes(statement: Statement, symbols: readonly FortranSymbol[]): boolean {
    return symbols.some((symbol) =>
      this.lifetimes.uses
        .get(symbol)
        ?.get(statement)
        ?.some(({ mode }) => mode !== 'read'),
    );
  }

  /** Whether an entry reads what only others set. That works by luck where the local is on the stack. */
  private isHandedOver({ symbols }: Local, parts: readonly Part[]): boolean {
    const sets = (part: Part | undefined): boolean =>
      part !== undefined && ([...part.code].some((statement) => this.changes(statement, symbols)) || sets(part.worker));
    const readers = parts.flatMap((part) => (part.header && !sets(part) ? [part.header.statement] : []));
    const starts = readers.map((start) => this.flow.nodeAt(start));
    return parts.some(sets) && this.lifetimes.isLive(symbols, starts);
  }

  /** Whether the parts that use a local have to share it. Undefined where that hangs on what we do not know. */
  private isShared(local: Local, parts: readonly Part[]): boolean | undefined {
    const { lifetimes, reentry, flow } = this;
    const { symbols, duration } = local;
    const { flags } = flow.unit;
    // Each part can have its own copy of a single value that nothing changes.
    const isChanged = hasAccess(lifetimes.uses.get(symbols[0]), ({ mode }) => mode !== 'read');
    if (symbols.some(({ initialised }) => initialised))
      return (
        isChanged || symbols.length > 1 || symbols[0].rank > 0 || symbols[0].attributes.some((name) => name !== 'save')
      );
    const isReentered = reentry !== undefined || isReentrant(flow.unit);
    // A worker cannot be given variables that overlap.
    if (symbols.length > 1 && parts.some(({ header }) => !header))
      return duration === 'automatic' && isReentered ? undefined : true;
    if (duration === 'unknown' && lifetimes.outlivesCall(symbols)) return isReentered ? undefined : true;
    if (duration === 'automatic' || duration === 'unknown') {
      if (symbols[0].has('allocatable')) return false;
      if (isReentrant(flow.unit) || !this.isHandedOver(local, parts)) return false;
      // gfortran presets it for the first entry alone, and would not do that in a module.
      const needsPreset = flags.presetLocals && lifetimes.isLive(symbols, [flow.graph.entry]);
      return reentry || needsPreset ? undefined : true;
    }
    // SAVE may be there for a callee that keeps the address.
    const isPassed = (symbol: FortranSymbol): boolean =>
      symbol.has('save') && hasAccess(lifetimes.uses.get(symbol), ({ mode }) => mode === 'argument');
    if (symbols.some(isPassed)) return true;
    // A dummy of a worker could not have SAVE.
    if (symbols[0].has('save') && parts.some(({ header }) => !header)) return true;
    if (!lifetimes.outlivesCall(symbols) && !(isReentered && lifetimes.spansCall(symbols))) return false;
    // The flags for threads, of which we have not been told, would put a large array on the stack.
    return duration === 'static' && !flags.staticLocals && !flags.threaded && reentry === 'threads' ? undefined : true;
  }

  private findState(): Obstacle | undefined {
    const { unit } = this.flow;
    const { storage } = this.dependencies;
    const users = new Map<FortranSymbol, Part[]>();
    for (const part of [...this.entries, ...this.workers])
      for (const symbol of this.usedBy(part)) addTo(users, symbol, part);
    const roots = new Set<FortranSymbol>();
    for (const local of localsOf(unit)) {
      const [first] = local.symbols;
      const parts = users.get(first) ?? [];
      const isShared = parts.length > 1 && this.isShared(local, parts);
      if (isShared === undefined) return { messageId: 'lifetime', at: first.first, data: { name: first.spelling } };
      if (isShared) roots.add(storage.find(first));
    }
    for (const symbol of unit.scope.symbols.values()) if (roots.has(storage.find(symbol))) this.state.add(symbol);
    return undefined;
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
  const names = [unit.name, ...unit.entries.flatMap(({ node }) => (node.kind === 'entry' ? [node.name.name] : []))];
  const directed = names.find((name) => scope.directed.includes(name));
  if (directed) return `a compiler directive gives attributes to ${directed}`;
  const symbols = [...scope.symbols.values()];
  const untyped = symbols.find(({ untypedWhere }) => untypedWhere !== undefined);
  if (untyped) return `only some configurations declare ${untyped.spelling}`;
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

export function planFor(unit: Unit, reentry: Reentry | undefined): Plan | Obstacle {
  const graph = flowGraphOf(unit);
  const reason = graph ? whyUnclear(unit) : 'its control flow depends on the preprocessor';
  if (!graph || reason) return { messageId: 'unclear', at: unit.entries[0], data: { reason: reason ?? '' } };
  const plan = new Plan(new Flow(unit, graph), reentry);
  return plan.settle() ?? plan;
}
