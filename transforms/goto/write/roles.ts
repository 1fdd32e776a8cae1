import { actionOf, rootName } from '@fortlift/semantics';
import type { StatementNode } from '@fortlift/syntax';
import { isCode, isConstruct, isEndless, lastOf, sizeOf, visit, type Construct, type Node } from '../tree';

function statementIn(node: Node | undefined): StatementNode | undefined {
  const item = node?.kind === 'plain' ? (node.origin ?? node.source) : undefined;
  return item?.kind === 'statement' ? actionOf(item.node) : undefined;
}

function assignedBy(node: Node | undefined): string | undefined {
  const statement = statementIn(node);
  return statement?.kind === 'assignment' ? rootName(statement.target)?.name : undefined;
}

function loopVariable({ arms: [{ head }] }: Construct): string | undefined {
  return head?.kind === 'statement' && head.node.kind === 'do' ? head.node.control?.variable.name : undefined;
}

/** The loop of a block that is left when the loop finds something, and otherwise goes on to deal with the failure. */
export function searchIn(body: readonly Node[]): Construct | undefined {
  const [first, ...rest] = body.filter(isCode);
  const isSearch = first.kind === 'loop' && !isEndless(first) && rest.length > 0;
  return isSearch && sizeOf(rest) <= 6 && first.end - first.at <= 12 ? first : undefined;
}

/** Whether a block at the top of a unit holds most of it, so that what follows is the way out. */
export function isMainPart(size: number, unitSize: number): boolean {
  return size > 0.6 * unitSize && unitSize > 20;
}

/** The names that `nameIn` finds below a construct, the most frequent first. */
function ranked({ arms }: Construct, nameIn: (node: Node) => string | undefined): string[] {
  const counts = new Map<string, number>();
  visit(arms[0].body, (node) => {
    const name = nameIn(node);
    if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
  });
  return [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => name);
}

/** The variables that a block sets last on more than one of its ways out. */
function chosenIn(block: Construct): string[] {
  const lastSet = [assignedBy(lastOf(block.arms[0].body))];
  visit([block], (node) => {
    for (const { body } of isConstruct(node) ? node.arms : []) {
      const [before, last] = [undefined, undefined, ...body.filter(isCode)].slice(-2);
      if (last?.kind === 'leave' && last.construct === block) lastSet.push(assignedBy(before));
    }
  });
  return lastSet.flatMap((name, index) => (name && lastSet.indexOf(name) < index ? name : []));
}

/** `k` in `k = k + 1`. */
function countedBy(node: Node): string | undefined {
  const statement = statementIn(node);
  if (statement?.kind !== 'assignment' || statement.target.kind !== 'name') return undefined;
  const { target, value } = statement;
  const isStep = value.kind === 'binary' && /^[+-]$/.test(value.operator) && value.right.kind === 'integer';
  return isStep && value.left.kind === 'name' && value.left.name === target.name ? target.name : undefined;
}

function calledBy(node: Node): string | undefined {
  const statement = statementIn(node);
  return statement?.kind === 'call' ? rootName(statement.target)?.name : undefined;
}

function readsIn(nodes: readonly Node[]): boolean {
  return nodes.map(statementIn).some((statement) => statement?.kind === 'io' && statement.verb === 'read');
}

const isInLoop = ({ parent }: Construct): boolean =>
  parent !== undefined && (parent.kind === 'loop' || isInLoop(parent));

const withRole = (names: readonly (string | undefined)[], role: string): string[] =>
  names.flatMap((name) => (name ? `${name}_${role}` : []));

function blockNames(block: Construct, unitSize: number): string[] {
  const { body } = block.arms[0];
  const search = searchIn(body);
  if (search) return ['search', ...withRole([loopVariable(search)], 'search')];
  const named = [
    ...(block.depth === 1 && isMainPart(block.end - block.at, unitSize) ? ['main'] : []),
    ...withRole(chosenIn(block), 'choice'),
    ...(readsIn(body) ? ['input'] : []),
    ...withRole(ranked(block, assignedBy).slice(0, 2), 'update'),
    ...withRole(ranked(block, calledBy).slice(0, 2), 'step'),
  ];
  return named.length > 0 ? named : ['checks'];
}

function loopNames(loop: Construct, unitSize: number): string[] {
  const variable = loopVariable(loop);
  if (variable) return [`${variable}_loop`];
  const { body } = loop.arms[0];
  return [
    ...(loop.end - loop.at > 0.5 * unitSize && !isInLoop(loop) ? ['main_loop'] : []),
    ...(readsIn(body.filter(isCode).slice(0, 2)) ? ['read_loop'] : []),
    ...withRole([...body.map(countedBy), ...ranked(loop, countedBy).slice(0, 1)], 'loop'),
    isInLoop(loop) ? 'retry' : 'outer',
  ];
}

/** Names that say what a construct does, as far as its shape and statements tell. The best comes first. */
export function namesFor(node: Construct, unitSize: number): string[] {
  return (node.kind === 'block' ? blockNames : loopNames)(node, unitSize);
}
