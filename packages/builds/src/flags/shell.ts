import { posix } from 'node:path';
import { isCompiler, isFortranCompiler, readCompilerCommand } from '../compiler-command';
import { escapeRegExp, isGlob, stemOf } from '../file-index';
import { looseWords, type Tree } from './tree';
import { explore, type Found, type Outcome, type World } from './worlds';

/** The usual names of a variable that holds the Fortran compiler. */
export const compilerVariable = /^(MPI_?)?(FC|F77|F90|F95|FORT|FORTRAN)$/;

const token =
  /#.*|<<-?\s*['"\\]?(\w+)[^]*?\n\s*\1\b|;;|&&|\|\||\d?[<>]+&?\s*[^\s;|&()]+|[;|&()\n]|(?:"(?:\\[^]|[^"\\])*"|'[^']*'|`[^`]*`|\$\((?:[^()]|\([^()]*\))*\)|\$\{[^}]*\}|\\.|[^\s;|&()<>])+/g;
const mostSteps = 200_000;

/** Simple commands, with their words as written. A keyword that opens a list is a command by itself. */
function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const [word] of script.replace(/\\\n/g, ' ').matchAll(token)) {
    const current = commands.at(-1)!;
    if (/^(#|\d?[<>])/.test(word)) continue;
    const standsAlone =
      word === ';;' || word === ')' || (current.length === 0 && /^(if|elif|then|else|do|while|[{}!])$/.test(word));
    // csh puts lists in brackets, and bash its arrays.
    const isList = word === '(' && /^(set|foreach)$|=$/.test(current[0] ?? '');
    if (standsAlone) commands.push([word], []);
    else if (/^([;|&(\n]|&&|\|\|)$/.test(word)) commands.push(...(isList ? [] : [[]]));
    else current.push(word);
  }
  return commands.filter((words) => words.length > 0);
}

const opens = /^(if|case|for|foreach|while)$/;
const closes = /^(fi|endif|esac|done|end)$/;

/** Follows a script for sh or csh, or a recipe, far enough to see what it compiles. It runs nothing. */
export class Shell implements Outcome {
  readonly compiles: Found[] = [];
  /** The inputs of each link, and of each archive under its own path. */
  private readonly linked: string[][] = [];
  private readonly contents = new Map<string, string[]>();
  folder = '.';
  variables = new Map<string, string>();
  isGuess = false;
  /** Told of each run of make, with its arguments. */
  onMake?: (folder: string, args: string[]) => void;
  private steps = 0;

  constructor(
    private readonly tree: Tree,
    private readonly world: World,
    public files: Set<string>,
  ) {}

  get links(): string[][] {
    const sourcesIn = (input: string, depth: number): string[] =>
      this.tree.sources.has(input)
        ? [input]
        : depth > 4
          ? []
          : (this.contents.get(input) ?? []).flatMap((inner) => sourcesIn(inner, depth + 1));
    return this.linked.map((inputs) => inputs.flatMap((input) => sourcesIn(input, 0)));
  }

  run(script: string): void {
    this.runAll(commandsIn(script));
  }

  private runAll(commands: string[][]): void {
    for (let at = 0; at < commands.length && this.steps++ < mostSteps; at++) {
      const [first] = commands[at];
      if (!opens.test(first)) {
        this.simple(commands[at]);
        continue;
      }
      // The parts of the construct, cut at its own keywords.
      const parts: string[][][] = [[commands[at]]];
      for (let depth = 1; ++at < commands.length;) {
        const [word] = commands[at];
        const isElseIf = word === 'if' && commands[at - 1][0] === 'else' && commands.some(([each]) => each === 'endif');
        depth += isElseIf ? 0 : opens.test(word) ? 1 : closes.test(word) ? -1 : 0;
        if (depth === 0) break;
        if (depth === 1 && (isElseIf || /^(then|elif|else|;;)$/.test(word))) parts.push([commands[at]]);
        else parts.at(-1)!.push(commands[at]);
      }
      if (first === 'if') this.branch(parts);
      else if (first === 'case') this.choose(parts);
      else this.loop(parts.flat());
    }
  }

  private branch(parts: string[][][]): void {
    for (const [n, [[keyword], ...body]] of parts.entries()) {
      const isElse = keyword === 'else' && parts[n + 1]?.[0][0] !== 'if';
      if (isElse || (keyword === 'then' && this.test(parts[n - 1].slice(1)))) return this.runAll(body);
    }
  }

  private test(condition: string[][]): boolean {
    const words = condition.flat().filter((word) => !/^(test|\[+|\]+|\))$/.test(word));
    if (words.length === 3 && /^[=!]?=$/.test(words[1])) {
      const [left, right] = [words[0], words[2]].map((word) => this.expand(word).join(' '));
      return this.world.is(words[0].replace(/\W/g, ''), right, left === right) !== (words[1] === '!=');
    }
    // The condition may itself be the compile.
    this.runAll(condition);
    const isEmpty = this.expand(words[1] ?? '').join('') === '';
    return this.world.holds(
      words.join(' '),
      words[0] === '-z' ? isEmpty : words[0] === '-n' ? !isEmpty : words[0] !== '!',
    );
  }

  private choose(parts: string[][][]): void {
    const [, subject = '', , ...firstPatterns] = parts[0][0];
    const value = this.expand(subject).join(' ') || (/comp|F(C|77|90)/i.test(subject) ? 'gfortran' : '');
    for (const [n, [, ...arm]] of parts.entries()) {
      const end = arm.findIndex(([word]) => word === ')');
      const patterns = [...(n === 0 ? firstPatterns : []), ...arm.slice(0, end).flat()].flatMap(looseWords);
      const fits = new RegExp(`^(${patterns.map((each) => escapeRegExp(each).replaceAll('\\*', '.*')).join('|')})$`);
      if (
        end >= 0 &&
        (patterns.includes('*') || this.world.is(subject.replace(/\W/g, ''), patterns.join('|'), fits.test(value)))
      )
        return this.runAll(arm.slice(end + 1));
    }
  }

  private loop([[keyword, name, ...list], ...body]: string[][]): void {
    if (keyword === 'while') return this.runAll(body);
    for (const value of this.arguments(list.slice(keyword === 'for' ? 1 : 0))) {
      this.variables.set(name, value);
      this.runAll(body);
    }
  }

  private expand(word: string): string[] {
    const replaced = word.replace(
      /^'[^']*'$|\$\{(\w+)(?:\[@\])?(?:(:?[-=]|%%?)([^}]*))?\}|\$(\w+)|\$\((.*)\)|`(.*)`/g,
      (whole, braced?: string, operator?: string, operand = '', bare?: string, inner?: string, quoted?: string) => {
        const name = braced ?? bare;
        if (name === undefined) return whole.startsWith("'") ? whole : this.output(inner ?? quoted ?? '');
        const value = name === 'PWD' ? this.tree.absolute(this.folder) : this.variables.get(name);
        if (operator?.startsWith('%')) return value?.replace(/\.\w+$/, '') ?? '';
        return value || (operator ? (operand as string) : compilerVariable.test(name) ? 'gfortran' : '');
      },
    );
    return looseWords(replaced);
  }

  /** What the commands that only name files would print. */
  private output(command: string): string {
    const [name, ...words] = looseWords(command);
    if (name === 'pwd') return this.tree.absolute(this.folder);
    if (name === 'dirname' || (name === 'cd' && command.includes('dirname')))
      return this.tree.absolute(posix.dirname([...this.files][0]));
    return name === 'ls' ? this.arguments(words).join(' ') : '';
  }

  private arguments(words: string[]): string[] {
    return words
      .flatMap((word) => this.expand(word))
      .flatMap((word) => (isGlob(word) ? this.tree.glob(this.folder, word) : word));
  }

  private simple(written: string[]): void {
    const words = written.slice(
      Math.max(
        0,
        written.findIndex((word) => !/^(export|local|declare|readonly|time|env|exec|nice|ccache)$/.test(word)),
      ),
    );
    if (/^set(env)?$/.test(words[0]) && /^\w/.test(words[1] ?? '')) {
      const [, name, value] = /^(\w+) ?=? ?(.*)$/s.exec(words.slice(1).join(' ')) ?? [];
      return void this.variables.set(name, this.expand(value).join(' '));
    }
    for (let found; (found = /^(\w+)(\+?)=(.*)$/s.exec(words[0] ?? '')); words.shift()) {
      const isArray = found[3] === '' && words.length > 1 && !words[1].includes('=');
      const value = isArray ? words.splice(1).flatMap((word) => this.expand(word)) : this.expand(found[3]);
      this.variables.set(
        found[1],
        (found[2] ? `${this.variables.get(found[1]) ?? ''}${isArray ? ' ' : ''}` : '') +
          (/^["'] /.test(found[3]) ? ' ' : '') +
          value.join(' '),
      );
    }
    const [name = '', ...args] = this.arguments(words);
    const at = (file: string): string => this.tree.locate(this.folder, file);
    if (name === 'cd' || name === 'pushd') this.folder = at(args[0] ?? '.');
    else if (name === 'source' || name === '.') this.include(at(args[0] ?? ''));
    else if (/^g?make$/.test(name)) this.onMake?.(this.folder, args);
    else if (/(^|\/)ar$/.test(name) && args.length > 2)
      this.contents.set(at(args[1]), [...(this.contents.get(at(args[1])) ?? []), ...args.slice(2).map(at)]);
    else if (
      isCompiler(name) ||
      /(^|\/)ld$/.test(name) ||
      (args.includes('-c') && !/(^|\/)(install|wc|grep|\w*sh|echo|tar)$/.test(name))
    )
      this.compile(args);
  }

  private include(path: string): void {
    if (this.files.has(path) || this.tree.text(path) === undefined) return;
    this.files.add(path);
    this.run(this.tree.text(path)!);
  }

  private compile(args: string[]): void {
    const { tree, folder, files, isGuess } = this;
    const { action, sources, inputs, output, libraryFolders } = readCompilerCommand(args);
    if (action !== 'compile' && action !== 'link') return;
    const words = tree.flags(folder, args);
    for (const name of sources) {
      const source = tree.source(folder, name);
      if (source === undefined) continue;
      this.compiles.push({ source, words, files, isGuess });
      if (action === 'compile') this.contents.set(tree.locate(folder, output ?? `${stemOf(name)}.o`), [source]);
    }
    if (action !== 'link' || isGuess) return;
    const places = (input: string): string[] =>
      input.startsWith('-l') ? libraryFolders.map((place) => `${place}/lib${input.slice(2)}.a`) : [input];
    this.linked.push(inputs.flatMap(places).map((input) => tree.locate(folder, input)));
  }
}

/** A batch file in the words of sh. */
const fromBatch = (text: string): string =>
  text
    .replace(/^\s*@?(rem\b|::|if\b|for\b).*/gim, '')
    .replace(/\^\n/g, ' ')
    .replaceAll('\\', '/')
    .replace(/%(\w+)%/g, '${$1}')
    .replace(/^\s*@?set\s+"?(\w+)=(.*?)"?$/gim, '$1="$2"')
    .replace(/(?<=[\s"])\/(?=[A-Za-z])/g, '-');

export const isScript = (path: string): boolean =>
  /\.(sh|bash|ksh|t?csh|bat|cmd|com)$|(^|\/)(build|compile|comp|mk|make(?!file|vars))[\w-]*$/i.test(path) &&
  !path.endsWith('ltmain.sh');

export function readScripts(tree: Tree): Outcome[][] {
  return tree
    .named(/./)
    .filter(isScript)
    .flatMap((path) => {
      const text = tree.text(path) ?? '';
      if (
        text.length > 100_000 ||
        !text.split(/[^\w.-]+/).some((word) => compilerVariable.test(word) || isFortranCompiler(word))
      )
        return [];
      // A script is run from its own folder, or from the root.
      const from = (folder: string): Outcome[] =>
        explore((world) => {
          const shell = new Shell(tree, world, new Set([path]));
          shell.folder = folder;
          shell.run(/\.(bat|cmd)$/i.test(path) ? fromBatch(text) : text);
          return shell;
        });
      const beside = from(posix.dirname(path));
      return [beside.some(({ compiles }) => compiles.length > 0) || !path.includes('/') ? beside : from('.')];
    });
}
