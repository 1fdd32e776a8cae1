import { quote } from 'shlex';
import { append, withoutSuffix } from '../file-index';
import { wrapped } from '../make/dependencies';
import type { BuildOutline } from './outline';

const escaped = (path: string): string => path.replace(/[ #:]/g, '\\$&').replaceAll('$', '$$$$');
const flagList = (flags: string[]): string[] =>
  flags.map((flag) => quote(flag).replaceAll('$', '$$$$').replaceAll('#', '\\#'));

export function emitMake({
  name,
  graph,
  programs,
  library,
  cSources,
  includeDirs,
  flags,
  flagsOf,
}: BuildOutline): string {
  const definers = new Map<string, string[]>();
  for (const { path, defines } of graph.sources) for (const module of defines) append(definers, module, path);
  // Module files land beside the object, so files whose modules share a name each get a folder.
  const clashing = new Set([...definers.values()].filter((paths) => paths.length > 1).flat());
  const stems = new Map<string, string[]>();
  for (const path of [...graph.sources.map((source) => source.path), ...cSources])
    append(stems, withoutSuffix(path), path);
  const object = (path: string): string => {
    const stem = stems.get(withoutSuffix(path))!.length > 1 ? path : withoutSuffix(path);
    return `$(BUILD)/${stem.replace(/[^\w/.-]/gu, '_')}${clashing.has(path) ? '.d/unit' : ''}.o`;
  };
  const archive = library.length + cSources.length > 0 ? [`lib${name}.a`] : [];
  const products = [...programs.map((program) => program.name), ...archive];
  const isCxx = (path: string): boolean => !path.endsWith('.c');
  const includes = flagList(includeDirs.map((folder) => `-I${folder}`));

  const compileFortran = graph.sources.flatMap(({ path, includes: included }) => [
    wrapped(`${object(path)}:`, [escaped(path), ...graph.providers(path).map(object), ...included.map(escaped)]),
    ...(flagsOf.get(path)!.length > 0
      ? [wrapped(`${object(path)}: private REQUIRED +=`, flagList(flagsOf.get(path)!))]
      : []),
  ]);
  const folders = [
    ...new Set(
      graph.sources
        .filter(({ path, defines }) => defines.length > 0 && !clashing.has(path))
        .map(({ path }) => object(path).replace(/\/[^/]*$/, '')),
    ),
  ];
  const paragraphs = [
    [
      '# For GNU make, and gfortran or flang.',
      'ifeq ($(origin FC),default)',
      'FC = gfortran',
      'endif',
      'FFLAGS ?= -O2',
      'BUILD ?= build',
    ],
    ['# Flags on which the results depend.', wrapped('REQUIRED =', flagList(flags)), wrapped('INCLUDES =', includes)],
    ['.SUFFIXES:', '.PHONY: all clean', wrapped('all:', products)],
    ...programs.map((program) => [
      wrapped(`${program.name}:`, [...program.sources.map(object), ...archive]),
      `\t$(FC) $(FFLAGS) $(REQUIRED) $(LDFLAGS) -o $@ $^ $(LDLIBS)${cSources.some(isCxx) ? ' -lstdc++' : ''}`,
    ]),
    ...archive.map((file) => [
      wrapped(`${file}:`, [...library, ...cSources].map(object)),
      '\trm -f $@',
      '\t$(AR) qcs $@ $^',
    ]),
    ['# Each object depends on its source, then on the modules and files that it uses.', ...compileFortran],
    [
      wrapped('MODULE_DIRS =', folders),
      wrapped(
        'OBJECTS =',
        graph.sources.map(({ path }) => object(path)),
      ),
      '$(OBJECTS):',
      '\t@mkdir -p $(@D) $(MODULE_DIRS)',
      '\t$(FC) $(FFLAGS) $(REQUIRED) -J$(@D) $(addprefix -I,$(sort $(dir $(filter %.o,$^))) $(MODULE_DIRS)) $(INCLUDES) -c -o $@ "$<"',
    ],
    ...cSources.map((path) => [
      `${object(path)}: ${escaped(path)}`,
      '\t@mkdir -p $(@D)',
      `\t${isCxx(path) ? '$(CXX) $(CXXFLAGS)' : '$(CC) $(CFLAGS)'} $(CPPFLAGS) $(INCLUDES) -c -o $@ "$<"`,
    ]),
    [
      'clean:',
      wrapped('\trm -f', [...products, '$(OBJECTS)', ...cSources.map(object), '$(addsuffix /*.mod,$(MODULE_DIRS))']),
    ],
  ];
  return paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
}
