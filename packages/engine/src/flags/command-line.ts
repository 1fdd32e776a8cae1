import path from 'node:path';
import { split } from 'shlex';
import { errorMessage, UserError } from '../errors';
import { contains, readTextIfPresent, relativePath } from '../project/paths';

export function splitWords(command: string): string[] {
  try {
    return split(command);
  } catch (error) {
    throw new UserError(`cannot split the flags ${JSON.stringify(command)}: ${errorMessage(error)}`);
  }
}

/** Options whose value is the next word, where it is not joined to them. */
const takesValue = new RegExp(
  `^-(${[
    '[IDUJLlxoBuzT]|MF|MT|MQ|X(linker|flang|assembler|preprocessor|clang|arch_\\w+)|mllvm|mmlir|-param|-sysroot|arch',
    'isystem|idirafter|iquote|isysroot|iprefix|imultilib|include|imacros|dumpbase(-ext)?|dumpdir|target|framework|rpath',
    'module(-dir|-suffix)?|fintrinsic-modules-path|install_name|(compatibility|current)_version|undefined|tp',
    '(real|integer|double)[-_]size|assume|convert|names|fp-model|fp-speculation|ccdefault|diag-(dis|en)able|diag-error',
  ].join('|')})$`,
);
/** Intel's options whose value may be left out. */
const mayTake: [option: RegExp, value: RegExp][] = [
  [/^-(extend[-_]source|heap-arrays)$/, /^\d+$/],
  [/^-(align|check|warn|debug|stand|float|iface|reentrancy|gen-interfaces)$/, /^[a-z][a-z\d_,-]*$/],
];

/** Groups a compiler's words, so that each option is with its value. */
export function joinValues(words: string[]): string[][] {
  const options: string[][] = [];
  for (let index = 0; index < words.length; index++) {
    const [word, next] = words.slice(index, index + 2);
    const takes = takesValue.test(word) || mayTake.some(([option, value]) => option.test(word) && value.test(next));
    options.push(takes && next !== undefined ? [word, words[++index]] : [word]);
  }
  return options;
}

/** The same flags, with each folder of headers as `locate` names it, and joined to `-I`. */
export function withFolders(words: string[], locate: (folder: string) => string): string[] {
  return joinValues(words).flatMap((option) => {
    const folder = /^(?:-I|-isystem|-idirafter|-iquote|\/I(?=[^a-z]|.*[\\/])|\/include:)=?(.+)$/s.exec(
      option.join(''),
    )?.[1];
    return folder === undefined ? option : `-I${locate(folder)}`;
  });
}

/** Puts the words of each `@file` in its place. One that cannot be read stays, as it does for the compiler. */
export function expandResponseFiles(words: string[], read: (file: string) => string | undefined, depth = 0): string[] {
  return words.flatMap((word) => {
    const text = word.startsWith('@') && depth < 20 ? read(word.slice(1)) : undefined;
    // Intel allows comments.
    return text === undefined ? word : expandResponseFiles(splitWords(text.replace(/^\s*#.*/gm, '')), read, depth + 1);
  });
}

/** Flags that are given in a folder, as they would be given at the root, and with their response files read. */
export function flagsAtRoot(words: string[], root: string, folder: string): string[] {
  const expanded = expandResponseFiles(words, (file) => readTextIfPresent(path.resolve(folder, file)));
  return withFolders(expanded, (name) => {
    const absolute = path.resolve(folder, name);
    return contains(root, absolute) ? relativePath(root, absolute) || '.' : absolute;
  });
}

/** The flags of a fixed-form file, as they are for its free-form successor. */
export function withoutFixedForm(words: string[]): string[] {
  return joinValues(words).flatMap((option) => {
    const word = option.join('');
    if (word === '-xf77-cpp-input') return '-cpp';
    return /^[-/](ffixed-form|fixed|FI|nofree|Mfixed|Mnofree(form)?|xf77)$/.test(word) ? [] : option;
  });
}
