import { formulaOf, type Condition } from '../conditions/condition';
import { atomsOf } from '../conditions/formula';
import type { BuildFlags } from '../flags';
import type { MacroConstant } from '../nodes';

export interface MacroDefinition {
  /** Undefined for a macro without parentheses. */
  parameters: string[] | undefined;
  body: string;
}

const MAX_EXPANSION = 1_000_000;

export class ExpansionTooLarge extends Error {}

/** Every definition that each macro of a source may have, in any configuration. Names are case-sensitive. */
export class MacroTable {
  private readonly definitions = new Map<string, MacroDefinition[]>();

  constructor(readonly flags: BuildFlags) {
    for (const name of ['__LINE__', '__FILE__', '__DATE__', '__TIME__', '__TIMESTAMP__']) {
      this.define(`${name} ${name === '__LINE__' ? '1' : '"?"'}`);
    }
    for (const [name, body] of Object.entries(flags.defines)) this.define(`${name} ${body}`);
  }

  /** Takes what follows `#define`. */
  define(argument: string): void {
    const parts = /^(\w+)(?:\(([^)]*)\))?\s*([^]*)$/.exec(argument);
    if (!parts) return;
    const parameters = (parts[2] as string | undefined)?.split(',').map((parameter) => parameter.trim());
    const known = this.definitions.get(parts[1]) ?? [];
    const body = parts[3].trim();
    if (!known.some((other) => other.body === body)) this.definitions.set(parts[1], [...known, { parameters, body }]);
  }

  /** Notes the macros that a condition compares by value: the build defines them, and the code may use them. */
  noteTested(condition: Condition): void {
    const atoms = atomsOf(formulaOf(condition)).join(' ');
    for (const [name] of atoms.replace(/defined\(\w+\)/g, '').matchAll(/\b[A-Za-z_]\w*/g)) {
      if (!this.definitions.has(name)) this.define(`${name} 1`);
    }
  }

  get(name: string): MacroDefinition[] | undefined {
    return this.definitions.get(name);
  }

  has(name: string): boolean {
    return this.definitions.has(name);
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
   * Returns undefined where a macro with parameters is not followed by a parenthesis.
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
    const { parameters, body } = definitions[choose(name, definitions.length)];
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
