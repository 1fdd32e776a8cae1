import { posix } from 'node:path';
import { isGlob, suffixOf, withoutSuffix } from '../file-index';
import { stemIn } from '../make/expand';
import { compilerVariable } from './shell';
import { looseWords, type Tree } from './tree';

export const wordsIn = (text: string): string[] => text.split(/\s+/).filter(Boolean);

/** Splits at a character, wherever it is outside brackets. */
export function splitOutside(text: string, separator: string, most = Infinity): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0, depth = 0; at < text.length && parts.length + 1 < most; at++) {
    if ('({'.includes(text[at])) depth++;
    else if (')}'.includes(text[at])) depth--;
    else if (depth === 0 && text[at] === separator) parts.push(text.slice(start, (start = at + 1) - 1));
  }
  return [...parts, text.slice(start)];
}

function substitute(from: string, to: string, list: string): string {
  const change = (word: string): string => {
    const stem = stemIn(from, word);
    return stem === undefined ? word : to.replace('%', () => stem);
  };
  return wordsIn(list).map(change).join(' ');
}

const each = (list: string, change: (word: string) => string): string => wordsIn(list).map(change).join(' ');
const filter = (patterns: string, list: string, wanted: boolean): string => {
  const all = wordsIn(patterns);
  return wordsIn(list)
    .filter((word) => all.some((pattern) => stemIn(pattern, word) !== undefined) === wanted)
    .join(' ');
};

const functions: Record<string, (a: string, b: string, c: string) => string> = {
  subst: (from, to, text) => (from ? text.replaceAll(from, () => to) : text),
  patsubst: (from, to, list) => substitute(from.trim(), to.trim(), list),
  strip: (list) => each(list, String),
  findstring: (part, text) => (text.includes(part) ? part : ''),
  filter: (patterns, list) => filter(patterns, list, true),
  'filter-out': (patterns, list) => filter(patterns, list, false),
  sort: (list) => [...new Set(wordsIn(list))].sort().join(' '),
  word: (n, list) => wordsIn(list)[Number(n) - 1] ?? '',
  firstword: (list) => wordsIn(list)[0] ?? '',
  lastword: (list) => wordsIn(list).at(-1) ?? '',
  dir: (list) => each(list, (word) => `${posix.dirname(word)}/`),
  notdir: (list) => each(list, (word) => posix.basename(word)),
  suffix: (list) => each(list, suffixOf),
  basename: (list) => each(list, withoutSuffix),
  addprefix: (prefix, list) => each(list, (word) => prefix.trim() + word),
  addsuffix: (suffix, list) => each(list, (word) => word + suffix.trim()),
};

const builtIn: Record<string, string> = {
  MAKE: 'make',
  AR: 'ar',
  ARFLAGS: 'rv',
  CC: 'cc',
  'COMPILE.f': '$(FC) $(FFLAGS) -c',
  'COMPILE.F': '$(FC) $(FFLAGS) $(CPPFLAGS) -c',
  'LINK.f': '$(FC) $(FFLAGS) $(LDFLAGS)',
  'LINK.F': '$(FC) $(FFLAGS) $(CPPFLAGS) $(LDFLAGS)',
};

/**
 * The values of make's variables in one configuration, as text. The expander that edits Makefiles cannot serve: it
 * takes all branches at once, and gives words that know their place.
 */
export class MakeVariables {
  private readonly values = new Map<string, string>();
  private depth = 0;
  /** Told of the text of each `$(eval …)`. */
  onEval?: (text: string) => void;

  constructor(
    private readonly tree: Tree,
    readonly folder: string,
    /** Those of the command line, which beat assignments. */
    private readonly fixed: ReadonlyMap<string, string> = new Map(),
    private readonly outer?: MakeVariables,
  ) {}

  /** A scope for one target or one turn of a loop. */
  inner(values: Record<string, string> = {}): MakeVariables {
    const scope = new MakeVariables(this.tree, this.folder, this.fixed, this);
    for (const [name, value] of Object.entries(values)) scope.values.set(name, value);
    return Object.assign(scope, { depth: this.depth, onEval: this.onEval });
  }

  get names(): string[] {
    return [...this.values.keys()];
  }

  written(name: string): string | undefined {
    return this.values.get(name) ?? this.outer?.written(name) ?? this.fixed.get(name);
  }

