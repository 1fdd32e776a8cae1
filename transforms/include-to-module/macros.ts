import { addTo, type SourceModel } from '@fortlift/semantics';
import { always, LINE_MARK, macrosTested, type Directive, type Item, type Statement } from '@fortlift/syntax';
import { holdsCode, isIncludeLine, type IncludeLine } from './contents';

/** The words of a condition or a macro's body, any of which may be a macro. */
export const wordsIn = (text: string): string[] => text.match(/\b[A-Za-z_]\w*/g) ?? [];

export const isConditional = (item: Item): boolean => item.kind === 'directive' && /^(?:if|el|endif)/.test(item.name);

/** The macros that a statement uses, and those that the preprocessor lines within it test. */
export function macrosIn({ text, syntax, macros }: Statement): string[] {
  if (!macros) return [];
  const inner = text.includes(LINE_MARK) ? (text.match(/\u0101[ \t]*#[^\n]*/g) ?? []) : [];
  return [...inner, ...syntax.macros.map(({ start, end }) => text.slice(start, end))].flatMap(wordsIn);
}

/** What a module has to include to see the macros that a header saw. */
export interface Preamble {
  /** The places of the definitions. Includers agree on the macros if they agree on this. */
  signature: string;
  lines: string[];
  /** Headers among them that hold code now, and so must be left with nothing but macros. */
  emptied: string[];
  /** Whether a definition holds in some configurations only. */
  isConditional: boolean;
  /** Whether the header uses or tests any macro at all. */
  isMacroBound: boolean;
}

/** Where the macros of a source are defined and undefined. */
export class Definitions {
  private readonly byMacro = new Map<string, Directive[]>();
  private readonly order = new Map<Item, number>();

  constructor({ items, document }: SourceModel) {
    if (!document.preprocessed) return;
    items.forEach((item, index) => {
      this.order.set(item, index);
      if (item.kind === 'directive' && !item.dead && (item.name === 'define' || item.name === 'undef'))
        addTo(this.byMacro, wordsIn(item.argument)[0], item);
    });
  }

  private indexOf(item: Item): number {
    return this.order.get(item) ?? 0;
  }

  /** The first of these macros whose meaning changes between two items. */
  changedBetween(words: Iterable<string>, from: Item, to: Item): string | undefined {
    const isBetween = (item: Item): boolean =>
      this.indexOf(from) < this.indexOf(item) && this.indexOf(item) < this.indexOf(to);
    return [...words].find((word) => this.byMacro.get(word)?.some(isBetween));
  }

  /** For the statements from `first` to `last` of a header. A string is a macro that no module could be given. */
  preambleFor(mentioned: Iterable<string>, first: Item, last: Item): Preamble | string {
    const words = new Set(mentioned);
    const found: Directive[] = [];
    for (const word of words) {
      for (const definition of this.byMacro.get(word) ?? []) {
        if (this.indexOf(definition) > this.indexOf(last)) break;
        if (!definition.parent || this.indexOf(definition) > this.indexOf(first)) return word;
        found.push(definition);
        for (const inner of [...wordsIn(definition.argument), ...macrosTested(definition.guard)]) words.add(inner);
      }
    }
    found.sort((a, b) => this.indexOf(a) - this.indexOf(b));
    const headers = new Map<string, IncludeLine>();
    for (const definition of found) {
      const header = headerOf(definition);
      if (!header || (header.guard !== always && !holdsCode(header))) return wordsIn(definition.argument)[0];
      headers.set(header.included.path, header);
    }
    return {
      signature: [...new Set(found.map(({ file, line }) => `${file}:${line}`))].join(' '),
      lines: [...headers.values()].map(({ text }) => text.replace(/^\s*#\s*/, '#')),
      emptied: [...headers].flatMap(([path, header]) => (holdsCode(header) ? [path] : [])),
      isConditional: found.some(({ guard }) => guard !== always),
      isMacroBound: words.size > 0,
    };
  }
}

/** The outermost header around a definition that holds nothing but macros; else the one that it stands in. */
function headerOf({ parent }: Directive): IncludeLine | undefined {
  let header = parent && isIncludeLine(parent) ? parent : undefined;
  while (header?.parent && isIncludeLine(header.parent) && !holdsCode(header.parent)) header = header.parent;
  return header;
}

/** The preprocessor lines of the conditionals that lose all that they held. */
export function emptiedConditionals(items: readonly Item[], isGone: (item: Item) => boolean): Set<Item> {
  const emptied = new Set<Item>();
  const open: { lines: Item[]; lost: boolean; kept: boolean }[] = [];
  for (const item of items) {
    const name = item.kind === 'directive' ? item.name : '';
    if (name.startsWith('if')) open.push({ lines: [], lost: false, kept: false });
    const inner = open.at(-1);
    if (!inner) continue;
    if (isConditional(item)) inner.lines.push(item);
    else if (item.kind !== 'comments' && name !== 'comment') inner[isGone(item) ? 'lost' : 'kept'] = true;
    if (name !== 'endif') continue;
    open.pop();
    const isEmptied = inner.lost && !inner.kept;
    if (isEmptied) for (const line of inner.lines) emptied.add(line);
    const outer = open.at(-1);
    if (outer) outer[isEmptied ? 'lost' : 'kept'] = true;
  }
  return emptied;
}
