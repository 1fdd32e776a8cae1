import { addTo } from '@fortlift/semantics';
import { keyOf, textOf, type Span } from '../build-file';
import { isGlob, isObject } from '../file-index';
import type { Member } from '../listings';
import type { SourceGraph } from '../source-graph';
import type { MakeListing, MakeModel } from './model';

/** The sources that a command hands straight to the compiler. */
export function compiledBy({ command, members }: MakeListing): Member[] {
  const archives = /^[-@]*(tar|zip|cp|cat|install|ctags|etags|wc|lpr|shar)$/.test(command?.values[0]?.text ?? '');
  return command && !archives ? members.filter(({ text }) => !isObject(text)) : [];
}

/** A compiler takes files from left to right, so a module must stand before its users. */
function outOfOrder(listing: MakeListing, graph: SourceGraph): boolean {
  const sources = compiledBy(listing).map((member) => member.source);
  return sources.some((source, n) => graph.providers(source).some((provider) => sources.indexOf(provider) > n));
}

/** Puts the names that are written in one statement into an order of compilation, each in the place of another. */
export function sortSourceLists(model: MakeModel, graph: SourceGraph): void {
  const lists = new Map<Span, Member[]>();
  for (const listing of model.listings.filter((each) => outOfOrder(each, graph))) {
    if (textOf(listing.at).includes('$<')) continue;
    for (const member of compiledBy(listing).filter(({ origin }) => !isGlob(textOf(origin)))) {
      const { file, start } = member.origin;
      const within = (span: Span): boolean => span.file === file && span.start <= start && start < span.end;
      const statement = model.statements.find(within)!;
      addTo(lists, statement.kind === 'rule' ? (statement.recipe.find(within) ?? statement) : statement, member);
    }
  }
  for (const members of lists.values()) {
    members.sort((a, b) => a.origin.start - b.origin.start);
    const distinct = (words: Span[]): Span[] => [...new Map(words.map((word) => [keyOf(word), word])).values()];
    const origins = new Map(members.map(({ source, origin }) => [source, origin]));
    // One word, such as `$@.f90`, may stand for several sources: it goes where the last of them must.
    const sorted = distinct(
      graph
        .compileOrder(origins.keys())
        .flatMap((source) => origins.get(source) ?? [])
        .reverse(),
    ).reverse();
    const places = distinct([...origins.values()]);
    places.forEach((place, n) => place.file.replace(place, textOf(sorted[n])));
  }
}

/** Where sorting was not enough (wildcards, several lists), names the modules first. Gives the variables to define. */
export function hoistModules(model: MakeModel, graph: SourceGraph): string[] {
  const definitions: string[] = [];
  for (const listing of model.listings.filter((each) => outOfOrder(each, graph))) {
    const { rule } = listing.command!;
    const members = new Map(compiledBy(listing).map((member) => [member.source, member]));
    const used = new Set([...members.keys()].flatMap((source) => graph.providers(source)));
    const modules = graph.compileOrder(members.keys()).filter((source) => used.has(source) && members.has(source));
    const isShared = model.expander.expand(rule.targets).length > 1;
    let name = `${listing.name}_MODULES`;
    while (model.expander.variable(name).length > 0) name += '_FIRST';
    definitions.push(`${name} = ${modules.map((source) => members.get(source)!.text).join(' ')}`);
    const variable = isShared ? `$($@${name.slice(listing.name.length)})` : `$(${name})`;
    const words = new Map(
      [...members.values()].map(({ origin, via }) => via.at(-1) ?? origin).map((word) => [keyOf(word), word]),
    );
    [...words.values()].forEach((word, n) => {
      const text = textOf(word);
      const list = isGlob(text) && !text.includes('wildcard') ? `$(wildcard ${text})` : text;
      word.file.replace(word, `${n === 0 ? `${variable} ` : ''}$(filter-out ${variable},${list})`);
    });
  }
  return definitions;
}
