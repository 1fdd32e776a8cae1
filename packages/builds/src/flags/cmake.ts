import { posix } from 'node:path';
import { BuildFile, textOf } from '../build-file';
import { parseCMake } from '../cmake/parse';
import { stemOf } from '../file-index';
import { looseWords, type Tree } from './tree';
import { explore, type Found, type Outcome, type World } from './worlds';

interface Command {
  name: string;
  args: { text: string; quoted: boolean }[];
}

/** A folder or a function. `options` are those that the folder gives to each new target. */
interface Scope {
  folder: string;
  variables: Map<string, string>;
  options: string[];
  parent?: Scope;
}

interface Target {
  /** Whose variables count as they are at the folder's end. */
  scope: Scope;
  sources: string[];
  options: string[];
  /** What it passes on to the targets that link it. */
  exported: string[];
  links: string[];
}

const plainBuild = {
  CMAKE_Fortran_COMPILER_ID: 'GNU',
  CMAKE_Fortran_COMPILER: 'gfortran',
  CMAKE_SYSTEM_NAME: 'Linux',
  UNIX: '1',
};
const isTrue = (value = ''): boolean => !/^(|0|off|no|n|false|ignore|(.*-)?notfound)$/i.test(value);
const listOf = (text = ''): string[] => text.split(';').filter(Boolean);
const mostSteps = 200_000;

