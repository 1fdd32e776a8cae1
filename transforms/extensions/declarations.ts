import { insertAfter, remove, splice, type Edit } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import { sliceOf, spellingOf, type Declaration, type Statement, type TypeSpec } from '@fortlift/syntax';
import { placeOfDeclarations } from '../shared/places';
import { respell, stays, type Fix } from './fix';

function typesIn({ node }: Statement): TypeSpec[] {
  if (node.kind === 'implicit') return node.rules.map(({ type }) => type);
  return (node.kind === 'declaration' || node.kind === 'function') && node.type ? [node.type] : [];
}

export function declarationFixes(statement: Statement): Fix[] {
  const { node } = statement;
  if (node.kind === 'crayPointer')
    return [stays(statement, 'a Cray pointer', 'use `c_f_pointer`, or keep building with -fcray-pointer')];
  if (node.kind === 'structure')
    return [stays(statement, 'STRUCTURE', 'make it a derived type, or keep building with -fdec-structure')];
  const attributes =
    node.kind === 'attributeStatement' ? [node.attribute] : node.kind === 'declaration' ? node.attributes : [];
  const isBare = node.kind === 'attributeStatement' && node.entities.length === 0;
  const fixes = attributes.flatMap((attribute) => {
    const { name } = attribute;
    if (name === 'automatic' || (name === 'static' && isBare))
      return [stays(statement, name.toUpperCase(), 'use RECURSIVE or SAVE')];
    const standard = name === 'static' ? 'save' : name === 'virtual' ? 'dimension' : undefined;
    return standard ? respell(statement, name.toUpperCase(), [splice(statement, attribute, `${standard} `)]) : [];
  });
  for (const type of typesIn(statement))
    if (type.keyword === 'byte') fixes.push(...respell(statement, 'BYTE', [splice(statement, type, 'integer(1)')]));
  if (node.kind === 'function' && !node.dummyList)
    fixes.push(
      ...respell(statement, 'a function without parentheses', [
        splice(statement, { start: node.end, end: node.end }, '()'),
      ]),
    );
  return fixes;
}

/** `INTEGER N /1/` becomes a declaration and DATA. */
function slashInitialisers(statement: Statement, node: Declaration, unit: Unit): Fix[] {
  const edits: Edit[] = [];
  const data: string[] = [];
  for (const { name, bounds, star, values, end } of node.entities) {
    if (!values) continue;
    const start = Math.max(name.end, bounds?.end ?? 0, star?.end ?? 0);
    edits.push(splice(statement, { start, end }, ''));
    data.push(`data ${spellingOf(statement, name)} ${sliceOf(statement, { start, end }).trimStart()}`);
  }
  if (data.length === 0) return [];
  // A later statement may give the bounds.
  const isPlain = statement.parent === unit.end.parent && statement.guard === unit.end.guard;
  return respell(statement, 'an initialiser between slashes', [
    ...edits,
    isPlain ? placeOfDeclarations(unit)(data) : insertAfter(statement, data),
  ]);
}

export function specificationFixes(unit: Unit): Fix[] {
  const { specification, savesAll } = unit.scope;
  const fixes = specification.flatMap((statement) =>
    statement.node.kind === 'declaration' ? slashInitialisers(statement, statement.node, unit) : [],
  );
  if (!savesAll) return fixes;
  const saves = specification.filter(
    ({ node }) => node.kind === 'attributeStatement' && node.attribute.name === 'save',
  );
  const blanket = saves.find(
    ({ node, guard }) =>
      node.kind === 'attributeStatement' && node.entities.length + node.blocks.length === 0 && guard === unit.end.guard,
  );
  const spare = saves.filter((save) => blanket && save !== blanket && save.parent === unit.end.parent);
  return [
    ...fixes,
    ...spare.flatMap((save) => respell(save, 'a SAVE beside one that saves everything', [remove(save)])),
  ];
}
