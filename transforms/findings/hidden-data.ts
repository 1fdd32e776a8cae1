import { codeUnits, defineCodemod } from '@fortlift/engine';
import {
  addTo,
  positionAt,
  usesIn,
  programsBySource,
  type FortranSymbol,
  type Position,
  type Unit,
} from '@fortlift/semantics';

interface Local {
  name: string;
  at: Position;
  /** The shared variable that it hides, where the source itself shows that. */
  hides?: Position;
  isRead?: boolean;
  /** The blocks that its unit declares. */
  blocks?: string[];
}

interface Facts {
  locals: Local[];
  /** The scalars in named blocks. */
  members: Record<string, { block: string; at: Position }>;
}

const isLocal = (symbol: FortranSymbol): boolean =>
  symbol.category === 'variable' &&
  !symbol.isDummy &&
  !symbol.isResult &&
  symbol.common === undefined &&
  !symbol.imported;

/** A local of a contained procedure, with the name of a module variable or a COMMON member that it could see. */
function hiding(unit: Unit): Local[] {
  return [...unit.scope.symbols.values()].flatMap((symbol) => {
    const outer = isLocal(symbol) && symbol.used ? unit.host?.lookup(symbol.name) : undefined;
    const isShared =
      outer && (outer.common !== undefined || outer.imported !== undefined || outer.unit.kind === 'module');
    const isHidden = isShared && outer.category === 'variable';
    return isHidden ? [{ name: symbol.name, at: positionAt(symbol.first), hides: positionAt(outer.first) }] : [];
  });
}

/** Scalars that are only read, or only assigned to: that makes sense if they were meant to be in COMMON. Idle
 * assignments abound in units that have other blocks, so they count only where a unit has none.
 */
function oneSided(unit: Unit): Local[] {
  if (unit.scope.opaque || unit.scope.execution.length === 0) return [];
  return [...usesIn(unit)].flatMap(([symbol, uses]) => {
    if (symbol.unit !== unit || !isLocal(symbol) || symbol.rank > 0 || symbol.initialised || symbol.equivalenced)
      return [];
    const modes = new Set([...uses.values()].flat().map(({ mode }) => mode));
    const statements = [...uses.keys()];
    const isAssigned = modes.has('write') && statements.every(({ node }) => node.kind === 'assignment');
    if (modes.size > 1 || !(modes.has('read') || (isAssigned && unit.scope.commons.size === 0))) return [];
    return [
      { name: symbol.name, at: positionAt(statements[0]), isRead: !isAssigned, blocks: [...unit.scope.commons.keys()] },
    ];
  });
}

export const hiddenData = defineCodemod<Facts, never, 'hides' | 'read' | 'set'>({
  id: 'hidden-data',
  summary: 'A local that has the name of shared data, and stands in its way.',
  stage: 'features',
  reportsOnly: true,
  messages: {
    hides: { text: 'the local {name} hides a shared variable of the same name' },
    read: {
      text: '{name} is a local here and is never set, but elsewhere it is in /{block}/',
      hint: 'if the block is meant, declare it here, which may change the results',
    },
    set: {
      text: '{name} is a local here and is never read, but elsewhere it is in /{block}/',
      hint: 'if the block is meant, declare it here, which may change the results',
    },
  },

  summarise({ model }) {
    const units = codeUnits(model);
    const members = new Map<string, Facts['members'][string]>();
    for (const { name: block, members: symbols, statements } of units.flatMap((unit) => [
      ...unit.scope.commons.values(),
    ])) {
      for (const { name, rank, used } of symbols)
        if (rank === 0 && used && !members.has(name)) members.set(name, { block, at: positionAt(statements[0]) });
    }
    const locals = units.flatMap((unit) => [...(unit.host ? hiding(unit) : []), ...oneSided(unit)]);
    return locals.length + members.size > 0 ? { locals, members: Object.fromEntries(members) } : undefined;
  },

  decide(context) {
    const homes = new Map<string, [path: string, member: Facts['members'][string]][]>();
    for (const [path, { members }] of context.facts)
      for (const [name, member] of Object.entries(members)) addTo(homes, name, [path, member]);
    const programs = homes.size > 0 ? programsBySource(context.link) : new Map<string, string[]>();
    for (const [path, { locals }] of context.facts) {
      const own = new Set(programs.get(path));
      for (const { name, at, hides, isRead, blocks } of locals) {
        const shared = homes
          .get(name)
          ?.find(
            ([other, { block }]) => !blocks?.includes(block) && programs.get(other)?.some((one) => own.has(one)),
          )?.[1];
        const there = hides ?? shared?.at;
        if (!there) continue;
        const related = [{ at: there, message: `the shared ${name}` }];
        context.finding(hides ? 'hides' : isRead ? 'read' : 'set', at, { name, block: shared?.block ?? '' }, related);
      }
    }
    return new Map<string, never>();
  },
});
