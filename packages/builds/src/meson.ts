import { posix } from 'node:path';
import { textOf, type BuildFile, type BuildFiles, type Span } from './build-file';
import type { FileIndex } from './file-index';
import { joinAfter, noteSources, Placer, sourcesByOrigin, type Listing, type Member } from './listings';
import type { Moves } from './moves';
import { removeItem, renameName } from './rename';
import type { SourceGraph } from './source-graph';

const token = /#.*|'''[^]*?'''|'(?:\\.|[^'\\\n])*'|\w+|[+=!<>]?=|\n|\S/g;
const targetFunction = /^(executable|(static_|shared_)?library|both_libraries|shared_module|extension_module)$/;

/** The tokens of each statement. A line end inside brackets ends none. */
function statementsOf(file: BuildFile): Span[][] {
  const statements: Span[][] = [[]];
  let depth = 0;
  for (const { index, 0: text } of file.text.matchAll(token)) {
    depth += '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
    if (text === '\n' && depth <= 0) statements.push([]);
    else if (text !== '\n' && text[0] !== '#')
      statements.at(-1)!.push({ file, start: index, end: index + text.length });
  }
  return statements.filter((tokens) => tokens.length > 0);
}

const isString = (span: Span): boolean => textOf(span).startsWith("'");
const inside = (span: Span): Span => ({ ...span, start: span.start + 1, end: span.end - 1 });

/** A statement stands for all the sources and libraries that it mentions, which is enough to know each target's. */
function readTargets(roots: BuildFile[], files: BuildFiles, index: FileIndex, graph: SourceGraph): Listing[] {
  const listings: Listing[] = [];
  const variables = new Map<string, { members: Member[]; links: Listing[] }>();
  const seen = new Set<BuildFile>();
  const read = (file: BuildFile | undefined): void => {
    if (!file || seen.has(file)) return;
    seen.add(file);
    for (const tokens of statementsOf(file)) {
      const texts = tokens.map(textOf);
      if (texts[0] === 'subdir' && texts[2])
        read(files.open(posix.join(file.folder, texts[2].slice(1, -1), 'meson.build')));
      const assigns = texts[1] === '=' || texts[1] === '+=';
      let value = { members: [] as Member[], links: [] as Listing[] };
      tokens.forEach((span, n) => {
        const text = texts[n].slice(1, -1);
        const source = isString(span) ? index.find(file.folder, text) : undefined;
        if (source && graph.get(source)) value.members.push({ text, origin: inside(span), via: [], source });
        const known = texts[n + 1] === ':' || (n === 0 && texts[1] === '=') ? undefined : variables.get(texts[n]);
        const passed = (member: Member): Member => ({
          ...member,
          text: posix.relative(file.folder, member.source),
          via: [...member.via, span],
        });
        value.members.push(...(n === 0 ? (known?.members ?? []) : (known?.members.map(passed) ?? [])));
        value.links.push(...(known?.links ?? []));
      });
      const call = texts.findIndex((text, n) => targetFunction.test(text) && texts[n + 1] === '(');
      if (call >= 0) {
        listings.push({
          name: texts[call + 2].replaceAll("'", ''),
          at: tokens[call],
          isLibrary: texts[call] !== 'executable',
          ...value,
        });
        value = { members: [], links: [listings.at(-1)!, ...value.links] };
      }
      if (assigns) variables.set(texts[0], value);
    }
  };
  roots.forEach(read);
  return listings;
}

function insertAfter(word: Span, names: string[]): void {
  const { file } = word;
  const quotes = Number(file.text[word.end] === "'");
  const [start, end] = [word.start - quotes, word.end + quotes];
  const more = `,${joinAfter(
    word,
    names.map((name) => `'${name}',`),
    '\n',
  ).slice(0, -1)}`;
  // A name that is not in a list yet, as in `sources: 'a.f'`, becomes one.
  const isAlone = /[:=+]\s*$/.test(file.text.slice(Math.max(0, start - 80), start));
  if (isAlone) file.insert(start, '[');
  file.insert(end, isAlone ? `${more}]` : more);
}

/** Updates every meson.build. Meson finds the order of modules itself. */
export function updateMeson(files: BuildFiles, moves: Moves): void {
  const all = files.named(/^meson\.build$/).sort((a, b) => a.path.length - b.path.length);
  const members = readTargets(all, files, moves.filesBefore, moves.before).flatMap((listing) => listing.members);
  noteSources(members);
  const scope = moves.before.sources.map((source) => source.path);
  const context = { moves, scope, sourcesAt: sourcesByOrigin(members), remove: removeItem };
  for (const span of all.flatMap(statementsOf).flat().filter(isString)) renameName(inside(span), context);
  files.commit();
  const placer = new Placer(readTargets(all, files, moves.filesAfter, moves.after), moves, {
    insertAfter,
    besideVariables: true,
  });
  placer.placeAll();
  placer.limitToBuilt();
  files.commit();
}
