import type { FileContext } from '@fortlift/engine';
import {
  accessesAt,
  actionOf,
  countersIn,
  firstRead,
  flowGraphOf,
  isProcedureUnit,
  jointUses,
  localsOf,
  positionAt,
  reachable,
  startsOf,
  usesIn,
} from '@fortlift/semantics';
import type { Access, FlowGraph, FlowNode, FortranSymbol, Local, Unit, Uses } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { defineFileCheck, type Found } from './check';

type Id = 'never' | 'early' | 'kept';

const messages = {
  never: { id: 'unset-variable', text: '{name} is read, and nothing gives it a value', hint: 'check its spelling' },
  early: { id: 'unset-variable', text: '{name} is read before anything has given it a value' },
  kept: {
    id: 'unsaved-local',
    text: '{name} seems meant to keep its value from an earlier call, but has no SAVE',
    hint: 'if the build keeps all locals static, say so with --fflags=-fno-automatic; else give it SAVE, which may change the results',
  },
};

/** To raise few false alarms, whatever may set any part of a variable counts as setting it. */
const maySet = ({ mode }: Access): boolean => mode !== 'read';

class Search {
  private readonly all: Map<FortranSymbol, Uses>;
  private readonly starts: FlowNode[];
  private latches: FlowNode[] | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly graph: FlowGraph,
  ) {
    this.all = usesIn(unit);
    this.starts = startsOf(graph, unit);
  }

  examine({ symbols }: Local): Found<Id> | undefined {
    const uses = jointUses(symbols, this.all, 'overlapping');
    if (uses.size === 0) return undefined;
    const writes = [...uses].flatMap(([statement, accesses]) => (accesses.some(maySet) ? [statement] : []));
    const found = (messageId: Id, node: FlowNode | undefined): Found<Id> | undefined =>
      node?.statement && {
        messageId,
        at: positionAt(node.statement),
        data: { name: (accessesAt(node, uses).at(0)?.symbol ?? symbols[0]).spelling },
        related: writes.slice(0, 1).map((write) => ({ at: positionAt(write), message: 'it is set here' })),
      };
    const read = this.unsetRead(this.starts, uses);
    if (writes.length === 0) return found('never', read);
    const isProcedure = isProcedureUnit(this.unit);
    if (read) {
      const nodes = writes.flatMap((write) => this.graph.nodeOf.get(write)?.successors ?? []);
      if (!reachable(nodes).has(read)) return found(isProcedure ? 'kept' : 'early', read);
      if (this.isAlwaysFirst(read, uses)) return found('early', read);
    }
    if (!isProcedure) return undefined;
    return found('kept', (read && this.pastLatch(uses, read)) ?? this.pastOnlyIf(writes, uses));
  }

  /** Whether a statement names a local that starts with a value, and that the unit changes. */
  private testsFlag({ syntax }: Statement): boolean {
    return syntax.names.some(({ name }) => {
      const flag = this.unit.scope.symbols.get(name);
      const accesses = flag?.initialised ? [...(this.all.get(flag)?.values() ?? [])].flat() : [];
      return accesses.some(({ mode }) => mode === 'write');
    });
  }

  private unsetRead(from: readonly FlowNode[], uses: Uses): FlowNode | undefined {
    return firstRead(from, uses, { sets: 'possibly' });
  }

  /** As in a sum that is never started: the only way to a write is through this read. */
  private isAlwaysFirst(read: FlowNode, uses: Uses): boolean {
    if (read.statement?.node.kind === 'if') return false;
    const before = reachable(this.starts, (node) => node === read);
    return ![...before].some((node) => node !== read && accessesAt(node, uses).some(maySet));
  }

  /** Whoever wrote these expected them to run. */
  private loopsThatSet(uses: Uses): Set<Statement> {
    const loops = new Set<Statement>();
    for (const [statement, [first]] of uses) {
      const innermost = maySet(first) ? this.graph.around.get(statement) : undefined;
      for (let loop = innermost; loop?.start.node.kind === 'do'; loop = loop.parent) loops.add(loop.start);
    }
    return loops;
  }

  /** `IF (FIRST) THEN`: a test of a saved local that the unit changes, after which one way sets the variable. */
  private pastLatch(uses: Uses, read: FlowNode): FlowNode | undefined {
    this.latches ??= this.graph.nodes.filter(({ statement, role, successors }) => {
      const isBranch = role === 'statement' && successors.length > 1 && statement?.node.kind !== 'do';
      return isBranch && statement && this.testsFlag(statement);
    });
    if (this.latches.length === 0) return undefined;
    const unset = reachable(this.starts, (node) => accessesAt(node, uses).length > 0);
    const filling = this.loopsThatSet(uses);
    const setsIt = (next: FlowNode): boolean =>
      !firstRead([next], uses, { sets: 'possibly', filling }) && reachable([next]).has(read);
    const latch = this.latches.find((node) => unset.has(node) && node.successors.some(setsIt));
    return latch && firstRead(latch.successors, uses, { sets: 'possibly', filling });
  }

  /** One IF without an ELSE starts the variable, and every call goes on to update it from its old value. */
  private pastOnlyIf([first, ...others]: readonly Statement[], uses: Uses): FlowNode | undefined {
    const { around, nodeOf, exit } = this.graph;
    const block = around.get(first);
    const isBlockIf = block?.start.node.kind === 'ifThen' && !block.parent && block.dividers.length === 0;
    if (block ? !isBlockIf : first.node.kind !== 'if') return undefined;
    const skippingIt = (): FlowNode | undefined =>
      this.unsetRead(this.starts, new Map([...uses].filter(([at]) => at !== first)));
    if (!block && this.testsFlag(first)) return skippingIt();
    const update = others.find((write) => !block || around.get(write) !== block);
    const node = update?.node.kind === 'assignment' && !around.get(update) ? nodeOf.get(update) : undefined;
    if (!node || accessesAt(node, uses).at(0)?.mode !== 'read') return undefined;
    const isSkippable = reachable([nodeOf.get(first) ?? exit], (one) => one === node).has(exit);
    return isSkippable ? undefined : skippingIt();
  }
}

