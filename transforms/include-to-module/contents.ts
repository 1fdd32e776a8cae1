import { addTo, rootName, type FortranSymbol, type SourceModel, type Unit } from '@fortlift/semantics';
import {
  flatten,
  guardAt,
  type Condition,
  type Directive,
  type Entity,
  type Inclusion,
  type Item,
  type Statement,
} from '@fortlift/syntax';

export type IncludeLine = (Statement | Directive) & { included: Inclusion };

/** The two things that a module can take from an include. */
export type Part = 'constants' | 'storage';

/** One inclusion of a file, as the unit around it understands it. What nested includes bring in is theirs. */
export interface Contents {
  line: IncludeLine;
  unit: Unit;
  /** IMPLICIT, USE and a SAVE without a list: they speak of the includer, and go with it. */
  rules: Statement[];
  /** The statements that only declare names. */
  declaring: Statement[];
  functions: Statement[];
  /** The first statement that is none of those: DATA, NAMELIST, a type. */
  other: Statement | undefined;
  executable: Statement | undefined;
  constants: Set<FortranSymbol>;
  /** The block of each member of its COMMON statements, and of what it makes equivalent to them. */
  blockOf: Map<FortranSymbol, string>;
  /** The other names that it declares: procedures, locals and dummies. */
  locals: Set<FortranSymbol>;
}

export function isIncludeLine(item: Item): item is IncludeLine {
  return item.kind !== 'comments' && item.included !== undefined;
}

export function holdsCode({ included }: IncludeLine): boolean {
  return included.items.some((item) =>
    isIncludeLine(item) ? holdsCode(item) : item.kind === 'statement' && item.node.kind !== 'empty',
  );
}

export const isThreadPrivate = ({ node }: Statement): boolean =>
  node.kind === 'parallelDirective' && node.head === 'threadprivate';

/** What a statement declares, in any of its readings. */
export function entitiesOf({ syntax }: Statement): Entity[] {
  return syntax.variants.flatMap((node) =>
    node.kind === 'common'
      ? node.groups.flatMap((group) => group.entities)
      : node.kind === 'declaration' || node.kind === 'attributeStatement'
        ? node.entities
        : [],
  );
}

/** The names in each set of an EQUIVALENCE statement. */
export function tiedNames({ node }: Statement): string[][] {
  const sets = node.kind === 'equivalence' ? node.sets : [];
  return sets.map(({ items }) => items.map((item) => rootName(item)?.name ?? ''));
}

function isRule({ node }: Statement): boolean {
  const isListless = node.kind === 'attributeStatement' && node.entities.length + node.blocks.length === 0;
  return node.kind === 'implicit' || node.kind === 'use' || node.kind === 'import' || isListless;
}

function isDeclaring(statement: Statement): boolean {
  const { node, sentinel } = statement;
  if (sentinel) return isThreadPrivate(statement);
  return /^(?:declaration|attributeStatement|common|equivalence)$/.test(node.kind);
}

function sortNames({ line, unit, declaring, constants, blockOf, locals }: Contents): void {
  const ties = new Map<string, string[][]>();
  const declared = new Set<string>();
  for (const statement of declaring) {
    for (const { name } of entitiesOf(statement)) {
      declared.add(name.name);
      const symbol = statement.node.kind === 'common' ? unit.lookup(name.name) : undefined;
      if (symbol?.common !== undefined) blockOf.set(symbol, symbol.common);
    }
    for (const set of tiedNames(statement)) for (const name of set) addTo(ties, name, set);
  }
  for (const [{ name }, block] of blockOf) {
    for (const tied of ties.get(name)?.flat() ?? []) {
      const symbol = unit.lookup(tied);
      if (symbol && !blockOf.has(symbol)) blockOf.set(symbol, block);
    }
  }
  for (const name of [...declared, ...ties.keys()]) {
    const symbol = unit.lookup(name);
    if (!symbol || blockOf.has(symbol)) continue;
    const isValuedHere = symbol.declarations.some(
      ({ statement, node }) => node.initializer && statement.parent === line,
    );
    (symbol.category === 'parameter' && isValuedHere ? constants : locals).add(symbol);
  }
}

function read(line: IncludeLine, unit: Unit, specification: ReadonlySet<Statement>): Contents {
  const contents: Contents = {
    line,
    unit,
    rules: [],
    declaring: [],
    functions: [],
    other: undefined,
    executable: undefined,
    constants: new Set(),
    blockOf: new Map(),
    locals: new Set(),
  };
  for (const item of line.included.items) {
    if (item.kind !== 'statement' || item.dead || item.node.kind === 'include' || item.node.kind === 'empty') continue;
    if (specification.has(item) && isRule(item)) contents.rules.push(item);
    else if (specification.has(item) && isDeclaring(item)) contents.declaring.push(item);
    else if (specification.has(item) && item.node.kind === 'assignment') contents.functions.push(item);
    else if (!contents.executable && unit.scope.execution.includes(item)) contents.executable = item;
    else contents.other ??= item;
  }
  sortNames(contents);
  return contents;
}

