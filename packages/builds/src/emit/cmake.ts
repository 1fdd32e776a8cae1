import type { BuildOutline } from './outline';

const quoted = (text: string): string => (/^[\w./=+:-]+$/.test(text) ? text : `"${text.replace(/["\\$]/g, '\\$&')}"`);

function command(name: string, head: string, args: string[] = []): string {
  const line = `${name}(${[head, ...args.map(quoted)].join(' ').trim()})`;
  return line.length <= 100 ? line : `${name}(${head}\n${args.map((arg) => `  ${quoted(arg)}\n`).join('')})`;
}

export function emitCMake({
  name,
  graph,
  programs,
  library,
  cSources,
  includeDirs,
  flags,
  libraries,
  flagsOf,
}: BuildOutline): string {
  const languages = [
    'Fortran',
    cSources.some((path) => path.endsWith('.c')) && 'C',
    cSources.some((path) => !path.endsWith('.c')) && 'CXX',
  ];
  const uses = new Map<string, number>();
  for (const path of programs.flatMap((program) => program.sources)) uses.set(path, (uses.get(path) ?? 0) + 1);
  const shared = new Set(graph.compileOrder([...library, ...[...uses.keys()].filter((path) => uses.get(path)! > 1)]));
  const hasLibrary = shared.size + cSources.length > 0;
  const libraryName = programs.length > 0 ? `${name}_lib` : name;
  const moduleFolder = (target: string): string =>
    command(
      'set_target_properties',
      `${target} PROPERTIES Fortran_MODULE_DIRECTORY \${CMAKE_CURRENT_BINARY_DIR}/${target}_modules`,
    );
  // A linker takes BLOCK DATA from a library only by luck, so each program lists the shared files that define no module.
  const ownSources = (sources: string[]): string[] =>
    sources.filter((path) => !shared.has(path) || graph.get(path)!.defines.length === 0);

  const paragraphs = [
    [
      'cmake_minimum_required(VERSION 3.13)',
      command('project', `${name} LANGUAGES ${languages.filter(Boolean).join(' ')}`),
    ],
    flags.length > 0
      ? [
          '# Flags on which the results depend, as gfortran and flang spell them.',
          command('string', 'APPEND CMAKE_Fortran_FLAGS', [` ${flags.join(' ')}`]),
        ]
      : [],
    libraries.length > 0 ? [command('link_libraries', '', libraries)] : [],
    includeDirs.length > 0 ? [command('include_directories', '', includeDirs)] : [],
    [...flagsOf]
      .filter(([, own]) => own.length > 0)
      .map(([path, own]) => command('set_property', `SOURCE ${quoted(path)} PROPERTY COMPILE_OPTIONS`, own)),
    hasLibrary
      ? [
          command('add_library', libraryName, [...shared, ...cSources]),
          moduleFolder(libraryName),
          command(
            'target_include_directories',
            `${libraryName} PUBLIC \${CMAKE_CURRENT_BINARY_DIR}/${libraryName}_modules`,
          ),
        ]
      : [],
    ...programs.map((program) => [
      command('add_executable', program.name, ownSources(program.sources)),
      ...(programs.length > 1 || hasLibrary ? [moduleFolder(program.name)] : []),
      ...(hasLibrary ? [command('target_link_libraries', `${program.name} PRIVATE ${libraryName}`)] : []),
      ...(languages[2] ? [command('set_target_properties', `${program.name} PROPERTIES LINKER_LANGUAGE Fortran`)] : []),
    ]),
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
