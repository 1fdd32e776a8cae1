import {
  bytesOf,
  dataTargets,
  elementCount,
  libraryNames,
  positionAt,
  typeOfSymbol,
  type CommonDeclaration,
  type FortranSymbol,
  type Position,
  type SourceModel,
  type StorageArea,
  type Unit,
} from '@fortlift/semantics';
import { implies, macrosTested, or, walk, type Condition, type Item, type Statement } from '@fortlift/syntax';
import { atomsOf, nameOfAtom } from '../shared/storage/formula';
import { placementsOf, type Placement } from '../shared/storage/placement';
import { hasInnerDirectives, overlapsMacro } from '../shared/text';
import { cutValues, objectOf, sharesOf, type BlockOf, type Initialisation } from './data';
import type { Obstacle } from './messages';
import { preambleOf, type Preamble } from './preamble';
import { commentsWithin, remarkBefore, remarksOn, type Remark } from './remarks';
import { commentsOn, guardWithin, type Cutter, type Snippet } from './snippets';

/** A variable in a block, or tied to it by EQUIVALENCE, as one unit declares it. */
export interface Member {
  name: string;
  spelling: string;
  /** Undefined where the block's layout depends on the configuration. */
  placement: Placement | undefined;
  /** Whether COMMON names it. */
  isListed: boolean;
  type: Snippet;
  size: Snippet;
  attributes: string[];
  guard: Condition;
  /** Equal for two members that take the same storage in every configuration. */
  signature: string;
  rank: number;
  /** Where they are the same in every configuration: its elements, and the bytes in one. */
  elements: number | undefined;
  element: number | undefined;
  /** Whether its last bound is a literal 1, as open core is declared. */
  isNominal: boolean;
  comments: string[];
}

/** One unit's declaration of a block. Plain data. */
export interface Block {
  name: string;
  at: Position;
  members: Member[];
  data: (Initialisation & { remark: Remark | undefined })[];
  remarks: Remark[];
  /** The comments within its COMMON statements that are no one member's. */
  notes: string[];
  /** The constants that its declarations and DATA need. */
  needs: string[];
  preamble: Preamble;
  isThreadPrivate: boolean;
  /** Whether an OpenMP clause names it. */
  isInClause: boolean;
  obstacle: Obstacle | undefined;
  /** What keeps its declarations from moving or being written anew. It does not matter if they can stay in a module. */
  anchor: Obstacle | undefined;
}

export interface Reading {
  model: SourceModel;
  unit: Unit;
  cutter: Cutter;
  blockOf: BlockOf;
  /** From `itemsAround`. */
  items: readonly Item[];
}

const CARRIED = ['volatile', 'asynchronous', 'target', 'pointer'];
const HARMLESS = ['save', 'public', 'private'];

/** Whether the same builds compile two statements. */
const areAlike = (first: Statement, second: Statement): boolean =>
  first.guard === second.guard && first.sentinel === second.sentinel;

function memberOf(symbol: FortranSymbol, placement: Placement | undefined, { unit, cutter }: Reading): Member {
  const [type, size] = [cutter.typeOf(symbol), cutter.sizeOf(symbol)];
  const listing = symbol.declarations.find(({ statement }) => statement.node.kind === 'common');
  const guard = guardWithin(unit, listing?.statement ?? symbol.first);
  cutter.noteTested(guard);
  const formulas = placement ? [placement.start, ...placement.shape.flatMap(({ lower, upper }) => [lower, upper])] : [];
  for (const atom of formulas.flatMap(atomsOf)) cutter.need(nameOfAtom(atom));
  const known = typeOfSymbol(symbol);
  const isPlain =
    known?.kind !== undefined && known.base !== 'character' && !symbol.typeSpec?.statement.syntax.macros.length;
  const last = symbol.bounds?.node.items.at(-1);
  return {
    name: symbol.name,
    spelling: symbol.spelling,
    placement,
    isListed: listing !== undefined,
    type,
    size,
    attributes: CARRIED.filter((attribute) => symbol.has(attribute)),
    guard,
    signature: `${guard} ${isPlain ? `${known.base}${known.kind}` : cutter.signatureOf(type)} ${cutter.signatureOf(size)}`,
    rank: symbol.rank,
    elements: elementCount(symbol),
    element: bytesOf(known),
    isNominal: last?.kind === 'integer' && last.digits === '1',
    comments: commentsOn(symbol),
  };
}

