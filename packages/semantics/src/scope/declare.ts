import {
  spellingOf,
  type Attribute,
  type AttributeStatement,
  type Declaration,
  type Entity,
  type Expression,
  type Groups,
  type Name,
  type ProcedureHeader,
  type Span,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';
import { rootName } from '../references';
import { applyUse, importOnDemand } from './imports';
import { FortranSymbol } from './symbol';
import type { Unit } from './unit';

/** The unit's own symbol for a name that a statement declares. */
export function own(unit: Unit, statement: Statement, name: Span & { name: string }): FortranSymbol {
  const { symbols } = unit.scope;
  let symbol = symbols.get(name.name);
  if (!symbol) {
    symbol = new FortranSymbol(name.name, spellingOf(statement, name), unit, statement);
    symbols.set(name.name, symbol);
  }
  return symbol;
}

/** The symbol for a name that a statement only refers to, wherever it is declared. */
export function visible(unit: Unit, name: string): FortranSymbol | undefined {
  const found = unit.scope.symbols.get(name) ?? importOnDemand(unit, name);
  if (found || !unit.host) return found;
  const hosts = unit.seesHost(name) ? visible(unit.host, name) : undefined;
  return hosts?.isCounter || hosts?.inConstruct === 'only' ? undefined : hosts;
}

function applyAttribute(symbol: FortranSymbol, statement: Statement, { name, detail, bounds }: Attribute): void {
  if (name === 'intent') symbol.intent = detail;
  else if (name === 'dimension' || name === 'virtual')
    symbol.bounds = bounds ? { statement, node: bounds } : symbol.bounds;
  else symbol.attributes.push(name);
  if (name === 'parameter' || name === 'intrinsic') symbol.category = name;
  else if (name === 'external' && symbol.category !== 'procedure') symbol.category = name;
}

function declareEntity(symbol: FortranSymbol, statement: Statement, entity: Entity): void {
  const { initializer, bounds } = entity;
  if (symbol.declarations.at(-1)?.statement === statement && statement.syntax.variants.length > 1) symbol.varies = true;
  else symbol.declarations.push({ statement, node: entity });
  if ((bounds && symbol.bounds && symbol.bounds.statement !== statement) || (initializer && symbol.value))
    symbol.varies = true;
  if (bounds) symbol.bounds = { statement, node: bounds };
  if (initializer) symbol.value = { statement, node: initializer };
  if (entity.values || (initializer && symbol.category !== 'parameter')) symbol.initialised = true;
}

export function declareTyped(unit: Unit, statement: Statement, node: Declaration): void {
  const { keyword, inner } = node.type;
  for (const entity of node.entities) {
    const symbol = own(unit, statement, entity.name);
    if (keyword === 'enumerator') symbol.category = 'parameter';
    if (keyword === 'procedure') symbol.category = inner && inner.kind !== 'typeSpec' ? 'procedure' : 'external';
    for (const attribute of node.attributes) applyAttribute(symbol, statement, attribute);
    declareEntity(symbol, statement, entity);
    symbol.varies ||= symbol.typed;
    symbol.typed = true;
    symbol.typeSpec = { statement, node: node.type };
  }
}

function declareAttribute(unit: Unit, statement: Statement, node: AttributeStatement): void {
  const { name } = node.attribute;
  if (name === 'save' && node.entities.length + node.blocks.length === 0) unit.scope.savesAll = true;
  const mayNameOthers = name === 'public' || name === 'private' || name === 'volatile' || name === 'asynchronous';
  for (const entity of node.entities) {
    const symbol =
      (mayNameOthers ? importOnDemand(unit, entity.name.name) : undefined) ?? own(unit, statement, entity.name);
    applyAttribute(symbol, statement, node.attribute);
    declareEntity(symbol, statement, entity);
  }
}

function declareGroups(unit: Unit, statement: Statement, node: Groups): void {
  for (const group of node.groups) {
    if (node.kind === 'namelist') {
      if (!group.name) continue;
      const namelist = own(unit, statement, group.name);
      namelist.category = 'namelist';
      const members = group.entities.map(({ name }) => visible(unit, name.name) ?? own(unit, statement, name));
      namelist.members = [...(namelist.members ?? []), ...members];
      continue;
    }
    const name = group.name?.name ?? '';
    const block = unit.scope.commons.get(name) ?? { name, members: [], statements: [] };
    unit.scope.commons.set(name, block);
    if (block.statements.at(-1) !== statement) block.statements.push(statement);
    for (const entity of group.entities) {
      const symbol = own(unit, statement, entity.name);
      if (symbol.common !== name) block.members.push(symbol);
      symbol.common = name;
      declareEntity(symbol, statement, entity);
    }
  }
}

export function declareSignature(unit: Unit, statement: Statement, node: ProcedureHeader): void {
  for (const dummy of node.dummies) if (dummy.kind === 'name') own(unit, statement, dummy).isDummy = true;
  const isFunction = unit.kind === 'function';
  if (!isFunction || node.result) {
    const self = own(unit, statement, node.name);
    self.category = 'procedure';
    self.procedure = unit;
  }
  if (!isFunction) return;
  const result = own(unit, statement, node.result ?? node.name);
  result.isResult = true;
  if (node.type) {
    result.varies = result.typed;
    result.typed = true;
    result.typeSpec = { statement, node: node.type };
  }
}

/** The variables that a list of DATA objects gives values to. */
export function dataTargets(objects: readonly Expression[]): Name[] {
  return objects.flatMap((object) =>
    object.kind === 'impliedDo' ? dataTargets(object.items) : (rootName(object) ?? []),
  );
}

/** Records what a specification statement says. */
export function declare(unit: Unit, statement: Statement, node: StatementNode): void {
  switch (node.kind) {
    case 'declaration':
      return declareTyped(unit, statement, node);
    case 'attributeStatement':
      return declareAttribute(unit, statement, node);
    case 'common':
    case 'namelist':
      return declareGroups(unit, statement, node);
    case 'entry':
      return declareSignature(unit, statement, node);
    case 'use':
      return applyUse(unit, statement, node);
    case 'implicit':
      if (node.none) unit.scope.implicitNone = true;
      if (node.none && unit.host) unit.scope.implicitRules.clear();
      for (const rule of node.rules) {
        for (const letter of rule.letters) unit.scope.implicitRules.set(letter, { statement, node: rule.type });
      }
      return;
    case 'equivalence':
      for (const name of dataTargets(node.sets.flatMap((set) => set.items)))
        own(unit, statement, name).equivalenced = true;
      return;
    case 'data':
      for (const name of dataTargets(node.sets.flatMap((set) => set.objects)))
        own(unit, statement, name).initialised = true;
      return;
    case 'crayPointer':
      for (const { pointer, pointee } of node.pairs) {
        own(unit, statement, pointer).attributes.push('crayPointer');
        const symbol = own(unit, statement, pointee.name);
        symbol.attributes.push('crayPointee');
        declareEntity(symbol, statement, pointee);
      }
      return;
    default:
  }
}
