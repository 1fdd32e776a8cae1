import type { FileContext } from '@fortlift/engine';
import { positionAt, typeOfSymbol, type FortranSymbol, type Position } from '@fortlift/semantics';
import {
  always,
  foreignHeaderOf,
  given,
  guardAt,
  implies,
  includeGuardOf,
  macrosTested,
  or,
  type Condition,
} from '@fortlift/syntax';
import type { Item, Statement } from '@fortlift/syntax';
import { namesIn } from '../shared/entries';
import { flatText, hasInnerDirectives } from '../shared/text';
import { blocksTouched, declaringGuards, entitiesOf, holdsCode, inclusionsOf, isAboutAccess } from './contents';
import { endOfHeaders, guardOf, isIncludeLine, placeOfCopies, type Contents, type Part } from './contents';
import { foreignFactsOf, type ForeignFacts } from './foreign';
import { Definitions, isConditional, macrosIn, wordsIn, type Preamble } from './macros';
import type { Obstacle, Reason } from './obstacles';
import { namesKept } from './statements';

/** A name that an include's declarations refer to, and that something else declares. */
export interface Need {
  /** `name`, or `local => name`. */
  name: string;
  /** The path of an include, or the name of a module. */
  from: string;
  source: 'include' | 'module' | 'intrinsic';
  guard: Condition;
}

export interface PartFacts {
  obstacle: Obstacle | undefined;
  needs: Need[];
  /** For each letter that types a name here: the rule's text ('' for the default), and the type if the unit uses it. */
  letters: Record<string, { text: string; type?: string }>;
}

/** What one inclusion tells about its file. */
export interface InclusionFacts {
  path: string;
  at: Position;
  /** The include that holds the line. */
  parent: string | undefined;
  /** For a header that is not ours. */
  foreign: ForeignFacts | undefined;
  isGuarded: boolean;
  /** Whether the line names a folder. */
  hasFolder: boolean;
  /** What rules out any change. Null where there is nothing to report, as for a file of whole procedures. */
  obstacle: Obstacle | null | undefined;
  parts: Partial<Record<Part, PartFacts>>;
  blocks: string[];
  /** The blocks that the unit has to declare itself. */
  touched: Record<string, Position>;
  /** Whether it can do so beside an include that stays. */
  canCopy: boolean;
  /** Why the file is needed even when its parts are gone. Null where that goes without saying, as for macros. */
  residue: Obstacle | null | undefined;
  /** Whether it has statements besides its parts. */
  hasOthers: boolean;
  hasImplicit: boolean;
  hasFunctions: boolean;
  procedures: string[];
  preamble: Preamble | undefined;
}

function obstacle(reason: Reason, at: Item, name = '', other?: Item): Obstacle {
  return { reason, at: positionAt(at), name, other: other && positionAt(other) };
}

function needOf(symbol: FortranSymbol, { unit }: Contents): Need | undefined {
  const { imported, first, value, spelling } = symbol;
  if (imported && first.node.kind === 'use' && symbol.category === 'parameter') {
    const remote = first.node.items.find(({ local }) => local.name === symbol.name)?.remote;
    const name = remote ? `${spelling} => ${remote.name}` : spelling;
    const source = first.node.nature === 'intrinsic' ? 'intrinsic' : 'module';
    const isPlain = first.guard === symbol.unit.start.guard && !first.sentinel;
    return isPlain ? { name, from: first.node.module.name, source, guard: always } : undefined;
  }
  const line = symbol.category === 'parameter' ? value?.statement.parent : undefined;
  if (!line?.included || line === unit.start.parent) return undefined;
  const guard = or(...declaringGuards(symbol).map((one) => given(one, line.guard)));
  return { name: spelling, from: line.included.path, source: 'include', guard };
}

/** A member that has a type in more configurations than it is in COMMON is a local in the others. */
function isSometimesLocal({ declarations, common }: FortranSymbol): boolean {
  const guards = (inCommon: boolean): Condition[] =>
    declarations
      .filter(({ statement }) => (statement.node.kind === 'common') === inCommon && !isAboutAccess(statement))
      .map(({ statement, node }) => guardAt(statement, node.start));
  return common !== undefined && !implies(or(...guards(false)), or(...guards(true)));
}

class Inspector {
  /** The macros that the module would depend on. */
  readonly words = new Set<string>();

  constructor(
    private readonly contents: Contents,
    private readonly touched: ReadonlyMap<string, Statement>,
    private readonly definitions: Definitions,
  ) {}

