import { posix } from 'node:path';
import { joinValues, languageOf } from '@fortlift/engine';

const fortranCompilers =
  'gfortran|g77|g95|f77|f90|f95|fort77|(?:amd|arm)?flang(?:-new)?|ifort|ifx|ifc|nvfortran|pgfortran|pgf\\d\\d|nagfor|lfortran|lf95|' +
  'xlf\\w*|ftn|crayftn|frt|sunf\\d\\d|mpi(?:f77|f90|f08|fort|ifort|ifx|fc|xlf\\w*)|h5p?fc|caf';
const cCompilers =
  'gcc|cc|c99|[gc]\\+\\+|CC|clang(?:\\+\\+)?|icc|icpc|icp?x|nvc(?:\\+\\+)?|pgcc|xlc\\w*|mpi(?:cc|CC|cxx|c\\+\\+|icc|icx|icpc|icpx)';

/** Allows for a target before the name, and a version or a vendor after it: `x86_64-linux-gnu-gfortran-12`. */
export const toolNamed = (names: string): RegExp =>
  new RegExp(`^(?:\\w+-\\w+(?:-[\\w.]+)*-)?(?:${names})(?:-mp)?(?:-[\\d.]+|\\d\\d)?(?:\\.(?:exe|openmpi|mpich))?$`);
const [fortranCompiler, cCompiler] = [fortranCompilers, cCompilers].map(toolNamed);

export const isFortranCompiler = (command: string): boolean => fortranCompiler.test(posix.basename(command));
export const isCompiler = (command: string): boolean =>
  isFortranCompiler(command) || cCompiler.test(posix.basename(command));

/** A compiler's arguments, sorted by what they are for. */
export interface CompilerCommand {
  action: 'preprocess' | 'compile' | 'link' | 'other';
  sources: string[];
  /** Sources, objects, archives, `-lNAME` and the options that bracket whole archives, in order. */
  inputs: string[];
  libraryFolders: string[];
  output?: string;
  isShared: boolean;
  /** Those that bear on compiling, each with its value. */
  flags: string[][];
}

const isSource = (word: string): boolean => languageOf(word) !== 'other' && !/\.h\w*$/.test(word);
const isWindowsOption = (option: string[]): boolean => /^\/[\w-]+(:.*)?$/.test(option[0]);
/** Where the output, the modules and the dependency lists go. */
const bookkeeping = /^-(c$|E$|J|module|M(M?D|[PG])$|M[FTQ]|Wp,-M|fdiagnostics-color|Xlinker|Wl,|shared$|rdynamic$)/;

export function readCompilerCommand(args: string[]): CompilerCommand {
  const command: CompilerCommand = {
    action: 'link',
    sources: [],
    inputs: [],
    libraryFolders: [],
    isShared: false,
    flags: [],
  };
  let isTyped = false;
  for (const option of joinValues(args)) {
    const [word] = option;
    const value = option[1] ?? word.slice(2);
    if (word.startsWith('-x') && /^(f\d\d|c|none)/.test(value)) isTyped = value !== 'none';
    if (!word.startsWith('-') && !isWindowsOption(option)) {
      if (isSource(word) || (isTyped && !/\.(o|a|so)$/.test(word))) command.sources.push(word);
      command.inputs.push(word);
    } else if (/^-o(?!penmp|ffload|pt-|netrip|ld)/.test(word)) command.output = value;
    else if (word.startsWith('-l') && !/^-l(ist|ogo)$/.test(word)) command.inputs.push(`-l${value}`);
    else if (word.startsWith('-L')) command.libraryFolders.push(value);
    else if (word.startsWith('-Wl,'))
      command.inputs.push(...word.split(',').filter((part) => /whole-archive$|\.a$/.test(part)));
    else if (!bookkeeping.test(word)) command.flags.push(option);
  }
  const has = (...options: string[]): boolean => options.some((option) => args.includes(option));
  if (has('-M', '-MM', '-S', '-fsyntax-only', '-syntax-only', '-###', '-cc1', '-fc1', '-show', '--showme'))
    command.action = 'other';
  else if (has('-E', '-EP')) command.action = 'preprocess';
  else if (has('-c')) command.action = 'compile';
  command.isShared = has('-shared', '-dynamiclib', '-bundle');
  return command;
}
