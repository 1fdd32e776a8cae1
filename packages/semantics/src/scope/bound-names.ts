import { nestingOf, walk, type Name, type Node, type Statement, type StatementNode } from '@fortlift/syntax';

const SCOPING_ENDS = new Set(['block', 'associate', 'select', 'team']);

/** The names that an ASSOCIATE, SELECT TYPE or SELECT RANK statement gives to its selectors. */
export function associateNames(node: StatementNode): Name[] {
  return 'associations' in node && nestingOf(node) ? node.associations.flatMap(({ name }) => name ?? []) : [];
}

/** The names that statements use outside every BLOCK or ASSOCIATE construct that declares them. */
export function namesOutsideConstructs(statements: readonly Statement[]): Set<string> {
  const outside = new Set<string>();
  const open: Set<string>[] = [];
  for (const { node, syntax } of statements) {
    if (node.kind === 'end' && SCOPING_ENDS.has(node.construct)) open.pop();
    if (node.kind === 'declaration') for (const { name } of node.entities) open.at(-1)?.add(name.name);
    const given = associateNames(node);
    for (const name of syntax.names)
      if (!given.includes(name) && !open.some((declared) => declared.has(name.name))) outside.add(name.name);
    if (node.kind === 'block' || node.kind === 'selectCase' || ('associations' in node && nestingOf(node)))
      open.push(new Set(given.map(({ name }) => name)));
  }
  return outside;
}

/** The counters of a statement's array constructors and DATA loops. They exist only within their loops. */
export function countersIn({ node, syntax, text }: Statement): string[] {
  const counters: string[] = [];
  const collect = (root: Node): void =>
    walk(root, (inner) => void (inner.kind === 'impliedDo' && counters.push(inner.control.variable.name)));
  if (syntax.names.length === 0) return counters;
  if (node.kind === 'data') collect(node);
  else if (text.includes('[') || /\(\s*\//.test(text))
    walk(node, (inner) => {
      if (inner.kind === 'constructor') collect(inner);
      return inner.kind !== 'constructor';
    });
  return counters;
}

/** The names that statements use as such counters, and in no other statement. */
export function mereCounters(statements: readonly Statement[]): Set<string> {
  const counted = statements.map(countersIn);
  const counters = new Set(counted.flat());
  if (counters.size === 0) return counters;
  statements.forEach(({ syntax }, index) => {
    for (const { name } of syntax.names) if (!counted[index].includes(name)) counters.delete(name);
  });
  return counters;
}
