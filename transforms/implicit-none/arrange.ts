import type { Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import type { Planned } from './planned';

/** The declarations that go at each statement, and at the top and the end of the specification part. */
export interface Arrangement {
  top: Planned[];
  at: Map<Statement, Planned[]>;
  end: Planned[];
}

/** Whether a declaration that exists may move to another statement. */
function mayMove({ typing }: Planned, to: Statement | undefined): boolean {
  return !typing || !to || (typing.statement.parent === to.parent && typing.statement.guard === to.guard);
}

/**
 * Each name is declared where the author first declared anything about it, or sooner if a statement needs its type.
 * Undeclared dummies go to the top and undeclared locals to the end.
 */
export function arrange(unit: Unit, plans: ReadonlyMap<string, Planned>): Arrangement {
  const arrangement: Arrangement = { top: [], at: new Map(), end: [] };
  const waiting = new Map(plans);
  const place = (name: string, slot: Planned[], at: Statement | undefined): void => {
    const plan = waiting.get(name);
    if (!plan || !mayMove(plan, at)) return;
    waiting.delete(name);
    for (const needed of plan.entry.needs) place(needed, slot, at);
    slot.push(plan);
  };
  const { specification } = unit.scope;
  const homeless = [...plans.values()].filter(({ home }) => !home);
  for (const { symbol, entry } of homeless) {
    if (
      (symbol.isDummy || symbol.isResult) &&
      entry.needs.every((name) => !unit.scope.symbols.has(name) || unit.lookup(name)?.imported)
    )
      place(symbol.name, arrangement.top, undefined);
  }
  const lastDeclaring = specification.findLastIndex(
    ({ node }) => !/^(?:data|assignment|format|entry|include|empty)$/.test(node.kind),
  );
  const lastOpening = specification.findLastIndex(({ node }) => /^(?:use|import|implicit)$/.test(node.kind));
  for (const [index, statement] of specification.slice(0, lastDeclaring + 1).entries()) {
    const { node } = statement;
    if (node.kind === 'implicit' || node.kind === 'entry' || node.kind === 'import') continue;
    if (node.kind === 'parallelDirective' && index < lastOpening) continue;
    const slot: Planned[] = [];
    const declares = node.kind === 'declaration' || node.kind === 'attributeStatement' || node.kind === 'common';
    for (const { name, start } of statement.syntax.names) {
      const plan = waiting.get(name);
      if (!plan) continue;
      const mention = declares
        ? plan.symbol.declarations.find((one) => one.statement === statement && one.node.name.start === start)
        : undefined;
      if (!mention) {
        // Bounds that move into a later declaration take their needs with them.
        if (!declares || !isInMovedEntity(statement, start, plans)) place(name, slot, statement);
      } else if (plan.home === statement && !mustWait(plan, statement, waiting, specification))
        place(name, slot, statement);
      else if (
        plan.merged.at(-1) === mention &&
        plan.home &&
        specification.indexOf(plan.home) <= specification.indexOf(statement)
      )
        place(name, slot, statement);
    }
    if (slot.length > 0) arrangement.at.set(statement, slot);
  }
  for (const name of waiting.keys()) place(name, arrangement.end, undefined);
  return arrangement;
}

function isInMovedEntity({ node }: Statement, offset: number, plans: ReadonlyMap<string, Planned>): boolean {
  const entities =
    node.kind === 'common' ? node.groups.flatMap((group) => group.entities) : 'entities' in node ? node.entities : [];
  const entity = entities.find(({ start, end }) => start <= offset && offset < end);
  const plan = entity && plans.get(entity.name.name);
  return plan !== undefined && (plan.typing?.node === entity || plan.merged.some((mention) => mention.node === entity));
}

/** `REAL A`, `PARAMETER (N = 3)`, `DIMENSION A(N)`: the declaration of A has to go where its bounds were. */
function mustWait(
  plan: Planned,
  here: Statement,
  waiting: ReadonlyMap<string, Planned>,
  specification: readonly Statement[],
): boolean {
  const last = plan.merged.at(-1)?.statement;
  if (!last || last === here || specification.indexOf(last) < specification.indexOf(here)) return false;
  return plan.entry.needs.some((name) => {
    const needed = plan.symbol.unit.scope.symbols.get(name);
    const comesLater = (statement: Statement): boolean =>
      specification.indexOf(statement) > specification.indexOf(here);
    if (needed?.category === 'variable' && needed.rank === 0 && waiting.has(name))
      return !mayMove(waiting.get(name) ?? plan, here);
    return needed?.declarations.some(({ statement }) => comesLater(statement)) ?? false;
  });
}
