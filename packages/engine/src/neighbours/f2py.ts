import { folderOf } from '@fortlift/semantics';
import type { BuildScript } from './build-script';

/** `Cf2py intent(out) x`, in either source form. */
export const F2PY_DIRECTIVE = /^(?:[cC*#]|[ \t]*!)f2py/im;

export const isSignatureFile = (path: string): boolean => /\.pyf(?:\.src)?$/i.test(path);

/** The procedures and COMMON blocks that a signature file makes f2py link to. */
export function namesInSignatures(text: string): { procedures: string[]; commons: string[] } {
  const code = text
    .toLowerCase()
    .replace(/!.*/g, '')
    .replace(/&\s*\n\s*&?/g, '');
  const procedures = [...code.matchAll(/\b(?:subroutine|function|entry|fortranname)[ \t]+(?:f_func\w*\()?(\w+)/g)];
  const commons = [...code.matchAll(/^[ \t]*common\b(.*)/gm)].flatMap(([, list]) => [
    ...(/^\s*\//.test(list) ? [] : ['']),
    ...[...list.matchAll(/\/\s*(\w*)\s*\//g)].map(([, name]) => (name === '_blnk_' ? '' : name)),
  ]);
  return { procedures: procedures.map(([, name]) => name), commons };
}

/** The sources from which a script has f2py take signatures. Undefined if the script does not run f2py. */
function readIn(script: BuildScript, sources: readonly string[], signatures: readonly string[]): string[] | undefined {
  const usesDistutils = script.commands.some(({ text }) => text.includes('numpy.distutils'));
  const runs = script.commands.flatMap(({ text, rule }) => {
    const isExtension = usesDistutils && /\b(?:Extension|add_extension)\s*\(/.test(text);
    const words = script.wordsReaching(/\$[<^?*]/.test(text) ? `${text} ${rule ?? ''}` : text);
    const runsF2py = words.some((word) => /(?:^|[./_])f2py/i.test(word));
    const isRun = runsF2py && words.some((word) => /^-[cmh]$|^f2py_(?:generate|add)|f2py\.compile$/i.test(word));
    // A CMake project's own function, such as `f2py_target(name a.f)`, hides the command.
    const isWrapped = /^\s*\w*f2py\w*\s*\(/i.test(text);
    return isExtension || isRun || isWrapped ? [words] : [];
  });
  if (runs.length === 0) return undefined;
  const named = (words: string[], files: readonly string[]): string[] =>
    files.filter((file) => words.some((word) => script.names(word, file)));
  // Given a signature file, f2py only compiles the sources. With -h it reads them, to write one.
  const reading = runs.filter((words) => words.includes('-h') || named(words, signatures).length === 0);
  const read = reading.flatMap((words) => named(words, sources));
  if (read.length > 0 || reading.length < runs.length) return read;
  const folder = folderOf(script.path);
  return sources.filter((source) => folder === '' || source.startsWith(`${folder}/`));
}

/**
 * The sources that f2py parses, each with how we know. A source with directives is one. Where neither a build nor a
 * signature file says what else goes into the extension, so is every source beside it.
 */
export function sourcesReadByF2py(
  sources: readonly string[],
  withDirectives: readonly string[],
  signatures: readonly string[],
  scripts: readonly BuildScript[],
): Map<string, string> {
  const read = new Map<string, string>();
  let isBuildKnown = signatures.length > 0;
  for (const script of scripts) {
    const found = readIn(script, sources, signatures);
    isBuildKnown ||= found !== undefined;
    for (const source of found ?? []) read.set(source, `${script.path} has f2py read ${source}`);
  }
  for (const marked of isBuildKnown ? [] : withDirectives) {
    for (const source of sources)
      if (folderOf(source) === folderOf(marked)) read.set(source, `f2py may read ${source} along with ${marked}`);
  }
  for (const marked of withDirectives) read.set(marked, `${marked} has f2py directives`);
  return read;
}
