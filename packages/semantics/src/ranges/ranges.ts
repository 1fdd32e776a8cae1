import type { Call, Statement, StatementNode } from '@fortlift/syntax';
import { effectsOf } from '../flow/accesses';
import { actionOf, jumpsIn } from '../flow/constructs';
import { flowGraphOf, type FlowGraph, type FlowNode } from '../flow/graph';
import { rootName } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { firstValuesIn, isInteger, sharedKeys } from './sources';
import { operandsOf, Terms } from './terms';
import { Values } from './values';

/** The start of a stretch that runs again, with a provisional term for each variable that changes in it. */
interface Head {
  carried: [FortranSymbol, number][];
  /** The size of the table of terms before it. */
  mark: number;
  /** For a counted loop. */
  bounds: number[] | undefined;
}

/** How many calls in a row are asked whether they change an argument. */
const MOST_PASSES = 4;

/**
 * Tells how each integer of a unit comes about, in one pass over its flow graph. That is evidence and not proof: a call
 * is taken to leave COMMON alone, and a test that is no comparison to let any value through.
 */
export class Ranges {
  readonly terms = new Terms();
  /** What the unit gives to variables that others see, by `sharedKeys`. */
  readonly shared: [keys: string, term: number][] = [];
  /** Before any statement has run. */
  readonly onEntry: Values;
  /** Undefined if the unit never returns. */
  onReturn: Values | undefined;
  private readonly before = new Map<Statement, Values>();
  private readonly written = new Map<Statement, FortranSymbol[]>();
  private readonly arriving = new Map<FlowNode, Values>();
  private readonly heads = new Map<FlowNode, Head>();
  private meetings = 0;

  constructor(private readonly unit: Unit) {
    const { terms } = this;
    for (const statement of unit.scope.execution) this.written.set(statement, this.writtenBy(statement));
    const changed = new Set([...this.written.values()].flat());
    const first = firstValuesIn(unit);
    for (const [symbol, [value]] of first) if (isInteger(symbol)) this.share(symbol, terms.constant(value));
    const onEntry = new Map<FortranSymbol, number | undefined>();
    const find = (symbol: FortranSymbol): number | undefined => {
      const keys = sharedKeys(symbol);
      if (keys !== undefined) return terms.add('shared', keys);
      if (symbol.unit !== unit || symbol.equivalenced) return terms.unknown;
      if (symbol.isDummy) return terms.add('dummy', symbol.name);
      const value = first.get(symbol)?.[0];
      if (value === undefined) return undefined;
      return changed.has(symbol) ? terms.either(-1, terms.constant(value), terms.unknown) : terms.constant(value);
    };
    this.onEntry = new Values({
      unit,
      terms,
      onEntry: (symbol) => (onEntry.has(symbol) ? onEntry : onEntry.set(symbol, find(symbol))).get(symbol),
      tableOf: (symbol) => (changed.has(symbol) || symbol.common !== undefined ? undefined : first.get(symbol)),
    });
    const graph = flowGraphOf(unit);
    if (graph) this.follow(graph);
    else this.followBlindly(changed);
  }

  /** For a logical IF, before its condition. */
  at(statement: Statement): Values {
    return this.before.get(statement) ?? this.onEntry;
  }

  private writtenBy(statement: Statement): FortranSymbol[] {
    const { unit } = this;
    const node = actionOf(statement.node);
    if (node.kind === 'io' || node.kind === 'assign' || node.kind === 'action')
      return effectsOf(statement, unit).accesses.flatMap(({ mode, symbol }) => (mode === 'write' ? [symbol] : []));
    const target = node.kind === 'assignment' ? node.target : node.kind === 'do' ? node.control?.variable : undefined;
    const symbol = target && unit.lookup(rootName(target)?.name ?? '');
    return symbol ? [symbol] : [];
  }

  private share(symbol: FortranSymbol, term: number): void {
    const keys = sharedKeys(symbol);
    if (keys !== undefined) this.shared.push([keys, term]);
  }

