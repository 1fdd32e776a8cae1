import type { LinkContext } from '@fortlift/engine';
import {
  addTo,
  callGraphOf,
  has,
  Intents,
  mistakenForPure,
  reentriesOf,
  UnitIs,
  type CallGraph,
  type Link,
  type Reentry,
  type Routine,
} from '@fortlift/semantics';

type Context = Pick<
  LinkContext<unknown, string>,
  'link' | 'settings' | 'whyLocked' | 'whyPinned' | 'isEditable' | 'isEnabled'
>;

export interface Analysis {
  graph: CallGraph;
  intents: Intents;
  /** The external procedures that become plain module procedures, once `external-to-module` has decided. */
  contained: Set<Routine>;
}

const analyses = new WeakMap<Link, Analysis>();

/** Why a unit may not be edited. One that stands in an include may be, if one source alone includes it. */
export function whyClosed(context: Context, routine: Routine): string | undefined {
  const { file } = routine.unit.position;
  const isShared =
    has(routine.facts, UnitIs.included) && (!context.isEditable(file) || context.link.includersOf(file).length > 1);
  return (
    context.whyLocked(routine) ??
    (isShared ? `${routine.name} stands in ${file}, which other sources include too` : undefined)
  );
}

/** The calls and intents of the project. `intent` asks first, so its locks are those that count. */
export function analysisOf(context: Context): Analysis {
  const { link, settings } = context;
  let analysis = analyses.get(link);
  if (!analysis) {
    const graph = callGraphOf(link, settings);
    const intents = new Intents(graph, {
      isLocked: (routine) => whyClosed(context, routine) !== undefined,
      // `external-to-module` sees to the external ones, and `data-to-initializer` writes a SAVE that is missing.
      wouldLookPure: (routine) =>
        !routine.isExternal &&
        mistakenForPure(graph).has(routine) &&
        (has(routine.facts, UnitIs.pokes) || !context.isEnabled('data-to-initializer')),
      hasHiddenCallers: ({ name }) => context.whyPinned('procedure', name)?.by === 'error',
    });
    analysis = { graph, intents, contained: new Set() };
    analyses.set(link, analysis);
  }
  return analysis;
}

/** How two calls of a unit may come to be under way at once, as far as the project shows. */
export function reentryOf({ link, settings }: Context, path: string, key: string): Reentry | undefined {
  const graph = callGraphOf(link, settings);
  const routine = graph.files.get(path)?.routines.find(({ unit }) => unit.key === key);
  return routine && reentriesOf(graph).get(routine);
}

/** By source, the keys of the units with a blanket SAVE that the project's calls may enter again: see `sharesNewLocals`. */
export function reenteredUnits({ link, settings }: Context): Map<string, string[]> {
  const keys = new Map<string, string[]>();
  const savesAll = (facts: { flags: number }): boolean => has(facts, UnitIs.savesAll);
  if (![...link.files.values()].some(({ calls }) => calls.units.some(savesAll))) return keys;
  for (const { file, unit, facts } of reentriesOf(callGraphOf(link, settings)).keys())
    if (savesAll(facts)) addTo(keys, file.path, unit.key);
  return keys;
}
