import { insertAfter, type Edit } from '@fortlift/engine';
import { addTo, bytesOf, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Entity, Statement } from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';
import { flatText } from '../shared/text';
import { typeTextOf } from '../shared/type-text';
import { placeBeforeData } from './constants';

/**
 * Declares variables anew, where they were declared before: `texts` as characters of the same size, and the others
 * with their initialisers.
 */
export function redeclare(
  unit: Unit,
  texts: readonly FortranSymbol[],
  initialisers: ReadonlyMap<FortranSymbol, string>,
): Edit[] {
  const dropped = new Map<Statement, Entity[]>();
  const added = new Map<Statement | undefined, [head: string, entities: string[]][]>();
  for (const symbol of [...texts, ...initialisers.keys()]) {
    const { declarations, bounds } = symbol;
    const replaced = declarations.filter(({ statement, node }) => statement.node.kind === 'declaration' || node.bounds);
    for (const { statement, node } of replaced) addTo(dropped, statement, node);
    const attributes = replaced.flatMap(({ statement }) =>
      statement.node.kind === 'declaration'
        ? statement.node.attributes
            .filter(({ name }) => name !== 'dimension')
            .map((attribute) => `, ${flatText(statement, attribute)}`)
        : [],
    );
    const value = initialisers.get(symbol);
    const head = (value ? typeTextOf(symbol) : `character(len=${bytesOf(typeOfSymbol(symbol))})`) + attributes.join('');
    const entity =
      symbol.spelling + (bounds ? flatText(bounds.statement, bounds.node) : '') + (value ? ` = ${value}` : '');
    // By then the names in its bounds are known.
    const home = replaced.at(-1)?.statement;
    const list = value ? undefined : added.get(home)?.find(([other]) => other === head);
    if (list) list[1].push(entity);
    else addTo(added, home, [head, [entity]]);
  }
  const insertions = [...added].map(([statement, lists]) => {
    const lines = lists.map(([head, entities]) => `${head} :: ${entities.join(', ')}`);
    return statement ? insertAfter(statement, lines) : placeBeforeData(unit)(lines);
  });
  return [
    ...[...dropped].flatMap(([statement, entities]) => dropEntities(statement, (entity) => entities.includes(entity))),
    ...insertions,
  ];
}