  /** Without a flow graph, a variable may hold anything that it is given anywhere. */
  private followBlindly(changed: ReadonlySet<FortranSymbol>): void {
    const { terms, unit } = this;
    const blind = this.onEntry.with([...changed].filter(isInteger).map((symbol) => [symbol, terms.unknown]));
    let values = blind;
    for (const statement of unit.scope.execution) {
      const { node } = statement;
      const after = node.kind === 'do' && node.control ? values.within(node.control) : this.run(statement, values);
      this.before.set(statement, values);
      values = statement.label && node.kind !== 'do' ? blind : after;
    }
    this.onReturn = blind;
  }

  private follow({ nodes, entry, exit, labels, nodeOf }: FlowGraph): void {
    const ends = new Map<FlowNode, FlowNode>();
    const iterations = new Map<Statement | undefined, FlowNode>();
    for (const node of nodes) {
      if (node.role === 'iterate') iterations.set(node.statement, node);
      else for (const next of node.successors) if (next.index <= node.index) ends.set(next, node);
    }
    const changedIn = (first: FlowNode, last: FlowNode): FortranSymbol[] => [
      ...new Set(
        nodes
          .slice(first.index, last.index + 1)
          .flatMap(({ statement }) => (statement && this.written.get(statement)) ?? []),
      ),
    ];
    const targetOf = (label: number): FlowNode | undefined => nodeOf.get(labels.get(label) as Statement);
    const loops = new Map<Statement | undefined, Head>();
    for (const node of nodes) {
      const { statement, successors, role } = node;
      if (node === entry || statement?.node.kind === 'entry') this.arrive(node, this.onEntry);
      const last = ends.get(node);
      let values = this.arriving.get(node) ?? (last && this.onEntry);
      if (!values) continue;
      if (last) {
        const head = this.open(values, changedIn(node, last), undefined);
        this.heads.set(node, head);
        values = values.with(head.carried);
      }
      if (node === exit) this.onReturn = values;
      if (statement && role === 'statement') this.before.set(statement, values);
      const loop = statement?.node.kind === 'do' ? statement.node : undefined;
      const [body, past] = successors as (FlowNode | undefined)[];
      if (!statement) for (const next of successors) this.pass(node, next, values);
      else if (!loop)
        for (const [next, there] of this.leave(node, statement, values, targetOf)) this.pass(node, next, there);
      else if (role === 'iterate') {
        const after = this.close(loops.get(statement), values, this.written.get(statement) ?? []);
        if (past) this.arriving.set(past, loop.condition ? after.where(loop.condition, false) : after);
      } else {
        const end = iterations.get(statement) ?? node;
        const head = this.open(values, changedIn(node, end), loop.control && values.boundsOf(loop.control));
        loops.set(statement, head);
        const counter = head.bounds && this.terms.add('counter', head.mark, ...head.bounds);
        const inside = values.with(head.carried).with(this.set(statement, counter ?? this.terms.unknown));
        if (body) this.pass(node, body, loop.condition ? inside.where(loop.condition, true) : inside);
        if (past) this.pass(node, past, values);
      }
    }
  }

  private arrive(node: FlowNode, values: Values): void {
    this.arriving.set(node, this.arriving.get(node)?.joined(values, this.meetings++) ?? values);
  }

  private pass(from: FlowNode, to: FlowNode, values: Values): void {
    if (to.index > from.index) this.arrive(to, values);
    else this.comeBack(this.heads.get(to), values);
  }

  private open(values: Values, changed: readonly FortranSymbol[], bounds: number[] | undefined): Head {
    const mark = this.terms.size;
    const carried = changed
      .filter(isInteger)
      .map((symbol): [FortranSymbol, number] => [symbol, this.terms.provisional(values.of(symbol))]);
    return { carried, mark, bounds };
  }

  /** At a jump backwards. A variable that goes by steps may go on until a test stops it. */
  private comeBack(head: Head | undefined, values: Values): void {
    const { terms } = this;
    for (const [symbol, provisional] of head?.carried ?? []) {
      const gain = terms.gainOver(provisional, values.of(symbol));
      const step = gain === undefined ? undefined : terms.valueOf(gain);
      if (step === 0) continue;
      const again = terms.add('again', Math.sign(step ?? 0), values.of(symbol));
      terms.settle(provisional, ...operandsOf(terms.at(provisional)), again);
    }
  }

