import { posix } from 'node:path';
import type { BuildOutline } from './outline';

function commonFolder(paths: string[]): string {
  const within = (folder: string): boolean => paths.every((path) => path.startsWith(`${folder}/`));
  let folder = posix.dirname(paths[0]);
  while (folder !== '.' && !within(folder)) folder = posix.dirname(folder);
  return folder;
}

/** fpm finds sources and their order itself, so the manifest only says where to look. */
export function emitFpm({ name, graph, programs, cSources, includeDirs, flags }: BuildOutline): string {
  const text = (value: string | string[]): string => JSON.stringify(value);
  const library = [...graph.sources.filter((source) => !source.program).map((source) => source.path), ...cSources];
  const paragraphs = [
    [
      ...(flags.length > 0 ? [`# The results depend on flags: fpm build --flag ${text(flags.join(' '))}`] : []),
      `name = ${text(/^[a-z]/i.test(name) ? name : `project_${name}`)}`,
    ],
    ['[build]', 'auto-executables = false', 'auto-examples = false', 'auto-tests = false'],
    ['[fortran]', 'implicit-typing = true', 'implicit-external = true', 'source-form = "default"'],
    ...(library.length > 0
      ? [
          [
            '[library]',
            `source-dir = ${text(commonFolder(library))}`,
            ...(includeDirs.length > 0 ? [`include-dir = ${text(includeDirs)}`] : []),
          ],
        ]
      : []),
    ...programs.map(({ name: program, main }) => [
      '[[executable]]',
      `name = ${text(program)}`,
      `source-dir = ${text(posix.dirname(main))}`,
      `main = ${text(posix.basename(main))}`,
    ]),
  ];
  return paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
}