  assign(name: string, operator: string, value: string, overrides = false): void {
    const old = this.written(name);
    if ((operator === '?=' && old !== undefined) || (this.fixed.has(name) && !overrides)) return;
    if (operator === '+=') this.values.set(name, `${old ?? ''} ${value}`.trim());
    else if (operator.startsWith(':')) this.values.set(name, this.expand(value).replaceAll('$', '$$$$'));
    else this.values.set(name, operator === '!=' ? this.call('shell', [value]) : value);
  }

  get(name: string): string {
    if (name === 'CURDIR' || name === 'PWD') return this.tree.absolute(this.folder);
    const part = /^([@<^*])([DF])$/.exec(name);
    if (part) return each(this.get(part[1]), (word) => (part[2] === 'D' ? posix.dirname(word) : posix.basename(word)));
    const value = this.expand(this.written(name) ?? (Object.hasOwn(builtIn, name) ? builtIn[name] : ''));
    return value.trim() === '' && compilerVariable.test(name) ? 'gfortran' : value;
  }

  expand(text: string): string {
    if (!text.includes('$')) return text;
    if (this.depth > 20) return '';
    this.depth++;
    let result = '';
    for (let at = 0; at < text.length;) {
      const start = text.indexOf('$', at);
      result += text.slice(at, start < 0 ? undefined : start);
      if (start < 0) break;
      const open = text[start + 1];
      at = start + 2;
      if (open !== '(' && open !== '{') {
        result += open === '$' ? '$' : this.get(open ?? '');
        continue;
      }
      for (let depth = 1; at < text.length && depth > 0; at++)
        depth += text[at] === open ? 1 : text[at] === (open === '(' ? ')' : '}') ? -1 : 0;
      result += this.reference(text.slice(start + 2, at - 1));
    }
    this.depth--;
    // A variable that doubles itself at each level would fill the memory.
    return result.slice(0, 4 << 20);
  }

  private reference(inside: string): string {
    const call = /^([a-z-]+)\s+(.*)$/s.exec(inside);
    if (call) return this.call(call[1], splitOutside(call[2], ',', /^(shell|eval)$/.test(call[1]) ? 1 : Infinity));
    const [name, change] = splitOutside(inside, ':', 2).map((part) => this.expand(part)) as [string, string?];
    if (change === undefined) return this.get(name);
    const [from, to = ''] = change.split('=');
    return from.includes('%') ? substitute(from, to, this.get(name)) : substitute(`%${from}`, `%${to}`, this.get(name));
  }

  private call(name: string, args: string[]): string {
    const { tree, folder } = this;
    const arg = (n: number): string => this.expand(args[n] ?? '');
    if (Object.hasOwn(functions, name)) return functions[name](arg(0), arg(1), arg(2));
    switch (name) {
      case 'if':
        return arg(arg(0).trim() ? 1 : 2);
      case 'or':
        return args.map((_, n) => arg(n).trim()).find(Boolean) ?? '';
      case 'foreach':
        return each(arg(1), (word) => this.inner({ [arg(0).trim()]: word }).expand(args[2] ?? ''));
      case 'call':
        return this.inner(Object.fromEntries(args.map((_, n) => [n, arg(n)]))).get(arg(0).trim());
      case 'eval':
        this.onEval?.(arg(0));
        return '';
      case 'origin':
        return this.written(arg(0)) === undefined ? (arg(0) === 'FC' ? 'default' : 'undefined') : 'file';
      case 'abspath':
      case 'realpath':
        return each(arg(0), (word) => posix.resolve(tree.absolute(folder), word));
      case 'wildcard':
        return each(arg(0), (word) => tree.glob(folder, word).join(' '));
      case 'shell':
        return this.printedBy(looseWords(arg(0)));
      default:
        return '';
    }
  }

  /** What the commands that only name files or the system would print. */
  private printedBy([command, ...words]: string[]): string {
    const { tree, folder } = this;
    if (command === 'pwd') return tree.absolute(folder);
    if (command === 'uname') return 'Linux';
    if (command === 'ls') return words.flatMap((word) => tree.glob(folder, word)).join(' ');
    if (command !== 'find') return '';
    const places = words.slice(
      0,
      words.findIndex((word) => /^[-(]/.test(word)),
    );
    return words
      .filter(isGlob)
      .flatMap((name) => places.flatMap((place) => tree.glob(folder, `${place}/${name}`, true)))
      .join(' ');
  }
}
