import { posix } from 'node:path';
import { withoutSuffix } from '../file-index';
import { stemIn } from '../make/expand';
import { MakeVariables, wordsIn } from './make-variables';
import { ConfiguredMakefile, type MakeRule } from './makefile';
import { Shell } from './shell';
import type { Tree } from './tree';
import { explore, type Outcome, type World } from './worlds';

const builtInRules = ['f', 'F'].flatMap((suffix) => [
  { target: '%.o', prerequisites: [`%.${suffix}`], recipe: [`$(COMPILE.${suffix}) -o $@ $<`] },
  { target: '%', prerequisites: [`%.${suffix}`], recipe: [`$(LINK.${suffix}) $^ $(LDLIBS) -o $@`] },
]);
const usualNames = ['GNUmakefile', 'makefile', 'Makefile'];
const mostRuns = 500;

interface Invocation {
  path: string;
  folder: string;
  goals: string[];
  /** Variables from the command line, and from the environment. */
  fixed: Map<string, string>;
  inherited: Map<string, string>;
}

/** One run of make, which would build everything. */
class MakeRun {
  readonly makefile: ConfiguredMakefile;
  private readonly visited = new Set<string>();
  private readonly searchPath: string[];

  constructor(
    private readonly tree: Tree,
    world: World,
    private readonly shell: Shell,
    private readonly invocation: Invocation,
    private readonly recurse: (next: Invocation) => void,
  ) {
    const variables = new MakeVariables(tree, invocation.folder, invocation.fixed);
    for (const [name, value] of invocation.inherited) variables.assign(name, '=', value);
    this.makefile = new ConfiguredMakefile(tree, world, variables);
    this.makefile.read(invocation.path);
    this.searchPath = [
      '.',
      ...[...wordsIn(variables.get('VPATH')), ...this.makefile.searchPath].flatMap((list) => list.split(':')),
    ];
  }

  run(): void {
    const { rules, variables, patterns } = this.makefile;
    const needed = new Set([...rules.values()].flat().flatMap(({ prerequisites }) => prerequisites));
    const { goals, folder } = this.invocation;
    const roots = [...rules.keys()].filter((target, n) => n === 0 || !needed.has(target));
    for (const goal of goals.length > 0 ? goals : roots) this.build(goal, variables, '');

    // A list that a command makes is out of sight. A source in it would be built by the rule for its suffix.
    const built = new Set(this.shell.compiles.map(({ source }) => source));
    const places = this.searchPath.map((place) => this.tree.locate(folder, place));
    for (const source of new Set(places.flatMap((place) => this.tree.sourcesUnder(place)))) {
      const name = posix.relative(folder, source);
      const fits = ({ prerequisites: [first = ''] }: MakeRule): boolean =>
        first.includes('%') && stemIn(first, name) !== undefined;
      const rule = built.has(source) ? undefined : (patterns.find(fits) ?? builtInRules.find(fits));
      if (rule) this.runRecipe(rule, `${withoutSuffix(name)}.o`, [name], variables, true);
    }
  }

  private find(name: string): string | undefined {
    return this.searchPath
      .map((place) => (place === '.' ? name : posix.join(place, name)))
      .find((path) => this.tree.index.has(this.tree.locate(this.invocation.folder, path)));
  }

  private implicitRule(target: string, mayChain = true): MakeRule | undefined {
    for (const rule of [...this.makefile.patterns, ...builtInRules]) {
      const stem = rule.recipe.length > 0 ? stemIn(rule.target, target) : undefined;
      if (stem === undefined) continue;
      const prerequisites = rule.prerequisites.map((name) => name.replace('%', () => stem));
      const [first] = prerequisites;
      const isThere =
        first !== undefined &&
        (this.find(first) ??
          this.makefile.rules.get(first) ??
          (mayChain && rule.target !== '%' && this.implicitRule(first, false)));
      if (isThere) return { ...rule, prerequisites, stem };
    }
    return undefined;
  }

