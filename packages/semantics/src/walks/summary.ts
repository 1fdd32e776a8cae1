import { walk, type Apply, type Call, type Expression, type Node, type Statement } from '@fortlift/syntax';
import { elementCount, shapeOf } from '../constants';
import type { SourceModel } from '../model';
import { Ranges } from '../ranges/ranges';
import { isInteger } from '../ranges/sources';
import type { Term } from '../ranges/terms';
import type { Values } from '../ranges/values';
import { rootName, withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { bytesOf } from '../types';
import { typeOf, typeOfSymbol } from '../typing';

/** `file` is left out for the source itself. */
export interface Place {
  file?: string;
  line: number;
  column: number;
}

/** An element, as one term for each dimension: their sum is how many elements lie before it. */
export type Index = number[];

export interface Touch extends Place {
  index: Index;
  /** The length of the longest other array that the same variable subscripts at the time. */
  peer?: number;
  /** Whether no longer array has that subscript, and another of the same block and length has. */
  isParallel?: boolean;
  /** Whether it is only ever reached under an IF. */
  isGuarded?: boolean;
}

/** What a unit does with a dummy, or a variable that may be in COMMON. */
export interface VariableReach {
  /** The bytes in an element; 0 where they are those of the actual argument. */
  element: number;
  isArray: boolean;
  /** Whether it is the host's. */
  isHosted?: true;
  /** For a dummy array whose bounds tell: its last element. */
  declared?: Touch;
  /** Whether its last bound is 1 or 2, as old code writes for `*`. */
  isNominal?: true;
  touches: Touch[];
  /** The ends of substrings of a scalar, in characters. */
  substrings?: Touch[];
  address?: Place;
}

export interface ArgumentReach {
  /** Of a variable, or of a constant by which a library knows something. */
  name?: string;
  /** Where the variable is followed and has subscripts. */
  index?: Index;
  /** The term of an integer scalar. */
  value?: number;
  keyword?: string;
}

export interface CallReach extends Place {
  callee: string;
  args: ArgumentReach[];
}

/** What the walk analysis needs of one unit. Plain data; numbers that stand for terms are indices into `terms`. */
export interface UnitReach {
  key: string;
  terms: Term[];
  variables: [name: string, VariableReach][];
  calls: CallReach[];
  /** What it gives to variables that others see. */
  shared: [keys: string, term: number][];
  /** What it leaves in the integer dummies that it may change, and under '' in an integer result. */
  results: [name: string, term: number][];
}

const isFollowed = (symbol: FortranSymbol): boolean =>
  symbol.category === 'variable' && (symbol.isDummy || symbol.common !== undefined || symbol.equivalenced);

/** Whether an array dummy gets its extent from the actual argument. */
const takesShape = ({ bounds }: FortranSymbol): boolean =>
  bounds?.node.items.some((item) => item.kind === 'assumedRank' || (item.kind === 'range' && !item.upper)) ?? false;

class Summary {
  private readonly ranges: Ranges;
  private readonly terms: Term[] = [];
  private readonly copy: (term: number) => number;
  private readonly variables = new Map<string, VariableReach>();
  private readonly calls = new Map<string, CallReach>();
  private readonly touches = new Map<string, Touch>();
  /** By a subscript's name and value: the arrays of known length that it is used in. */
  private readonly peers = new Map<string, { arrays: Set<FortranSymbol>; touches: [FortranSymbol, Touch][] }>();
  private place: Place = { line: 0, column: 0 };
  /** How many IFs are around the place. */
  private guards = 0;

  constructor(
    private readonly unit: Unit,
    private readonly path: string,
  ) {
    this.ranges = new Ranges(unit);
    this.copy = this.ranges.terms.copier(this.terms);
  }

  summarise(): UnitReach {
    const { unit, ranges, copy } = this;
    const dummies = [...unit.scope.symbols.values()].filter((symbol) => symbol.isDummy && isFollowed(symbol));
    for (const symbol of dummies) this.reachOf(symbol);
    for (const statement of unit.scope.specification) this.visitStatementFunction(statement);
    for (const statement of unit.scope.execution) {
      const { node, syntax } = statement;
      this.place = this.placeOf(statement);
      for (const variant of syntax.applications.length > 0 ? syntax.variants : [])
        this.visit(variant, ranges.at(statement));
      this.guards += node.kind === 'ifThen' ? 1 : node.kind === 'end' && node.construct === 'if' ? -1 : 0;
    }
    this.notePeers();
    const results = dummies.filter(isInteger).flatMap((symbol): UnitReach['results'] => {
      const [before, after] = [ranges.onEntry.of(symbol), ranges.onReturn?.of(symbol)];
      return after === undefined || ranges.terms.gainOver(before, after) === ranges.terms.constant(0)
        ? []
        : [[symbol.name, copy(after)]];
    });
    const result = [...unit.scope.symbols.values()].find((symbol) => symbol.isResult && isInteger(symbol));
    if (result && ranges.onReturn && unit.entries.length === 0) results.push(['', copy(ranges.onReturn.of(result))]);
    const shared = new Map(ranges.shared.map(([keys, term]) => [`${keys} ${term}`, [keys, copy(term)] as const]));
    return {
      key: unit.key,
      terms: this.terms,
      variables: [...this.variables],
      calls: [...this.calls.values()],
      shared: [...shared.values()].map(([keys, term]) => [keys, term]),
      results,
    };
  }

  private placeOf({ file, line, column }: Statement): Place {
    return file === this.path ? { line, column } : { file, line, column };
  }

  /** It may run at any time, so nothing is known of the variables in it. */
  private visitStatementFunction(statement: Statement): void {
    const { node, syntax } = statement;
    if (node.kind !== 'assignment') return;
    const symbols = syntax.names.map(({ name }) => this.unit.lookup(name)).filter(isInteger);
    this.place = this.placeOf(statement);
    this.visit(node.value, this.ranges.onEntry.with(symbols.map((symbol) => [symbol, this.ranges.terms.unknown])));
  }

  private visit(root: Node, values: Values): void {
    walk(root, (node) => {
      if (node.kind === 'if') {
        this.visit(node.condition, values);
        this.guards++;
        this.visit(node.action, values.where(node.condition, true));
        this.guards--;
        return false;
      }
      if (node.kind === 'impliedDo') {
        this.visit(node.control, values);
        const within = values.within(node.control);
        for (const item of node.items) this.visit(item, within);
        return false;
      }
      if (node.kind === 'passedBy' && node.method === 'loc') this.noteAddress(node.value);
      if (node.kind === 'apply' || node.kind === 'call') this.visitApplication(node, values);
      return true;
    });
  }

  private visitApplication(node: Apply | Call, values: Values): void {
    const { target, args } = node;
    const symbol = target.kind === 'name' ? this.unit.lookup(target.name) : undefined;
    if (!symbol) return;
    if (symbol.rank > 0) return this.noteElement(symbol, args, values);
    if (isFollowed(symbol)) return this.noteSubstring(symbol, args.at(0), values);
    if (/^(?:c_)?locf?$/.test(symbol.name) && args.length > 0) return this.noteAddress(withoutKeyword(args[0]));
    const isCall = node.kind === 'call' || symbol.isProcedure || symbol.category === 'unknown';
    if (!isCall || symbol.category === 'intrinsic') return;
    const callee = symbol.imported?.name ?? symbol.name;
    const described = args.map((arg) => this.argumentOf(arg, values));
    const key = callee + JSON.stringify(described);
    if (args.length > 0 && !this.calls.has(key)) this.calls.set(key, { ...this.place, callee, args: described });
  }

  private argumentOf(arg: Expression, values: Values): ArgumentReach {
    const { unit } = this;
    const node = withoutKeyword(arg);
    const symbol = unit.lookup(rootName(node)?.name ?? '');
    const described: ArgumentReach = arg.kind === 'keyword' ? { keyword: arg.keyword.name } : {};
    const isElement = node.kind === 'apply' && node.target.kind === 'name' && symbol !== undefined && symbol.rank > 0;
    const isSection = node.kind === 'apply' && node.args.some(({ kind }) => kind === 'range');
    if (symbol && (node.kind === 'name' || (isElement && !isSection))) {
      described.name = symbol.name;
      if (isFollowed(symbol)) this.reachOf(symbol);
      if (isFollowed(symbol) && node.kind === 'apply') described.index = this.indexOf(symbol, node.args, values);
    }
    const isWholeArray = (node.kind === 'name' && symbol?.rank !== 0) || isSection;
    if (!isWholeArray && typeOf(node, unit)?.base === 'integer') described.value = this.copy(values.termOf(node));
    return described;
  }

  private noteAddress(node: Expression): void {
    const symbol = this.unit.lookup(rootName(node)?.name ?? '');
    if (symbol && isFollowed(symbol)) this.reachOf(symbol).address ??= this.place;
  }

  private noteSubstring(symbol: FortranSymbol, range: Expression | undefined, values: Values): void {
    if (range?.kind !== 'range' || !range.upper) return;
    const { terms } = this.ranges;
    const last = terms.arithmetic('-', values.termOf(range.upper), terms.constant(1));
    this.touch((this.reachOf(symbol).substrings ??= []), symbol, [this.copy(last)]);
  }

  private noteElement(symbol: FortranSymbol, args: readonly Expression[], values: Values): void {
    const isWanted = isFollowed(symbol) && !takesShape(symbol);
    const ends = args.some(({ kind }) => kind === 'range') ? (['lower', 'upper'] as const) : (['lower'] as const);
    const touches = (isWanted ? ends : []).map((end) => {
      const subscripts = args.map((arg) => (arg.kind === 'range' ? arg[end] : arg));
      return this.touch(this.reachOf(symbol).touches, symbol, this.indexOf(symbol, subscripts, values));
    });
    const [subscript] = args;
    if (args.length !== 1 || subscript.kind !== 'name' || symbol.isDummy) return;
    const key = `${subscript.name} ${values.termOf(subscript)}`;
    const peers = this.peers.get(key) ?? { arrays: new Set(), touches: [] };
    this.peers.set(key, peers);
    peers.arrays.add(symbol);
    for (const touch of touches) peers.touches.push([symbol, touch]);
  }

  /** One touch may stand for several subscripts, and is parallel only if all of them are. */
  private notePeers(): void {
    for (const { arrays, touches } of this.peers.values()) {
      const counts = new Map([...arrays].map((array) => [array, elementCount(array) ?? 0]));
      const longest = Math.max(...counts.values());
      for (const [symbol, touch] of touches) {
        const isTwin = (other: FortranSymbol): boolean =>
          other !== symbol && other.common === symbol.common && counts.get(other) === longest;
        touch.peer = Math.max(touch.peer ?? 0, longest);
        touch.isParallel = touch.isParallel !== false && counts.get(symbol) === longest && [...arrays].some(isTwin);
      }
    }
  }

  private touch(into: Touch[], { name }: FortranSymbol, index: Index): Touch {
    const key = `${name} ${index.join()}`;
    let touch = this.touches.get(key);
    if (!touch) {
      touch = { ...this.place, index, isGuarded: true };
      this.touches.set(key, touch);
      into.push(touch);
    }
    touch.isGuarded &&= this.guards > 0;
    return touch;
  }

  /** The bounds of each dimension, as they were on entry. */
  private boundsOf(symbol: FortranSymbol): [lower: number, upper: number][] {
    const { terms, onEntry } = this.ranges;
    return shapeOf(symbol).map((extent, dimension) => {
      const item = symbol.unit === this.unit ? symbol.bounds?.node.items[dimension] : undefined;
      const termOf = (value: number | undefined, node: Expression | undefined): number =>
        value === undefined ? (node ? onEntry.termOf(node) : terms.unknown) : terms.constant(value);
      return item?.kind === 'range'
        ? [termOf(extent.lower, item.lower), termOf(extent.upper, item.upper)]
        : [termOf(extent.lower, undefined), termOf(extent.upper, item)];
    });
  }

  private indexOf(symbol: FortranSymbol, subscripts: readonly (Expression | undefined)[], values: Values): Index {
    return this.indexAt(symbol, (dimension, [lower]) => {
      const subscript = subscripts.at(dimension);
      return subscript ? values.termOf(subscript) : lower;
    });
  }

  private indexAt(symbol: FortranSymbol, subscriptAt: (dimension: number, bounds: number[]) => number): Index {
    const { terms } = this.ranges;
    let stride = terms.constant(1);
    return this.boundsOf(symbol).map(([lower, upper], dimension) => {
      const part = terms.arithmetic('*', terms.arithmetic('-', subscriptAt(dimension, [lower, upper]), lower), stride);
      const extent = terms.arithmetic('-', upper, terms.arithmetic('-', lower, terms.constant(1)));
      stride = terms.arithmetic('*', extent, stride);
      return this.copy(part);
    });
  }

  private reachOf(symbol: FortranSymbol): VariableReach {
    let reach = this.variables.get(symbol.name);
    if (reach) return reach;
    reach = { element: bytesOf(typeOfSymbol(symbol)) ?? 0, isArray: symbol.rank > 0, touches: [] };
    this.variables.set(symbol.name, reach);
    if (symbol.unit !== this.unit) reach.isHosted = true;
    const { bounds } = symbol;
    const last = bounds?.node.items.at(-1);
    if (reach.isHosted || !symbol.isDummy || !bounds || !last || takesShape(symbol)) return reach;
    if (last.kind === 'integer' && Number(last.digits) <= 2) reach.isNominal = true;
    if ((last.kind === 'range' ? last.upper : last)?.kind !== 'star')
      reach.declared = { ...this.placeOf(bounds.statement), index: this.indexAt(symbol, (_, [, upper]) => upper) };
    return reach;
  }
}

/** How far each unit of a source is seen to reach through its dummies and its variables in COMMON. */
export function summariseReach({ allUnits, document }: SourceModel): UnitReach[] {
  return allUnits.flatMap((unit) => (unit.isInterfaceBody ? [] : [new Summary(unit, document.path).summarise()]));
}
