import { callGraphOf, Scratch, Walks } from '@fortlift/semantics';
import { retireBlockData } from './block-data';
import { Decisions, type Decision } from './decision';
import { Dependencies } from './homes';
import { blockTitle } from './messages';
import { obstacleTo, type Context } from './obstacles';
import { planFor, type Plan } from './plan';
import { Programs } from './programs';
import { groupsOf } from './users';
import { Writer } from './writer';

export function decide(context: Context): ReadonlyMap<string, Decision> {
  const { link, facts } = context;
  const decisions = new Decisions();
  if (![...facts.values()].some(({ units }) => units.length > 0)) return decisions.byPath;
  const programs = new Programs(link);
  const reaches = new Map([...facts].map(([path, file]) => [path, file.reaches]));
  const graph = callGraphOf(link, context.settings);
  const [walks, scratch] = [new Walks(graph, reaches), new Scratch(graph)];
  const project = { context, programs, walks, scratch, dependencies: new Dependencies(link) };
  const incomplete = [...facts].flatMap(([path, file]) => (file.incomplete.length > 0 ? [path] : []));
  const plans: Plan[] = [];
  for (const group of groupsOf(link, facts, programs)) {
    const plan = obstacleTo(group, context, programs, incomplete) ?? planFor(group, project);
    if ('id' in plan) context.withhold(plan.id, plan.at, { ...plan.data, block: blockTitle(group.name) });
    else plans.push(plan);
  }
  const inherited = retireBlockData(plans, context, decisions);
  const writer = new Writer(project, decisions);
  for (const plan of plans) writer.write(plan, inherited.get(plan) ?? []);
  context.noteRenamedSymbols(plans.filter(({ symbol }) => !symbol).length);
  return decisions.byPath;
}
