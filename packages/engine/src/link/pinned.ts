import { decode } from '@fortlift/syntax';
import type { LinkContext } from '../codemod/codemod';
import type { ProjectFiles } from '../read/files';
import type { Broken } from '../summarise/summary-task';

type Pin = ReturnType<LinkContext<unknown, string>['whyPinned']>;

/** `step_`, `step__`, and the macros with which portable C spells such names: `F77_FUNC(step, STEP)`. */
const LINKER_NAME =
  /\b([a-z]\w*?)__?\b|\b\w*(?:F77|FC_|FORTRAN|F2C|LAPACK_GLOBAL|FNAME|NAMEMANGLE|FTN)\w*\s*\(\s*(\w+)|\b(__BLNK__)\b/g;
const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/[^\n]*|"(?:[^"\\\n]|\\.)*"/g;

/** Knows which linker names something that we cannot rewrite depends on. */
export class PinnedNames {
  private inC: Map<string, string> | undefined;
  private readonly spelledOtherwise = new Set<string>();

  constructor(
    private readonly files: ProjectFiles,
    private readonly broken: readonly [path: string, Broken][],
    /** Headers that Fortran includes are not C, whatever their suffix. */
    private readonly isFortranInclude: (path: string) => boolean,
  ) {}

  why(kind: 'procedure' | 'common', name: string): Pin {
    if (this.files.project.settings.keepSymbols.includes(kind === 'common' ? `/${name}/` : name)) {
      return { by: 'configuration', reason: 'it is listed in keep-symbols' };
    }
    const repair =
      kind === 'common' && this.files.project.settings.repairs?.find(({ common }) => common === `/${name}/`);
    if (repair)
      return { by: 'configuration', reason: `a [[repair]] keeps it${repair.reason && ` (${repair.reason})`}` };
    const mention = kind === 'procedure' ? name : name ? `/${name}/` : 'common';
    const unparsed = this.broken.find(([, { code }]) => code.includes(mention));
    if (unparsed) return { by: 'error', reason: `${unparsed[0]} may use it, and does not parse` };
    const file = this.namesInC().get(name || '__blnk__');
    if (file === undefined) return undefined;
    const symbol = name && !this.spelledOtherwise.has(name) ? `${name}_` : undefined;
    return { by: 'c', reason: `${file} knows it by its linker name`, symbol };
  }

  private namesInC(): Map<string, string> {
    if (this.inC) return this.inC;
    this.inC = new Map();
    for (const { path, language } of this.files.project.files) {
      if (language !== 'c' || this.isFortranInclude(path)) continue;
      const code = decode(this.files.read(path)).text.replace(COMMENT_OR_STRING, ' ');
      for (const found of code.matchAll(LINKER_NAME)) {
        const name = found.slice(1).find(Boolean)?.toLowerCase() ?? '';
        if (found[0] !== `${name}_`) this.spelledOtherwise.add(name);
        if (!this.inC.has(name)) this.inC.set(name, path);
      }
    }
    return this.inC;
  }
}
