import type { FileSummary } from '@fortlift/semantics';
import type { Config } from './config';
import type { ProjectOptions } from './options';
import { matcher } from './patterns';

/** A warning for each pattern that picks no file. That is a slip, or the files have moved. */
export function unmatchedPatterns(
  paths: string[],
  root: string,
  config: Config,
  options: ProjectOptions,
  cwd: string,
): string[] {
  const lists: [name: string, patterns: string[] | undefined, folder: string][] = [
    ['exclude', config.exclude, config.folder],
    ['--exclude', options.exclude, cwd],
    ['f2py-sources', config.f2pySources, config.folder],
    ['--f2py-sources', options.f2pySources, cwd],
    ...config.overrides.map(({ files }): [string, string[], string] => ['an [[override]]', files, config.folder]),
  ];
  return lists.flatMap(([name, patterns = [], folder]) =>
    patterns
      .filter((pattern) => !pattern.startsWith('!') && !paths.some(matcher([pattern], root, folder)))
      .map((pattern) => `the pattern "${pattern}" of ${name} matches no file`),
  );
}

/** A procedure and a COMMON block of one name have one symbol, which C spells with an underscore. */
export function symbolsMeant(name: string): string[] {
  const bare = [...new Set([name, name.replace(/_+$/, '')])];
  return name.startsWith('/') ? [name] : bare.flatMap((each) => [each, `/${each}/`]);
}

/** A warning for each kept symbol that the project neither defines nor declares. */
export function unmatchedSymbols(names: string[], files: FileSummary[]): string[] {
  const known = new Set(
    files.flatMap(({ units }) =>
      units.flatMap(({ name, entries, commons }) => [name, ...entries, ...commons.map((block) => `/${block}/`)]),
    ),
  );
  return names
    .filter((name) => !symbolsMeant(name).some((each) => known.has(each)))
    .map((name) => `keep-symbols lists ${name}, which is no procedure or COMMON block of the project`);
}
