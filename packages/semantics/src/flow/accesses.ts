import {
  walk,
  type Apply,
  type Call,
  type Expression,
  type InputOutput,
  type LoopControl,
  type Node,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';
import { intrinsicFunctions, intrinsicSubroutines, roleOfKeyword, writingFunctions } from '../intrinsics';
import { isVariable, meaningOf, rootName, withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { typeOf } from '../typing';

/** A CALL, or a reference to a function that is neither intrinsic nor a statement function. */
export interface CallSite {
  /** Where `node` stands: for a call within a statement function, the statement that defines it. */
  statement: Statement;
  node: Call | Apply;
  /** Undefined for a type-bound procedure. */
  callee: FortranSymbol | undefined;
}

export interface Access {
  symbol: FortranSymbol;
  /** The variable as it is written, with its subscripts. */
  reference: Expression;
  /** For `argument` the callee decides. `escape` lets a pointer or an address reach it, so anything may happen later. */
  mode: 'read' | 'write' | 'argument' | 'escape';
  /** Whether it covers all of the variable, and happens whenever the statement runs. */
  whole: boolean;
  /** For `argument`: the call, and the index in its arguments. */
  call: CallSite | undefined;
  position: number;
}

export interface Effects {
  /** In the order that they happen, as far as that is defined. */
  accesses: Access[];
  calls: CallSite[];
}

const INQUIRE_INPUTS = new Set(['unit', 'file', 'id', 'err', 'defaultfile']);
const ACTION_OUTPUTS = new Set(['stat', 'errmsg', 'acquired_lock']);
const STATUS_OUTPUTS = new Set(['iostat', 'iomsg', 'size', 'newunit', 'id', 'associatevariable']);

class Collector implements Effects {
  readonly accesses: Access[] = [];
  readonly calls: CallSite[] = [];
  /** Within a statement function, the actual argument of each dummy. */
  private bindings = new Map<string, Expression>();
  private depth = 0;

  constructor(
    private statement: Statement,
    private readonly unit: Unit,
    private certain: boolean,
  ) {}

  collect(node: StatementNode): void {
    switch (node.kind) {
      case 'assignment':
        if (this.unit.lookup(rootName(node.target)?.name ?? '')?.category === 'statementFunction') return;
        this.read(node.value);
        return this.variable(node.target, 'write');
      case 'pointerAssignment':
        this.touch(node.value, 'escape');
        return this.uncertainly(() => this.variable(node.target, 'write'));
      case 'if':
      case 'where':
        this.read(node.condition);
        return this.uncertainly(() => this.collect(node.action));
      case 'forall':
        this.read(node.concurrent);
        return this.uncertainly(() => node.action && this.collect(node.action));
      case 'do':
        return node.control ? this.loop(node.control) : this.read(node);
      case 'assign':
        return this.variable(node.variable, 'write');
      case 'call':
        for (const size of node.launch) this.read(size);
        return this.call(node);
      case 'io':
        return this.inputOutput(node);
      case 'action':
        return node.args.forEach((arg) => this.actionArgument(arg));
      case 'associate':
      case 'selectType':
      case 'selectRank':
        // Accesses through the new name are traced back to the selector, unless that name is ambiguous.
        for (const { name, selector } of node.associations) {
          const alias = name && this.unit.lookup(name.name);
          if (alias && alias.varies) this.touch(selector, 'escape');
          else this.read(selector);
        }
        return;
      case 'parallelDirective':
        // The compiler rejects INTENT(IN) for a private or reduced variable.
        for (const { word, items } of node.clauses) {
          const changes = /(?:private|reduction|linear|copy|copyout|map)$/.test(word);
          for (const item of items) this.uncertainly(() => (changes ? this.change(item) : this.read(item)));
        }
        return;
      case 'declaration':
      case 'attributeStatement':
        // Only bounds, lengths and values are evaluated.
        if (node.kind === 'declaration') for (const part of [node.type, ...node.attributes]) this.read(part);
        for (const { bounds, star, initializer } of node.entities)
          for (const part of [bounds, star, initializer]) if (part) this.read(part);
        return;
      case 'common':
      case 'namelist':
      case 'equivalence':
      case 'data':
      case 'entry':
      case 'subroutine':
      case 'function':
      case 'import':
        return;
      case 'crayPointer':
        for (const { pointee } of node.pairs) if (pointee.bounds) this.read(pointee.bounds);
        return;
      default:
        this.read(node);
    }
  }

  private uncertainly(collect: () => void): void {
    const { certain } = this;
    this.certain = false;
    collect();
    this.certain = certain;
  }

  private loop({ variable, from, to, step }: LoopControl): void {
    for (const bound of [from, to, step]) if (bound) this.read(bound);
    this.variable(variable, 'write');
  }

  /** Reads a variable and may write it. */
  private change(expression: Expression): void {
    this.read(expression);
    if (isVariable(expression, this.unit)) this.uncertainly(() => this.record(expression, 'write'));
  }

  /** May write a variable, and reads none of it. */
  private output(expression: Expression): void {
    this.uncertainly(() => this.touch(expression, 'write'));
  }

  private actionArgument(arg: Expression): void {
    const keyword = arg.kind === 'keyword' ? arg.keyword.name : '';
    if (ACTION_OUTPUTS.has(keyword)) this.output(withoutKeyword(arg));
    else if (keyword) this.read(withoutKeyword(arg));
    else this.change(arg);
  }

  /** The arguments of an intrinsic subroutine, or of the function that a vendor makes of it. */
  private intrinsicArguments(name: string, args: readonly Expression[]): void {
    const roles = intrinsicSubroutines.get(name) ?? '';
    args.forEach((arg, index) => {
      const role = arg.kind === 'keyword' ? roleOfKeyword(name, arg.keyword.name) : roles[index];
      const value = withoutKeyword(arg);
      if (role === 'r') this.read(value);
      else if (role === 'w') this.output(value);
      else this.change(value);
    });
  }

  private touch(expression: Expression, mode: Access['mode'], call?: CallSite, position?: number): void {
    if (!isVariable(expression, this.unit)) return this.read(expression);
    this.variable(expression, mode, call, position);
    const isNamed = mode === 'argument' && expression.kind === 'apply' && expression.target.kind === 'name';
    // What a module that we cannot see provides may be a function as well as an array.
    if (isNamed && this.unit.lookup(rootName(expression)?.name ?? '')?.category === 'unknown') this.call(expression);
  }

  private variable(reference: Expression, mode: Access['mode'], call?: CallSite, position?: number): void {
    for (
      let part = reference;
      part.kind === 'apply' || part.kind === 'component' || part.kind === 'coindex';
      part = part.target
    ) {
      if (part.kind !== 'component') for (const subscript of part.args) this.read(subscript);
    }
    this.record(reference, mode, call, position);
  }

  private record(written: Expression, mode: Access['mode'], call?: CallSite, position = -1): void {
    const bound = this.bindings.get(rootName(written)?.name ?? '');
    if (bound && (mode === 'read' || !isVariable(bound, this.unit))) return;
    const reference = bound ?? written;
    let symbol = this.unit.lookup(rootName(reference)?.name ?? '');
    let whole = this.certain && reference.kind === 'name';
    while (symbol && (symbol.category === 'variable' || symbol.category === 'unknown')) {
      this.accesses.push({ symbol, reference, mode, whole: whole && !symbol.isAmbiguous, call, position });
      const selector: Expression | undefined = symbol.selector?.node;
      const next: FortranSymbol | undefined = selector && this.unit.lookup(rootName(selector)?.name ?? '');
      symbol = next === symbol ? undefined : next;
      whole = false;
    }
  }

  private read(root: Node): void {
    if (root.kind === 'integer') return;
    if (root.kind === 'name') return this.record(root, 'read');
    walk(root, (node) => {
      if (node.kind === 'name') this.record(node, 'read');
      else if (node.kind === 'apply') this.apply(node);
      else if (node.kind === 'component' || node.kind === 'coindex') this.variable(node, 'read');
      else return true;
      return false;
    });
  }

  private apply(node: Apply): void {
    const meaning = meaningOf(node, this.unit);
    const symbol = node.target.kind === 'name' ? this.unit.lookup(node.target.name) : undefined;
    if (meaning === 'function') this.call(node);
    else if (meaning === 'unknown') {
      // An array, a constructor or a function: it has the effects of them all.
      this.variable(node, 'read');
      if (symbol?.category !== 'type' && !symbol?.selector) this.call(node);
    } else if (meaning === 'statementFunction' && symbol) this.statementFunction(symbol, node.args);
    else if (meaning === 'intrinsic' && symbol) this.intrinsicFunction(symbol.name, node.args);
    else if (rootName(node)) this.variable(node, 'read');
    else for (const part of [node.target, ...node.args]) this.read(part);
  }

  private intrinsicFunction(name: string, args: Expression[]): void {
    if (writingFunctions.has(name) && name !== 'loc') return this.intrinsicArguments(name, args);
    const inquires = intrinsicFunctions.get(name)?.behaviour === 'inquiry' && !/^(?:allocated|associated)$/.test(name);
    args.forEach((arg, index) => {
      if (name === 'loc') this.touch(arg, 'escape');
      else if (inquires ? index === 0 : name === 'transfer' && index === 1) this.inspect(arg, inquires);
      else this.read(arg);
    });
  }

  /** An argument of which only the type or shape counts. That of a dummy has to stay as it is declared. */
  private inspect(arg: Expression, isInquiry: boolean): void {
    const symbol = this.unit.lookup(rootName(arg)?.name ?? '');
    const isLocal = symbol?.category === 'variable' && !symbol.isDummy && symbol.attributes.length === 0;
    if (arg.kind === 'name' && (isInquiry || isLocal)) return;
    const isElement = isLocal && arg.kind === 'apply' && meaningOf(arg, this.unit) === 'element';
    for (const part of isElement ? arg.args : [arg]) this.read(part);
  }

  private statementFunction({ value }: FortranSymbol, args: Expression[]): void {
    for (const arg of args) this.read(arg);
    const definition = value?.statement.node;
    if (!value || definition?.kind !== 'assignment' || definition.target.kind !== 'apply' || this.depth > 50) return;
    const { bindings, statement } = this;
    const actual = (arg: Expression): Expression => bindings.get(rootName(arg)?.name ?? '') ?? arg;
    this.bindings = new Map(
      definition.target.args.map((dummy, index) => [rootName(dummy)?.name ?? '', actual(args.at(index) ?? dummy)]),
    );
    this.statement = value.statement;
    this.depth++;
    this.uncertainly(() => this.read(value.node));
    this.depth--;
    this.bindings = bindings;
    this.statement = statement;
  }

  private call(node: Call | Apply): void {
    const callee = node.target.kind === 'name' ? this.unit.lookup(node.target.name) : undefined;
    if (callee?.category === 'intrinsic') return this.intrinsicArguments(callee.name, node.args);
    const site: CallSite = { statement: this.statement, node, callee };
    if (!callee) this.touch(node.target, 'argument', site);
    const passes = (): void =>
      node.args.forEach((arg, position) => {
        const value = withoutKeyword(arg);
        if (value.kind === 'passedBy') this.touch(value.value, value.method === 'val' ? 'read' : 'escape');
        else this.touch(value, 'argument', site, position);
      });
    // A compiler need not call a function whose value it can do without.
    if (node.kind === 'call') passes();
    else this.uncertainly(passes);
    this.calls.push(site);
  }

  private inputOutput({ verb, specifiers, items }: InputOutput): void {
    const isInput = verb === 'read' || verb === 'accept' || verb === 'decode';
    const mayFail = specifiers.some(
      ({ name }) => name === 'iostat' || name === 'err' || name === 'end' || name === 'eor',
    );
    const outputs: (() => void)[] = [];
    for (const { name, value } of specifiers) {
      if (!value) continue;
      const group = value.kind === 'name' ? this.unit.lookup(value.name)?.members : undefined;
      const isText =
        name === 'unit' && (verb === 'encode' || (verb === 'write' && typeOf(value, this.unit)?.base !== 'integer'));
      if (group) {
        for (const symbol of group) {
          this.accesses.push({
            symbol,
            reference: value,
            mode: isInput ? 'write' : 'read',
            whole: false,
            call: undefined,
            position: -1,
          });
        }
      } else if (isText && isVariable(value, this.unit)) {
        const isRecords = verb === 'encode' || typeOf(value, this.unit)?.base === 'character';
        const isFilled =
          isRecords && !mayFail && verb === 'write' && this.unit.lookup(rootName(value)?.name ?? '')?.rank === 0;
        outputs.push(() =>
          isFilled ? this.variable(value, 'write') : isRecords ? this.output(value) : this.change(value),
        );
      } else if (name === 'iostat') outputs.push(() => this.variable(value, 'write'));
      else if (verb === 'inquire' ? !INQUIRE_INPUTS.has(name) : STATUS_OUTPUTS.has(name)) {
        outputs.push(() => this.output(value));
      } else this.read(value);
    }
    // List-directed input leaves an item as it was at a null value or a slash.
    const isListDirected = specifiers.some(({ name, value }) => name === 'fmt' && value?.kind === 'star');
    if (mayFail || (isInput && isListDirected)) this.uncertainly(() => this.transfer(items, isInput));
    else this.transfer(items, isInput);
    for (const output of outputs) output();
  }

  private transfer(items: readonly Expression[], isInput: boolean): void {
    for (const item of items) {
      if (item.kind === 'impliedDo') {
        this.loop(item.control);
        this.uncertainly(() => this.transfer(item.items, isInput));
      } else if (isInput) this.touch(item.kind === 'parenthesised' ? item.inner : item, 'write');
      else this.read(item);
    }
  }
}

/**
 * What a statement does to variables, and what it calls. The body of a statement function counts where it is used.
 * Nothing here follows EQUIVALENCE, or looks into an internal procedure for the host's variables.
 */
export function effectsOf(statement: Statement, unit: Unit): Effects {
  const { variants } = statement.syntax;
  const collector = new Collector(statement, unit, variants.length === 1 && statement.sentinel === '');
  for (const variant of variants) collector.collect(variant);
  return collector;
}
