import {
  foreignHeaderOf,
  implies,
  LINE_MARK,
  or,
  walk,
  type Expression,
  type Span,
  type Statement,
} from '@fortlift/syntax';
import { elementCount, evaluateInteger } from '../constants';
import { isDirectedByValue } from '../scope/pragmas';
import type { FortranSymbol } from '../scope/symbol';
import type { BaseType, FortranType } from '../types';
import { typeOfSymbol } from '../typing';
import { DummyIs, has, type Dummy, type Intent, type Value } from './facts';

/** A type that a procedure defines is another than its namesake elsewhere, unless both are one SEQUENCE type. */
function derivedCode(name: string, symbol: FortranSymbol | undefined): string {
  const defined = symbol?.imported ? undefined : symbol?.unit.lookup(name);
  if (!defined || defined.imported || defined.unit.kind === 'module') return `derived:${name}`;
  const { first, unit } = defined;
  const statements = unit.definitions.find(([start]) => start === first) ?? [];
  // gfortran gives each %FILL a name of its own, so that no two structures with one are alike.
  const isPadded = statements.some(({ text }) => /%\s*fill/i.test(text));
  const isShared =
    first.node.kind === 'structure' ? !isPadded : statements.some(({ node }) => node.kind === 'sequence');
  const text = statements.map((statement) => statement.text.replace(/[\s:]/g, '').toLowerCase()).join(';');
  return `derived:?${name} ${isShared ? text : `${unit.start.file} ${unit.key}`}`;
}

/** `real:8`, `derived:box`. A kind that is not known is `?`, then the type as it is written, if a symbol has it. */
export function typeCode(type: FortranType | undefined, symbol?: FortranSymbol): string {
  if (!type) return '';
  if (type.base === 'derived') return type.name ? derivedCode(type.name, symbol) : '';
  if (type.kind !== undefined) return `${type.base}:${type.kind}`;
  const spec = symbol?.typeSpec;
  const typings = symbol?.declarations.filter(({ statement }) => statement.node.kind === 'declaration') ?? [];
  const written = spec && typings.length < 2 ? spec.statement.text.slice(spec.node.start, spec.node.end) : '';
  return `${type.base}:?${written.replace(/\s/g, '').toLowerCase()}`;
}

/** The intrinsic type with a known kind that a code stands for. */
export function typeFromCode({ type, length }: Pick<Value, 'type' | 'length'>): FortranType | undefined {
  const [base, kind] = type.split(':');
  if (!Number.isInteger(Number(kind)) || (base === 'character' && length === undefined)) return undefined;
  return { base: base as BaseType, kind: Number(kind), length: length === -1 ? '*' : length };
}

export function isCharacter({ type }: Pick<Value, 'type'>): boolean {
  return type.startsWith('character');
}

/** Whether it is, or may hold, a pointer or an allocatable. */
export function mayPoint(dummy: Dummy): boolean {
  return has(dummy, DummyIs.indirect) || !/^(?:integer|real|complex|logical|character)/.test(dummy.type);
}

export function lengthOf(type: FortranType | undefined): number | undefined {
  return type?.length === '*' ? -1 : type?.length;
}

export function touchesMacro({ syntax }: Statement, { start, end }: Span): boolean {
  return syntax.macros.length > 0 && syntax.macros.some((macro) => macro.start < end && start < macro.end);
}

/** Whether a macro or a preprocessor line is in the way of an edit to the symbol's declarations. */
export function hasRigidDeclaration({ declarations }: FortranSymbol): boolean {
  return declarations.some(
    ({ statement, node }) =>
      foreignHeaderOf(statement) !== undefined ||
      (statement.macros !== undefined &&
        (touchesMacro(statement, node.name) || (statement.text.includes(LINE_MARK) && statement.text.includes('#')))),
  );
}

/** Whether an array is passed by descriptor: it has assumed or deferred shape. */
export function hasDescriptor(symbol: FortranSymbol): boolean {
  const first = symbol.bounds?.node.items[0];
  return first?.kind === 'assumedRank' || (first?.kind === 'range' && !first.upper);
}

const OPERATORS = new Set(['binary', 'unary', 'parenthesised', 'integer']);

