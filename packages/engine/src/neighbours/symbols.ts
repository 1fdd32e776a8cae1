/** A name by which code in another language may know a procedure or a COMMON block. */
export interface Mention {
  /** In lower case, without the underscores that compilers add. */
  name: string;
  /** Whether the text spells out the symbol. Else a macro or a loader makes it, to suit the compiler. */
  symbol: string | undefined;
}

const C_COMMENT = /\/\*[^]*?\*\/|\/\/[^\n]*|("(?:[^"\\\n]|\\.)*")/g;
const WELL_KNOWN_MACRO = /F77|FC_|FORTRAN|F2C|LAPACK_GLOBAL|FNAME|NAMEMANGLE|FTN|^F_FUNC/;
const SCRIPT = /\.(?:py|pyx|pxd|pxi|jl|r|rs|go|java|cs|lua|rb|pl|xs|i|m)$/i;

/** Whether a file is in a language that calls compiled code by its symbols. C has `ProjectFile.language`. */
export const isScript = (path: string): boolean => SCRIPT.test(path);

const mangled = (name: string): Mention => ({ name: name.toLowerCase(), symbol: undefined });

/** `step_` and `step__`. `isBare` is for a compiler that adds no underscore, so that any word may be a symbol. */
function spelledOut(code: string, isBare: boolean): Mention[] {
  const pattern = isBare ? /\b([a-z]\w*?)_{0,2}\b/g : /\b([a-z]\w*?)__?\b/g;
  const found = [...code.matchAll(pattern)].map(([symbol, name]): Mention => ({ name: name.toLowerCase(), symbol }));
  return /\b__BLNK__\b/.test(code) ? [...found, mangled('')] : found;
}

/** Strings go, but for one of a single word, which may be for `dlsym` or `asm`. */
export function codeOfC(text: string): string {
  return text.replace(C_COMMENT, (_, string?: string) => (string && /^"\w+"$/.test(string) ? string : ' '));
}

/** The macros that paste an underscore to their argument, and those that hand their argument on to one. */
export function manglingMacros(codes: readonly string[]): Set<string> {
  const definitions = codes.flatMap((code) => [
    ...code.replace(/\\\r?\n/g, ' ').matchAll(/^[ \t]*#[ \t]*define[ \t]+(\w+)\([^)]*\)(.*)/gm),
  ]);
  const macros = new Set<string>();
  const mangles = (body: string): boolean =>
    /##\s*__?(?!\w)|\w\s+__?\s*$|,\s*__?\s*\)/.test(body) ||
    [...body.matchAll(/(\w+)\s*\(/g)].some(([, inner]) => macros.has(inner) || WELL_KNOWN_MACRO.test(inner));
  for (let size = -1; size < macros.size;) {
    size = macros.size;
    for (const [, name, body] of definitions) if (mangles(body)) macros.add(name);
  }
  return macros;
}

/** What C spells out, or leaves to a macro: one of `macros`, or any that is given a name in both cases. */
export function mentionsInC(code: string, macros: ReadonlySet<string>, isBare: boolean): Mention[] {
  const mentions = spelledOut(code, isBare);
  for (const call of code.matchAll(/\b(\w+)\s*\((?=\s*(\w+)\s*(?:,\s*(\w+))?)/g)) {
    const [, macro, first, second = ''] = call;
    const isInBothCases = first !== second && first.toLowerCase() === second.toLowerCase();
    if (isInBothCases || macros.has(macro) || WELL_KNOWN_MACRO.test(macro)) mentions.push(mangled(first));
  }
  return mentions;
}

/** CMake writes a header with a macro for each of the SYMBOLS, so C never shows how they are spelled. */
export function mentionsInCMake(text: string): Mention[] {
  const lists = [...text.matchAll(/FortranCInterface_HEADER\s*\([^)]*?\bSYMBOLS\b([^)]*)/gi)];
  return lists.flatMap(([, list]) => (list.match(/\w+/g) ?? []).map(mangled));
}

const quotedWords = (text: string): string[] => [...text.matchAll(/["':](\w+)\b(?=["',)])/g)].map(([, word]) => word);

/** R's `.Fortran` adds the underscore itself. It takes a string, a variable, or a registered name with a prefix. */
function mentionsInR(text: string): Mention[] {
  const calls = [...text.matchAll(/\.(?:Fortran|C64)["']?\s*[(,]\s*(?:list\(\s*)?(?:\.NAME\s*=\s*)?(["']?)([\w.]+)/g)];
  return calls.flatMap(([, quote, name]) => {
    if (quote) return [mangled(name)];
    const unprefixed = [...name].map((_, index) => name.slice(index));
    return [...unprefixed, ...quotedWords(text)].map(mangled);
  });
}

/** What ctypes, cffi, Cython, Julia's `ccall`, R and their like may look up. */
export function mentionsInScript(path: string, text: string, isBare: boolean): Mention[] {
  const code = text.replace(/^[ \t]*#(?!\s*(?:define|include)).*/gm, '');
  const appendsUnderscore = /\+\s*["']_["']|(?:\}|%s|\))_["']|,\s*["']_["']\s*\)/.test(code);
  return [
    ...spelledOut(code, isBare),
    ...(appendsUnderscore ? quotedWords(code).map(mangled) : []),
    ...(/\.r$/i.test(path) ? mentionsInR(code) : []),
  ];
}
