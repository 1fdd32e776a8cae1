import { addTo, dataTargets, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Item, Span, Statement } from '@fortlift/syntax';
import { Partition } from '../shared/partition';

/** What the declaration of each of a unit's names depends on. */
export class Dependencies {
  /** Variables that one DATA list or EQUIVALENCE ties together. */
  readonly storage = new Partition<FortranSymbol>();
  /** The names that each statement of an interface block, type definition or internal procedure is there for. */
  readonly nested = new Map<Item, FortranSymbol[]>();
  private readonly uses = new Map<FortranSymbol, FortranSymbol[]>();
  /** Names that only lend their type: the dummies of a statement function, the counter of a DATA loop. */
  private readonly borrows = new Map<FortranSymbol, FortranSymbol[]>();

  constructor(private readonly unit: Unit) {
    for (const child of unit.children) this.addNested([...child.leading, ...child.items], [child.name], child);
    for (const { start, bodies, items } of unit.interfaces) {
      const generic = start.node.kind === 'interface' && start.node.generic ? [start.node.generic.name] : [];
      this.addNested(items, [...generic, ...bodies.map(({ name }) => name)]);
    }
    for (const definition of unit.definitions) {
      const defined = [...unit.scope.symbols.values()].filter(({ first }) => definition.includes(first));
      this.addNested(
        definition,
        defined.map(({ name }) => name),
      );
    }
    for (const symbol of unit.scope.symbols.values()) this.addDeclarations(symbol);
    for (const { members } of unit.scope.commons.values()) this.tie(members);
    for (const statement of unit.statements) this.addStatement(statement);
  }

  /** The unit's own symbols that a statement, or a span of it, names. */
  namedIn(statement: Statement, span?: Span): FortranSymbol[] {
    const { symbols } = this.unit.scope;
    return statement.syntax.names.flatMap(({ name, start }) =>
      span && (start < span.start || start >= span.end) ? [] : (symbols.get(name) ?? []),
    );
  }

  /** The symbols that these need, themselves included. `stops` are declared elsewhere. */
  closure(
    roots: Iterable<FortranSymbol>,
    withBorrowed: boolean,
    stops?: ReadonlySet<FortranSymbol>,
  ): Set<FortranSymbol> {
    const found = new Set(roots);
    for (const symbol of found) {
      if (stops?.has(symbol)) continue;
      for (const other of this.uses.get(symbol) ?? []) found.add(other);
      for (const other of (withBorrowed && this.borrows.get(symbol)) || []) found.add(other);
    }
    return found;
  }

  private add(symbol: FortranSymbol, others: readonly FortranSymbol[], edges = this.uses): void {
    for (const other of others) addTo(edges, symbol, other);
  }

  /** None of these is declared without the others. */
  private tie(symbols: readonly FortranSymbol[]): void {
    symbols.forEach((symbol, index) => this.add(symbol, [symbols[(index + 1) % symbols.length]]));
  }

  private addNested(items: readonly Item[], names: readonly string[], child?: Unit): void {
    const defined = names.flatMap((name) => this.unit.scope.symbols.get(name) ?? []);
    this.tie(defined);
    for (const item of items) {
      this.nested.set(item, defined);
      if (item.kind !== 'statement' || defined.length === 0) continue;
      const isSeen = (symbol: FortranSymbol): boolean =>
        child ? child.lookup(symbol.name) === symbol : symbol.category !== 'variable';
      this.add(defined[0], this.namedIn(item).filter(isSeen));
    }
  }

  private addDeclarations(symbol: FortranSymbol): void {
    const { typeSpec, declarations, members } = symbol;
    if (typeSpec) this.add(symbol, this.namedIn(typeSpec.statement, typeSpec.node));
    for (const { statement, node } of declarations) {
      this.add(symbol, this.namedIn(statement, node));
      if (statement.node.kind === 'declaration')
        for (const attribute of statement.node.attributes) this.add(symbol, this.namedIn(statement, attribute));
    }
    this.add(symbol, members ?? []);
  }

  private addStatement(statement: Statement): void {
    const { node } = statement;
    const { symbols, commons } = this.unit.scope;
    if (node.kind === 'namelist') this.tie(node.groups.flatMap(({ name }) => symbols.get(name?.name ?? '') ?? []));
    if (node.kind === 'parallelDirective' && node.head === 'threadprivate')
      this.tie(node.clauses.flatMap(({ blocks }) => blocks.flatMap(({ name }) => commons.get(name)?.members[0] ?? [])));
    if (node.kind === 'assignment' && node.target.kind === 'apply') {
      const [defined, ...dummies] = this.namedIn(statement, node.target);
      if (symbols.get(statement.syntax.names[0].name)?.category !== 'statementFunction') return;
      this.add(
        defined,
        this.namedIn(statement, node.value).filter((symbol) => !dummies.includes(symbol)),
      );
      this.add(defined, dummies, this.borrows);
    }
    for (const set of node.kind === 'data' || node.kind === 'equivalence' ? node.sets : []) {
      const targets = dataTargets(set.kind === 'dataSet' ? set.objects : set.items).flatMap(
        ({ name }) => symbols.get(name) ?? [],
      );
      this.tie(targets);
      for (const target of targets) this.storage.join(targets[0], target);
      if (targets.length > 0) this.add(targets[0], this.namedIn(statement, set), this.borrows);
    }
  }
}
