import { posix } from 'node:path';
import { keyOf, textOf, type BuildFile, type Span } from '../build-file';
import { isGlob, withoutSuffix, type FileIndex } from '../file-index';
import type { Value } from '../listings';
import { namesIn } from '../rename';
import { endOfReference, findOuter, splitOuter, wordsOf, type Assignment } from './parse';

/** Automatic and loop variables. */
export type Bindings = ReadonlyMap<string, Value[]>;

const deepest = 40;
const mostReferences = 2_000_000;

/** What `%` stands for if the text fits the pattern. */
export function stemIn(pattern: string, text: string): string | undefined {
  const at = pattern.indexOf('%');
  if (at < 0) return pattern === text ? '' : undefined;
  const end = text.length - (pattern.length - at - 1);
  const fits = end >= at && text.startsWith(pattern.slice(0, at)) && text.endsWith(pattern.slice(at + 1));
  return fits ? text.slice(at, end) : undefined;
}

/** In a template for `configure`, this stands for the Makefile's own folder. */
const withoutSourceFolder = (text: string): string => text.replace(/^@(abs_)?srcdir@/, '.');

function substitute(from: string, to: string, text: string): string {
  const stem = stemIn(from, text);
  return stem === undefined ? text : to.replace('%', () => stem);
}

/** Expands make's variables and list functions, and keeps track of where each word was written. It runs no command. */
export class Expander {
  private readonly variables = new Map<string, { words: Span | Value[]; branch?: string }[]>();
  private readonly active: string[] = [];
  private references = 0;

  constructor(
    private readonly folder: string,
    private readonly files: FileIndex,
    private readonly codeOf: (file: BuildFile) => string,
  ) {}

  assign({ name, operator, value, conditional }: Assignment): void {
    const old = this.variables.get(name);
    if (operator === '?=' && old) return;
    const words = operator.startsWith(':') ? this.expand(value) : value;
    // A list keeps the words of every branch, so that each is updated. A single word is more likely a folder or a tool.
    const isAlternative = conditional && this.expand(value).some(({ text }) => /\.(o|f\w*)$/i.test(text));
    const replaces = operator !== '+=' && (!isAlternative || textOf(value).includes(name));
    const part = { words, branch: conditional ? keyOf(value) : undefined };
    const kept = replaces ? [] : (old ?? []);
    const overridden = kept.map((each) => ({ ...each, branch: each.branch ?? `before ${keyOf(value)}` }));
    this.variables.set(name, [...(operator === '+=' ? kept : overridden), part]);
  }

  variable(name: string, bindings: Bindings = new Map()): Value[] {
    if (this.active.includes(name) || this.active.length > deepest || ++this.references > mostReferences) return [];
    this.active.push(name);
    const values =
      bindings.get(name) ??
      (this.variables.get(name) ?? []).flatMap(({ words, branch }) => {
        const own = Array.isArray(words) ? words : this.expand(words, bindings);
        return branch ? own.map((value) => ({ branch, ...value })) : own;
      });
    this.active.pop();
    return values;
  }

  expand(span: Span, bindings: Bindings = new Map()): Value[] {
    return wordsOf(this.codeOf(span.file), span).flatMap((word) => this.expandWord(word, bindings));
  }

  /** Names are relative to the folder in which make runs. */
  glob(value: Value, deep = false): Value[] {
    const prefix = value.text.startsWith('./') ? './' : '';
    const found = this.files.glob(this.folder, value.text, deep);
    return found.map((path) => ({ ...value, text: prefix + posix.relative(this.folder, path) }));
  }

  private expandWord(word: Span, bindings: Bindings): Value[] {
    const code = this.codeOf(word.file);
    const written = code.slice(word.start, word.end);
    if (!written.includes('$')) return [{ text: withoutSourceFolder(written), origin: word, via: [] }];
    const pieces: (string | Value[])[] = [];
    for (let at = word.start; at < word.end;) {
      const bracketed = code[at] === '$' && '({'.includes(code[at + 1]);
      const end = bracketed
        ? endOfReference(code, at, word.end)
        : at + (code[at] === '$' ? 2 : /^[^$]*/.exec(code.slice(at, word.end))![0].length);
      if (bracketed) pieces.push(this.reference({ file: word.file, start: at + 2, end: end - 1 }, bindings));
      else pieces.push(code[at] === '$' ? this.variable(code[at + 1], bindings) : code.slice(at, end));
      at = end;
    }
    const passedOn = (value: Value): Value => ({ ...value, via: [...value.via, word] });
    // `$<` does not grow with the list that it is the first of.
    if (pieces.length === 1 && Array.isArray(pieces[0]) && textOf(word) !== '$<') return pieces[0].map(passedOn);
    const values: Value[] = [{ text: '', origin: word, via: [] }];
    for (const piece of pieces) {
      values.at(-1)!.text += typeof piece === 'string' ? piece : (piece[0]?.text ?? '');
      if (typeof piece !== 'string') values.push(...piece.slice(1).map(passedOn));
    }
    return values.filter(({ text }) => text !== '');
  }