function initialisationsOf(
  name: string,
  symbols: readonly FortranSymbol[],
  reading: Reading,
): Block['data'] | Statement {
  const { unit, cutter, blockOf, items } = reading;
  const found: Block['data'] = [];
  if (!symbols.some(({ initialised }) => initialised)) return found;
  for (const { name: member, declarations } of symbols) {
    for (const { statement, node } of declarations) {
      const span = node.values
        ? { start: node.values[0].start, end: node.values[node.values.length - 1].end }
        : node.initializer;
      if (!span) continue;
      const isLiteral =
        node.values !== undefined || /^(?:integer|real|logical|string|complex)$/.test(node.initializer?.kind ?? '');
      if (!isLiteral || (!node.values && unit.lookup(member)?.rank)) cutter.immovable = member;
      const objects = [{ member, subscripts: [], substring: [] }];
      found.push({
        objects,
        values: cutter.cut(statement, span),
        guard: guardWithin(unit, statement),
        comment: undefined,
        comments: [],
        remark: undefined,
      });
    }
  }
  for (const statement of unit.statements) {
    const { node } = statement;
    if (node.kind !== 'data') continue;
    const ownerOf = (set: (typeof node.sets)[number]): (string | undefined)[] =>
      dataTargets(set.objects).map((target) => blockOf(unit.lookup(target.name)));
    const owners = node.sets.flatMap(ownerOf);
    // The first block of a statement that goes entirely takes its comments.
    let isHeir = owners[0] === name && !owners.includes(undefined);
    for (const set of node.sets.filter((one) => ownerOf(one).includes(name))) {
      const share = sharesOf(set, unit, blockOf)?.find(({ block }) => block === name);
      if (!share || statement.sentinel || hasInnerDirectives(statement)) return statement;
      const guard = guardWithin(unit, statement);
      cutter.noteTested(guard);
      found.push({
        objects: share.objects.map((object) => objectOf(object, statement, unit, cutter)),
        values: cutValues(share, set, statement, cutter),
        guard,
        comment: (isHeir && statement.comment) || undefined,
        comments: commentsWithin(statement).flatMap(({ at, text }) => {
          const isAmongValues =
            share.objects === set.objects && set.values[0].start < at && at < set.values[set.values.length - 1].end;
          return isAmongValues || (isHeir && at === statement.text.length) ? [text] : [];
        }),
        remark:
          isHeir && (unit.kind === 'blockData' || unit.kind === 'module') ? remarkBefore(statement, items) : undefined,
      });
      isHeir = false;
    }
  }
  return found;
}

function obstacleIn(
  { name, statements }: CommonDeclaration,
  symbols: readonly FortranSymbol[],
  unit: Unit,
): Obstacle | undefined {
  const at = positionAt(statements[0]);
  const title = unit.name || 'the main program';
  const missing = unit.missingCode.find((include) => !libraryNames(include.name));
  // An include that declares a block in full leaves little for another one to add.
  const isComplete =
    statements.every(({ parent }) => parent !== unit.start.parent) && symbols.every(({ typed }) => typed);
  const reason =
    missing && !isComplete
      ? `the include ${missing.name} was not found`
      : symbols.some((symbol) => !symbol.typed)
        ? unit.scope.opaque
        : undefined;
  if (reason) return { id: 'unseen', at, data: { reason, unit: title } };
  if (unit.irregular) return { id: 'irregular', at, data: { unit: title } };
  const isBound = unit.scope.specification.some(
    ({ node }) =>
      node.kind === 'attributeStatement' &&
      node.attribute.name !== 'save' &&
      node.blocks.some((block) => block.name === name),
  );
  if (isBound) return { id: 'pinned', at, data: { reason: 'a BIND statement gives it a linker name' } };
  if (unit.scope.directed.includes(`/${name}/`))
    return { id: 'pinned', at, data: { reason: 'a compiler directive gives it, or a variable in it, attributes' } };
  const isOffloaded = unit.scope.specification.some(
    ({ node, syntax }) =>
      node.kind === 'parallelDirective' &&
      node.head.startsWith('declare') &&
      (node.clauses.some(({ blocks }) => blocks.some((block) => block.name === name)) ||
        syntax.names.some((one) => unit.lookup(one.name)?.common === name)),
  );
  if (isOffloaded) return { id: 'offloaded', at };
  const hidden = symbols.find(({ isAmbiguous }) => isAmbiguous);
  if (hidden) return { id: 'hidden', at, data: { name: hidden.spelling, unit: title } };
  // Where the COMMON statement is left out, such DATA belongs to a local.
  const declared = or(...statements.map(({ guard }) => guard));
  const wider = unit.statements.flatMap(({ node, guard }) =>
    node.kind === 'data' && !implies(guard, declared) ? node.sets.flatMap(({ objects }) => dataTargets(objects)) : [],
  );
  const conditional = symbols.find(
    ({ name, declarations }) =>
      wider.some((one) => one.name === name) ||
      declarations.some(({ statement, node }) => overlapsMacro(statement, node.name)),
  );
  return conditional && { id: 'conditional', at, data: { name: conditional.spelling } };
}