/** Only a procedure that remembers something, or has several entries, is likely to count on its other locals. */
function hasState(unit: Unit): boolean {
  return isProcedureUnit(unit) && (unit.entries.length > 0 || unit.statements.some(({ node }) => node.kind === 'data'));
}

/** The indices of a FORALL, a DO CONCURRENT or an array constructor, which nothing has to set. */
function countersOf(statement: Statement): string[] {
  const node = actionOf(statement.node);
  const controls = node.kind === 'forall' || node.kind === 'do' ? (node.concurrent?.controls ?? []) : [];
  return [...controls.map(({ variable }) => variable.name), ...countersIn(statement)];
}

const isPlain = ({ attributes, typeSpec }: FortranSymbol): boolean =>
  attributes.length === 0 && typeSpec?.node.inner === undefined;

function find({ model, flags }: FileContext, isWanted: (unit: Unit) => boolean): Found<Id>[] {
  return model.allUnits.flatMap((unit) => {
    if (unit.isInterfaceBody || !isWanted(unit) || unit.scope.opaque || unit.scope.execution.length === 0) return [];
    // A name that is never declared may be a macro that the build defines.
    const isOurs = (symbol: FortranSymbol): boolean => !model.document.preprocessed || symbol.declarations.length > 0;
    const locals = localsOf(unit)
      .filter(({ symbols, duration }) => duration !== 'saved' && symbols.some(({ used }) => used))
      .filter(({ symbols }) => symbols.every((symbol) => isOurs(symbol) && isPlain(symbol)));
    const graph = locals.length > 0 ? flowGraphOf(unit) : undefined;
    const search = graph && new Search(unit, graph);
    const suspects = locals.flatMap((local) => search?.examine(local) ?? []);
    const counters = suspects.length > 0 ? unit.statements.flatMap(countersOf) : [];
    const found = suspects.filter(({ data }) => !counters.includes(String(data?.name).toLowerCase()));
    return flags.staticLocals && isProcedureUnit(unit) ? found.filter(({ messageId }) => messageId === 'never') : found;
  });
}

export const unsavedLocal = defineFileCheck<Id>({
  id: 'unsaved-local',
  summary: 'A local that relies on keeping its value between calls.',
  messages,
  find: (context) => find(context, hasState),
});

export const unsetVariable = defineFileCheck<Id>({
  id: 'unset-variable',
  summary: 'A variable that is read before it has a value.',
  messages,
  find: (context) => find(context, (unit) => !hasState(unit)),
});
