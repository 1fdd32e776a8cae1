import type { Graph } from '@fortlift/engine';

/** For each procedure, those that it calls, each once. */
export function calleesOf({ procedures, calls }: Graph): number[][] {
  const callees = procedures.map(() => new Set<number>());
  for (const { from, to } of calls) callees[from].add(to);
  return callees.map((set) => [...set]);
}

function groupByOwner({ variables }: Graph): Map<string, Graph['variables']> {
  const owners = new Map<string, Graph['variables']>();
  for (const variable of variables) {
    if (!owners.has(variable.owner)) owners.set(variable.owner, []);
    owners.get(variable.owner)!.push(variable);
  }
  return owners;
}

/** Names to show. Procedures that share one are told apart by their files. */
export function labelsOf({ procedures }: Graph): string[] {
  const counts = new Map<string, number>();
  for (const { name } of procedures) counts.set(name, (counts.get(name) ?? 0) + 1);
  return procedures.map(({ name, place }) => (place && counts.get(name)! > 1 ? `${name} (${place.file})` : name));
}

function asText(graph: Graph): string {
  const labels = labelsOf(graph);
  const callees = calleesOf(graph);
  const callers = labels.map((): number[] => []);
  callees.forEach((list, from) => list.forEach((to) => callers[to].push(from)));
  const list = (title: string, nodes: number[]): string[] =>
    nodes.length > 0
      ? [
          `${title} ${nodes
            .map((node) => labels[node])
            .sort()
            .join(', ')}`,
        ]
      : [];

  const lines = graph.procedures.flatMap(({ name, kind, place }, node) => [
    place ? `${kind} ${name}  ${place.file}:${place.line}` : `${name}  (no source)`,
    ...list('  calls    ', callees[node]),
    ...list('  called by', callers[node]),
  ]);
  for (const [owner, variables] of groupByOwner(graph)) {
    lines.push('', owner.startsWith('/') ? `common ${owner}` : `module ${owner}`);
    for (const { name, readers, writers } of variables) {
      lines.push(readers.length + writers.length > 0 ? `  ${name}` : `  ${name}  (not used)`);
      lines.push(...list('    written by', writers), ...list('    read by   ', readers));
    }
  }
  return lines.map((line) => `${line}\n`).join('');
}

function asJson({ procedures, calls, variables }: Graph): string {
  const report = {
    format: 'fortlift-graph',
    version: 1,
    procedures: procedures.map(({ name, kind, place }, id) => ({
      id,
      name,
      kind,
      file: place?.file,
      line: place?.line,
    })),
    calls: calls.map(({ from, to, place }) => ({ from, to, file: place.file, line: place.line })),
    variables: variables.map(({ owner, name, readers, writers }) => ({ owner, name, readers, writers })),
  };
  return `${JSON.stringify(report, undefined, 2)}\n`;
}

const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;

/** One node for each block or module, with its variables on the edges: a node for each variable is unreadable. */
function asDot(graph: Graph): string {
  const labels = labelsOf(graph);
  const styles = { program: ', style=bold', unknown: ', style=dashed', subroutine: '', function: '' };
  const lines = [
    'rankdir=LR',
    'node [shape=box]',
    ...graph.procedures.map(({ kind }, node) => `p${node} [label=${quote(labels[node])}${styles[kind]}]`),
    ...calleesOf(graph).flatMap((list, from) => list.map((to) => `p${from} -> p${to}`)),
  ];
  [...groupByOwner(graph)].forEach(([owner, variables], n) => {
    lines.push(`d${n} [label=${quote(owner)}, shape=cylinder]`);
    for (const access of ['writers', 'readers'] as const) {
      const names = new Map<number, string[]>();
      for (const variable of variables) {
        for (const node of variable[access]) names.set(node, [...(names.get(node) ?? []), variable.name]);
      }
      for (const [node, list] of names) {
        const edge = access === 'writers' ? `p${node} -> d${n} [color=firebrick` : `d${n} -> p${node} [color=steelblue`;
        const label = list.map((name, i) => (i === 0 ? name : `${i % 4 === 0 ? ',\n' : ', '}${name}`)).join('');
        lines.push(`${edge}, style=dashed, label=${quote(label)}]`);
      }
    }
  });
  return `digraph fortlift {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}

const renderers = { text: asText, json: asJson, dot: asDot };
export type GraphFormat = keyof typeof renderers;

export function renderGraph(graph: Graph, format: GraphFormat): string {
  return renderers[format](graph);
}
