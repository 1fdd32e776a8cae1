import { actionOf, meaningOf, typeOf, type Unit } from '@fortlift/semantics';
import {
  Token,
  walk,
  type Apply,
  type Call,
  type Expression,
  type HollerithLiteral,
  type Node,
  type Statement,
  type StringLiteral,
} from '@fortlift/syntax';
import { pairedValues, type PairedValue } from '../shared/data-runs';
import { isNumeric } from '../shared/type-text';

export type Literal = HollerithLiteral | StringLiteral;

/** A Hollerith constant outside a format, or a quoted string that stands for one. */
export type LiteralUse = { statement: Statement; literal: Literal } & (
  | ({ role: 'data' } & PairedValue)
  /** Assigned to, compared with or combined with `partner`. `isTextual` if characters would do the same. */
  | { role: 'operand'; partner: Expression; isTextual: boolean }
  | { role: 'argument'; call: Call | Apply; position: number }
  | { role: 'string' | 'output' | 'unknown' }
);

export const isLiteral = (node: Node): node is Literal => node.kind === 'hollerith' || node.kind === 'string';

/** A quick look at the tokens: the most that a statement holds. */
export function textIn({ text, syntax: { tokens } }: Statement): 'none' | 'quoted' | 'hollerith' {
  let found: 'none' | 'quoted' = 'none';
  for (let index = 0; index < tokens.length; index += 3) {
    if (tokens[index + 2] !== Token.Text) continue;
    if (text[tokens[index]] !== "'" && text[tokens[index]] !== '"') return 'hollerith';
    found = 'quoted';
  }
  return found;
}

function dataSites(statement: Statement, unit: Unit): LiteralUse[] {
  return pairedValues(statement, unit).flatMap((paired): LiteralUse[] => {
    const literal = paired.value.value;
    if (!isLiteral(literal)) return [];
    const isMisplaced =
      literal.kind === 'hollerith' || paired.runs?.some(({ objects }) => isNumeric(typeOf(objects[0], unit)));
    return isMisplaced ? [{ statement, literal, role: 'data', ...paired }] : [];
  });
}

export function sitesIn(statement: Statement, unit: Unit): LiteralUse[] {
  const held = statement.node.kind === 'format' ? 'none' : textIn(statement);
  if (held === 'none' || (held === 'quoted' && (statement.node.kind === 'call' || statement.node.kind === 'io')))
    return [];
  const sites = dataSites(statement, unit);
  const seen = new Set<Node>(sites.map(({ literal }) => literal));
  const add = (site: LiteralUse): void => {
    if (!seen.has(site.literal)) sites.push(site);
    seen.add(site.literal);
  };
  const operand = (literal: Expression | undefined, partner: Expression, isTextual: boolean): void => {
    if (!literal || !isLiteral(literal) || (literal.kind === 'string' && !isNumeric(typeOf(partner, unit)))) return;
    add(
      isLiteral(partner)
        ? { statement, literal, role: 'string' }
        : { statement, literal, role: 'operand', partner, isTextual },
    );
  };
  const { overloads } = unit.scope;
  const isOutput = actionOf(statement.node).kind === 'io';
  walk(statement.node, (node) => {
    if (node.kind === 'assignment') {
      if (!overloads.includes('=')) operand(node.value, node.target, true);
    } else if (node.kind === 'entity') {
      // Compilers differ on the length that it then has.
      if (typeOf(node.name, unit)?.length !== '*') operand(node.initializer, node.name, false);
    } else if (node.kind === 'binary') {
      if (overloads.includes(node.operator)) return;
      const isTextual = node.operator === '==' || node.operator === '/=';
      operand(node.left, node.right, isTextual);
      operand(node.right, node.left, isTextual);
    } else if (
      node.kind === 'call' ||
      (node.kind === 'apply' && held === 'hollerith' && meaningOf(node, unit) === 'function')
    ) {
      node.args
        .filter(({ kind }) => kind !== 'label')
        .forEach((literal, position) => {
          if (literal.kind === 'hollerith') add({ statement, literal, role: 'argument', call: node, position });
        });
    } else if (isOutput && (node.kind === 'io' || node.kind === 'impliedDo' || node.kind === 'specifier')) {
      for (const literal of node.kind === 'specifier' ? [node.value] : node.items)
        if (literal?.kind === 'hollerith')
          add({ statement, literal, role: node.kind === 'specifier' ? 'string' : 'output' });
    } else if (node.kind === 'hollerith') add({ statement, literal: node, role: 'unknown' });
  });
  return sites;
}