  part(part: Part): PartFacts {
    const { contents, touched } = this;
    const { unit, constants, blockOf, declaring } = contents;
    const own = part === 'constants' ? constants : new Set(blockOf.keys());
    const facts: PartFacts = { obstacle: undefined, needs: [], letters: {} };
    const referred = new Map<string, Statement>();
    const usedBlocks = new Set([...blockOf].flatMap(([{ used }, block]) => (used ? [block] : [])));
    const selection = { names: new Set([...own].map(({ name }) => name)), blocks: new Set<string>() };
    for (const statement of declaring) {
      for (const name of namesKept(statement, selection)) referred.set(name, statement);
      const isOwn = entitiesOf(statement).map(({ name }) => selection.names.has(name.name));
      if (hasInnerDirectives(statement) && isOwn.includes(true) && isOwn.includes(false))
        facts.obstacle ??= obstacle('tangled', statement);
    }
    for (const symbol of own) {
      const block = blockOf.get(symbol);
      facts.obstacle ??= this.obstacleOf(symbol, block !== undefined && touched.has(block));
      if (!symbol.isImplicitlyTyped) continue;
      if (unit.scope.opaque) facts.obstacle ??= obstacle('unseen', contents.line, unit.scope.opaque);
      const rule = symbol.typeSpec;
      const letter = (facts.letters[symbol.name[0]] ??= { text: rule ? flatText(rule.statement, rule.node) : '' });
      const type = typeOfSymbol(symbol);
      if (block === undefined ? symbol.used : usedBlocks.has(block) && !touched.has(block))
        letter.type = type?.kind ? `${type.base} ${type.kind} ${type.length}` : letter.text.toLowerCase();
      if (!rule) continue;
      if (foreignHeaderOf(rule.statement)) facts.obstacle ??= obstacle('depends', contents.line, rule.statement.file);
      if (!implies(contents.line.guard, rule.statement.guard) || rule.statement.syntax.variants.length > 1)
        facts.obstacle ??= obstacle('conditional', rule.statement, symbol.spelling);
      for (const word of macrosIn(rule.statement)) this.words.add(word);
      for (const name of namesIn(rule.statement, rule.node)) referred.set(name, symbol.first);
    }
    for (const [name, statement] of referred) {
      const symbol = unit.lookup(name);
      if (!symbol || own.has(symbol) || constants.has(symbol) || symbol.category === 'intrinsic') continue;
      const need = needOf(symbol, contents);
      if (need) facts.needs.push(need);
      else facts.obstacle ??= obstacle('includer', statement, symbol.spelling, symbol.value?.statement ?? symbol.first);
      for (const word of macrosTested(need?.guard ?? always)) this.words.add(word);
    }
    return facts;
  }

  private obstacleOf(symbol: FortranSymbol, isCopied: boolean): Obstacle | undefined {
    const { line, unit } = this.contents;
    const { spelling, declarations } = symbol;
    const here = declarations.find(({ statement }) => statement.parent === line)?.statement ?? line;
    const elsewhere = declarations.find(
      ({ statement }) => statement.parent?.included?.path !== line.included.path && !isAboutAccess(statement),
    )?.statement;
    if (elsewhere && (!isCopied || elsewhere.parent !== unit.start.parent))
      return obstacle('includer', here, spelling, elsewhere);
    if (symbol.has('crayPointer')) return obstacle('pointer', here, spelling);
    if (symbol.inConstruct) return obstacle('includer', here, spelling, unit.start);
    if (declarations.some(({ node }) => node.values ?? (symbol.initialised ? node.initializer : undefined)))
      return obstacle('data', here, spelling);
    if (!line.included.items.some(isConditional) && line.guard === unit.start.guard && !unit.start.macros)
      return undefined;
    if (!symbol.used) return undefined;
    if (isSometimesLocal(symbol)) return obstacle('conditional', here, spelling);
    // The USE statement tests its conditions at the top of the unit.
    const guard = or(...declaringGuards(symbol).map((one) => given(one, guardOf(unit))));
    const changed = this.definitions.changedBetween(macrosTested(guard), unit.start, here);
    if (changed) return obstacle('macro', here, changed, line);
    if (unit.scope.implicitNone || guard === always) return undefined;
    const isDeclaredFor = (statement: Statement, start: number): boolean => implies(guardAt(statement, start), guard);
    const stray = unit.statements.find((statement) =>
      statement.syntax.names.some(({ name, start }) => name === symbol.name && !isDeclaredFor(statement, start)),
    );
    return stray && obstacle('conditional', here, spelling, stray);
  }
}

