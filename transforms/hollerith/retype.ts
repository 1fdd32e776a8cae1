import { insertAfter, type Edit } from '@fortlift/engine';
import { addTo, bytesOf, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Entity, Statement } from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';
import { flatText } from '../shared/text';
import { placeBeforeData } from './constants';

/** Declares numeric variables as characters of the same size, where they were declared before. */
export function retype(unit: Unit, symbols: readonly FortranSymbol[]): Edit[] {
  const dropped = new Map<Statement, Entity[]>();
  const added = new Map<Statement | undefined, Map<string, string[]>>();
  for (const symbol of symbols) {
    const { declarations, bounds } = symbol;
    const home =
      declarations.find(({ statement }) => statement.node.kind === 'declaration') ??
      declarations.find(({ node }) => node.bounds);
    const owner = home?.statement.node;
    const attributes =
      home && owner?.kind === 'declaration'
        ? owner.attributes.map((attribute) => `, ${flatText(home.statement, attribute)}`)
        : [];
    const head = `character(len=${bytesOf(typeOfSymbol(symbol))})${attributes.join('')}`;
    const lists = added.get(home?.statement) ?? new Map<string, string[]>();
    addTo(lists, head, symbol.spelling + (bounds && home?.node.bounds ? flatText(bounds.statement, bounds.node) : ''));
    added.set(home?.statement, lists);
    if (home) addTo(dropped, home.statement, home.node);
  }
  const insertions = [...added].map(([statement, lists]) => {
    const lines = [...lists].map(([head, names]) => `${head} :: ${names.join(', ')}`);
    return statement ? insertAfter(statement, lines) : placeBeforeData(unit)(lines);
  });
  return [
    ...[...dropped].flatMap(([statement, entities]) => dropEntities(statement, (entity) => entities.includes(entity))),
    ...insertions,
  ];
}