  private reference(inside: Span, bindings: Bindings): Value[] {
    const code = this.codeOf(inside.file);
    const text = (span: Span): string =>
      this.expand(span, bindings)
        .map((value) => value.text)
        .join(' ');
    const call = /^([a-z-]+)\s+/.exec(code.slice(inside.start, inside.end));
    if (call)
      return this.call(call[1], splitOuter(code, { ...inside, start: inside.start + call[0].length }, ','), bindings);
    const colon = findOuter(code, inside, ':');
    if (colon < 0) {
      const folder = this.folderNamed(text(inside));
      return folder ? [{ text: folder, origin: inside, via: [] }] : this.variable(text(inside), bindings);
    }
    const [from, to = ''] = splitOuter(code, { ...inside, start: colon + 1 }, '=').map(text);
    const prefix = from.includes('%') ? '' : '%';
    const values = this.variable(text({ ...inside, end: colon }), bindings);
    return values.map((value) => ({ ...value, text: substitute(prefix + from, prefix + to, value.text) }));
  }

  /** The folders that make and Autoconf have variables for. */
  private folderNamed(name: string): string | undefined {
    if (this.variables.has(name)) return undefined;
    if (/^(CURDIR|PWD|(abs_)?(src|build)dir)$/.test(name)) return '.';
    if (!/^(abs_)?top_(src|build)dir$/.test(name)) return undefined;
    let top = this.folder;
    while (top !== '.' && !this.files.has(`${top}/configure.ac`)) top = posix.dirname(top);
    return posix.relative(this.folder, top) || '.';
  }

  private call(name: string, args: Span[], bindings: Bindings): Value[] {
    const texts = (n: number): string[] => (args[n] ? this.expand(args[n], bindings).map((value) => value.text) : []);
    if (name === 'foreach' && args.length === 3) {
      const bound = (value: Value): Bindings => new Map([...bindings, [texts(0)[0], [value]]]);
      return this.expand(args[1], bindings).flatMap((value) => this.expand(args[2], bound(value)));
    }
    const list = this.expand(args.at(-1)!, bindings);
    const [first, second] = [0, 1].map((n) => (n < args.length - 1 ? (texts(n)[0] ?? '') : ''));
    const each = (change: (text: string) => string): Value[] =>
      list.map((value) => ({ ...value, text: change(value.text) }));
    switch (name) {
      case 'patsubst':
        return each((text) => substitute(first, second, text));
      case 'subst':
        return each((text) => text.split(first).join(second));
      case 'addprefix':
        return each((text) => first + text);
      case 'addsuffix':
        return each((text) => text + first);
      case 'basename':
        return each(withoutSuffix);
      case 'notdir':
        return each((text) => posix.basename(text));
      case 'filter':
      case 'filter-out': {
        const patterns = texts(0);
        return list.filter(
          ({ text }) => patterns.some((pattern) => stemIn(pattern, text) !== undefined) === (name === 'filter'),
        );
      }
      case 'sort':
        return [...new Map(list.map((value) => [value.text, value])).values()].sort((a, b) =>
          a.text < b.text ? -1 : 1,
        );
      case 'strip':
      case 'abspath':
      case 'realpath':
        return list;
      case 'wildcard':
        return list.flatMap((value) => this.glob(value));
      case 'shell':
        return this.listedByShell(list);
      default:
        return [];
    }
  }

  /** The files that a plain `ls` or `find` would print. */
  private listedByShell([command, ...words]: Value[]): Value[] {
    const globs = words.filter(({ text }) => isGlob(text));
    if (command?.text === 'ls') return globs.flatMap((value) => this.glob(value));
    if (command?.text !== 'find') return [];
    const folders = words.slice(
      0,
      words.findIndex(({ text }) => /^[-\\]/.test(text)),
    );
    return globs.flatMap(({ text, origin: { file, start, end }, via }) => {
      const origin = namesIn(file, file.text, start, end)[0];
      return folders.flatMap((folder) =>
        this.glob({ text: `${folder.text}/${text.replace(/["'\\]/g, '')}`, origin, via }, true),
      );
    });
  }
}
