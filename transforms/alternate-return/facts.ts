import {
  actionOf,
  addTo,
  flowGraphOf,
  positionAt,
  reachable,
  specificNames,
  type FortranSymbol,
  type Position,
  type Unit,
} from '@fortlift/semantics';
import type { Call, Expression, ProcedureHeader, Statement } from '@fortlift/syntax';

/**
 * A procedure as one file sees it: `name` for an external or a module procedure of another file, `.key:name` for one of
 * the file's own contained procedures, and `.key:name#position` for a dummy.
 */
export type Handle = string;

export interface Definition {
  unit: string;
  name: string;
  isContained: boolean;
  /** Its dummies, not counting stars. */
  arity: number;
  position: Position;
  obstacle: string | undefined;
}

export interface Facts {
  /** The subroutines and entries that need a status argument. */
  definitions: Definition[];
  /** Calls with labels. */
  jumping: { unit: string; callee: Handle; position: Position; obstacle: string | undefined }[];
  /** For each subroutine called, the numbers of arguments, not counting labels. */
  arities: [Handle, number[]][];
  /** Procedures as actual arguments. */
  passes: { unit: string; passed: Handle; callee: Handle; position: number }[];
  /** Procedures that a generic interface, a binding or a pointer names. */
  bound: Handle[];
  /** Dummy procedures that more than one entry names. */
  aliases: [Handle, Handle][];
}

export interface Header {
  statement: Statement;
  node: ProcedureHeader;
}

const isStar = ({ kind }: Expression): boolean => kind === 'star';
export const isLabel = ({ kind }: Expression): boolean => kind === 'label';

export function headersOf(unit: Unit): Header[] {
  return [unit.start, ...unit.entries].flatMap((statement) => {
    const { node } = statement;
    return node.kind === 'subroutine' || node.kind === 'function' || node.kind === 'entry' ? [{ statement, node }] : [];
  });
}

export const ownHandle = (unit: Unit, name: string): Handle => `.${unit.key}:${name}`;

function dummyHandles({ unit, name }: FortranSymbol): Handle[] {
  return headersOf(unit).flatMap(({ node }) => {
    const position = node.dummies
      .filter((dummy) => !isStar(dummy))
      .findIndex((dummy) => dummy.kind === 'name' && dummy.name === name);
    return position < 0 ? [] : [`${ownHandle(unit, node.name.name)}#${position}`];
  });
}

export function handleOf(symbol: FortranSymbol): Handle {
  if (symbol.isDummy) return dummyHandles(symbol)[0];
  if (symbol.procedure && !symbol.procedure.isInterfaceBody) return ownHandle(symbol.procedure, symbol.name);
  return symbol.imported ? `${symbol.imported.module}%${symbol.imported.name}` : symbol.name;
}

export function calleeOf(node: Call, unit: Unit): FortranSymbol | undefined {
  const symbol = node.target.kind === 'name' ? unit.lookup(node.target.name) : undefined;
  return symbol?.category === 'intrinsic' ? undefined : symbol;
}

export function returnsAlternately({ node }: Statement): boolean {
  const action = actionOf(node);
  return action.kind === 'return' && action.value !== undefined;
}

/** Those with stars, and those without that may run into code that sets the status. */
export function headersWithStatus(unit: Unit): Header[] {
  if (unit.kind !== 'subroutine' || (unit.entries.length === 0 && !unit.signature?.dummies.some(isStar))) return [];
  const headers = headersOf(unit);
  const needy = new Set(headers.filter(({ node }) => node.dummies.some(isStar)));
  if (needy.size === 0 || needy.size === headers.length) return [...needy];
  const graph = flowGraphOf(unit);
  if (!graph) return headers;
  for (let size = 0; size < needy.size;) {
    size = needy.size;
    const setters = [
      ...unit.scope.execution.filter(returnsAlternately),
      ...[...needy].map(({ statement }) => statement),
    ];
    const setting = setters.map((statement) => graph.nodeOf.get(statement) ?? graph.entry);
    for (const header of headers) {
      const reached = reachable([graph.nodeOf.get(header.statement) ?? graph.entry]);
      if (setting.some((node) => reached.has(node))) needy.add(header);
    }
  }
  return headers.filter((header) => needy.has(header));
}