function boundText(bound: Expression, symbol: FortranSymbol, positionOf: (name: string) => number): string {
  if (bound.kind === 'star') return '*';
  if (bound.kind === 'name' && positionOf(bound.name) >= 0) return `#${positionOf(bound.name)}`;
  const constant = evaluateInteger(bound, symbol.unit);
  if (constant !== undefined) return String(constant);
  const unknown: string[] = [];
  walk(bound, (node) => {
    if (node.kind === 'name' ? positionOf(node.name) < 0 : !OPERATORS.has(node.kind)) unknown.push(node.kind);
  });
  const statement = symbol.bounds?.statement;
  if (unknown.length > 0 || !statement || touchesMacro(statement, bound)) return '?';
  const text = statement.text.slice(bound.start, bound.end).toLowerCase().replace(/[ \t]/g, '');
  return text.includes('\n') ? '?' : text.replace(/[a-z][\w$]*/g, (name) => `#${positionOf(name)}`);
}

/** An array's bounds in terms of the arguments of a procedure. `positionOf` gives -1 for any other name. */
export function shapeText(symbol: FortranSymbol, positionOf: (name: string) => number): string {
  if (!symbol.bounds) return Array<string>(symbol.rank).fill('?').join();
  const texts = symbol.bounds.node.items.map((item) => {
    if (item.kind !== 'range') return boundText(item, symbol, positionOf);
    const [lower, upper] = [item.lower, item.upper].map((bound) =>
      bound ? boundText(bound, symbol, positionOf) : '?',
    );
    return lower === '1' ? upper : `${lower}:${upper}`;
  });
  return texts.join();
}

/** Whether the configurations may disagree on its rank. */
export function hasVaryingRank(symbol: FortranSymbol): boolean {
  if (!symbol.varies) return false;
  const ranks = symbol.declarations.flatMap(({ statement, node }) =>
    statement.node.kind === 'declaration' || node.bounds ? [node.bounds?.items.length ?? 0] : [],
  );
  // Where no DIMENSION statement applies, a name without a type declaration is a scalar.
  const bounded = or(...symbol.declarations.flatMap(({ statement, node }) => (node.bounds ? [statement.guard] : [])));
  if (!symbol.typed && !implies(symbol.unit.start.guard, bounded)) ranks.push(0);
  return new Set(ranks).size > 1;
}

export function valueOf(symbol: FortranSymbol): Value {
  const type = typeOfSymbol(symbol);
  const isSpecial = hasDescriptor(symbol) || symbol.has('pointer') || symbol.has('allocatable');
  return {
    type: typeCode(type, symbol),
    length: lengthOf(type),
    rank: hasVaryingRank(symbol) ? -1 : symbol.rank,
    size: elementCount(symbol),
    flags: isSpecial ? DummyIs.special : 0,
  };
}

/** A procedure has a type only if a declaration or a reference as a function gives it one. */
export function resultTypeOf(symbol: FortranSymbol): FortranType | undefined {
  const isFunction = symbol.typed || symbol.calledAs === 'function' || symbol.procedure !== undefined;
  return isFunction ? typeOfSymbol(symbol) : undefined;
}

export function labelDummy(): Dummy {
  return {
    type: '',
    length: undefined,
    rank: 0,
    size: 1,
    flags: 0,
    name: '*',
    form: 'label',
    intent: '',
    shape: '',
    setIf: undefined,
  };
}

const ATTRIBUTE_FLAGS: Partial<Record<string, number>> = {
  optional: DummyIs.optional,
  value: DummyIs.value | DummyIs.special,
  volatile: DummyIs.unsteady,
  asynchronous: DummyIs.unsteady,
  crayPointer: DummyIs.unsteady,
  target: DummyIs.target,
  pointer: DummyIs.indirect,
  allocatable: DummyIs.indirect,
};

/** A dummy as its declarations describe it. What the code does to it is added later. */
export function dummyOf(symbol: FortranSymbol, positionOf: (name: string) => number): Dummy {
  const { type, length, rank, size, flags } = valueOf(symbol);
  const dummy: Dummy = {
    type,
    length,
    rank,
    size,
    flags,
    name: symbol.name,
    form: symbol.isProcedure ? 'procedure' : 'data',
    intent: symbol.intent as Intent,
    shape: rank > 0 ? shapeText(symbol, positionOf) : '',
    setIf: undefined,
  };
  for (const attribute of symbol.attributes) dummy.flags |= ATTRIBUTE_FLAGS[attribute] ?? 0;
  if (symbol.inConstruct) dummy.flags |= DummyIs.unsteady;
  if (hasRigidDeclaration(symbol)) dummy.flags |= DummyIs.rigid;
  if (isDirectedByValue(symbol)) dummy.flags |= DummyIs.rigid | DummyIs.unsteady;
  if (dummy.form === 'data') return dummy;
  dummy.type = typeCode(resultTypeOf(symbol), symbol);
  if (symbol.category === 'procedure') dummy.flags |= DummyIs.explicit;
  if (symbol.calledAs === 'subroutine') dummy.flags |= DummyIs.subroutine;
  return dummy;
}