  /** At the end of a DO loop. Gives the values after it. */
  private close(head: Head | undefined, values: Values, counters: readonly FortranSymbol[]): Values {
    const { terms } = this;
    if (!head?.bounds) {
      this.comeBack(head, values);
      return values;
    }
    const { carried, mark, bounds } = head;
    const after = counters.map((symbol): [FortranSymbol, number] => [symbol, terms.unknown]);
    for (const [symbol, provisional] of carried.filter(([one]) => !counters.includes(one))) {
      const [first] = operandsOf(terms.at(provisional));
      const gain = terms.gainOver(provisional, values.of(symbol));
      if (gain === undefined || !terms.predates(gain, mark)) terms.settle(provisional, first, terms.unknown);
      else {
        const by = (count: 'trip' | 'trips'): number =>
          terms.arithmetic('+', first, terms.arithmetic('*', gain, terms.add(count, mark, ...bounds)));
        terms.settle(provisional, by('trip'));
        after.push([symbol, by('trips')]);
      }
    }
    return values.with(after);
  }

  /** The values on each way out of a statement. */
  private leave(
    flow: FlowNode,
    statement: Statement,
    values: Values,
    targetOf: (label: number) => FlowNode | undefined,
  ): [FlowNode, Values][] {
    const { node } = statement;
    if (node.kind === 'ifThen' || node.kind === 'elseIf')
      return flow.successors.map((next, index) => [next, values.where(node.condition, index === 0)]);
    const action = actionOf(node);
    const after = this.run(statement, node.kind === 'if' ? values.where(node.condition, true) : values);
    const ways = [...new Set(flow.successors)].map((next): [FlowNode, Values] => {
      const isTaken = jumpsIn(action).map(({ value }) => targetOf(value) === next);
      return [next, this.jumped(action, isTaken, after)];
    });
    if (node.kind !== 'if') return ways;
    const next = flow.successors[flow.successors.length - 1];
    const falls = !/^(?:goto|arithmeticIf|return|stop|errorStop|exit|cycle)$/.test(action.kind);
    const isOnlySkipped = !falls && flow.successors.indexOf(next) === flow.successors.length - 1;
    return [...ways.filter(([to]) => to !== next || !isOnlySkipped), [next, values.where(node.condition, false)]];
  }

  private jumped(action: StatementNode, isTaken: readonly boolean[], values: Values): Values {
    if (!isTaken.includes(true)) return values;
    if (action.kind === 'arithmeticIf') return values.compared(action.value, this.terms.constant(0), isTaken);
    if (action.kind !== 'computedGoto') return values;
    const [first, last] = [isTaken.indexOf(true), isTaken.lastIndexOf(true)].map((at) => this.terms.constant(at + 1));
    return values
      .compared(action.selector, first, [false, true, true])
      .compared(action.selector, last, [true, true, false]);
  }

  private run(statement: Statement, values: Values): Values {
    const node = actionOf(statement.node);
    if (node.kind === 'call') return values.with(this.passed(node, values));
    if (!this.written.get(statement)?.some(isInteger)) return values;
    return values.with(
      this.set(statement, node.kind === 'assignment' ? values.termOf(node.value) : this.terms.unknown),
    );
  }

  private set(statement: Statement, term: number): [FortranSymbol, number][] {
    const symbols = (this.written.get(statement) ?? []).filter(isInteger);
    for (const symbol of symbols) this.share(symbol, term);
    return symbols.map((symbol) => [symbol, term]);
  }

  private passed({ target, args }: Call, values: Values): [FortranSymbol, number][] {
    const { terms, unit } = this;
    const callee = target.kind === 'name' ? (unit.lookup(target.name)?.imported?.name ?? target.name) : '';
    return args.flatMap((arg, position): [FortranSymbol, number][] => {
      const symbol = arg.kind === 'name' ? unit.lookup(arg.name) : undefined;
      if (!isInteger(symbol)) return [];
      const [tag, old] = [`${callee} ${position}`, values.of(symbol)];
      if (sharedKeys(symbol) !== undefined) this.share(symbol, terms.add('passed', tag, terms.add('nothing', 0)));
      let passes = 0;
      for (let term = terms.at(old); term[0] === 'passed'; term = terms.at(term[2])) passes++;
      return terms.at(old)[0] === 'counter' || passes >= MOST_PASSES ? [] : [[symbol, terms.add('passed', tag, old)]];
    });
  }
}
