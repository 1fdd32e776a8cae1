import { addTo } from '@fortlift/semantics';
import type { LinkContext } from '../codemod/codemod';
import { isSignatureFile, namesInSignatures } from '../neighbours/f2py';
import {
  codeOfC,
  isScript,
  manglingMacros,
  mentionsInC,
  mentionsInCMake,
  mentionsInScript,
  type Mention,
} from '../neighbours/symbols';
import { unreadFortran } from '../neighbours/unread-fortran';
import { symbolsMeant } from '../project/unmatched';
import type { ProjectFiles } from '../read/files';
import type { Broken } from '../summarise/summary-task';

type Pin = ReturnType<LinkContext<unknown, string>['whyPinned']>;
type Kind = 'procedure' | 'common';

const keyOf = (kind: Kind, name: string): string => (kind === 'common' ? `/${name}/` : name);

/** Knows which linker names something that we cannot rewrite depends on. */
export class PinnedNames {
  private mentions: Map<string, (Mention & { file: string })[]> | undefined;
  private declared: Map<string, Pin> | undefined;
  private readonly underscorings: Set<string | undefined>;

  constructor(
    private readonly files: ProjectFiles,
    private readonly broken: readonly [path: string, Broken][],
    /** Headers that Fortran includes are not C, whatever their suffix. */
    private readonly isFortranInclude: (path: string) => boolean,
  ) {
    const sources = files.project.files.filter(({ language }) => language === 'fortran');
    this.underscorings = new Set(sources.map(({ flags }) => flags.underscoring));
  }

  why(kind: Kind, name: string): Pin {
    const { keepSymbols } = this.files.project.settings;
    const key = keyOf(kind, name);
    if (keepSymbols.some((kept) => symbolsMeant(kept).includes(key)))
      return { by: 'configuration', reason: 'it is listed in keep-symbols' };
    const unparsed = this.broken.find(([, { code }]) => code.includes(key === '//' ? 'common' : key));
    if (unparsed) return { by: 'error', reason: `${unparsed[0]} may use it, and does not parse` };
    return (this.declared ??= this.declarations()).get(key) ?? this.bySymbol(kind, name);
  }

  /** What is declared in Fortran that we do not convert. A COMMON block there stays a COMMON block. */
  private declarations(): Map<string, Pin> {
    const { files } = this;
    const pins = new Map<string, Pin>();
    const pin = (kind: Kind, names: readonly string[], why: Pin): void => {
      for (const name of names) if (!pins.has(keyOf(kind, name))) pins.set(keyOf(kind, name), why);
    };
    for (const [path, { commons, names, reason }] of files.neighbours?.headers ?? []) {
      const why: Pin = {
        by: 'configuration',
        reason: `it is named in ${path}, which is not ours to change: ${reason}`,
      };
      pin('common', commons, why);
      pin('procedure', names, why);
    }
    for (const { what, words, commons } of unreadFortran(files)) {
      pin('common', commons, { by: 'error', reason: `${what} declares it` });
      pin('procedure', words, { by: 'error', reason: `${what} may use it` });
    }
    for (const { path } of files.project.files.filter((file) => !file.leftOut && isSignatureFile(file.path))) {
      const { commons } = namesInSignatures(files.text(path));
      pin('common', commons, { by: 'configuration', reason: `${path} shows it to Python` });
    }
    return pins;
  }

  private bySymbol(kind: Kind, name: string): Pin {
    const found = (this.mentions ??= this.findMentions()).get(name);
    if (!found) return undefined;
    const symbol = this.symbolOf(name);
    // A procedure may be named in any way that comes to its symbol. C's declaration of a block has to be in plain view.
    const isPlain = kind === 'procedure' || found.every((mention) => mention.symbol === symbol);
    return { by: 'c', reason: `${found[0].file} knows it by its linker name`, symbol: isPlain ? symbol : undefined };
  }

  /** Undefined where compilers or builds differ. -ff2c also changes how functions return. */
  private symbolOf(name: string): string | undefined {
    const [underscoring] = this.underscorings;
    if (name === '' || this.underscorings.size > 1 || underscoring === 'second') return undefined;
    return underscoring === 'none' ? name : `${name}_`;
  }

  private findMentions(): NonNullable<PinnedNames['mentions']> {
    const { files } = this;
    const isBare = this.underscorings.has('none');
    const mentions: PinnedNames['mentions'] = new Map();
    const note = (file: string, found: readonly Mention[]): void => {
      for (const mention of found)
        if (!mentions.get(mention.name)?.some(({ symbol }) => symbol === mention.symbol))
          addTo(mentions, mention.name, { ...mention, file });
    };
    const inC = files.project.files.filter(({ path, language }) => language === 'c' && !this.isFortranInclude(path));
    const codes = inC.map(({ path }) => codeOfC(files.text(path)));
    const macros = manglingMacros(codes);
    inC.forEach(({ path }, index) => note(path, mentionsInC(codes[index], macros, isBare)));
    for (const { path } of files.project.files.filter(({ leftOut }) => !leftOut)) {
      if (isScript(path)) note(path, mentionsInScript(path, files.text(path), isBare));
      else if (/(?:CMakeLists\.txt|\.cmake)$/.test(path)) note(path, mentionsInCMake(files.text(path)));
      else if (isSignatureFile(path)) {
        const text = files.text(path);
        const procedures = namesInSignatures(text).procedures.map((name) => ({ name, symbol: undefined }));
        note(path, [...procedures, ...mentionsInC(text, macros, false)]);
      }
    }
    const compiles = files.project.record?.configurations.flatMap((configuration) => configuration.compiles) ?? [];
    for (const { source, needs = [], defines = [] } of compiles)
      note(source, mentionsInC([...needs, ...defines].join(' '), new Set(), isBare));
    return mentions;
  }
}
