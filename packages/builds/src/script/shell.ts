import { posix } from 'node:path';
import { keyOf, textOf, type BuildFile, type Span } from '../build-file';
import { isFortranSuffix, isGlob, isObject, stemOf, suffixOf, type FileIndex } from '../file-index';
import { joinAfter, type Member, type Value } from '../listings';
import { namesIn, removeWord } from '../rename';
import type { SourceGraph } from '../source-graph';
import type { Script, Step } from './model';

const commandPattern = /(?:"[^"]*"|'[^'\n]*'|[^\n;&|])+/g;
const wordPattern = /(?:\$\{[^}]*\}|[^\s"'`<>()=])+|=/g;
const variablePattern = /\$\{(\w+)(?:\[[@*]\])?(?:(:?[-=]|%%?)([^}]*))?\}|\$(\w+)|%%?(\w+)%?/g;
const preamble = /^(do|then|else|if|!|\{|time|exec|eval|call|env|RUN|export|set|setenv|local|declare|readonly|-a)$/;
const compilerName =
  /^([\w.]+-)*(gfortran|g77|g95|f77|f9[05]|fort77|ifort|ifx|flang|ftn|nagfor|lfortran|nvfortran|pgf\w+|xlf\w*|sunf9\d|mpi(f|if)\w+|h5p?fc|f2py\d?)(-[\w.]+)?(\.exe)?$|^[$%]\{?(\w*_)?(FC|F77|F9\d|FOR\w*|F?COMP\w*)\b/i;
const mostCommands = 100_000;

interface Command {
  span: Span;
  words: Span[];
}

/** Follows a script of sh, csh or cmd far enough to know what it compiles, in which order. It takes every branch. */
export class ShellScript implements Script {
  readonly steps: Step[] = [];
  readonly names: Span[] = [];
  readonly removed: Value[] = [];
  readonly lists: Span[];
  readonly pinned = new Set<string>();
  readonly joined = new Map<string, Member[]>();
  readonly copied: string[] = [];
  readonly ordersModules = false;
  readonly remove = removeWord;
  isOpaque = false;
  private readonly variables = new Map<string, Value[]>();
  private readonly objects = new Map<string, string>();
  private readonly removals = new Set<Command>();
  private folder: string;
  private count = 0;

  constructor(
    private readonly file: BuildFile,
    private readonly files: FileIndex,
    private readonly graph: SourceGraph,
  ) {
    this.folder = file.folder;
    const code = file.code.replace(this.isBatch ? /\^\r?\n|^\s*(rem\s|::).*/gim : /\\\r?\n/g, (text) =>
      ' '.repeat(text.length),
    );
    const spanOf = ({ index, 0: text }: RegExpExecArray, base = 0): Span => ({
      file,
      start: base + index,
      end: base + index + text.length,
    });
    const commands = [...code.matchAll(commandPattern)].map((found): Command => {
      const words = [...found[0].matchAll(wordPattern)].map((word) => spanOf(word, found.index));
      while (words.length > 1 && preamble.test(textOf(words[0]))) words.shift();
      return { span: spanOf(found), words };
    });
    this.lists = commands.map(({ span }) => span);
    this.run(commands.filter(({ words }) => words.length > 0));
    for (const command of commands) if (!this.removals.has(command)) this.names.push(...this.namesOf(command, code));
  }

  joinAfter(word: Span, names: string[]): string {
    const { text } = this.file;
    const quote = /["']/.test(text[word.end] ?? '') && text[word.start - 1] === text[word.end] ? text[word.end] : '';
    const isList = /=$/.test(text.slice(word.start - 2, word.start - 1));
    if (quote && !isList) return names.map((name) => `${quote} ${quote}${name}`).join('');
    const within = this.lists.find(({ start, end }) => start <= word.start && word.start < end)!;
    return this.isBatch || textOf(within).includes("'") ? ` ${names.join(' ')}` : joinAfter(word, names, ' \\\n');
  }

  private get isBatch(): boolean {
    return /\.(bat|cmd)$/i.test(this.file.path);
  }

  /** A word with `$name` in it is one name, where make would see two. */
  private namesOf({ words }: Command, code: string): Span[] {
    return words.flatMap((word) =>
      /^[\w./*?${}-]+$/.test(textOf(word)) ? word : namesIn(this.file, code, word.start, word.end),
    );
  }

  private run(commands: Command[]): void {
    for (let n = 0; n < commands.length && this.count++ < mostCommands; n++) {
      const { words } = commands[n];
      const isLoop = ({ words: [first] }: Command): boolean => /^(for|foreach|while|until)$/.test(textOf(first));
      if (!isLoop(commands[n]) || this.isBatch) {
        this.perform(commands[n]);
        continue;
      }
      const start = n + 1;
      for (let open = 1; open > 0 && ++n < commands.length;)
        open += isLoop(commands[n]) ? 1 : /^(done|end)$/.test(textOf(commands[n].words[0])) ? -1 : 0;
      const listed = textOf(words[0]).startsWith('for') ? words.slice(2) : [];
      const items = this.globbed(this.expandAll(listed.filter((word) => !/^(in|\$|ls)$/.test(textOf(word)))));
      const turns = items.some(({ text }) => text.includes('$')) || items.length === 0 ? [undefined] : items;
      for (const item of turns) {
        const name = words.length > 1 ? textOf(words[1]) : '';
        if (item) this.variables.set(name, [item]);
        else this.variables.delete(name);
        this.run(commands.slice(start, n));
      }
    }
  }

  private expandAll(words: Span[]): Value[] {
    return words.flatMap((word) => this.expand(word));
  }

  /** A variable that is not known stays in the text. */
  private expand(word: Span): Value[] {
    const written = textOf(word);
    const lookUp = ([, braced, operator = '', operand = '', bare, batch]: (string | undefined)[]):
      Value[] | undefined => {
      const values = this.variables.get(braced ?? bare ?? batch ?? '');
      if (!operator.startsWith('%'))
        return values ?? (operator ? [{ text: operand, origin: word, via: [] }] : undefined);
      const cut = (text: string): string =>
        operand.endsWith('*') ? text.replace(/\.[^.]*$/, '') : text.replace(operand, '');
      return values?.map((value) => ({ ...value, text: cut(value.text) }));
    };
    const last = [...written.matchAll(variablePattern)].at(-1);
    const filled = (text: string): string =>
      text.replace(variablePattern, (...found: string[]) => lookUp(found)?.at(0)?.text ?? found[0]);
    const tail = last ? written.slice(last.index + last[0].length) : '';
    const values = last && !tail.includes('/') ? lookUp(last) : undefined;
    if (!last || !values) return [{ text: filled(written).replaceAll('\\', '/'), origin: word, via: [] }];
    const head = filled(written.slice(0, last.index));
    return values.map((value) => ({ ...value, text: head + value.text + tail, via: [...value.via, word] }));
  }

  private globbed(values: Value[]): Value[] {
    return values.flatMap((value) => {
      const pattern = value.text.replace(/^.*\$[^/]*\//, '');
      const found = isGlob(pattern) ? this.files.glob(this.folder, pattern) : [];
      const prefix = value.text.slice(0, value.text.length - pattern.length);
      return found.length > 0
        ? found.map((path) => ({ ...value, text: prefix + posix.relative(this.folder, path) }))
        : value;
    });
  }

  private perform(command: Command): void {
    let { words } = command;
    if (words.length > 1 && textOf(words[1]) === '=') {
      const isPrefix = /^\s*\w+=[^\s"'(`$]*\s+\S/.test(textOf(command.span)) && !this.isBatch;
      if (!isPrefix) return this.assign(textOf(words[0]), words.slice(2));
      while (words.length > 3 && textOf(words[1]) === '=') words = words.slice(3);
    }
    const values = this.expandAll(words);
    const program = posix.basename(values.at(0)?.text ?? '');
    if (program === 'cd' || program === 'pushd') this.enter(values.at(1)?.text ?? '$');
    else if (/^(rm|del|erase)$/i.test(program)) {
      this.removals.add(command);
      this.removed.push(...values.slice(1).map((value) => ({ ...value, text: posix.join(this.folder, value.text) })));
    } else if (/^(cat|cp|ln|mv|sed|awk|m4|cpp|fpp)$/.test(program)) this.pass(program, values);
    else if (compilerName.test(program) || values.some(({ text }) => text === 'numpy.f2py'))
      this.build(command, values, true);
    else if (/^(ar|ld|g?cc|g\+\+|mpicc)$/.test(program)) this.build(command, values, false);
  }

  private assign(name: string, words: Span[]): void {
    const values = this.expandAll(words.filter((word) => !/^(\$|ls|echo)$/.test(textOf(word))));
    const isComputed = words.some((word) => /^(basename|dirname|find|cat|pwd)$/.test(textOf(word)));
    const key = name.replace(/\+$/, '');
    // Without quotes or brackets, a second word would be a command.
    if (words.length === 1 && this.file.text[words[0].start - 1] === '=') this.pinned.add(keyOf(words[0]));
    if (isComputed) this.variables.delete(key);
    else this.variables.set(key, [...(key === name ? [] : (this.variables.get(key) ?? [])), ...values]);
  }

  /** A command that makes a source or header of another name out of the project's files. */
  private pass(program: string, values: Value[]): void {
    const output = posix.basename(values.at(-1)!.text);
    if (!isFortranSuffix(suffixOf(output)) && !/\.(h|inc)$/i.test(output)) return;
    const inputs = this.globbed(values.slice(1, -1)).flatMap((value): Member | [] => {
      const source = this.files.find(this.folder, value.text);
      return source === undefined || posix.basename(source) === output ? [] : { ...value, source };
    });
    if (program === 'cat' && inputs.every(({ source }) => this.graph.get(source))) this.joined.set(output, inputs);
    else this.copied.push(...inputs.map(({ source }) => source));
  }

  private enter(folder: string): void {
    const known = folder.replace(/^.*\$[^/]*\/?/, '');
    this.folder = posix.join(
      known === folder && folder !== '-' ? this.folder : this.file.folder,
      known === '-' ? '' : known,
    );
  }

  private build({ span }: Command, given: Value[], isFortran: boolean): void {
    const values = this.globbed(given.filter((_, n) => n > 0 && given[n - 1].text !== '-o'));
    const compiles: Member[] = [];
    const members = values.flatMap((value): Member | Member[] => {
      const parts = this.joined.get(posix.basename(value.text));
      compiles.push(...(parts ?? []));
      if (parts) return parts;
      const isSource = isFortranSuffix(suffixOf(value.text));
      const named = isSource ? this.files.find(this.folder, value.text) : undefined;
      const source = isObject(value.text) ? this.objects.get(stemOf(value.text)) : named;
      if (source === undefined || !this.graph.get(source)) {
        this.isOpaque ||= isFortran && (isSource || /^\$\{?([\d@*]|\w*(src|file|source)\w*)\}?$/i.test(value.text));
        return [];
      }
      if (isSource) compiles.push({ ...value, source });
      return { ...value, source };
    });
    for (const { source } of compiles) this.objects.set(stemOf(source), source);
    if (members.length === 0) return;
    const again = this.steps.findLast(({ at }) => at === span);
    const isCompileOnly = given.some(({ text }) => /^[-/]c$/.test(text));
    if (again && isCompileOnly) {
      again.members.push(...members);
      again.compiles.push(...compiles);
      again.isOwnLine = false;
      return;
    }
    const { text } = this.file;
    const isAlone =
      /^\n?$/.test(text.slice(span.start - 1, span.start)) && /^\n?$/.test(text.slice(span.end, span.end + 1));
    const isOwnLine =
      isCompileOnly &&
      isAlone &&
      members.length === 1 &&
      members[0].via.length === 0 &&
      !isGlob(textOf(members[0].origin));
    const name = keyOf(span);
    this.steps.push({ name, at: span, members, compiles, place: this.folder, isOwnLine, isLibrary: false, links: [] });
  }
}
