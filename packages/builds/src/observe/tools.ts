import { basename, join, resolve } from 'node:path';
import { expandResponseFiles, readTextIfPresent, splitWords } from '@fortlift/engine';
import { type CompilerCommand, isCompiler, readCompilerCommand, toolNamed } from '../compiler-command';

/** A program that the build started. */
export interface Process {
  cwd: string;
  words: string[];
  /** A file or a pipe's name; empty where unknown. */
  stdin: string;
  stdout: string;
  parent?: Process;
  children: Process[];
  /** A second name for the object that it wrote, which outlives the build's own cleaning up. */
  keptObject?: string;
  /** The same for its response files, by their place among the words. */
  keptResponses: Map<number, string>;
}

const archiver = toolNamed('(?:gcc-|llvm-|xi)?ar');
const preprocessor = toolNamed('cpp|fpp');
const linker = toolNamed('ld');
const mover = /^(cp|ln|mv|install)$/;

export function isWatchedTool(name: string): boolean {
  return isCompiler(name) || [archiver, preprocessor, mover].some((tool) => tool.test(name));
}

/** What one process did to files. Paths are absolute, but for those in a compiler's command. */
export type Step = { process: Process } & (
  | { kind: 'compiler'; compiler: string; command: CompilerCommand }
  | { kind: 'archive'; archive: string; members: string[] }
  | { kind: 'extract'; archive: string }
  | { kind: 'copy' | 'link'; from: string; to: string }
  | { kind: 'remove'; files: string[] }
);

/** The program and its arguments. A script counts as itself, not as its interpreter. */
export function commandOf({ words, cwd, keptResponses }: Process): { name: string; args: string[] } {
  const start = /^(ba|da|z|k|t?c)?sh$/.test(basename(words[0] ?? '')) && /^[^-]/.test(words[1] ?? '') ? 1 : 0;
  const args = words.flatMap((word, n) => {
    const kept = keptResponses.get(n);
    return n <= start ? [] : [kept ? `@${kept}` : word];
  });
  const name = basename(words[start] ?? '');
  const read = (file: string): string | undefined => readTextIfPresent(resolve(cwd, file));
  return { name, args: isCompiler(name) || archiver.test(name) ? expandResponseFiles(args, read) : args };
}

export function descendantsOf(process: Process): Process[] {
  return process.children.flatMap((child) => [child, ...descendantsOf(child)]);
}

function compilerCommandOf(process: Process): CompilerCommand | undefined {
  const { name, args } = commandOf(process);
  if (preprocessor.test(name)) {
    const command = readCompilerCommand(args);
    const [input, output = command.output] = command.inputs;
    return {
      ...command,
      action: command.action === 'other' ? 'other' : 'preprocess',
      inputs: input ? [input] : [],
      output,
    };
  }
  const named = [commandIn('FC'), commandIn('F77')].includes(name);
  return isCompiler(name) || named || linker.test(name) ? readCompilerCommand(args) : undefined;
}

function commandIn(variable: string): string | undefined {
  const [command] = splitWords(process.env[variable] ?? '');
  return command && basename(command);
}

/** A wrapper such as mpif90 hands its inputs on to the real compiler, whose command says more. */
function innermost(process: Process, command: CompilerCommand): [Process, CompilerCommand] {
  for (const inner of descendantsOf(process)) {
    const handed = isCompiler(commandOf(inner).name) ? compilerCommandOf(inner) : undefined;
    const isSameJob =
      handed?.action === command.action && command.inputs.every((input) => handed.inputs.includes(input));
    if (handed && isSameJob) return innermost(inner, handed);
  }
  return [process, command];
}

function fileSteps(process: Process, isFolder: (path: string) => boolean): Step[] {
  const { name, args } = commandOf(process);
  const at = (file: string): string => resolve(process.cwd, file);
  const operands = args.filter((word, n) => !word.startsWith('-') && !/^(-m|--plugin)$/.test(args[n - 1] ?? ''));
  if (name === 'rm') return [{ process, kind: 'remove', files: operands.map(at) }];
  if (archiver.test(name)) {
    const modes = args.find((word, n) => !word.startsWith('--') && args[n - 1] !== '--plugin') ?? '';
    const [archive, ...members] = operands.slice(modes.startsWith('-') ? 0 : 1).map(at);
    if (archive && modes.includes('x')) return [{ process, kind: 'extract', archive }];
    return archive && /[rq]/.test(modes) ? [{ process, kind: 'archive', archive, members }] : [];
  }
  if (!mover.test(name) || operands.length === 0) return [];
  const target = at(operands.length > 1 ? (operands.pop() ?? '') : '.');
  const isSymbolic = name === 'ln' && args.some((word) => /^-[a-qs-z]*s[a-qs-z]*$/.test(word));
  return operands.map((operand) => {
    const to = isFolder(target) ? join(target, basename(operand)) : target;
    return {
      process,
      kind: name === 'ln' ? 'link' : 'copy',
      from: isSymbolic ? resolve(to, '..', operand) : at(operand),
      to,
    };
  });
}

/** The steps of a build, in order. What a compiler starts for itself is no step. */
export function stepsOf(processes: Process[], isFolder: (path: string) => boolean): Step[] {
  const inside = new Set<Process>();
  return processes.flatMap((outer): Step[] => {
    if (inside.has(outer)) return [];
    const given = compilerCommandOf(outer);
    if (!given) return fileSteps(outer, isFolder);
    for (const inner of descendantsOf(outer)) inside.add(inner);
    const [process, command] = innermost(outer, given);
    return [{ process, kind: 'compiler', compiler: commandOf(outer).name, command }];
  });
}
