import {
  always,
  and,
  conditionOf,
  excludes,
  formulaOf,
  implies,
  isSatisfiable,
  macrosTested,
  not,
  termsOf,
  type Condition,
} from '../conditions/condition';
import { atomsOf } from '../conditions/formula';
import type { BuildFlags } from '../flags';
import type { MacroConstant } from '../nodes';

export interface MacroDefinition {
  /** Undefined for a macro without parentheses. */
  parameters: string[] | undefined;
  body: string;
}

const MAX_EXPANSION = 1_000_000;
const DECLARING_WORDS = 'real integer complex logical character parameter intent in out inout save pure'.split(' ');

export class ExpansionTooLarge extends Error {}

/** A #define, or without a definition an #undef. */
interface Change {
  definition: MacroDefinition | undefined;
  guard: Condition;
  /** The number of changes before it, to any macro. */
  time: number;
}

/** What all places in one source share. */
class History {
  readonly changes = new Map<string, Change[]>();
  readonly fragments = new Map<string, string>();
  /** The guards of #error lines: nobody builds those configurations. */
  readonly refused: Condition[] = [];
  time = 0;
}

interface Meaning {
  definitions: MacroDefinition[];
  mayBeUndefined: boolean;
}

/** A guard without its tests of one macro. `#ifndef N`, `#define N 4` leaves N defined in every configuration. */
function without(guard: Condition, macro: string): Condition {
  return and(...termsOf(guard).filter((term) => macrosTested(term).join() !== macro));
}

/** A build that sets a default type aside may choose any kind. One that no compiler has stands for all. */
function withOtherKind(definition: MacroDefinition): MacroDefinition[] {
  const type = /^(?:real|integer|complex|double ?(?=precision|complex))/i.exec(definition.body)?.[0].trim();
  if (!type || !/^[a-z ]+(?:\*\s*\d+|\([\w= ]+\))?$/i.test(definition.body) || definition.parameters)
    return [definition];
  const base = /complex/i.test(definition.body) ? 'complex' : /^integer/i.test(type) ? 'integer' : 'real';
  return [definition, { parameters: undefined, body: `${base}*3` }];
}

/**
 * The macros at one place in a source: every definition that each may have there, in any configuration. Names are
 * case-sensitive. The table of a whole document has all definitions of all places.
 */
export class MacroTable {
  private readonly meanings = new Map<string, Meaning>();
  private latest: MacroTable | undefined;

  constructor(
    readonly flags: BuildFlags,
    private readonly history = new History(),
    private readonly place?: { time: number; guard: Condition },
  ) {
    if (place) return;
    for (const name of ['__LINE__', '__FILE__', '__DATE__', '__TIME__', '__TIMESTAMP__']) {
      this.define(`${name} ${name === '__LINE__' ? '1' : '"?"'}`);
    }
    for (const [name, body] of Object.entries({ ...flags.builtMacros, ...flags.defines }))
      this.define(`${name} ${body}`);
  }

  /** The table for a statement that comes after all lines read so far. */
  here(guard: Condition): MacroTable {
    const { time } = this.history;
    if (this.latest?.place?.time !== time || this.latest.place.guard !== guard)
      this.latest = new MacroTable(this.flags, this.history, { time, guard });
    return this.latest;
  }

