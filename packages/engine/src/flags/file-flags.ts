import { UserError } from '../errors';
import type { ProjectFile } from '../project';
import type { Config } from '../project/config';
import { hasFreeFormSuffix } from '../project/languages';
import type { LoadOptions, SourceOptions } from '../project/options';
import { matcher } from '../project/patterns';
import type { BuildFlags } from '@fortlift/syntax';
import { flagsAtRoot, joinValues, splitWords, withoutFixedForm } from './command-line';
import { classifyFlag, lineLength, meaningOf } from './compiler-flags';
import { distinctMeanings } from './merge';
import type { Compilation } from './reading';
import type { Told } from './sources';

export type FlagsOfFile = Pick<ProjectFile, 'flags' | 'commandLine' | 'variants'>;

/** What the user says, in the configuration or on the command line. */
interface Layer {
  name: string;
  applies: (file: string) => boolean;
  fflags: string[];
  /** The other settings, as flags. */
  settings: string[];
}

function layerOf(options: SourceOptions, name: string, root: string, folder: string): Omit<Layer, 'applies'> {
  const { fflags = '', form, fixedLineLength, includeDirs = [], define = [], undefine = [] } = options;
  const words = flagsAtRoot(splitWords(fflags), root, folder);
  const unread = words.find((word) => word.startsWith('@'));
  if (unread) throw new UserError(`${unread.slice(1)}: no such response file`);
  const margin = fixedLineLength === undefined ? undefined : lineLength(fixedLineLength);
  const settings = [
    ...(form ? [`-f${form}-form`] : []),
    ...(margin === undefined ? [] : [`-ffixed-line-length-${Number.isFinite(margin) ? margin : 'none'}`]),
    ...includeDirs.map((each) => `-I${each}`),
    ...define.flatMap((macro) => ['-D', macro]),
    ...undefine.flatMap((macro) => ['-U', macro]),
  ];
  return { name, fflags: words, settings: flagsAtRoot(settings, root, folder) };
}

const isMacro = ([word]: string[]): boolean => /^(-Wp,)?[-/](D(?!D$)|U|(un)?define:)/.test(word);

/**
 * Gives the flags of each file. Later sources win: the build, the configuration, its overrides, the command line.
 * Files with equal flags get the same objects.
 */
export class FileFlags {
  /** For each flag that was taken from a build and changes meaning, and each that we do not know: where it is. */
  readonly taken = new Map<string, string[]>();
  readonly unknown = new Map<string, string[]>();
  readonly strays = new Map<string, string[]>();
  private readonly layers: Layer[];
  private readonly byOrigin = new Map<string, FlagsOfFile>();
  private readonly byValue = new Map<string, BuildFlags>();

  constructor(
    readonly root: string,
    config: Config,
    private readonly options: LoadOptions,
    cwd: string,
  ) {
    const applies = (): boolean => true;
    this.layers = [
      { ...layerOf(config, 'fflags', root, config.folder), applies },
      ...config.overrides.map((entry) => ({
        ...layerOf(entry, 'an [[override]]', root, config.folder),
        applies: matcher(entry.files, root, config.folder),
      })),
      { ...layerOf(options, '--fflags', root, cwd), applies },
    ];
    for (const { name, fflags } of this.layers) this.note({ words: fflags, from: [name] }, false);
  }

  of(file: string, told?: Told): FlagsOfFile {
    const free = hasFreeFormSuffix(file);
    const applying = this.layers.map(({ applies }) => applies(file));
    const built = told?.compilations.map(({ words, isStray }) => `${isStray} ${words.join('\0')}`) ?? [];
    const origin = [free, applying, told?.settlesMacros, ...built].join('\n');
    if (!this.byOrigin.has(origin)) {
      // A project-wide -ffixed-form describes the old files, and must not turn our own output back into fixed form.
      const stated = this.layers.flatMap(({ fflags, settings }, n) =>
        applying[n] ? [...(free ? withoutFixedForm(fflags) : fflags), ...settings] : [],
      );
      this.byOrigin.set(origin, this.combine(told, stated, free));
    }
    return this.byOrigin.get(origin)!;
  }

  private combine(told: Told | undefined, stated: string[], free: boolean): FlagsOfFile {
    const all = told?.compilations ?? [];
    const sure = all.filter(({ isStray }) => !isStray).map(({ words }) => words);
    const [usual = []] = sure;
    const strays = all
      .filter(({ isStray }) => isStray)
      .map(({ words }) => [...usual, ...(free ? withoutFixedForm(words) : words)]);
    for (const compilation of all) this.note(compilation, true);
    const meanings = [usual, ...sure.slice(1), ...strays].map((words) => {
      if (told?.settlesMacros) return meaningOf([...words, ...stated]);
      // The build gives a macro its value. But users edit their builds, so every branch of an #if must still convert.
      const options = joinValues(words);
      const flags = meaningOf([...options.filter((option) => !isMacro(option)).flat(), ...stated]);
      const macros = options.filter(
        (option) => isMacro(option) && /^\S*?D ?[A-Za-z_]\w*([=(]|$)/.test(option.join(' ')),
      );
      const values = Object.entries(meaningOf(macros.flat()).defines).filter(
        ([name]) => !(name in flags.defines) && !flags.undefines.includes(name),
      );
      return values.length > 0 ? { ...flags, builtMacros: Object.fromEntries(values) } : flags;
    });
    const [flags, ...variants] = distinctMeanings(meanings, free ? 'free' : 'fixed').map((each) => {
      each.includeDirs = [...new Set(each.includeDirs)];
      const value = JSON.stringify(each);
      if (!this.byValue.has(value)) this.byValue.set(value, each);
      return this.byValue.get(value)!;
    });
    return { flags, commandLine: [...usual, ...stated], ...(variants.length > 0 && { variants }) };
  }

  private note({ words, from, isStray }: Compilation, isFromBuild: boolean): void {
    // The hook would say the same at every commit.
    if (this.options.staged) return;
    for (const option of joinValues(words)) {
      const kind = classifyFlag(option);
      const isTaken = kind === 'modelled' && isFromBuild && !option[0].startsWith('-I');
      const list = kind === 'unknown' ? this.unknown : !isTaken ? undefined : isStray ? this.strays : this.taken;
      const flag = option.join(' ');
      if (list && !list.has(flag)) list.set(flag, from);
    }
  }
}