/** Statement functions are about to become internal procedures of each includer, which would leave the file empty. */
function residueOf(context: FileContext, contents: Contents): Obstacle | null | undefined {
  const { line, other, locals, declaring, functions } = contents;
  if (other) return obstacle(other.node.kind === 'data' ? 'data' : 'statement', other);
  if (functions.length > 0 && !context.isEnabled('statement-functions'))
    return obstacle('statementFunction', functions[0]);
  const ofFunctions = functions.flatMap((one) => (one.node.kind === 'assignment' ? namesIn(one, one.node.target) : []));
  const isVariable = ({ name, used, isProcedure }: FortranSymbol): boolean =>
    used && !isProcedure && !ofFunctions.includes(name);
  const local = [...locals].find((one) => one.isDummy || one.isResult || one.equivalenced || isVariable(one));
  const declaration = local?.declarations.find(({ statement }) => statement.parent === line)?.statement;
  if (local) return obstacle('local', declaration ?? declaring[0], local.spelling);
  const { items } = line.included;
  const guard = includeGuardOf(items);
  const isNeeded = (item: Item): boolean =>
    isIncludeLine(item)
      ? !holdsCode(item)
      : item.kind === 'statement'
        ? item.node.kind === 'include' && !item.dead
        : item.kind === 'directive' && !isConditional(item) && item.name !== 'comment' && !guard?.includes(item);
  return items.some(isNeeded) ? null : undefined;
}

function obstacleIn(context: FileContext, { line, unit, executable }: Contents): Obstacle | null | undefined {
  if (executable) return executable.node.kind === 'format' ? null : obstacle('executable', executable);
  const items = [line, ...line.included.items];
  if (items.some((item) => context.isProtected(item)) || context.isProtected(unit.start)) return null;
  if (items.includes(unit.end) || (unit.header && items.includes(unit.header))) return null;
  if (line.kind === 'statement' && line.sentinel) return obstacle('conditional', line, 'its names');
  const headers = unit.irregular
    ? unit.items.filter((item) => item.kind === 'statement' && 'dummies' in item.node)
    : [];
  if (headers.length > 1 + unit.entries.length && !endOfHeaders(unit)) return obstacle('irregular', unit.start);
  return undefined;
}

function factsOf(context: FileContext, contents: Contents, definitions: Definitions): InclusionFacts {
  const { line, constants, blockOf, locals, rules, declaring } = contents;
  const touched = blocksTouched(contents);
  const inspector = new Inspector(contents, touched, definitions);
  const parts: InclusionFacts['parts'] = {};
  if (constants.size > 0) parts.constants = inspector.part('constants');
  if (blockOf.size > 0) parts.storage = inspector.part('storage');
  const { items } = line.included;
  const guard = includeGuardOf(items);
  const tested = items.flatMap((item) =>
    item.kind === 'directive' && isConditional(item) && !guard?.includes(item) ? wordsIn(item.argument) : [],
  );
  const words = [...inspector.words, ...tested, ...declaring.flatMap(macrosIn)];
  const preamble =
    (parts.constants ?? parts.storage) && definitions.preambleFor(words, declaring[0], declaring[declaring.length - 1]);
  const stop = obstacleIn(context, contents);
  return {
    path: line.included.path,
    at: positionAt(line),
    parent: line.parent?.included?.path,
    foreign: foreignFactsOf(contents),
    isGuarded: line.guard !== always,
    hasFolder: /[/\\]/.test(line.kind === 'directive' ? line.argument : line.text),
    obstacle: stop === undefined && typeof preamble === 'string' ? obstacle('macro', items[0], preamble, line) : stop,
    parts,
    blocks: [...new Set(blockOf.values())],
    canCopy: touched.size === 0 || placeOfCopies(contents) !== undefined,
    touched: Object.fromEntries([...touched].map(([block, at]) => [block, positionAt(at)])),
    residue: residueOf(context, contents),
    hasOthers: rules.length + locals.size + contents.functions.length > 0 || contents.other !== undefined,
    hasImplicit: rules.some(({ node }) => node.kind === 'implicit' && node.rules.length > 0),
    hasFunctions: contents.functions.length > 0,
    procedures: [...locals].flatMap(({ name, isProcedure }) => (isProcedure ? [name] : [])),
    preamble: typeof preamble === 'string' ? undefined : preamble,
  };
}

export interface Facts {
  inclusions: InclusionFacts[];
  /** The includes with code that stand outside any unit. */
  outside: string[];
  /** In the last stage, the includes that hold nothing but comments. */
  empty?: string[];
}

export function summarise(context: FileContext): Facts | undefined {
  const { model } = context;
  const lines = model.items.filter(isIncludeLine).filter(holdsCode);
  if (lines.length === 0) return undefined;
  const inclusions = inclusionsOf(model);
  const definitions = new Definitions(model);
  const facts: Facts = { inclusions: [], outside: [] };
  for (const line of lines) {
    const contents = inclusions.get(line);
    if (contents) facts.inclusions.push(factsOf(context, contents, definitions));
    else facts.outside.push(line.included.path);
  }
  return facts;
}
