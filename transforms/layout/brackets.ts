import { meaningOf, type Unit } from '@fortlift/semantics';
import { Token, walk, type Statement } from '@fortlift/syntax';

const DATA = new Set(['element', 'section', 'substring']);

/** For each `name(…)` of a statement, `s` if it is a subscript and `a` if it holds arguments. */
export function bracketRoles({ syntax }: Statement, unit: Unit | undefined): string {
  let roles = '';
  for (const node of syntax.applications) {
    const isData =
      node.kind === 'apply' && (node.target.kind === 'component' || (unit && DATA.has(meaningOf(node, unit))));
    roles += isData ? 's' : 'a';
  }
  return roles;
}

/** Tells by its index whether a token that clings to a name opens a list, and not subscripts or bounds. */
export function listOpeners({ syntax, node: whole }: Statement, roles: string): (index: number) => boolean {
  const { applications, tokens } = syntax;
  const nameEnds = new Set(applications.flatMap((node, at) => (roles[at] === 's' ? node.target.end : [])));
  const boundsStarts = new Set<number>();
  if (tokens.some((kind, at) => at % 3 === 2 && kind === Token.Open))
    walk(whole, (node) => void (node.kind === 'bounds' && boundsStarts.add(node.start)));
  return (index) => !nameEnds.has(tokens[3 * index - 2]) && !boundsStarts.has(tokens[3 * index]);
}