/** Configures a CMake project in one world, as far as the sources and flags of its targets. */
class Configure {
  private readonly files = new Set<string>();
  private readonly targets = new Map<string, Target>();
  private readonly ofSources = new Map<string, string[]>();
  private readonly routines = new Map<string, { head: Command; body: Command[] }>();
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly tree: Tree,
    private readonly world: World,
    private readonly commandsOf: (path: string) => Command[],
  ) {}

  outcome(folder: string): Outcome {
    const variables = new Map(Object.entries({ ...plainBuild, CMAKE_SOURCE_DIR: this.tree.absolute(folder) }));
    this.enter(folder, { folder, variables, options: [] });
    const compiles = [...this.targets.values()].flatMap((target): Found[] => {
      const { variables, folder } = target.scope;
      const linked = new Set(target.links);
      for (const name of linked) this.targets.get(name)?.links.forEach((next) => linked.add(next));
      const types = ['', 'RELEASE', 'DEBUG', 'RELWITHDEBINFO'].filter((type) =>
        variables.has(`CMAKE_Fortran_FLAGS_${type}`),
      );
      const usual = variables.get('CMAKE_BUILD_TYPE')?.toUpperCase();
      const type = types.find((each) => this.world.is('build type', each, each === (usual || types[0])));
      const shared = [
        ...looseWords(['', `_${type}`].map((suffix) => variables.get(`CMAKE_Fortran_FLAGS${suffix}`) ?? '').join(' ')),
        ...formFlags('Fortran_FORMAT', variables.get('CMAKE_Fortran_FORMAT') ?? ''),
        ...formFlags('Fortran_PREPROCESS', variables.get('CMAKE_Fortran_PREPROCESS') ?? ''),
        ...target.options,
        ...[...linked].flatMap((name) =>
          name.startsWith('OpenMP::') ? '-fopenmp' : (this.targets.get(name)?.exported ?? []),
        ),
      ];
      const plain = this.tree.flags(folder, shared);
      return target.sources.map((source) => {
        const own = this.ofSources.get(source);
        return { source, words: own ? this.tree.flags(folder, [...shared, ...own]) : plain, files: this.files };
      });
    });
    return { compiles };
  }

  private enter(folder: string, parent: Scope): void {
    const scope = { folder, variables: new Map(parent.variables), options: [...parent.options], parent };
    scope.variables.set('CMAKE_CURRENT_SOURCE_DIR', this.tree.absolute(folder));
    scope.variables.set('CMAKE_CURRENT_BINARY_DIR', this.tree.absolute(`build/${folder}`));
    this.include(posix.join(folder, 'CMakeLists.txt'), scope);
  }

  private include(path: string, scope: Scope): void {
    const outer = scope.variables.get('CMAKE_CURRENT_LIST_DIR') ?? '';
    this.files.add(path);
    scope.variables.set('CMAKE_CURRENT_LIST_DIR', this.tree.absolute(posix.dirname(path)));
    this.run(this.commandsOf(path), scope);
    scope.variables.set('CMAKE_CURRENT_LIST_DIR', outer);
  }

  private run(commands: Command[], scope: Scope): void {
    if (this.depth > 50) return;
    this.depth++;
    for (let n = 0; n < commands.length && this.steps++ < mostSteps; n++) {
      const head = commands[n];
      if (!/^(if|foreach|function|macro)$/.test(head.name)) {
        this.invoke(head.name, this.expand(head, scope), scope);
        continue;
      }
      const parts = [{ head, body: [] as Command[] }];
      for (let open = 1; ++n < commands.length;) {
        const { name } = commands[n];
        if ((open += name === head.name ? 1 : name === `end${head.name}` ? -1 : 0) === 0) break;
        if (open === 1 && head.name === 'if' && name.startsWith('else')) parts.push({ head: commands[n], body: [] });
        else parts.at(-1)!.body.push(commands[n]);
      }
      const [name = '', ...items] = this.expand(head, scope);
      if (head.name === 'if') this.run(parts.find((part) => this.holds(part.head, scope))?.body ?? [], scope);
      else if (head.name !== 'foreach') this.routines.set(name.toLowerCase(), parts[0]);
      else {
        const values =
          items[1] === 'LISTS' ? items.slice(2).flatMap((list) => listOf(scope.variables.get(list))) : items;
        for (const value of values.filter((each) => each !== 'IN' && each !== 'ITEMS')) {
          scope.variables.set(name, value);
          this.run(parts[0].body, scope);
        }
      }
    }
    this.depth--;
  }

  private holds(command: Command, scope: Scope): boolean {
    const { variables } = scope;
    const atom = (words: Command['args']): boolean => {
      if (words[0]?.text === 'NOT') return !atom(words.slice(1));
      const [left = '', operator, right = ''] = words.map(({ text }) => this.substitute(text, scope));
      const subject = words[0]?.text.replace(/\W/g, '') ?? '';
      const value = variables.get(left) ?? left;
      if (operator === 'STREQUAL' || operator === 'MATCHES') {
        const fits =
          operator === 'MATCHES'
            ? right.split('|').some((part) => value.includes(part.replace(/[\^$()]|\.\*/g, '')))
            : value === right;
        return this.world.is(subject, fits ? value : right, fits);
      }
      const usual =
        left === 'DEFINED'
          ? variables.has(operator)
          : operator !== undefined || isTrue(variables.get(left) ?? (/^(1|on|true)$/i.test(left) ? left : ''));
      return this.world.holds(words.map(({ text }) => text).join(' '), usual);
    };
    const split = (words: Command['args'], at: string): Command['args'][] =>
      words.reduce<Command['args'][]>(
        (parts, word) => (word.text === at ? [...parts, []] : [...parts.slice(0, -1), [...parts.at(-1)!, word]]),
        [[]],
      );
    return command.name === 'else' || split(command.args, 'OR').some((part) => split(part, 'AND').every(atom));
  }

  private substitute(text: string, { variables }: Scope): string {
    let result = text.replace(/\$ENV\{\w*\}|\\\n/g, '');
    for (let n = 0; n < 4 && result.includes('${'); n++)
      result = result.replace(/\$\{([^${}]*)\}/g, (_, name: string) => variables.get(name) ?? '');
    return result;
  }

  private expand({ args }: Command, scope: Scope): string[] {
    return args.flatMap(({ text, quoted }) =>
      quoted ? this.substitute(text, scope) : listOf(this.substitute(text, scope)),
    );
  }

  /** Settles generator expressions. Those for another language go, and other conditions are the world's to answer. */
  private generated(words: string[]): string[] {
    let text = words.join(';');
    for (let n = 0; n < 8 && text.includes('$<'); n++) {
      text = text.replace(/\$<([^:<>]*):?([^<>]*)>/g, (_, name: string, value: string) => {
        const values = value.split(',');
        const isCompiler = (ids: string[]): boolean =>
          ids.some((id) => this.world.is('CMAKE_Fortran_COMPILER_ID', id, id === 'GNU'));
        const answers: Record<string, () => boolean> = {
          COMPILE_LANGUAGE: () => values.includes('Fortran'),
          COMPILE_LANG_AND_ID: () => values[0] === 'Fortran' && isCompiler(values.slice(1)),
          Fortran_COMPILER_ID: () => isCompiler(values),
          AND: () => !values.includes('0'),
          OR: () => values.includes('1'),
          NOT: () => value === '0',
        };
        if (name === '1' || name === 'BUILD_INTERFACE') return value;
        if (name === '0' || /^(INSTALL|TARGET)_/.test(name)) return '';
        return (
          Object.hasOwn(answers, name)
            ? answers[name]()
            : this.world.holds(name + value, name === 'BOOL' && isTrue(value))
        )
          ? '1'
          : '0';
      });
    }
    return listOf(text);
  }

  /** The flags that a command or a property stands for. */
  private flagsOf(kind: string, given: string[], folder: string): string[] {
    const words = this.generated(given).filter(
      (word) => !/^(PUBLIC|PRIVATE|INTERFACE|BEFORE|AFTER|SYSTEM)$/.test(word),
    );
    if (/compile_definitions$/i.test(kind)) return words.map((word) => `-D${word.replace(/^-D/, '')}`);
    if (/include_directories$/i.test(kind))
      return words.map((word) => `-I${posix.resolve(this.tree.absolute(folder), word)}`);
    if (/(compile_(options|flags)|add_definitions)$/i.test(kind))
      return words.flatMap((word) => looseWords(word.replace(/^SHELL:/, '')));
    return formFlags(kind, words[0] ?? '');
  }

  private setProperties(kind: string, names: string[], properties: string[][], { folder }: Scope): void {
    const flags = properties.flatMap(([property, ...values]) => this.flagsOf(property ?? '', values, folder));
    for (const name of names.flatMap(listOf)) {
      const source = this.tree.source(folder, name) ?? '';
      if (kind === 'TARGET') this.targets.get(name)?.options.push(...flags);
      else this.ofSources.set(source, [...(this.ofSources.get(source) ?? []), ...flags]);
    }
  }

  private invoke(name: string, args: string[], scope: Scope): void {
    const { tree } = this;
    const { variables, folder } = scope;
    const [first = '', ...rest] = args;
    const target = this.targets.get(first);
    const sources = (): string[] => this.generated(rest).flatMap((word) => tree.source(folder, word) ?? []);
    const split = args.findIndex((word) => /^PROPERT(Y|IES)$/.test(word));
    if (/^(add_(compile_\w+|definitions)|include_directories)$/.test(name)) {
      const flags = this.flagsOf(name, args, folder);
      scope.options.push(...flags);
      // Unlike options, macros and folders also reach the folder's earlier targets.
      if (name !== 'add_compile_options')
        for (const each of this.targets.values()) if (each.scope === scope) each.options.push(...flags);
    } else if (/^target_(compile_(options|definitions)|include_directories)$/.test(name)) {
      const flags = this.flagsOf(name, rest, folder);
      target?.options.push(...flags);
      if (rest.includes('PUBLIC') || rest.includes('INTERFACE')) target?.exported.push(...flags);
    } else if (name === 'add_executable' || name === 'add_library') {
      let home = scope;
      while (home.parent?.options === home.options) home = home.parent;
      const links = rest[0] === 'ALIAS' ? rest.slice(1) : [];
      this.targets.set(first, { scope: home, sources: sources(), options: [...scope.options], exported: [], links });
    } else if (name === 'target_sources') target?.sources.push(...sources());
    else if (name === 'target_link_libraries') target?.links.push(...rest);
    else if (name === 'set_property') this.setProperties(first, args.slice(1, split), [args.slice(split + 1)], scope);
    else if (/^set_(target|source_files)_properties$/.test(name)) {
      const pairs = args.flatMap((word, n) => (n > split && (n - split) % 2 === 1 ? [[word, args[n + 1] ?? '']] : []));
      this.setProperties(name.includes('target') ? 'TARGET' : 'SOURCE', args.slice(0, split), pairs, scope);
    } else if (name === 'project')
      for (const prefix of ['PROJECT', first])
        variables.set(`${prefix}_SOURCE_DIR`, tree.absolute(folder)).set('PROJECT_NAME', first);
    else if (name === 'add_subdirectory') this.enter(tree.locate(folder, first), scope);
    else if (name === 'include') {
      const places = [first, ...listOf(variables.get('CMAKE_MODULE_PATH')).map((place) => `${place}/${first}.cmake`)];
      const path = places.map((place) => tree.locate(folder, place)).find((each) => tree.index.has(each));
      if (path) this.include(path, scope);
    } else if (this.routines.has(name)) this.call(name, args, scope);
    else this.assign(name, args, scope);
  }

  private call(name: string, args: string[], scope: Scope): void {
    const { head, body } = this.routines.get(name)!;
    const inner = head.name === 'macro' ? scope : { ...scope, variables: new Map(scope.variables), parent: scope };
    const parameters = head.args.slice(1);
    parameters.forEach(({ text }, n) => inner.variables.set(text, args[n] ?? ''));
    inner.variables.set('ARGN', args.slice(parameters.length).join(';')).set('ARGV', args.join(';'));
    this.run(body, inner);
  }

  private assign(name: string, [first = '', second = '', ...rest]: string[], scope: Scope): void {
    const { variables, folder } = scope;
    const old = listOf(variables.get(second));
    const glob = (patterns: string[], deep: boolean): string =>
      patterns
        .flatMap((pattern) => this.tree.glob(folder, posix.resolve(this.tree.absolute(folder), pattern), deep))
        .join(';');
    if (name === 'set') {
      const values = [second, ...rest];
      const end = values.findIndex((word) => word === 'CACHE' || word === 'PARENT_SCOPE');
      const owner = values[end] === 'PARENT_SCOPE' ? (scope.parent ?? scope) : scope;
      owner.variables.set(first, values.slice(0, end < 0 ? undefined : end).join(';'));
    } else if (name === 'option') variables.set(first, variables.get(first) ?? rest[0] ?? 'OFF');
    else if (name === 'list' && /^(AP|PRE)PEND$/.test(first)) variables.set(second, [...old, ...rest].join(';'));
    else if (name === 'list' && first === 'REMOVE_ITEM')
      variables.set(second, old.filter((item) => !rest.includes(item)).join(';'));
    else if (name === 'string' && first === 'APPEND')
      variables.set(second, (variables.get(second) ?? '') + rest.join(''));
    else if (name === 'string' && first === 'REPLACE' && second)
      variables.set(rest[1], rest.slice(2).join('').replaceAll(second, rest[0]));
    else if (name === 'file' && first.startsWith('GLOB')) variables.set(second, glob(rest, first !== 'GLOB'));
    else if (name === 'aux_source_directory') variables.set(second, [...old, glob([`${first}/*`], false)].join(';'));
    else if (name === 'get_filename_component')
      variables.set(
        first,
        rest[0] === 'NAME_WE' ? stemOf(second) : rest[0] === 'NAME' ? posix.basename(second) : second,
      );
    else if (name === 'find_package' && first === 'OpenMP') variables.set('OpenMP_Fortran_FLAGS', '-fopenmp');
  }
}

function formFlags(property: string, value: string): string[] {
  if (property === 'Fortran_PREPROCESS') return isTrue(value) ? ['-cpp'] : [];
  return property === 'Fortran_FORMAT' && /^(FIXED|FREE)$/.test(value) ? [`-f${value.toLowerCase()}-form`] : [];
}

export function readCMake(tree: Tree): Outcome[][] {
  const parsed = new Map<string, Command[]>();
  const commandsOf = (path: string): Command[] => {
    if (!parsed.has(path)) {
      const invocations = parseCMake(new BuildFile(path, Buffer.from(tree.text(path) ?? '')));
      parsed.set(
        path,
        invocations.map(({ name, args }) => ({
          name,
          args: args.map((arg) => ({ text: textOf(arg), quoted: arg.quoted })),
        })),
      );
    }
    return parsed.get(path)!;
  };
  return tree
    .named(/^CMakeLists\.txt$/)
    .sort((a, b) => a.length - b.length)
    .flatMap((path) =>
      parsed.has(path) ? [] : [explore((world) => new Configure(tree, world, commandsOf).outcome(posix.dirname(path)))],
    );
}
