import { posix } from 'node:path';
import { keyOf, textOf, type BuildFile, type BuildFiles, type Span } from '../build-file';
import { isFortranSuffix, stemOf, suffixOf, type FileIndex } from '../file-index';
import type { Listing, Member, Value } from '../listings';
import type { SourceGraph } from '../source-graph';
import { parseCMake, type Argument, type Invocation } from './parse';

export interface Target extends Listing {
  at: Invocation;
  folder: string;
  linkNames: string[];
  /** Whether it links something whose name is set out of sight. */
  linksUnknown?: boolean;
  /** Whether some configurations lack it. */
  isConditional: boolean;
  /** The statement of its CMakeLists.txt that made it: itself, a call, or the end of a loop. */
  site: Invocation;
  /** Whether the project has chosen where this target's module files go, and if for all targets or this one. */
  moduleFolder?: 'shared' | 'own';
}

interface Scope {
  folder: string;
  variables: Map<string, Value[]>;
  parent?: Scope;
}

/** Stands for the project's root in absolute paths. */
const top = '/top';
const mostSteps = 500_000;
const deepest = 50;

/** Follows a CMake project far enough to know which sources make up each target. Every branch of an `if` is taken. */
export class CMakeModel {
  readonly targets = new Map<string, Target>();
  readonly parsed = new Map<BuildFile, Invocation[]>();
  /** Every source that is named in a target. */
  readonly mentions: Member[] = [];
  private readonly routines = new Map<string, { head: Invocation; body: Invocation[] }>();
  /** Words that are one parameter or one turn of a loop, so that a word beside them would mean something else. */
  readonly pinned = new Set<string>();
  private site?: Invocation;
  /** The open `if`s, each with the start of its current branch. */
  private readonly branches: Invocation[] = [];
  private steps = 0;
  private depth = 0;

  constructor(
    readonly root: BuildFile,
    private readonly buildFiles: BuildFiles,
    private readonly files: FileIndex,
    private readonly graph: SourceGraph,
  ) {
    const scope = { folder: root.folder, variables: new Map<string, Value[]>() };
    this.setFolder(scope, root, 'CMAKE_SOURCE_DIR', 'PROJECT_SOURCE_DIR', 'CMAKE_CURRENT_SOURCE_DIR');
    this.runFile(root, scope);
    for (const target of this.targets.values()) {
      const linked = new Set([target]);
      for (const each of linked) for (const name of each.linkNames) linked.add(this.targets.get(name) ?? target);
      target.links = [...linked].slice(1);
    }
  }

  private setFolder(scope: Scope, file: BuildFile, ...names: string[]): void {
    const value = { text: posix.join(top, file.folder), origin: { file, start: 0, end: 0 }, via: [] };
    for (const name of names) scope.variables.set(name, [value]);
  }

  private runFile(file: BuildFile, scope: Scope): void {
    if (!this.parsed.has(file)) this.parsed.set(file, parseCMake(file));
    this.setFolder(scope, file, 'CMAKE_CURRENT_LIST_DIR');
    const outer = this.site;
    this.site = undefined;
    this.run(this.parsed.get(file)!, scope);
    this.site = outer;
  }

  private run(invocations: Invocation[], scope: Scope): void {
    if (this.depth > deepest) return;
    this.depth++;
    for (let n = 0; n < invocations.length && this.steps++ < mostSteps; n++) {
      const head = invocations[n];
      if (!['foreach', 'function', 'macro'].includes(head.name)) {
        this.invoke(head, scope);
        continue;
      }
      const start = n + 1;
      for (let open = 1; open > 0 && ++n < invocations.length;) {
        open += invocations[n].name === head.name ? 1 : invocations[n].name === `end${head.name}` ? -1 : 0;
      }
      const body = invocations.slice(start, n);
      const [name, ...values] = this.expandAll(head.args, scope);
      if (name && head.name !== 'foreach') this.routines.set(name.text.toLowerCase(), { head, body });
      else if (name) this.within(invocations[n] ?? head, () => this.loop(name.text, values, body, scope));
    }
    this.depth--;
  }

  private within(site: Invocation, run: () => void): void {
    const outer = this.site;
    this.site ??= site;
    run();
    this.site = outer;
  }

