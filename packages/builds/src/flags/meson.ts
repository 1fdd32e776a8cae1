import { posix } from 'node:path';
import { splitOutside } from './make-variables';
import type { Tree } from './tree';
import { explore, type Found, type Outcome, type World } from './worlds';

/** Statements, each on one line and without comments. Square brackets outside strings become round ones. */
function statementsIn(text: string): string[] {
  let depth = 0;
  const flat = text.replace(/'''[^]*?'''|'(?:\\.|[^'\\\n])*'|#.*|[[\](){}\n]/g, (token) => {
    if (token.startsWith('#')) return '';
    if (token.startsWith("'")) return token.replace(/[\n(){}]/g, ' ').replaceAll(',', '\0');
    if (token === '\n') return depth > 0 ? ' ' : token;
    depth += '[({'.includes(token) ? 1 : -1;
    return '[({'.includes(token) ? '(' : ')';
  });
  return flat
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

const target = /\b(?:executable|(?:static_|shared_)?library|shared_module|both_libraries|extension_module)\s*\((.*)\)/;

/** Follows a Meson project in one world. Every value is a flat list of strings. */
class Setup {
  private readonly files = new Set<string>();
  private readonly variables = new Map<string, string[]>();
  private readonly projectFlags: string[] = [];
  private readonly targets: { folder: string; sources: string[]; flags: string[] }[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly world: World,
    private readonly reached: Set<string>,
  ) {}

  outcome(top: string): Outcome {
    this.enter(top);
    const compiles = this.targets.flatMap(({ folder, sources, flags }): Found[] => {
      const words = this.tree.flags(folder, [...this.projectFlags, ...flags]);
      return sources.map((source) => ({ source, words, files: this.files }));
    });
    return { compiles };
  }

  private enter(folder: string): void {
    const path = posix.join(folder, 'meson.build');
    if (this.files.has(path)) return;
    for (const set of [this.files, this.reached]) set.add(path);
    const open: ('now' | 'later' | 'done')[] = [];
    for (const line of statementsIn(this.tree.text(path) ?? '')) {
      const [, keyword, rest] = /^(if|elif|else|endif|foreach)\b\s*(.*)/.exec(line) ?? [];
      const isLive = open.every((state) => state === 'now');
      if (keyword === 'endif') open.pop();
      else if (keyword === 'if') open.push(!isLive ? 'done' : this.holds(rest) ? 'now' : 'later');
      else if (keyword?.startsWith('el'))
        open.push(open.pop() !== 'later' ? 'done' : keyword === 'else' || this.holds(rest) ? 'now' : 'later');
      else if (isLive) this.statement(keyword ? rest.replace(':', '=') : line, folder);
    }
  }

  private holds(condition: string): boolean {
    const [, subject, operator, value] = /^([^']*(?:\('[^']*'\))?)\s*([=!]=)\s*'([^']*)'$/.exec(condition) ?? [];
    if (!subject) return this.world.holds(condition.replace(/^not\s+/, ''), false) !== condition.startsWith('not ');
    return (
      this.world.is(/_id\b/.test(subject) ? 'compiler' : subject.trim(), value, ['gcc', 'linux'].includes(value)) ===
      (operator === '==')
    );
  }

  private values(expression: string, folder: string): string[] {
    const anchored = expression
      .replace(/'\s*\/\s*'/g, '/')
      .replace(/\b(files|include_directories)\s*\(((?:[^()]|\([^()]*\))*)\)/g, (_, name: string, inner: string) =>
        this.values(inner, folder)
          .map((each) => `'${name === 'files' ? '' : '-I'}${posix.resolve(this.tree.absolute(folder), each)}'`)
          .join(' '),
      )
      .replace(/dependency\s*\(\s*'openmp'/, "('-fopenmp'");
    return [...anchored.matchAll(/'((?:\\.|[^'\\])*)'|\b[a-z_]\w*\b(?!\s*[:(])/gi)].flatMap(
      ([name, text]) => text?.replaceAll('\0', ',') ?? this.variables.get(name) ?? [],
    );
  }

  private statement(line: string, folder: string): void {
    const [, call, args] = /^(subdir|project|add_(?:project|global)_arguments)\s*\((.*)\)/.exec(line) ?? [];
    const [, name, plus, value] = /^(\w+)\s*(\+?)=(.*)/.exec(line) ?? [];
    const built = target.exec(line)?.[1];
    if (call === 'subdir') this.enter(posix.join(folder, this.values(args, folder)[0] ?? ''));
    else if (call === 'project')
      this.projectFlags.push(...(/fortran_args=([^']*)/.exec(args)?.[1].split(/[\s\0]+/) ?? []));
    else if (call && this.values(args, folder).includes('fortran'))
      this.projectFlags.push(...this.values(args, folder).filter((word) => word !== 'fortran'));
    else if (built !== undefined) {
      const parts = splitOutside(built, ',');
      const of = (key: RegExp): string[] =>
        parts.filter((part) => key.test(part)).flatMap((part) => this.values(part, folder));
      const folders = of(/^\s*include_directories\s*:/).map((word) => (word.startsWith('-I') ? word : `-I${word}`));
      const flags = [
        ...of(/^\s*dependencies\s*:/).filter((word) => word.startsWith('-')),
        ...of(/^\s*fortran_args\s*:/),
        ...folders,
      ];
      this.targets.push({
        folder,
        flags,
        sources: of(/^\s*(sources\s*:|(?!\s*\w+\s*:))/).flatMap((word) => this.tree.source(folder, word) ?? []),
      });
    } else if (name)
      this.variables.set(name, [...(plus ? (this.variables.get(name) ?? []) : []), ...this.values(value, folder)]);
  }
}

export function readMeson(tree: Tree): Outcome[][] {
  const reached = new Set<string>();
  return tree
    .named(/^meson\.build$/)
    .sort((a, b) => a.length - b.length)
    .flatMap((path) =>
      reached.has(path) ? [] : [explore((world) => new Setup(tree, world, reached).outcome(posix.dirname(path)))],
    );
}