  /** Takes what follows `#define`. */
  define(argument: string, guard = always): void {
    const parts = /^(\w+)(?:\(([^)]*)\))?\s*([^]*)$/.exec(argument);
    if (!parts) return;
    const parameters = (parts[2] as string | undefined)?.split(',').map((parameter) => parameter.trim());
    this.change(parts[1], { parameters, body: parts[3].trim() }, guard);
  }

  undefine(name: string, guard: Condition): void {
    if (this.has(name)) this.change(name, undefined, guard);
  }

  noteError(guard: Condition): void {
    if (guard !== always) this.history.refused.push(guard);
  }

  /** Notes the macros that a condition compares by value: the build defines them, and the code may use them. */
  noteTested(condition: Condition): void {
    const atoms = atomsOf(formulaOf(condition)).join(' ');
    for (const [name] of atoms.replace(/defined\(\w+\)/g, '').matchAll(/\b[A-Za-z_]\w*/g)) {
      if (!this.has(name)) this.define(`${name} 1`);
    }
  }

  /** The text of the files that are included within statements, by the name in the #include. */
  get fragments(): Map<string, string> {
    return this.history.fragments;
  }

  get(name: string): MacroDefinition[] | undefined {
    const definitions = this.has(name) ? this.meaningOf(name).definitions : [];
    return definitions.length > 0 ? definitions : undefined;
  }

  /** Whether the word is a macro anywhere in the source. */
  has(name: string): boolean {
    return this.history.changes.has(name);
  }

  /** The macros that are named like a word that we write in declarations, which is in lower case. */
  get declaringWords(): string[] {
    return DECLARING_WORDS.filter((word) => this.has(word));
  }

  /** Whether a macro is a plain word here in some configuration. */
  mayBeUndefined(name: string): boolean {
    return this.meaningOf(name).mayBeUndefined;
  }

  private change(name: string, definition: MacroDefinition | undefined, guard: Condition): void {
    const { changes } = this.history;
    const known = changes.get(name) ?? [];
    known.push({ definition, guard, time: this.history.time++ });
    changes.set(name, known);
    this.meanings.clear();
  }

  private meaningOf(name: string): Meaning {
    const known = this.meanings.get(name);
    if (known) return known;
    const { place, history } = this;
    const byBuild = conditionOf('ifdef', name);
    const changes = (history.changes.get(name) ?? []).filter((one) => (place ? one.time < place.time : one.definition));
    const definitions: MacroDefinition[] = [];
    // Going back from here: the configurations in which no later line has settled the macro.
    let open = place?.guard ?? always;
    let mayBeUndefined = false;
    for (const { definition, guard } of changes.toReversed()) {
      const reach = without(guard, name);
      if (place && excludes(open, reach)) continue;
      if (!definition) mayBeUndefined = true;
      else
        definitions.unshift(
          ...(reach !== guard && excludes(guard, byBuild) ? withOtherKind(definition) : [definition]),
        );
      open = and(open, not(reach));
    }
    mayBeUndefined ||= isSatisfiable(and(open, ...history.refused.map(not)));
    // Within `#ifndef N`, only a #define in that branch makes N a macro.
    const isTestedOut =
      place && excludes(place.guard, byBuild) && !changes.some(({ guard }) => excludes(guard, byBuild));
    const meaning = {
      definitions: isTestedOut ? [] : [...new Map(definitions.map((one) => [one.body, one])).values()],
      mayBeUndefined: mayBeUndefined && !implies(place?.guard ?? always, byBuild),
    };
    this.meanings.set(name, meaning);
    return meaning;
  }

  /** The type of a macro whose every definition is a constant, `'mixed'` if they differ, else undefined. */
  constantBase(name: string): MacroConstant['base'] | 'mixed' {
    const bases = (this.get(name) ?? []).map(({ parameters, body }) => {
      if (parameters) return undefined;
      if (/^\d+$/.test(body)) return 'integer';
      if (/^(\d+\.\d*|\.\d+)(e[+-]?\d+)?$/i.test(body)) return 'real';
      return /^('[^']*'|"[^"]*")$/.test(body) ? 'character' : undefined;
    });
    if (bases.length === 0 || bases.includes(undefined)) return undefined;
    return new Set(bases).size === 1 ? bases[0] : 'mixed';
  }

  /**
   * Expands the macro whose name ends at `after` in `text`, taking for each macro the definition that `choose` picks.
   * Returns undefined where it picks none, or a macro with parameters is not followed by a parenthesis.
   */
  expandAt(
    name: string,
    text: string,
    after: number,
    choose: (name: string, count: number) => number,
    active: string[] = [],
  ): { expansion: string; end: number } | undefined {
    const definitions = this.get(name);
    if (!definitions || active.includes(name)) return undefined;
    const chosen = definitions.at(choose(name, definitions.length + Number(this.mayBeUndefined(name))));
    if (!chosen) return undefined;
    const { parameters, body } = chosen;
    const call = parameters ? argumentsAt(text, after) : { args: [], end: after };
    if (!call) return undefined;
    const filled = body
      .replace(/\b[A-Za-z_]\w*/g, (word) => call.args[parameters?.indexOf(word) ?? -1] ?? word)
      .replace(/\s*##\s*/g, '');
    let expansion = '';
    let copied = 0;
    const words = /'[^']*'|"[^"]*"|[A-Za-z_]\w*/g;
    for (let word = words.exec(filled); word; word = words.exec(filled)) {
      const inner = this.expandAt(word[0], filled, words.lastIndex, choose, [...active, name]);
      if (!inner) continue;
      expansion += filled.slice(copied, word.index) + inner.expansion;
      if (expansion.length > MAX_EXPANSION || active.length > 200) throw new ExpansionTooLarge(name);
      copied = words.lastIndex = inner.end;
    }
    return { expansion: expansion + filled.slice(copied), end: call.end };
  }
}

function argumentsAt(text: string, from: number): { args: string[]; end: number } | undefined {
  const pieces = /'[^']*'|"[^"]*"|[^]/y;
  pieces.lastIndex = from + (/^[ \t]*/.exec(text.slice(from))?.[0].length ?? 0);
  if (text[pieces.lastIndex++] !== '(') return undefined;
  const args = [''];
  let depth = 0;
  for (let piece = pieces.exec(text); piece; piece = pieces.exec(text)) {
    if (piece[0] === ')' && depth === 0) return { args, end: pieces.lastIndex };
    depth += piece[0] === '(' ? 1 : piece[0] === ')' ? -1 : 0;
    if (piece[0] === ',' && depth === 0) args.push('');
    else args[args.length - 1] += piece[0];
  }
  return undefined;
}
