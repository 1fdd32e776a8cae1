import { addTo } from '@fortlift/semantics';
import { type MakeVariables, splitOutside, wordsIn } from './make-variables';
import type { Tree } from './tree';
import type { World } from './worlds';

export interface MakeRule {
  prerequisites: string[];
  recipe: string[];
  /** What `%` stands for, in a static pattern rule. */
  stem?: string;
}

const assignment = /^((?:(?:export|override|private)\s+)*)([^\s:=+?!]+)\s*(:{1,3}=|[+?!]?=)\s*(.*)$/s;
const suffixRule = /^(\.[fF]\w*)(\.\w+)?$/;

/** A Makefile or a Makefile.am, with all that it includes, as make would read it in one configuration. */
export class ConfiguredMakefile {
  readonly files = new Set<string>();
  readonly rules = new Map<string, MakeRule[]>();
  readonly patterns: (MakeRule & { target: string })[] = [];
  /** Assignments for some targets only. */
  readonly specific: { target: string; assign: (scope: MakeVariables) => void }[] = [];
  readonly searchPath: string[] = [];
  /** `*` stands for all. */
  readonly exported = new Set<string>();
  /** Whether it reaches `$(error …)`. */
  stops = false;

  constructor(
    private readonly tree: Tree,
    private readonly world: World,
    readonly variables: MakeVariables,
  ) {
    variables.onEval = (text) => this.readText(text);
  }

  read(path: string): void {
    const text = this.tree.text(path);
    if (text === undefined || this.files.has(path)) return;
    this.files.add(path);
    this.variables.assign('MAKEFILE_LIST', '+=', this.tree.absolute(path));
    this.readText(text);
  }

  private readText(text: string): void {
    const lines = text.replace(/\\\n[ \t]*/g, ' ').split('\n');
    /** For each open conditional: its branch is being read, is still to come, or has been. */
    const open: ('now' | 'later' | 'done')[] = [];
    let recipe: string[] | undefined;
    for (let n = 0; n < lines.length; n++) {
      const isLive = open.every((state) => state === 'now');
      if (recipe && lines[n].startsWith('\t')) {
        if (isLive) recipe.push(lines[n]);
        continue;
      }
      const line = lines[n].replace(/(?<!\\)#.*/, '').trim();
      const [, keyword, rest] = /^(ifn?eq|ifn?def|if|else|endif|define)\b\s*(?![:+?]?=)(.*)/.exec(line) ?? [];
      if (keyword === 'define') {
        const end = lines.findIndex((each, at) => at > n && /^\s*endef\b/.test(each));
        if (isLive) this.variables.assign(wordsIn(rest)[0], '=', lines.slice(n + 1, end).join('\n'));
        n = Math.max(n, end);
      } else if (keyword === 'endif') open.pop();
      else if (keyword === 'else') {
        const isNext = open.pop() === 'later';
        open.push(!isNext ? 'done' : !rest.startsWith('if') || this.holds(rest) ? 'now' : 'later');
      } else if (keyword) open.push(!isLive ? 'done' : this.holds(line) ? 'now' : 'later');
      else if (line !== '' && isLive) recipe = this.statement(line);
    }
  }

  private holds(line: string): boolean {
    const { variables, world } = this;
    const [, keyword, rest] = /^(\w+)\s*(.*)/.exec(line) ?? [];
    // Automake's own conditional, which configure settles.
    if (keyword === 'if') return world.holds(rest.replace('!', ''), false) !== rest.startsWith('!');
    const isNegated = keyword.startsWith('ifn');
    if (keyword.endsWith('def'))
      return world.holds(`ifdef ${rest}`, !!variables.written(variables.expand(rest))) !== isNegated;
    const sides = rest.startsWith('(')
      ? splitOutside(rest.slice(1, -1), ',', 2)
      : (rest.match(/"[^"]*"|'[^']*'/g) ?? []).map((side) => side.slice(1, -1));
    const [subject = '', value = ''] = sides[0]?.includes('$') ? sides : sides.reverse();
    const [left, right] = [subject, value].map((side) => variables.expand(side).trim());
    // A search for a word asks whether the text is that word.
    const search = right === '' ? /^\s*\$[({](?:findstring|filter)\s+([^,]*),(.*)[)}]\s*$/.exec(subject) : null;
    if (search) return world.is(search[2].replace(/\W/g, ''), search[1], left !== '') === isNegated;
    return (
      (subject.includes('$') ? world.is(subject.replace(/\W/g, ''), right, left === right) : left === right) !==
      isNegated
    );
  }

  /** Gives the recipe that the lines after a rule add to. */
  private statement(line: string): string[] | undefined {
    const { variables, tree } = this;
    const assigned = assignment.exec(line);
    const [, keyword, rest] = /^([-s]?include|vpath|export)\b\s*(.*)/.exec(line) ?? [];
    if (assigned) {
      const name = variables.expand(assigned[2]);
      variables.assign(name, assigned[3], assigned[4], assigned[1].includes('override'));
      if (assigned[1].includes('export')) this.exported.add(name);
    } else if (keyword && !rest.startsWith(':')) {
      const words = wordsIn(variables.expand(rest));
      if (keyword === 'vpath') this.searchPath.push(...words.slice(1));
      else if (keyword === 'export') for (const name of rest ? words : ['*']) this.exported.add(name);
      else
        for (const word of words)
          [word, ...tree.glob(variables.folder, word)].forEach((name) =>
            this.read(tree.locate(variables.folder, name)),
          );
    } else if (splitOutside(line, ':', 2).length === 2) return this.rule(line);
    else if (/^\$[({]error\s/.test(line)) this.stops = true;
    else variables.expand(line);
    return undefined;
  }

  private rule(line: string): string[] | undefined {
    const names = (text: string): string[] =>
      wordsIn(this.variables.expand(text)).flatMap((word) =>
        word.includes('*') ? this.tree.glob(this.variables.folder, word) : word.replace(/^(\.\/+)+/, ''),
      );
    const [left, right] = splitOutside(line.replace('::', ':'), ':', 2) as [string, string?];
    if (right === undefined) return undefined;
    const [head, ...recipe] = splitOutside(right, ';', 2);
    const assigned = assignment.exec(head.trim());
    const [listed, pattern] = splitOutside(head, ':', 2).reverse().map(names) as [string[], string[]?];
    for (const target of names(left)) {
      const suffixes = suffixRule.exec(target);
      if (assigned)
        this.specific.push({ target, assign: (scope) => scope.assign(assigned[2], assigned[3], assigned[4]) });
      else if (target === '.EXPORT_ALL_VARIABLES') this.exported.add('*');
      else if (suffixes)
        this.patterns.push({ target: `%${suffixes[2] ?? ''}`, prerequisites: [`%${suffixes[1]}`], recipe });
      else if (target.includes('%')) this.patterns.push({ target, prerequisites: listed, recipe });
      else if (!/^\.\w/.test(target)) {
        const [before = '', after = ''] = pattern?.[0]?.split('%') ?? [];
        const stem = pattern && target.slice(before.length, target.length - after.length);
        const prerequisites = stem === undefined ? listed : listed.map((name) => name.replace('%', () => stem));
        addTo(this.rules, target, { prerequisites, recipe, stem });
      }
    }
    return assigned ? undefined : recipe;
  }
}
