import { posix } from 'node:path';
import {
  type BuildReading,
  type BuildTree,
  classifyFlag,
  type Compilation,
  joinValues,
  type LinkSet,
  withoutComments,
} from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import { readAutomake } from './autotools';
import { readCMake } from './cmake';
import { makefileName, readMakefiles } from './make';
import { readMeson } from './meson';
import { readFpm, readMakevars, readSetupPy } from './packages';
import { isScript, readScripts } from './shell';
import { Tree } from './tree';
import type { Found } from './worlds';

const readers = [readMakefiles, readCMake, readMeson, readAutomake, readMakevars, readFpm, readSetupPy, readScripts];
const otherBuildFile =
  /^(make(?!file\.in$).*|CMakeLists\.txt|meson\.build|configure\.(ac|in)|setup\.(py|cfg)|pyproject\.toml|fpm\.(toml|rsp)|SCons\w+|wscript|config\.\w+)$|\.(cmake|template)$/i;
/** A flag that only some compilers know can be told from a shell command's option by its spelling alone. */
const telling =
  /^[-/](f(?!allow-)[\w-]{3,}|M[a-z]\w+|r(8|16)$|i8$|extend|real[-_]size|integer[-_]size|autodouble|132$|Q?save$|d[-_]lines)/;

/** Flags that change meaning, in build files that we could not follow to a source: each line of them, by folder. */
function straysIn(tree: Tree, taken: ReadonlySet<string>): [folder: string, Compilation][] {
  const paths = tree
    .named(/./)
    .filter((path) => [makefileName, otherBuildFile].some((name) => name.test(posix.basename(path))) || isScript(path));
  return paths.flatMap((path) => {
    if (tree.sources.has(path)) return [];
    const lines = withoutComments(tree.text(path) ?? '')
      .replace(/,[ \t]*\n/g, ',')
      .split('\n');
    return lines.flatMap((line): [string, Compilation][] => {
      if (/^\s*@?(echo|print|message)/.test(line)) return [];
      const options = joinValues(line.split(/[\s"'(),;[\]]+|(?<=\w)[:+?]?=(?=-)/));
      const found = options.filter((option) => telling.test(option[0]) && classifyFlag(option) === 'modelled').flat();
      if (found.every((word) => taken.has(word))) return [];
      let folder = posix.dirname(path);
      while (folder !== '.' && tree.sourcesUnder(folder).length === 0) folder = posix.dirname(folder);
      return [[folder, { words: found, from: [path], isStray: true }]];
    });
  });
}

/** How the build files would compile and link each source, in each of their configurations. Nothing is run. */
export function readBuildFiles(files: BuildTree): BuildReading {
  const tree = new Tree(files);
  const builds = readers.flatMap((read) => read(tree));
  const found = new Map<string, Found[]>();
  const links: LinkSet[] = [];
  builds.forEach((outcomes, build) => {
    const sets = new Set<string>();
    for (const outcome of outcomes) {
      for (const compile of outcome.compiles) addTo(found, compile.source, compile);
      for (const sources of outcome.links ?? [
        outcome.compiles.flatMap(({ source, isGuess }) => (isGuess ? [] : source)),
      ])
        if (sources.length > 0) sets.add(sources.join('\0'));
    }
    for (const set of sets) links.push({ sources: set.split('\0'), build });
  });

  const compilations = new Map<string, Compilation[]>();
  const shared = new Map<string[], Compilation>();
  for (const [source, all] of found) {
    const sure = all.filter(({ isGuess }) => !isGuess);
    const best = sure.length > 0 ? sure : nearestOf(all, source);
    for (const { words, files } of best) if (!shared.has(words)) shared.set(words, { words, from: [...files] });
    compilations.set(source, [...new Set(best.map(({ words }) => shared.get(words)!))]);
  }
  const taken = new Set([...shared.keys()].flat());
  for (const [folder, stray] of straysIn(tree, taken))
    for (const source of tree.sourcesUnder(folder))
      compilations.set(source, [...(compilations.get(source) ?? []), stray]);
  return { compilations, links };
}

/** Of the build files that could build a source, those in the closest folder above it. */
function nearestOf(guesses: Found[], source: string): Found[] {
  const closeness = ({ files }: Found): number => {
    const folder = [...files][0].replace(/[^/]*$/, '');
    return source.startsWith(folder) ? folder.length : 0;
  };
  const best = Math.max(...guesses.map(closeness));
  return guesses.filter((guess) => closeness(guess) === best);
}