function whyRigid(statement: Statement, unit: Unit): string | undefined {
  if (unit.irregular) return 'the preprocessor gives a unit more than one header, end or declaration part';
  if (unit.missingCode.length > 0 && unit.scope.opaque) return unit.scope.opaque;
  const { macros, variants } = statement.syntax;
  const { node } = statement;
  const action = actionOf(node);
  const last = action.kind === 'call' ? action.args.filter(isLabel) : 'dummies' in action ? action.dummies : [];
  const isHidden = macros.some(
    (macro) => macro.end >= node.end || last.some(({ start, end }) => macro.start < end && start < macro.end),
  );
  return isHidden || variants.length > 1
    ? `the preprocessor shapes the statement at ${statement.file}:${statement.line}`
    : undefined;
}

/** A directive may have a new argument passed by value, or export the procedure to callers that we cannot see. */
function whyDirected(name: string, { scope }: Unit): string | undefined {
  return scope.directed.includes(name) ? `a compiler directive gives attributes to ${name}` : undefined;
}

function noteCalls(unit: Unit, facts: Facts, arities: Map<Handle, number[]>): void {
  let hasProcedures = false;
  for (const symbol of unit.scope.symbols.values()) {
    if (!symbol.isProcedure) continue;
    hasProcedures = true;
    if (!symbol.isDummy || unit.entries.length === 0) continue;
    const [first, ...others] = dummyHandles(symbol);
    for (const other of others) facts.aliases.push([first, other]);
  }
  if (!hasProcedures && !unit.host) return;
  for (const statement of unit.scope.execution) {
    for (const node of statement.syntax.applications) {
      const symbol = node.target.kind === 'name' ? unit.lookup(node.target.name) : undefined;
      if (!symbol?.isProcedure || symbol.category === 'intrinsic') continue;
      const callee = handleOf(symbol);
      let position = 0;
      for (const arg of node.args) {
        const value = arg.kind === 'keyword' ? arg.value : arg;
        const passed = value.kind === 'name' ? unit.lookup(value.name) : undefined;
        if (passed?.isProcedure)
          facts.passes.push({
            unit: unit.key,
            passed: handleOf(passed),
            callee: value === arg ? callee : '',
            position,
          });
        if (!isLabel(arg)) position++;
      }
      if (node.kind !== 'call') continue;
      if (!arities.get(callee)?.includes(position)) addTo(arities, callee, position);
      if (position === node.args.length) continue;
      const isDeclared = symbol.procedure?.isInterfaceBody ?? (symbol.category !== 'external' && !symbol.imported);
      const obstacle = isDeclared
        ? `an interface in ${statement.file} describes ${symbol.spelling}`
        : (whyDirected(symbol.name, unit) ?? whyRigid(statement, unit));
      facts.jumping.push({ unit: unit.key, callee, position: positionAt(statement), obstacle });
    }
  }
}

function boundIn(unit: Unit): FortranSymbol[] {
  const generics = unit.interfaces.filter(({ start }) => start.node.kind === 'interface' && start.node.generic);
  const pointing = unit.scope.execution.filter(({ node }) => actionOf(node).kind === 'pointerAssignment');
  const named = [...unit.definitions.flat(), ...pointing].flatMap(({ syntax }) => syntax.names.map(({ name }) => name));
  const symbols = [...generics.flatMap(specificNames), ...named].flatMap((name) => unit.lookup(name) ?? []);
  return symbols.filter(({ category }) => category === 'procedure' || category === 'external');
}

export function factsOf(units: readonly Unit[]): Facts | undefined {
  const facts: Facts = { definitions: [], jumping: [], arities: [], passes: [], bound: [], aliases: [] };
  const arities = new Map<Handle, number[]>();
  for (const unit of units) {
    noteCalls(unit, facts, arities);
    facts.bound.push(...boundIn(unit).map(handleOf));
    for (const { statement, node } of headersWithStatus(unit)) {
      const rigid = [statement, ...unit.scope.execution.filter(returnsAlternately)].map((one) => whyRigid(one, unit));
      facts.definitions.push({
        unit: unit.key,
        name: node.name.name,
        isContained: unit.host !== undefined,
        arity: node.dummies.filter((dummy) => !isStar(dummy)).length,
        position: positionAt(statement),
        obstacle: whyDirected(node.name.name, unit) ?? rigid.find(Boolean),
      });
    }
  }
  facts.arities = [...arities];
  return facts.definitions.length + facts.arities.length + facts.passes.length + facts.bound.length > 0
    ? facts
    : undefined;
}
