import { quote } from 'shlex';
import { addTo } from '@fortlift/semantics';
import { withoutSuffix } from '../file-index';
import { wrapped } from '../make/text';
import type { BuildOutline } from './outline';

/** Whether make and the shell can both be made to take a name as a name. */
const isPlain = (path: string): boolean => /^(?!-)[\p{L}\p{N}_./+, -]+$/u.test(path);
/** make cannot watch a file with any other name, so what depends on one is always made again. */
const escaped = (path: string): string => (isPlain(path) ? path.replaceAll(' ', '\\ ') : 'FORCE');
const isLevel = (flag: string): boolean => flag.startsWith('-O');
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
  libraries,
  flagsOf,
}: BuildOutline): string {
  const definers = new Map<string, string[]>();
  for (const { path, defines } of graph.sources) for (const module of defines) addTo(definers, module, path);
  // Module files land beside the object, so files whose modules share a name each get a folder.
  const clashing = new Set([...definers.values()].filter((paths) => paths.length > 1).flat());
  const stems = new Map<string, string[]>();
  const all = [...graph.sources.map((source) => source.path), ...cSources];
  for (const path of all) addTo(stems, withoutSuffix(path), path);
  const object = (path: string): string => {
    const stem = stems.get(withoutSuffix(path))!.length > 1 ? path : withoutSuffix(path);
    const name = stem.replace(/[^\w/.-]/gu, (odd) => (odd === ' ' ? '_' : `_${odd.codePointAt(0)}_`));
    return `$(BUILD)/${name}${clashing.has(path) ? '.d/unit' : ''}.o`;
  };
  const archive = library.length + cSources.length > 0 ? [`lib${name}.a`] : [];
  const products = [...programs.map((program) => program.name), ...archive];
  const isCxx = (path: string): boolean => !path.endsWith('.c');
  const includes = flagList(includeDirs.map((folder) => `-I${folder}`));

  const naming = (path: string): string[] =>
    isPlain(path)
      ? []
      : [
          `${object(path)}: private SOURCE = $(QUOTED_${all.indexOf(path)})`,
          `QUOTED_${all.indexOf(path)} = ${flagList([`./${path}`])[0]}`,
        ];
  const compileFortran = graph.sources.flatMap(({ path, includes: included }) => [
    wrapped(`${object(path)}:`, [escaped(path), ...graph.providers(path).map(object), ...included.map(escaped)]),
    ...naming(path),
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
      `FFLAGS ?= ${flags.findLast(isLevel) ?? '-O2'}`,
      ...(libraries.length > 0 ? [wrapped('LDLIBS ?=', flagList(libraries))] : []),
      'BUILD ?= build',
      "SOURCE = '$<'",
    ],
    [
      '# Flags on which the results depend.',
      wrapped('REQUIRED =', flagList(flags.filter((flag) => !isLevel(flag)))),
      wrapped('INCLUDES =', includes),
    ],
    ['.SUFFIXES:', '.PHONY: all clean FORCE', wrapped('all:', products)],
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
      '\t$(FC) $(FFLAGS) $(REQUIRED) -J$(@D) $(addprefix -I,$(sort $(dir $(filter %.o,$^))) $(MODULE_DIRS)) $(INCLUDES) -c -o $@ $(SOURCE)',
    ],
    ...cSources.map((path) => [
      ...naming(path),
      `${object(path)}: ${escaped(path)}`,
      '\t@mkdir -p $(@D)',
      `\t${isCxx(path) ? '$(CXX) $(CXXFLAGS)' : '$(CC) $(CFLAGS)'} $(CPPFLAGS) $(INCLUDES) -c -o $@ $(SOURCE)`,
    ]),
    [
      'clean:',
      wrapped('\trm -f', [...products, '$(OBJECTS)', ...cSources.map(object), '$(addsuffix /*.mod,$(MODULE_DIRS))']),
    ],
  ];
  return paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
}
