import { posix } from 'node:path';
import { addTo } from '@fortlift/semantics';
import { textOf, type BuildFile, type BuildFiles, type Span } from '../build-file';
import { isFortranSuffix, isGlob, isObject, stemOf, suffixOf, withoutSuffix, type FileIndex } from '../file-index';
import type { Listing, Member, Value } from '../listings';
import { respell } from '../rename';
import type { SourceGraph } from '../source-graph';
import { Expander, stemIn, type Bindings } from './expand';
import { parseMakefile, splitOuter, type Makefile, type Rule, type Statement } from './parse';

/** A rule for a whole class of files, in pattern form also where it is written as `.f.o:`. */
export interface ImplicitRule {
  rule: Rule;
  target: string;
  source: string;
}

/** One shell command of a recipe, as it is for one target. */
export interface Command {
  target: string;
  rule: Rule;
  span: Span;
  values: Value[];
}

export interface MakeListing extends Listing {
  /** Absent for a list of prerequisites. */
  command?: Command;
  libraries: string[];
}

export const dependenciesHeading = '# Module dependencies: a file is compiled after the modules that it uses.';
export const isRemoval = (words: string[]): boolean => /^[-@+]*(\S*\/)?(rm|del|\$[({]RM[)}])$/.test(words[0] ?? '');
const isHousekeeping = (word: string): boolean =>
  /^[-@+]*(\S*\/)?(echo|printf|mv|touch|cd|test|if|for|ln|make)$/.test(word);

/** A Makefile and those that it includes, read against one version of the project. */
export class MakeModel {
  readonly folder: string;
  readonly parsed = new Map<BuildFile, Makefile>();
  readonly statements: Statement[] = [];
  readonly expander: Expander;
  readonly implicitRules: ImplicitRule[] = [];
  /** The rules that name each target. */
  readonly rules = new Map<string, Rule[]>();
  readonly commands: Command[] = [];
  readonly listings: MakeListing[] = [];
  /** Every mention of a source or its object in a rule. */
  readonly mentions: Member[] = [];
  /** The included file of module dependencies, which is written anew and so not read. */
  dependencies?: BuildFile;
  private readonly searchPath: string[];
  private readonly sources = new Map<string, string | undefined>();
  private readonly stems = new Map<string, string[]>();

  constructor(
    readonly root: BuildFile,
    private readonly buildFiles: BuildFiles,
    private readonly files: FileIndex,
    private readonly graph: SourceGraph,
    /** What the tool that reads this file adds to it. */
    readonly implied?: BuildFile,
  ) {
    this.folder = root.folder;
    this.expander = new Expander(root.folder, files, (file) => this.codeOf(file));
    for (const { path } of graph.sources) addTo(this.stems, withoutSuffix(path), path);
    this.read(root);
    if (implied) this.read(implied);
    const directives = this.statements.flatMap((s) =>
      s.kind === 'vpath' ? this.expander.expand(s.operands).slice(1) : [],
    );
    this.searchPath = [
      '.',
      ...[...this.expander.variable('VPATH'), ...directives].flatMap(({ text }) => text.split(':')),
    ];
    const rules = this.statements.filter((statement) => statement.kind === 'rule');
    for (const rule of rules) this.register(rule);
    for (const target of this.rules.keys()) this.describe(target);
    for (const rule of rules) this.mentions.push(...this.members(this.expander.expand(rule.targets)));
  }

  codeOf(file: BuildFile): string {
    return this.parsed.get(file)!.code;
  }

  members(values: Value[]): Member[] {
    return values
      .flatMap((value) => (isGlob(value.text) ? this.expander.glob(value) : value))
      .flatMap((value) => {
        const source = this.sourceFor(value.text);
        const flat = source !== undefined && !value.text.includes('/') && posix.dirname(source) !== this.folder;
        return source === undefined ? [] : this.withVariants({ ...value, source, flat });
      });
  }

  /** The rule of its own that gives a target a recipe. */
  recipeRule(target: string): Rule | undefined {
    return this.rules.get(target)?.findLast((rule) => rule.recipe.length > 0 && !rule.pattern);
  }

  /** `solve$(VARIANT).o` also stands for the other sources that begin so, unless the Makefile names those itself. */
  private withVariants(member: Member): Member[] {
    const prefix = /(?:^|\/)([\w-]+)\$[({]\w+[)}]\.\w+$/.exec(textOf(member.origin))?.[1];
    if (prefix === undefined) return [member];
    const start = posix.join(posix.dirname(member.source), prefix);
    const isNamed = (path: string): boolean =>
      [...this.parsed.values()].some(({ code }) => code.includes(`${stemOf(path)}.`));
    const others = this.graph.sources.filter(
      ({ path }) => path.startsWith(start) && path !== member.source && !isNamed(path),
    );
    return [
      member,
      ...others.map(({ path }) => ({ ...member, source: path, text: respell(member.text, member.source, path) })),
    ];
  }

  private read(file: BuildFile): void {
    if (this.parsed.has(file)) return;
    this.parsed.set(file, parseMakefile(file));
    for (const statement of this.parsed.get(file)!.statements) {
      this.statements.push(statement);
      if (statement.kind === 'assignment') this.expander.assign(statement);
      for (const { text } of statement.kind === 'include' ? this.expander.expand(statement.operands) : []) {
        const included = this.buildFiles.open(posix.join(this.folder, text));
        if (included?.text.startsWith(dependenciesHeading)) this.dependencies = included;
        else if (included) this.read(included);
      }
    }
  }