  private loop(name: string, values: Value[], body: Invocation[], scope: Scope): void {
    const lists = values[0]?.text === 'IN' && values[1]?.text === 'LISTS';
    const items = lists ? values.slice(2).flatMap(({ text }) => scope.variables.get(text) ?? []) : values;
    for (const item of items.filter(({ text }) => !['IN', 'ITEMS'].includes(text))) {
      scope.variables.set(name, [item]);
      this.pinned.add(keyOf(item.origin));
      this.run(body, scope);
    }
  }

  private expandAll(args: Argument[], scope: Scope): Value[] {
    return args.flatMap((word) => {
      let text = textOf(word);
      const lookUp = (name: string): Value[] => scope.variables.get(name) ?? [];
      const joined = (_: string, name: string): string =>
        lookUp(name)
          .map((value) => value.text)
          .join(';');
      text = text.replace(/(?<=\$\{[^}]*)\$\{([^${}]*)\}/g, joined);
      const whole = /^\$\{([^${}]*)\}$/.exec(text);
      if (whole) return lookUp(whole[1]).map((value) => ({ ...value, via: [...value.via, word] }));
      if (this.site && text.includes('$')) this.pinned.add(keyOf(word));
      const parts = text.replace(/\$\{([^${}]*)\}/g, joined).split(';');
      return parts.filter(Boolean).map((part) => ({ text: part, origin: word as Span, via: [] }));
    });
  }

  /** A path relative to the project's root. */
  private locate(text: string, scope: Scope): string {
    return posix.relative(top, posix.resolve(top, scope.folder, text)) || '.';
  }

  private addSources(target: Target | undefined, values: Value[], scope: Scope): void {
    for (const value of values) {
      const objects = /^\$<TARGET_OBJECTS:(.+)>$/.exec(value.text);
      const source = this.files.find('.', this.locate(value.text, scope));
      if (objects) target?.linkNames.push(objects[1]);
      if (source === undefined || !this.graph.get(source)) continue;
      const member = { ...value, source, text: posix.relative(scope.folder, source) };
      target?.members.push(member);
      this.mentions.push(member);
    }
  }

  private glob(values: Value[], scope: Scope, deep: boolean): Value[] {
    return values.flatMap((value) =>
      this.files
        .glob('.', this.locate(value.text, scope), deep)
        .map((path) => ({ ...value, text: posix.join(top, path) })),
    );
  }

  private invoke(invocation: Invocation, scope: Scope): void {
    const values = this.expandAll(invocation.args, scope);
    const [first = '', second = ''] = values.map((value) => value.text);
    const rest = values.slice(1);
    const { variables } = scope;
    switch (invocation.name) {
      case 'if':
        return void this.branches.push(invocation);
      case 'else':
      case 'elseif':
        return void this.branches.splice(-1, 1, invocation);
      case 'endif':
        return void this.branches.pop();
      case 'project':
        return this.setFolder(scope, invocation.file, 'PROJECT_SOURCE_DIR', `${first}_SOURCE_DIR`);
      case 'set': {
        const end = rest.findIndex(({ text }) => text === 'CACHE' || text === 'PARENT_SCOPE');
        const owner = rest[end]?.text === 'PARENT_SCOPE' ? (scope.parent ?? scope) : scope;
        const list = this.inBranch(end < 0 ? rest : rest.slice(0, end), invocation);
        // A list of sources that one branch sets is there beside those of the others, so that each is updated.
        const isAlternative = list.some(({ text, branch }) => branch && isFortranSuffix(suffixOf(text))) && !this.site;
        const old = isAlternative ? (owner.variables.get(first) ?? []) : [];
        const replaced = old.filter(
          ({ origin }) => origin.file === invocation.file && !list.some((value) => value.origin === origin),
        );
        return void owner.variables.set(first, [
          ...replaced.map((value) => ({ branch: `before ${keyOf(invocation)}`, ...value })),
          ...list,
        ]);
      }
      case 'list':
        return void variables.set(
          second,
          editList(first, variables.get(second) ?? [], this.inBranch(values.slice(2), invocation)),
        );
      case 'file':
        if (first.startsWith('GLOB'))
          variables.set(second, this.glob(values.slice(2), scope, first === 'GLOB_RECURSE'));
        return;
      case 'aux_source_directory':
        return void variables.set(second, this.glob([{ ...values[0], text: `${first}/*` }], scope, false));
      case 'include':
      case 'add_subdirectory':
        return this.enter(invocation.name === 'include', this.locate(first, scope), scope);
      case 'add_executable':
      case 'add_library': {
        const isLibrary = invocation.name === 'add_library';
        const moduleFolder = variables.has('CMAKE_Fortran_MODULE_DIRECTORY') ? 'shared' : undefined;
        const target: Target = {
          name: first,
          at: invocation,
          site: this.site ?? invocation,
          members: [],
          isLibrary,
          links: [],
          linkNames: [],
          folder: scope.folder,
          moduleFolder,
          isConditional: this.branches.length > 0,
        };
        if (second === 'ALIAS') target.linkNames.push(values[2]?.text ?? '');
        // Each branch of an `if` may define the same target.
        this.targets.set(this.targets.has(first) ? `${first} ${this.steps}` : first, target);
        return this.addSources(target, rest, scope);
      }
      case 'target_sources':
        return this.addSources(this.targets.get(first), this.inBranch(rest, invocation), scope);
      case 'target_link_libraries': {
        const target = this.targets.get(first);
        if (target) target.linksUnknown ||= values.length < invocation.args.length;
        return void target?.linkNames.push(...rest.map((value) => value.text));
      }
      case 'string':
      case 'get_filename_component':
        return deriveName(
          invocation.name,
          invocation.args.map((arg) => this.expandAll([arg], scope)),
          variables,
        );
      case 'set_target_properties':
      case 'set_property':
        if (!values.some(({ text }) => text === 'Fortran_MODULE_DIRECTORY')) return;
        for (const target of values.flatMap(({ text }) => this.targets.get(text) ?? [])) target.moduleFolder = 'own';
        return;
      default:
        return this.within(invocation, () => this.call(invocation.name, values, scope));
    }
  }

