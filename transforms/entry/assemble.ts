import { blankLine, splice, type NewItem } from '@fortlift/engine';
import { labelsIn, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { sliceOf, spellingOf, type Item, type Statement } from '@fortlift/syntax';
import { FreshLabels } from '../shared/labels';
import { flatText } from '../shared/text';
import { typeTextOf } from '../shared/type-text';
import { append, copyInclude } from './copy';
import { Declarations, edited } from './declarations';
import type { Part } from './parts';
import type { Plan } from './plan';

/** Names that nothing in the project has. */
export interface GlobalNames {
  state: string;
  /** For each entry in turn, the name of a worker that it is the first to call. */
  workers: string[];
}

const spellings = (symbols: Iterable<FortranSymbol>): string[] => [...symbols].map(({ spelling }) => spelling);
const declare = (symbol: FortranSymbol): string => `${typeTextOf(symbol) ?? 'real'} :: ${symbol.spelling}`;

/** Writes out the procedures, and the module, that a plan calls for. */
export class Assembler {
  /** The foreign headers of which only a part was wanted, and so was copied. */
  readonly cutHeaders = new Set<string>();
  private readonly unit: Unit;
  private readonly first: Part;
  /** The unit's own items between its header and END. */
  private readonly body: Item[];
  private readonly code: Set<Statement>;
  private readonly labels: FreshLabels;
  private readonly arguments: Map<Part, FortranSymbol[]>;
  private readonly declarations = new Map<Part, Declarations>();
  private readonly shared: Declarations;

  constructor(
    private readonly plan: Plan,
    private readonly names: GlobalNames,
  ) {
    const { entries, workers, state } = plan;
    const unit = (this.unit = plan.flow.unit);
    this.first = entries[0];
    this.body = unit.items.slice(1, -1).filter(({ parent }) => !parent);
    this.code = new Set([...entries, ...workers].flatMap(({ code }) => [...code]));
    this.labels = new FreshLabels(unit);
    this.arguments = new Map(workers.map((worker) => [worker, plan.argumentsOf(worker)]));
    this.shared = new Declarations(plan, 'module', [...state]);
    for (const part of [...entries.slice(1), ...workers])
      this.declarations.set(part, new Declarations(plan, part.header ? 'entry' : 'worker', this.rootsOf(part)));
    // What nothing needs stays where it was, and so does DATA for COMMON.
    const others = [...this.declarations.values(), ...(state.size > 0 ? [this.shared] : [])];
    const stays = (symbol: FortranSymbol): boolean =>
      (symbol.initialised && plan.common.has(symbol)) ||
      (!symbol.isDummy && !symbol.isResult && !others.some(({ needed }) => needed.has(symbol)));
    this.declarations.set(
      this.first,
      new Declarations(plan, 'first', [...this.rootsOf(this.first), ...[...unit.scope.symbols.values()].filter(stays)]),
    );
  }

  procedures(): NewItem[] {
    return [...this.plan.entries, ...this.plan.workers].flatMap((part) => this.procedure(part));
  }

  module(): NewItem[] {
    const { unit, shared, names } = this;
    const isUndeclared = (symbol: FortranSymbol): boolean =>
      symbol.isImplicitlyTyped && (unit.host !== undefined || (this.plan.state.has(symbol) && symbol.rank === 0));
    const added = [...shared.needed].filter(isUndeclared).map(declare);
    const items = this.copy(shared, undefined, added);
    return [
      { lines: [`! What ${unit.name} and its entries keep between calls.`] },
      `module ${names.state}`,
      ...items,
      `end module ${names.state}`,
      blankLine,
    ];
  }

  private rootsOf(part: Part): FortranSymbol[] {
    return [...this.plan.rootsOf(part), ...this.passedBy(part)];
  }

  private passedBy(part: Part): FortranSymbol[] {
    return ((part.worker && this.arguments.get(part.worker)) ?? []).map((symbol) => this.plan.nameIn(part, symbol));
  }

  private workerName(worker: Part): string {
    return this.names.workers[this.plan.entries.findIndex((part) => part.worker === worker)];
  }

  private procedure(part: Part): NewItem[] {
    const { unit, plan } = this;
    const declarations = this.declarations.get(part) ?? this.shared;
    const used = [...plan.state].filter((symbol) => declarations.needed.has(symbol));
    const uses = used.length > 0 ? [`use ${this.names.state}, only: ${spellings(used).join(', ')}`] : [];
    const isInHeader = (symbol: FortranSymbol): boolean => symbol.typed && symbol.typeSpec?.statement === unit.header;
    const added = part === this.first ? [] : [...declarations.needed].filter(isInHeader).map(declare);
    const selector = !part.header && part.doors.length > 1 ? unit.freshName('start_at') : undefined;
    const items = [
      ...uses,
      ...this.copy(declarations, part, selector ? [`integer, intent(in) :: ${selector}`, ...added] : added, selector),
    ];
    // A procedure's description stays right below its header.
    const prologue = this.body.at(0);
    if (prologue?.kind === 'comments' && prologue.isPrologue && items.includes(prologue))
      items.unshift(...items.splice(items.indexOf(prologue), 1));
    if (part === this.first) return [unit.start, ...items, unit.end];

    const prefixes = (unit.signature?.prefixes ?? []).map((prefix) => `${flatText(unit.start, prefix)} `).join('');
    const isJumpedTo = [...part.code].some(({ node }) => labelsIn(node).some(({ value }) => value === unit.end.label));
    const label = isJumpedTo ? unit.end.label : 0;
    if (!part.header) {
      const name = this.workerName(part);
      const callers = plan.entries.flatMap(({ worker, header }) =>
        worker === part && header ? [header.node.name.name] : [],
      );
      const dummies = [...(selector ? [selector] : []), ...spellings(this.arguments.get(part) ?? [])];
      const header = `${prefixes.replace(/elemental/i, 'pure')}subroutine ${name}(${dummies.join(', ')})`;
      return [
        blankLine,
        { lines: [`! The code that ${callers.join(', ')} have in common.`] },
        header,
        ...items,
        { text: `end subroutine ${name}`, label },
      ];
    }
    const { statement, node } = part.header;
    const index = this.body.indexOf(statement);
    const beside = (item: Item | undefined): Item[] =>
      item?.kind === 'comments' && this.headerBeside(item) === statement ? [item] : [];
    const signature =
      sliceOf(statement, { start: node.name.start, end: statement.text.length }) +
      (unit.kind === 'function' && !node.dummyList ? '()' : '');
    return [
      blankLine,
      ...beside(this.body[index - 1]),
      { text: `${prefixes}${unit.kind} ${signature}`, comment: statement.comment },
      ...beside(this.body.at(index + 1)),
      ...items,
      { text: `end ${unit.kind} ${spellingOf(statement, node.name)}`, label },
    ];
  }

  /** The ENTRY that comment lines describe, if they touch one. */
  private headerBeside(comments: Item, index = this.body.indexOf(comments)): Item | undefined {
    const neighbours = [this.body[index - 1], this.body.at(index + 1)];
    return index === 0
      ? undefined
      : neighbours.find((item) => item?.kind === 'statement' && item.node.kind === 'entry');
  }

  /** The jump that a procedure starts with, if its code does not start where it does, and the labels that it needs. */
  private opening(part: Part, selector: string | undefined): { items: NewItem[]; labels: Map<Statement, number> } {
    const labels = new Map<Statement, number>();
    const firstAction = this.plan.flow.actions.find((action) => part.code.has(action) || part.doors.includes(action));
    const labelFor = (statement: Statement): number => {
      if (statement.label > 0 && statement.node.kind !== 'entry') return statement.label;
      labels.set(statement, this.labels.take(0));
      return labels.get(statement) ?? 0;
    };
    if (part.header) {
      const { items } = this.unit;
      const isLate = firstAction && items.indexOf(firstAction) < items.indexOf(part.header.statement);
      return { items: isLate ? [`go to ${labelFor(part.header.statement)}`] : [], labels };
    }
    const jumps = part.doors.flatMap((door, index) =>
      door === firstAction ? [] : [{ value: index + 1, jump: `go to ${labelFor(door)}` }],
    );
    const items = jumps.map(({ value, jump }) => (selector ? `if (${selector} == ${value}) ${jump}` : jump));
    return { items, labels };
  }

  private statement(
    statement: Statement,
    declarations: Declarations,
    part: Part | undefined,
    labels: Map<Statement, number>,
  ): NewItem[] {
    const label = labels.get(statement);
    if (statement.node.kind === 'entry') return label ? [{ text: 'continue', label }] : [];
    const nested = this.plan.dependencies.nested.get(statement);
    if (nested)
      return (nested.length > 0 ? nested.some((symbol) => declarations.declares(symbol)) : part) ? [statement] : [];
    if (statement === this.unit.contains)
      return this.unit.children.some(({ name }) => declarations.declares(this.unit.lookup(name))) ? [statement] : [];
    if (!this.code.has(statement)) return declarations.share(statement);
    if (part?.worker && part.doors.includes(statement)) {
      const { doors } = part.worker;
      const args = [...(doors.length > 1 ? [doors.indexOf(statement) + 1] : []), ...spellings(this.passedBy(part))];
      return [{ text: `call ${this.workerName(part.worker)}(${args.join(', ')})`, label: statement.label }, 'return'];
    }
    if (!part?.code.has(statement)) return [];
    const renames = statement.syntax.names.flatMap((name) => {
      const symbol = this.unit.scope.symbols.get(name.name);
      const known = symbol && this.plan.nameIn(part, symbol);
      return known && known !== symbol ? [splice(statement, name, known.spelling)] : [];
    });
    const [made] = edited(statement, renames);
    return label && typeof made === 'object' ? [{ text: 'continue', label }, made] : [made];
  }

  /** Whether comment lines go to a part. They follow the code below them, and otherwise stay under their entry. */
  private takes(part: Part, index: number, owner: Part, declarations: Declarations): boolean {
    const comments = this.body[index];
    const next = this.body.at(index + 1);
    const nested = this.plan.dependencies.nested.get(comments);
    if (nested?.length) return nested.some((symbol) => declarations.declares(symbol));
    if (comments.kind === 'comments' && this.headerBeside(comments, index)) return false;
    return index > 0 && next?.kind === 'statement' && this.code.has(next) ? part.code.has(next) : part === owner;
  }

  /** The unit's body as a part, or the module, gets it. `added` are declarations. */
  private copy(
    declarations: Declarations,
    part: Part | undefined,
    added: readonly string[],
    selector?: string,
  ): NewItem[] {
    const { unit, body } = this;
    const opening = part ? this.opening(part, selector) : { items: [], labels: new Map<Statement, number>() };
    const share = (statement: Statement): NewItem[] => this.statement(statement, declarations, part, opening.labels);
    const afterLast = (statements: readonly Statement[]): number => {
      let item: Item | undefined = statements.at(-1);
      while (item?.parent) item = item.parent;
      const from = item ? body.indexOf(item) : -1;
      // Past the end of the preprocessor branch that it is in.
      return !item || item.guard === unit.start.guard
        ? from
        : body.findIndex(
            (later, index) =>
              index > from && later.kind === 'directive' && later.name === 'endif' && later.guard === unit.start.guard,
          );
    };
    const { specification } = unit.scope;
    const declaring = afterLast(specification.filter(({ node }) => node.kind === 'use' || node.kind === 'implicit'));
    const lastDeclared = unit.items.filter(
      (item): item is Statement =>
        item.kind === 'statement' && (specification.includes(item) || unit.interfaces.some(({ end }) => end === item)),
    );
    const starting = opening.items.length > 0 ? afterLast(lastDeclared) : -2;
    const items: NewItem[] = [];
    let owner = this.first;
    for (let index = -1; index < body.length; index++) {
      const item = index < 0 ? undefined : body[index];
      if (item?.kind === 'statement' && item.node.kind === 'entry')
        owner = this.plan.entries.find(({ header }) => header?.statement === item) ?? owner;
      let made: NewItem[] = [];
      if (item?.kind === 'comments' || (item?.kind === 'statement' && item.dead))
        made = part && this.takes(part, index, owner, declarations) ? [item] : [];
      else if (item?.included) made = copyInclude(item, share, this.cutHeaders);
      else if (item) made = item.kind === 'statement' ? share(item) : [item];
      for (const one of [...made, ...(index === declaring ? added : []), ...(index === starting ? opening.items : [])])
        append(items, one);
    }
    return items;
  }
}