/** The inclusions that stand inside units, in order. The others hold whole units, or nothing but macros. */
export function inclusionsOf(model: SourceModel): Map<Item, Contents> {
  const inclusions = new Map<Item, Contents>();
  const lines = model.items.filter(isIncludeLine);
  if (lines.length === 0) return inclusions;
  const units = new Map<Item, Unit>();
  for (const unit of model.allUnits) {
    for (const item of unit.leading) units.delete(item);
    for (const item of unit.items) if (isIncludeLine(item)) units.set(item, unit);
  }
  const specifications = new Map<Unit, Set<Statement>>();
  for (const line of lines) {
    const unit = units.get(line);
    if (!unit) continue;
    const specification = specifications.get(unit) ?? new Set(unit.scope.specification);
    specifications.set(unit, specification);
    inclusions.set(line, read(line, unit, specification));
  }
  return inclusions;
}

/** PUBLIC and its like may name what a module provides. */
export function isAboutAccess({ node }: Statement): boolean {
  return node.kind === 'attributeStatement' && /^(?:public|private)$/.test(node.attribute.name);
}

/**
 * The blocks of an include that the unit says more about than a USE would allow: it gives a member a value, a type or
 * an equivalent, or goes on with the block. Each comes with the statement that does so.
 */
export function blocksTouched({ line, unit, blockOf }: Contents): Map<string, Statement> {
  const touched = new Map<string, Statement>();
  if (blockOf.size === 0) return touched;
  const isElsewhere = ({ parent }: Statement): boolean => parent?.included?.path !== line.included.path;
  const blocks = new Set(blockOf.values());
  for (const [symbol, block] of blockOf) {
    for (const { statement } of symbol.declarations)
      if (isElsewhere(statement) && !isAboutAccess(statement)) touched.set(block, statement);
  }
  for (const statement of unit.statements) {
    const { node } = statement;
    const touch = (block: string | undefined): void =>
      void (block !== undefined && blocks.has(block) && touched.set(block, statement));
    if (node.kind === 'data' || (node.kind === 'equivalence' && isElsewhere(statement))) {
      for (const { name } of statement.syntax.names) {
        const symbol = unit.lookup(name);
        if (symbol && (node.kind === 'data' ? symbol.initialised : symbol.equivalenced)) touch(blockOf.get(symbol));
      }
    } else if (node.kind === 'common' && isElsewhere(statement)) {
      for (const group of node.groups) touch(group.name?.name ?? '');
    } else if (node.kind === 'parallelDirective' && isThreadPrivate(statement) && isElsewhere(statement)) {
      for (const { name } of node.clauses.flatMap((clause) => clause.blocks)) touch(name);
    } else if (node.kind === 'attributeStatement' && node.attribute.name !== 'save' && isElsewhere(statement)) {
      for (const { name } of node.blocks) touch(name);
    }
  }
  return touched;
}

/** The guards under which an include declares a name. */
export function declaringGuards(symbol: FortranSymbol): Condition[] {
  const mentions = symbol.declarations.filter(({ statement }) => !isAboutAccess(statement));
  return mentions.length > 0 ? mentions.map(({ statement, node }) => guardAt(statement, node.start)) : [symbol.guard];
}

/**
 * Where a unit's own copy of a block can stand when the include stays: beside the outermost line, yet after every
 * IMPLICIT rule and before any statement that needs the block.
 */
export function placeOfCopies({ line }: Contents): { outer: IncludeLine; side: 'before' | 'after' } | undefined {
  let outer = line;
  while (outer.parent && isIncludeLine(outer.parent)) outer = outer.parent;
  const statements = flatten(outer.included.items).filter((item) => item.kind === 'statement');
  if (!statements.some(({ node }) => /^(?:implicit|use|import|subroutine|function|program|blockData)$/.test(node.kind)))
    return { outer, side: 'before' };
  const isEarly = (one: Statement): boolean => isRule(one) || isDeclaring(one) || one.node.kind === 'include';
  return statements.every(isEarly) ? { outer, side: 'after' } : undefined;
}

/** For a unit that the preprocessor gives several headers: the #endif after them, if no statement comes sooner. */
export function endOfHeaders(unit: Unit): Item | undefined {
  const before = unit.items.slice(0, unit.items.indexOf(unit.statements[0]));
  const last = before.findLastIndex((item) => item.kind === 'statement');
  return before
    .slice(last)
    .find((item) => item.kind === 'directive' && item.name === 'endif' && item.guard === unit.end.guard);
}

/** The conditions under which any of a unit is compiled. */
export const guardOf = (unit: Unit): Condition => (unit.irregular && endOfHeaders(unit) ? unit.end : unit.start).guard;
