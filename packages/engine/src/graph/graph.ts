import { addTo, callGraphOf, Intents, positionOfSite, type Routine, type LinkedCall } from '@fortlift/semantics';
import { defineCodemod, type LinkContext } from '../codemod/codemod';
import type { Graph } from '../plan';
import type { Project } from '../project';
import { planProject } from '../pipeline/plan-project';
import { sharedDataOf, type SharedData } from './accesses';
import { SharedVariables } from './variables';

/** What the calls of a procedure may do to an argument. One that we cannot see may do anything. */
function effectOf(
  sites: readonly LinkedCall[],
  position: number,
  { writes }: Intents,
): { reads: boolean; writes: boolean } {
  if (sites.length === 0 || sites.some(({ isOpen }) => isOpen)) return { reads: true, writes: true };
  const dummies = sites.flatMap(({ targets }) => targets.map((target) => target.dummies.at(position)));
  return {
    reads: dummies.some((dummy) => !dummy || !writes.isSetFirst(dummy)),
    writes: dummies.some((dummy) => !dummy || writes.of(dummy)),
  };
}

function graphOf({ link, settings, facts }: LinkContext<SharedData, never>): Graph {
  const callGraph = callGraphOf(link, settings);
  const graph: Graph = { procedures: [], calls: [], variables: [] };
  const nodes = new Map<Routine | string, number>();
  const byKey = new Map<string, Routine>();
  for (const routine of callGraph.routines) {
    const { unit, file, name, result } = routine;
    if (unit.isInterfaceBody || /^(?:module|submodule|blockData)$/.test(unit.kind)) continue;
    const kind = unit.kind === 'program' ? unit.kind : result ? 'function' : 'subroutine';
    nodes.set(routine, graph.procedures.push({ name: name || 'main', kind, place: unit.position }) - 1);
    if (routine.body === routine) byKey.set(`${file.path} ${unit.key}`, routine);
  }
  const unknown = (name: string): number => {
    if (!nodes.has(name)) nodes.set(name, graph.procedures.push({ name, kind: 'unknown' }) - 1);
    return nodes.get(name) ?? 0;
  };
  const drawn = new Set<string>();
  for (const site of callGraph.sites) {
    const from = nodes.get(site.caller);
    const { name, kind } = site.binding.reference;
    const targets = site.targets.map((target) => nodes.get(target) ?? unknown(target.name));
    for (const to of targets.length > 0 || kind === 'intrinsic' || !name ? targets : [unknown(name)]) {
      if (from !== undefined && !drawn.has(`${from} ${to}`))
        graph.calls.push({ from, to, place: positionOfSite(site) });
      drawn.add(`${from} ${to}`);
    }
  }

  const intents = new Intents(callGraph, { isLocked: () => false, hasHiddenCallers: () => false });
  const variables = new SharedVariables(link, facts);
  for (const [path, { accesses }] of facts) {
    const sites = new Map<string, LinkedCall[]>();
    for (const site of callGraph.files.get(path)?.sites ?? [])
      addTo(sites, `${site.caller.unit.key} ${site.binding.reference.name}`, site);
    for (const access of accesses) {
      const node = nodes.get(byKey.get(`${path} ${access.unit}`) ?? '');
      if (node === undefined) continue;
      const passes = access.passes.map(([name, at]) =>
        effectOf(sites.get(`${access.unit} ${name}`) ?? [], at, intents),
      );
      for (const { readers, writers } of variables.under(access.variable, path)) {
        if ([access, ...passes].some(({ reads }) => reads) && readers.at(-1) !== node) readers.push(node);
        if ([access, ...passes].some(({ writes }) => writes) && writers.at(-1) !== node) writers.push(node);
      }
    }
  }
  return { ...graph, variables: variables.all };
}

/** The calls of a project as it is, and who reads and writes each COMMON member and module variable. */
export async function buildGraph(project: Project): Promise<Graph> {
  let graph: Graph = { procedures: [], calls: [], variables: [] };
  const collector = defineCodemod<SharedData, never, never>({
    id: 'graph',
    summary: 'Collects calls and shared data.',
    stage: 'features',
    reportsOnly: true,
    messages: {},
    summarise: ({ model }) => sharedDataOf(model),
    decide(context) {
      graph = graphOf(context);
      return new Map<string, never>();
    },
  });
  // With nothing in focus, no file is rewritten.
  await planProject(project, [collector], { focus: [] });
  return graph;
}