function anchorIn(
  { statements }: CommonDeclaration,
  symbols: readonly FortranSymbol[],
  reading: Reading,
  preamble: Preamble,
): Obstacle | undefined {
  const { unit, cutter } = reading;
  const at = positionAt(statements[0]);
  const ties = unit.scope.specification.filter(({ node }) => node.kind === 'equivalence');
  const isLate = (statement: Statement): boolean =>
    preamble.late.some((macro) => macrosTested(guardWithin(unit, statement)).includes(macro));
  const conditional = symbols.find(({ name, declarations, equivalenced }) => {
    const tying = equivalenced ? ties.filter(({ syntax }) => syntax.names.some((one) => one.name === name)) : [];
    const all = [...declarations.map(({ statement }) => statement), ...tying];
    const isRepeated = (kind: string): boolean =>
      declarations.filter(({ statement }) => statement.node.kind === kind).length > 1;
    return (
      all.some((statement) => !areAlike(statement, all[0]) || hasInnerDirectives(statement) || isLate(statement)) ||
      tying.some((statement) => !areAlike(statement, statements[0])) ||
      isRepeated('declaration')
    );
  });
  if (conditional) return { id: 'conditional', at, data: { name: conditional.spelling } };
  const odd = symbols.find(
    ({ attributes, declarations }) =>
      attributes.some((one) => !CARRIED.includes(one) && !HARMLESS.includes(one)) ||
      declarations.some(({ node }) => node.cobounds),
  );
  const name = cutter.immovable ?? odd?.spelling;
  return name === undefined ? undefined : { id: 'immovable', at, data: { name } };
}

function directivesOn(name: string, unit: Unit): Pick<Block, 'isThreadPrivate' | 'isInClause'> {
  const found = { isThreadPrivate: false, isInClause: false };
  for (const { statements } of unit.withContained) {
    for (const { node } of statements) {
      if (node.kind !== 'parallelDirective') continue;
      walk(node, (clause) => {
        if (clause.kind === 'clause' && clause.blocks.some((block) => block.name === name))
          found[node.head === 'threadprivate' ? 'isThreadPrivate' : 'isInClause'] = true;
      });
    }
  }
  return found;
}

export function readBlock(declaration: CommonDeclaration, area: StorageArea, reading: Reading): Block {
  const { model, unit, cutter, items } = reading;
  const { name, statements } = declaration;
  const symbols = area.slots.map(({ symbol }) => symbol);
  const at = positionAt(statements[0]);
  const isSettled =
    statements.every((statement) => areAlike(statement, statements[0]) && !hasInnerDirectives(statement)) &&
    symbols.every((symbol) => !symbol.has('pointer') && !symbol.has('crayPointer'));
  const placements = isSettled ? placementsOf(area) : undefined;
  cutter.reset();
  const members = symbols.map((symbol) => memberOf(symbol, placements?.get(symbol), reading));
  const data = initialisationsOf(name, symbols, reading);
  const preamble = preambleOf(model, unit, cutter.macros);
  const claimed = new Set(members.flatMap(({ comments }) => comments));
  const isOwn = ({ node }: Statement): boolean =>
    node.kind === 'common' && node.groups.every((group) => (group.name?.name ?? '') === name);
  return {
    name,
    at,
    members,
    data: Array.isArray(data) ? data : [],
    remarks: remarksOn(declaration, unit, items),
    notes: statements
      .filter(isOwn)
      .flatMap(commentsWithin)
      .flatMap(({ text }) => (claimed.has(text) || !/\w/.test(text) ? [] : [text])),
    needs: [...cutter.needs],
    preamble,
    ...directivesOn(name, unit),
    obstacle:
      obstacleIn(declaration, symbols, unit) ??
      (Array.isArray(data) ? undefined : { id: 'mixedData', at: positionAt(data) }),
    anchor: anchorIn(declaration, symbols, reading, preamble),
  };
}
