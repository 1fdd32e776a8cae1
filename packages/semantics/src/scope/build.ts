import {
  always,
  commonTerms,
  dottedRelations,
  walk,
  type Name,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';
import { actionOf } from '../flow/constructs';
import { intrinsicFunctions, intrinsicSubroutines } from '../intrinsics';
import { rootName } from '../references';
import { mereCounters } from './bound-names';
import { noteConfigurations } from './configurations';
import { ConstructNames } from './constructs';
import { declare, declareSignature, declareTyped, own, visible } from './declare';
import { doubtAbout } from './foreign';
import { addImported, applyParent, unknownExport } from './imports';
import { libraryNames } from './libraries';
import { notePragmas } from './pragmas';
import type { FortranSymbol } from './symbol';
import type { Scope, Unit } from './unit';

/** Statements that may stand among the declarations as well as after them. */
const ANYWHERE = new Set<StatementNode['kind']>(['data', 'format', 'entry', 'include', 'empty', 'namelist']);
const DECLARING = new Set<StatementNode['kind']>([
  'use',
  'import',
  'implicit',
  'declaration',
  'attributeStatement',
  'common',
  'equivalence',
  'crayPointer',
  'binding',
  'sequence',
]);
const DECLARATIVE_DIRECTIVE = /^(?:threadprivate|declare|requires|routine)/;
const TIES_TO_PLACE = /^(?:requires|declarevariant)/;
const DATA_CLAUSE = /(?:private|shared|reduction|copyin|depend|map)$/;

function emptyScope(unit: Unit): Scope {
  const host = unit.isInterfaceBody ? undefined : unit.host?.scope;
  const scope: Scope = {
    symbols: new Map(),
    specification: [],
    execution: [],
    commons: new Map(),
    implicitRules: new Map(host?.implicitRules),
    implicitNone: host?.implicitNone ?? false,
    savesAll: false,
    opaque: host?.opaque ?? doubtAbout(unit),
    directed: [],
    wholeModules: [],
    overloads: [...(host?.overloads ?? [])],
    libraries: [...(host?.libraries ?? [])],
  };
  // The project's stand-in for a library's header need not declare all that the real one does.
  for (const item of unit.items) {
    const library = item.kind !== 'comments' && item.included?.foreign && libraryNames(item.included.path);
    if (library) scope.libraries.push(library);
  }
  for (const name of unit.missingIncludes) {
    const library = libraryNames(name);
    if (library) scope.libraries.push(library);
    else scope.opaque ??= `the include ${name} was not found`;
  }
  return scope;
}

/** The procedures, generic names and types that the unit defines. */
function declareNested(unit: Unit): void {
  for (const procedure of [...unit.children, ...unit.interfaces.flatMap((block) => block.bodies)]) {
    const name = procedure.signature?.name;
    if (!name) continue;
    const symbol = own(unit, procedure.start, name);
    symbol.category = 'procedure';
    symbol.procedure = procedure;
    for (const entry of procedure.entries) {
      if (entry.node.kind !== 'entry') continue;
      Object.assign(own(unit, entry, entry.node.name), { category: 'procedure', procedure });
    }
  }
  for (const { start } of unit.interfaces) {
    const generic = start.node.kind === 'interface' ? start.node.generic : undefined;
    if (generic) own(unit, start, generic).category = 'generic';
    const operator = /^(?:operator|assignment)\((.*)\)$/.exec(generic?.name ?? '')?.[1];
    if (operator) unit.scope.overloads.push(dottedRelations[operator] ?? operator);
  }
  for (const statement of unit.definitions.flat()) {
    const { node } = statement;
    if (node.kind === 'declaration' && node.type.keyword === 'enumerator') declareTyped(unit, statement, node);
    else if ((node.kind === 'typeDefinition' || node.kind === 'structure') && node.name) {
      const symbol = own(unit, statement, node.name);
      symbol.category = 'type';
      symbol.attributes.push(...node.attributes.map((attribute) => attribute.name));
    }
  }
}

/** Declares a statement function, if that is what this assignment is. */
function declaresStatementFunction(unit: Unit, statement: Statement): boolean {
  const { node } = statement;
  if (node.kind !== 'assignment' || node.target.kind !== 'apply') return false;
  const { target, args } = node.target;
  if (target.kind !== 'name' || !args.every((arg) => arg.kind === 'name')) return false;
  const known = visible(unit, target.name);
  if (known ? known.rank > 0 || known.category === 'unknown' : unit.scope.opaque) return false;
  const symbol = own(unit, statement, target);
  symbol.category = 'statementFunction';
  symbol.value = { statement, node: node.value };
  return true;
}

function isSpecification(unit: Unit, statement: Statement): boolean {
  const { node } = statement;
  if (DECLARING.has(node.kind) || ANYWHERE.has(node.kind)) return true;
  return node.kind === 'parallelDirective'
    ? DECLARATIVE_DIRECTIVE.test(node.head)
    : declaresStatementFunction(unit, statement);
}

function declareAll(unit: Unit, scope: Scope): void {
  const constructs = new ConstructNames(unit, (statement, name) => undeclared(unit, statement, name));
  let blockDepth = 0;
  for (const statement of unit.statements) {
    const { node } = statement;
    const isEarly = scope.execution.length === 0 && isSpecification(unit, statement);
    (isEarly ? scope.specification : scope.execution).push(statement);
    if (node.kind === 'block') blockDepth++;
    else if (node.kind === 'end' && node.construct === 'block') blockDepth--;
    else if (node.kind === 'parallelDirective' && TIES_TO_PLACE.test(node.head))
      scope.opaque ??= 'it has an OpenMP REQUIRES or DECLARE VARIANT directive, whose effects we do not follow';
    if (constructs.declare(statement, blockDepth > 0)) continue;
    if (isEarly || ANYWHERE.has(node.kind) || DECLARING.has(node.kind)) {
      if (!isEarly && blockDepth === 0 && DECLARING.has(node.kind)) unit.irregular = true;
      for (const variant of statement.syntax.variants) declare(unit, statement, variant);
    }
  }
}

/** A name that nothing declares: a new local, unless a library or something that we cannot see provides it. */
function undeclared(unit: Unit, statement: Statement, name: Name): FortranSymbol {
  const { libraries, opaque } = unit.scope;
  if (libraries.some((library) => library.test(name.name))) {
    return addImported(unit, name.name, name.name, unknownExport('', name.name), statement);
  }
  const symbol = own(unit, statement, name);
  if (opaque) symbol.category = 'unknown';
  return symbol;
}

/** Names in a statement that are not the unit's: DEC's `a.b.c` reads as an operator, and directives have words of their own. */
function foreignNames(unit: Unit, node: StatementNode): Set<Name> {
  const foreign = new Set<Name>();
  walk(node, (child) => {
    if (child.kind === 'clause' && !DATA_CLAUSE.test(child.word)) {
      walk(child, (inner) => void (inner.kind === 'name' && !visible(unit, inner.name) && foreign.add(inner)));
    }
    if (child.kind !== 'binary' || !child.operator.startsWith('.') || /^\.(?:and|or|xor|n?eqv)\.$/.test(child.operator))
      return;
    let leftmost = child.left;
    while (leftmost.kind === 'binary') leftmost = leftmost.right;
    let next = child.right;
    while (next.kind === 'binary') next = next.left;
    const field = rootName(next);
    if (field && visible(unit, rootName(leftmost)?.name ?? '')?.typeSpec?.node.keyword === 'record') foreign.add(field);
  });
  return foreign;
}

function isDeclaredAt({ declarations }: FortranSymbol, statement: Statement, name: Name): boolean {
  return declarations.some((mention) => mention.statement === statement && mention.node.name.start === name.start);
}

function noteUses(unit: Unit, statement: Statement, hasRecords: boolean): void {
  const { node, guard } = statement;
  if (statement.syntax.names.length === 0) return;
  const { symbols } = unit.scope;
  const foreign = hasRecords || node.kind === 'parallelDirective' ? foreignNames(unit, node) : undefined;
  const declares =
    node.kind === 'declaration' ||
    node.kind === 'attributeStatement' ||
    node.kind === 'common' ||
    node.kind === 'entry' ||
    statement === unit.header;
  for (const name of statement.syntax.names) {
    if (foreign?.has(name)) continue;
    const symbol = symbols.get(name.name) ?? visible(unit, name.name) ?? undeclared(unit, statement, name);
    if (symbol.guard !== guard && symbol.guard !== always) symbol.guard = commonTerms(symbol.guard, guard);
    if (!declares) symbol.used = true;
    else if (statement !== unit.header && node.kind !== 'entry') symbol.used ||= !isDeclaredAt(symbol, statement, name);
  }
  for (const application of statement.syntax.applications) {
    const { target } = application;
    const symbol = target.kind === 'name' && !foreign?.has(target) ? unit.lookup(target.name) : undefined;
    if (symbol)
      classify(
        symbol,
        application.kind === 'call',
        application.args.some((arg) => arg.kind === 'range'),
        node,
      );
  }
  const action = actionOf(node);
  if (action.kind === 'pointerAssignment' && action.value.kind === 'name')
    notePointerTarget(unit.lookup(action.value.name));
}

/** A variable needs TARGET or POINTER to be pointed at, so a bare name of an intrinsic function is that function. */
function notePointerTarget(symbol: FortranSymbol | undefined): void {
  const isBare = symbol?.category === 'variable' && symbol.attributes.length === 0 && !symbol.inConstruct;
  if (isBare && !symbol.isDummy && intrinsicFunctions.has(symbol.name)) symbol.category = 'intrinsic';
}

/** A scalar that is followed by arguments is a procedure. A type declaration alone does not hide an intrinsic. */
function classify(symbol: FortranSymbol, isCall: boolean, hasRange: boolean, within: StatementNode): void {
  if (!isCall && (symbol.rank > 0 || hasRange || symbol.selector || symbol.isAmbiguous)) return;
  if (within.kind === 'equivalence' || within.kind === 'data') return;
  const isIntrinsic = (isCall ? intrinsicSubroutines : intrinsicFunctions).has(symbol.name) && !symbol.isDummy;
  if (symbol.category === 'variable' && !symbol.isResult) symbol.category = isIntrinsic ? 'intrinsic' : 'external';
  else if (symbol.category === 'unknown' && !symbol.imported && (isIntrinsic || isCall))
    symbol.category = isIntrinsic ? 'intrinsic' : 'external';
  if (symbol.isProcedure) symbol.calledAs = isCall ? 'subroutine' : 'function';
}

export function buildScope(unit: Unit): Scope {
  const scope = emptyScope(unit);
  // Building the host's scope never builds this one, but evaluating its constants may have.
  if (unit.builtScope) return unit.builtScope;
  unit.builtScope = scope;
  const { header } = unit;
  for (const variant of header?.syntax.variants ?? []) {
    if (!header) break;
    if (variant.kind === 'subroutine' || variant.kind === 'function') declareSignature(unit, header, variant);
    if (variant.kind === 'submodule') applyParent(unit, header, variant.parents.map(({ name }) => name).join(':'));
  }
  if (unit.kind === 'moduleProcedure') scope.opaque ??= 'its dummy arguments are declared in another module';
  declareNested(unit);
  declareAll(unit, scope);
  const hasRecords = scope.specification.some(
    ({ node }) => node.kind === 'declaration' && node.type.keyword === 'record',
  );
  if (header && unit.signature) noteUses(unit, header, false);
  for (const statement of unit.statements) noteUses(unit, statement, hasRecords);
  for (const statement of [...unit.definitions.flat(), ...unit.interfaces.flatMap((block) => block.items)]) {
    if (statement.kind !== 'statement') continue;
    for (const { name } of statement.syntax.names) {
      const symbol = visible(unit, name);
      if (symbol && symbol.category !== 'variable' && !symbol.procedure) symbol.used = true;
    }
  }
  if (scope.implicitRules.size > 0) {
    for (const symbol of scope.symbols.values())
      if (!symbol.typed && !symbol.imported) symbol.typeSpec = scope.implicitRules.get(symbol.name[0]);
  }
  if (unit.children.length > 0 || unit.kind === 'module') {
    for (const name of mereCounters(unit.statements)) {
      const symbol = scope.symbols.get(name);
      if (symbol?.isImplicitlyTyped && !symbol.isDummy && !symbol.isResult) symbol.isCounter = true;
    }
  }
  // A name that only its procedures use or call is classified as their scopes are built.
  for (const child of unit.children) if (!child.builtScope) buildScope(child);
  noteConfigurations(unit);
  notePragmas(unit);
  return scope;
}