  /** `context` tells apart the sets of target-specific variables under which a target can be reached. */
  private build(target: string, outer: MakeVariables, context: string): void {
    const specific = this.makefile.specific.filter((each) => stemIn(each.target, target) !== undefined);
    const key = `${context}\n${target}`;
    if (this.visited.has(key) || context.length > 2000) return;
    this.visited.add(key);
    const scope = specific.length > 0 ? outer.inner() : outer;
    for (const { assign } of specific) assign(scope);
    const rules = this.makefile.rules.get(target) ?? [];
    const rule = rules.findLast(({ recipe }) => recipe.length > 0) ?? this.implicitRule(target);
    const prerequisites = [...new Set([rule, ...rules].flatMap((each) => each?.prerequisites ?? []))];
    // The objects of the modules that an object needs are built for the link too, and not with its own flags.
    const passes = specific.length > 0 && !target.endsWith('.o');
    for (const name of prerequisites) this.build(name, passes ? scope : outer, passes ? key : context);
    if (rule)
      this.runRecipe(
        rule,
        target,
        prerequisites.map((name) => this.find(name) ?? name),
        scope,
        false,
      );
  }

  private runRecipe(
    rule: MakeRule,
    target: string,
    prerequisites: string[],
    outer: MakeVariables,
    isGuess: boolean,
  ): void {
    const all = prerequisites.join(' ');
    const automatic = {
      '@': target,
      '<': prerequisites[0] ?? '',
      '*': rule.stem ?? withoutSuffix(target),
      '^': all,
      '+': all,
      '?': all,
    };
    const scope = outer.inner(automatic);
    for (const line of rule.recipe) {
      const onMake: Shell['onMake'] = (folder, args) => this.makeAgain(folder, args, scope);
      Object.assign(this.shell, { folder: this.invocation.folder, files: this.makefile.files, isGuess, onMake });
      this.shell.run(scope.expand(line).replace(/^[\s@+-]+/gm, ''));
    }
  }

  private makeAgain(from: string, args: string[], scope: MakeVariables): void {
    const option = (name: string): string | undefined =>
      args.includes(name) ? args[args.indexOf(name) + 1] : undefined;
    const folder = this.tree.locate(from, option('-C') ?? '.');
    const path = [option('-f') ?? usualNames]
      .flat()
      .map((name) => this.tree.locate(folder, name))
      .find((each) => this.tree.index.has(each));
    const operands = args.filter((word, n) => !word.startsWith('-') && !/^-[Cfj]$/.test(args[n - 1] ?? ''));
    const assigned = operands.flatMap((word): [string, string][] =>
      word.includes('=') ? [[word.split('=')[0], word.slice(word.indexOf('=') + 1)]] : [],
    );
    const { exported, variables } = this.makefile;
    const names = [...this.invocation.inherited.keys(), ...(exported.has('*') ? variables.names : exported)].filter(
      (name) => name !== 'MAKEFILE_LIST',
    );
    const goals = operands.filter((word) => !word.includes('='));
    if (path === undefined || goals.some((goal) => goal.includes('clean'))) return;
    const inherited = new Map(names.map((name) => [name, scope.get(name)]));
    this.recurse({ path, folder, goals, fixed: new Map([...this.invocation.fixed, ...assigned]), inherited });
  }
}

export const makefileName = /^(GNUm|[Mm])akefile([._-](?!am$|in$|inc$|orig$|bak$|old$)[\w.-]+)?$|\.(mak|make|mk)$/;

export function readMakefiles(tree: Tree): Outcome[][] {
  const reached = new Set<string>();
  const rank = (path: string): number =>
    2 * path.split('/').length + (usualNames.includes(posix.basename(path)) ? 0 : 1000);
  const isGenerated = (path: string): boolean =>
    /generated (by|from).*(automake|configure|Generator)/i.test(tree.text(path)?.slice(0, 400) ?? '');
  return tree
    .named(makefileName)
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((path) => {
      if (reached.has(path) || isGenerated(path)) return [];
      return [
        explore((world) => {
          const shell = new Shell(tree, world, new Set());
          const runs = new Set<string>();
          let stops = false;
          const start = (invocation: Invocation): void => {
            const key = JSON.stringify([
              invocation.path,
              invocation.folder,
              invocation.goals,
              [...invocation.fixed],
              [...invocation.inherited],
            ]);
            if (runs.has(key) || runs.size > mostRuns) return;
            runs.add(key);
            const waiting: Invocation[] = [];
            const run = new MakeRun(tree, world, shell, invocation, (next) => waiting.push(next));
            for (const file of run.makefile.files) reached.add(file);
            if (run.makefile.stops) stops ||= runs.size === 1;
            else run.run();
            waiting.forEach(start);
          };
          start({ path, folder: posix.dirname(path), goals: [], fixed: new Map(), inherited: new Map() });
          return stops ? undefined : shell;
        }),
      ];
    });
}
