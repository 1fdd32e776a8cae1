import type { Statement } from '@fortlift/syntax';
import { effectsOf, type Access } from '../flow/accesses';
import type { FlowNode } from '../flow/graph';
import { addTo } from '../collections';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';

/** The accesses to one variable, by statement. */
export type Uses = ReadonlyMap<Statement, readonly Access[]>;

/** These clauses only say how the statements below them share their variables. */
const SHARING = /(?:private|shared|reduction|linear|aligned|depend|map|present|create|^p?copy\w*)$/;

function accessesIn(statement: Statement, unit: Unit): Access[] {
  const { node } = statement;
  const { accesses } = effectsOf(statement, unit);
  if (node.kind !== 'parallelDirective') return accesses;
  const evaluated = node.clauses.filter(({ word }) => !SHARING.test(word));
  return accesses.filter(({ reference }) =>
    evaluated.some(({ start, end }) => start <= reference.start && reference.end <= end),
  );
}

/** What the procedures inside a unit may do to its variables, as one access for each. */
function innerAccesses(unit: Unit): Access[] {
  const inner = new Map<FortranSymbol, Access>();
  for (const child of unit.children) {
    for (const access of child.statements.flatMap((statement) => effectsOf(statement, child).accesses)) {
      const known = inner.get(access.symbol);
      const mode = access.mode === 'read' || access.mode === 'escape' ? access.mode : 'argument';
      if (access.symbol.unit === unit && (!known || known.mode === 'read' || mode === 'escape'))
        inner.set(access.symbol, { ...access, mode, whole: false, call: undefined });
    }
  }
  return [...inner.values()];
}

/**
 * The accesses to each variable of a unit. Where an internal procedure is called or passed, it may read and write all
 * the host's variables that any of them names.
 */
export function usesIn(unit: Unit): Map<FortranSymbol, Uses> {
  const all = new Map<FortranSymbol, Map<Statement, Access[]>>();
  const inner = innerAccesses(unit);
  for (const statement of unit.scope.execution) {
    const runsInner =
      inner.length > 0 && statement.syntax.names.some(({ name }) => unit.lookup(name)?.procedure?.host === unit);
    for (const access of [...(runsInner ? inner : []), ...accessesIn(statement, unit)]) {
      const uses = all.get(access.symbol) ?? new Map<Statement, Access[]>();
      all.set(access.symbol, uses);
      addTo(uses, statement, access);
    }
  }
  return all;
}

/** The uses of variables that share storage. Where they only overlap, a write to one need not cover the others. */
export function jointUses(
  symbols: readonly FortranSymbol[],
  all: ReadonlyMap<FortranSymbol, Uses>,
  how: 'same' | 'overlapping',
): Uses {
  const used = symbols.flatMap((symbol) => all.get(symbol) ?? []);
  if (used.length === 1) return used[0];
  const joint = new Map<Statement, Access[]>();
  for (const [statement, accesses] of used.flatMap((uses) => [...uses]))
    for (const access of accesses) addTo(joint, statement, how === 'same' ? access : { ...access, whole: false });
  // The order between the variables is lost, so reads go first.
  for (const accesses of joint.values()) accesses.sort((a, b) => Number(b.mode === 'read') - Number(a.mode === 'read'));
  return joint;
}

export function accessesAt({ role, statement }: FlowNode, uses: Uses): readonly Access[] {
  return (role === 'statement' && statement ? uses.get(statement) : undefined) ?? [];
}

export function hasAccess(uses: Uses | undefined, test: (access: Access) => boolean): boolean {
  for (const accesses of uses?.values() ?? []) if (accesses.some(test)) return true;
  return false;
}