  /** Marks the words that are written in a statement under a condition of its own file. */
  private inBranch(values: Value[], { file }: Invocation): Value[] {
    const open = this.branches.at(-1);
    return open?.file === file
      ? values.map((value) => (value.via.length > 0 ? value : { ...value, branch: keyOf(open) }))
      : values;
  }

  private enter(isInclude: boolean, path: string, scope: Scope): void {
    const file = this.buildFiles.open(isInclude ? path : posix.join(path, 'CMakeLists.txt'));
    if (!file) return;
    const inner = isInclude ? scope : { folder: file.folder, variables: new Map(scope.variables), parent: scope };
    const listFolder = scope.variables.get('CMAKE_CURRENT_LIST_DIR')!;
    if (!isInclude) this.setFolder(inner, file, 'CMAKE_CURRENT_SOURCE_DIR');
    this.runFile(file, inner);
    scope.variables.set('CMAKE_CURRENT_LIST_DIR', listFolder);
  }

  private call(name: string, values: Value[], scope: Scope): void {
    const routine = this.routines.get(name);
    if (!routine) return;
    const inner =
      routine.head.name === 'macro' ? scope : { ...scope, variables: new Map(scope.variables), parent: scope };
    const parameters = routine.head.args.slice(1).map(textOf);
    parameters.forEach((parameter, n) => inner.variables.set(parameter, values.slice(n, n + 1)));
    for (const { origin } of values.slice(0, parameters.length)) this.pinned.add(keyOf(origin));
    inner.variables.set('ARGN', values.slice(parameters.length)).set('ARGV', values);
    this.run(routine.body, inner);
  }
}

/** The usual ways in which a target gets its name from a source's. */
function deriveName(command: string, args: Value[][], variables: Scope['variables']): void {
  const texts = args.map((values) => values[0]?.text ?? '');
  const set = (name: string, from: Value[], change: (text: string) => string): void =>
    void variables.set(
      name,
      from.map((value) => ({ ...value, text: change(value.text) })),
    );
  if (command === 'string') {
    if (texts[0] === 'REPLACE') set(texts[3], args.slice(4).flat(), (text) => text.split(texts[1]).join(texts[2]));
  } else if (texts[2]?.startsWith('NAME')) set(texts[0], args[1], texts[2] === 'NAME' ? posix.basename : stemOf);
}

function editList(action: string, list: Value[], operands: Value[]): Value[] {
  const [how, affix] = operands.map((value) => value.text);
  if (action === 'APPEND' || action === 'PREPEND') return [...list, ...operands];
  if (action === 'REMOVE_ITEM') return list.filter(({ text }) => !operands.some((operand) => operand.text === text));
  if (action !== 'TRANSFORM' || !['APPEND', 'PREPEND'].includes(how)) return list;
  return list.map((value) => ({ ...value, text: how === 'APPEND' ? value.text + affix : affix + value.text }));
}
