import type { LoadOptions } from '@fortlift/engine';
import type { Argv, Options } from 'yargs';

/** The flags of every command that reads a project, under the names that `loadProject` takes. */
export interface ProjectArguments extends LoadOptions {
  verbose?: boolean;
}

const all = (value: unknown): string[] => [value].flat().map(String);
const last = <T>(value: T | T[]): T => (Array.isArray(value) ? value[value.length - 1] : value);

/** A flag with one value. If it is given twice, the last counts. */
export function single(describe: string, more: Options = {}): Options {
  return { describe, type: 'string', nargs: 1, coerce: last, ...more };
}

/** A flag that may be repeated. It takes one word each time, so that paths can follow it. */
export function repeated(describe: string, more: Options = {}): Options {
  return single(describe, { coerce: all, ...more });
}

function commaList(describe: string): Options {
  return single(describe, { coerce: (value) => all(value).flatMap((list) => list.split(/[\s,]+/).filter(Boolean)) });
}

export const projectFlags: Record<string, Options> = {
  only: commaList('Run only these codemods: a,b'),
  skip: commaList('Leave out these codemods: a,b'),
  exclude: repeated('Analyse, but never edit, files that match this pattern'),
  omit: repeated('Leave files that match this pattern out of the project'),
  'include-dirs': repeated('Search this folder for includes', { alias: 'I' }),
  define: repeated('Take this macro as defined: NAME or NAME=VALUE', { alias: 'D' }),
  undefine: repeated('Take this macro as not defined', { alias: 'U' }),
  'fixed-line-length': single('Last column of fixed-form code (72); 0 or none for no limit', {
    coerce: (value) => (last(value) === 'none' ? 0 : Number(last(value))),
  }),
  form: single('Source form, whatever the suffix', { choices: ['fixed', 'free'] }),
  fflags: single('The flags that the code is built with today', { coerce: (value) => all(value).join(' ') }),
  'compile-commands': single('Read the flags of each file from this compile_commands.json'),
  'build-flags': { describe: 'Take flags from the build files; --no-build-flags does not', type: 'boolean' },
  'external-wrappers': {
    describe: 'Keep the linker name of every procedure that moves into a module',
    type: 'boolean',
  },
  'keep-symbols': commaList('Procedures and /blocks/ that outside code knows by linker name'),
  'f2py-sources': repeated('Keep what Python sees of the sources that match this pattern, which f2py reads'),
  'interface-files': repeated('A file of INTERFACE blocks for routines with no source'),
  jobs: single('Number of threads', { alias: 'j', coerce: (value) => Number(last(value)) }),
  cache: { describe: 'Use the cache in .fortlift; --no-cache does not', type: 'boolean' },
  config: single('Read this file in place of the nearest fortlift.toml'),
  verbose: { describe: 'List every withheld rewrite, finding and error', type: 'boolean' },
};

/** Gives a command declared as `name [paths..]` its own flags and the shared ones. */
export function withProjectFlags<T extends ProjectArguments>(parser: Argv, own: Record<string, Options> = {}): Argv<T> {
  return parser
    .positional('paths', { describe: 'Files and folders that may be edited', type: 'string', defaultDescription: '.' })
    .options(own)
    .options(projectFlags)
    .group(Object.keys(own), 'Options:')
    .group(Object.keys(projectFlags), 'Project options:') as unknown as Argv<T>;
}

/** Splits `-DNAME` and `-Idir`, which compilers take but the parser would read as a cluster of letters. */
export function separateValues(words: string[]): string[] {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  return words.flatMap((word, index) => {
    const joined = index < end && words[index - 1] !== '--fflags' && /^(-[IDUj])=?(.+)$/s.exec(word);
    return joined ? joined.slice(1) : [word];
  });
}

/** The words that give another command the same shared flags. */
export function flagWords(options: ProjectArguments): string[] {
  return Object.entries(projectFlags).flatMap(([name, { type }]) => {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined) return [];
    return type === 'boolean' ? [`--${value ? '' : 'no-'}${name}`] : all(value).map((each) => `--${name}=${each}`);
  });
}