  private register(rule: Rule): void {
    const texts = (span: Span): string[] => this.expander.expand(span).map((value) => value.text);
    const source = texts(rule.prerequisites).find((text) => text.includes('%') && isFortranSuffix(suffixOf(text)));
    for (const target of texts(rule.targets)) {
      const suffixes = /^(\.\w+)(\.\w+)?$/.exec(target);
      if (suffixes && isFortranSuffix(suffixes[1])) {
        this.implicitRules.push({ rule, target: `%${suffixes[2] ?? ''}`, source: `%${suffixes[1]}` });
      } else if (!target.includes('%')) {
        if (!suffixes) addTo(this.rules, target.replace(/^\.\//, ''), rule);
      } else if (source && rule.recipe.length > 0) this.implicitRules.push({ rule, target, source });
    }
    if (rule.pattern && source) this.implicitRules.push({ rule, target: texts(rule.pattern)[0] ?? '', source });
  }

  private prerequisitesOf(target: string): Value[] {
    const own = this.recipeRule(target);
    const rules = [...(own ? [own] : []), ...(this.rules.get(target) ?? []).filter((rule) => rule !== own)];
    return rules.flatMap((rule) => {
      const stem = rule.pattern && stemIn(this.expander.expand(rule.pattern)[0]?.text ?? '', target);
      const values = this.expander.expand(rule.prerequisites);
      return stem === undefined ? values : values.map((value) => ({ ...value, text: value.text.replace('%', stem) }));
    });
  }

  private describe(target: string): void {
    const prerequisites = this.prerequisitesOf(target);
    const rule = this.recipeRule(target) ?? this.rules.get(target)![0];
    const named = (text: string): Value[] => [{ text, origin: rule.targets, via: [] }];
    const bindings: Bindings = new Map([
      ['@', named(target)],
      ['*', named(withoutSuffix(target))],
      ['<', prerequisites.slice(0, 1)],
      ...['^', '+', '?'].map((name): [string, Value[]] => [name, prerequisites]),
    ]);
    const commands = rule.recipe
      .flatMap((line) => splitOuter(this.codeOf(rule.file), line, ';&|'))
      .map((span) => ({ target, rule, span, values: this.expander.expand(span, bindings) }));
    this.commands.push(...commands);

    const all = [...prerequisites, ...commands.flatMap((command) => command.values)];
    const libraries = all.flatMap(
      ({ text }) => /^-l(.+)|(?:^|\/)(?:lib)?([^/]+)\.(?:a|so)$/.exec(text)?.slice(1).join('') ?? [],
    );
    const isLibrary =
      /\.(a|so|dylib|lib)$/.test(target) ||
      commands.some(({ values }) => /^[-@]*(ar|rc?u?v?|cr)$/.test(values[0]?.text ?? ''));
    const list = (values: Value[], command?: Command): void => {
      const members = this.members(values);
      if (command && this.removes(command)) return;
      this.mentions.push(...members);
      const words = values.map((value) => value.text);
      const idle = command && (isHousekeeping(words[0] ?? '') || (words.includes('-c') && members.length < 2));
      if (members.length === 0 || isObject(target) || /\.(mod|d)$/.test(target) || idle) return;
      this.listings.push({ name: target, at: rule, members, isLibrary, links: [], libraries, command });
    };
    list(prerequisites);
    for (const command of commands) list(command.values, command);
  }

  removes({ span, values }: Command): boolean {
    return (
      isRemoval(values.map((value) => value.text)) ||
      isRemoval(this.codeOf(span.file).slice(span.start, span.end).trim().split(/\s+/))
    );
  }

  private sourceFor(text: string): string | undefined {
    if (!this.sources.has(text))
      this.sources.set(text, isObject(text) ? this.sourceOfObject(text) : this.sourceNamed(text));
    return this.sources.get(text);
  }

  private sourceNamed(text: string): string | undefined {
    if (!isFortranSuffix(suffixOf(text))) return undefined;
    const searched = this.searchPath
      .map((folder) => posix.join(this.folder, folder, text))
      .find((path) => this.files.has(path));
    const path = searched ?? this.files.find(this.folder, text);
    return path !== undefined && this.graph.get(path) ? path : undefined;
  }

  private sourceOfObject(object: string): string | undefined {
    const target = object.replace(/^\.\//, '');
    const [first] = this.recipeRule(target) ? this.prerequisitesOf(target) : [];
    if (first && /\.(c|cc|cpp)$/.test(first.text)) return undefined;
    const explicit = first && this.sourceNamed(first.text);
    if (explicit) return explicit;
    const patterned = this.implicitRules.flatMap((rule) => {
      const stem = isObject(rule.target) ? stemIn(rule.target.replace(/^\.\//, ''), target) : undefined;
      return stem === undefined ? [] : rule.source.replace('%', stem);
    });
    // make's own rules prefer C.
    if (patterned.length === 0 && this.files.has(posix.join(this.folder, `${withoutSuffix(target)}.c`)))
      return undefined;
    for (const name of [...patterned, target]) {
      for (const folder of this.searchPath) {
        const found = this.stems.get(withoutSuffix(posix.join(this.folder, folder, name)));
        if (found) return found.find((path) => suffixOf(path) === suffixOf(name)) ?? found[0];
      }
    }
    return undefined;
  }
}
