import { conditionOf, formulaOf, not } from '../conditions/condition';
import { LINE_MARK, newDirective, withoutBreaks } from '../items';
import type { Substitution } from '../parse/squash';
import { decide } from './evaluate';
import { includedName } from './fragments';
import type { MacroTable } from './macros';

/** One way in which the preprocessor can read a statement. */
export interface Reading {
  substitutions: Substitution[];
  /** The substitutions that are macros, not lines left out. */
  macros: Substitution[];
}

type Choose = (key: string, count: number) => number;

const MAX_READINGS = 256;

/**
 * `1.5 _d -3`, which some builds (MITgcm's among them) turn into `1.5D-3` with a filter of their own. It counts as one
 * macro, so that it has the right type and no edit or line break comes between its parts.
 */
const FILTERED_DOUBLE = /(?:\d+\.?\d*|(?<![A-Za-z])\.\d+) +_d +[-+]? *\d+/;
const WORDS = new RegExp(
  `'[^']*'|"[^"]*"|[\\u0100\\u0101][^\\n]*|(${FILTERED_DOUBLE.source})|\\d\\w*|[A-Za-z_]\\w*`,
  'g',
);

/** The lines within a statement that its own directives leave out, and those that bring in a file. */
function directedLines(text: string, table: MacroTable, choose: Choose): Substitution[] {
  const leftOut: Substitution[] = [];
  const open: { active: boolean; taken: boolean }[] = [];
  const holds = (name: string, argument: string): boolean => {
    const condition = conditionOf(name, argument);
    const isNegative = formulaOf(condition).kind === 'not';
    const key = isNegative ? not(condition) : condition;
    // Settled branches are read too: their lines still have to be printed.
    return (choose(`#${key}`, 2) === (decide(key, table.flags) === false ? 1 : 0)) !== isNegative;
  };
  let start = 0;
  for (const line of text.split('\n')) {
    if (line.startsWith(LINE_MARK)) {
      const directive = newDirective(line.slice(1), 'free', '', 0);
      const { name, argument } = directive;
      if (name.startsWith('if')) open.push({ active: false, taken: false });
      const branch = open.at(-1);
      if (name === 'endif') open.pop();
      else if (name === 'include' && open.every(({ active }) => active)) {
        const expansion = expanded(table.fragments.get(includedName(directive)) ?? '', table, choose);
        leftOut.push({ start, end: start + line.length, expansion, isInclude: true });
      } else if (branch && (name.startsWith('if') || name.startsWith('el'))) {
        branch.active = !branch.taken && (name === 'else' || holds(name, argument));
        branch.taken ||= branch.active;
      }
    } else if (open.some((branch) => !branch.active)) leftOut.push({ start, end: start + line.length, expansion: '' });
    start += line.length + 1;
  }
  return leftOut;
}

function expanded(text: string, table: MacroTable, choose: Choose): string {
  let result = '';
  let at = 0;
  for (const { start, end, expansion } of read(text, table, choose).substitutions) {
    result += text.slice(at, start) + expansion;
    at = end;
  }
  return withoutBreaks(`${result}${text.slice(at)}\n`);
}

function read(text: string, table: MacroTable, choose: Choose, expandsConstants = false): Reading {
  const leftOut = text.includes(LINE_MARK) ? directedLines(text, table, choose) : [];
  const macros = leftOut.filter(({ isInclude }) => isInclude);
  const { declaringWords } = table;
  const words = new RegExp(WORDS);
  for (let word = words.exec(text); word; word = words.exec(text)) {
    const [name] = word;
    const start = word.index;
    const isDouble = Boolean(word[1]);
    // In lower case it would be a macro, so it has to stay as it is written.
    if (
      declaringWords.length > 0 &&
      !table.has(name) &&
      declaringWords.includes(name.toLowerCase()) &&
      leftOut.length === 0
    )
      macros.push({ start, end: words.lastIndex, expansion: name });
    if ((!isDouble && !table.has(name)) || leftOut.some((line) => line.start <= start && start < line.end)) continue;
    if (isDouble && table.has('_d')) {
      // The preprocessor does the work here, so this is a macro like any other.
      words.lastIndex = start + name.indexOf('_d');
      continue;
    }
    if (isDouble) {
      macros.push({ start, end: words.lastIndex, expansion: name.replace(/[ _]/g, '') });
      continue;
    }
    const base = expandsConstants ? undefined : table.constantBase(name);
    if (base && table.mayBeUndefined(name) && choose(name, 2) === 1) continue;
    if (base) {
      const constant = { name, base: base === 'mixed' ? undefined : base };
      macros.push({ start, end: words.lastIndex, expansion: table.get(name)?.[0].body ?? '', constant });
      continue;
    }
    const call = table.expandAt(name, text, words.lastIndex, choose);
    if (!call) continue;
    macros.push({ start, end: call.end, expansion: withoutBreaks(call.expansion) });
    words.lastIndex = call.end;
  }
  return { substitutions: [...new Set([...leftOut, ...macros])].sort((a, b) => a.start - b.start), macros };
}

/**
 * The readings of a statement, the likeliest first. Where there are too many to try all combinations, every single
 * alternative is still tried. A macro for a constant is one token of unknown value, unless `expandsConstants` is set.
 */
export function readingsOf(text: string, table: MacroTable, expandsConstants = false): Reading[] {
  const readings: Reading[] = [];
  const queue = [new Map<string, number>()];
  const tried = new Set<string>();
  for (const fixed of queue) {
    const made = new Map<string, [choice: number, count: number]>();
    const choose: Choose = (key, count) => {
      if (count > 1 && !made.has(key)) made.set(key, [fixed.get(key) ?? 0, count]);
      return Math.min(fixed.get(key) ?? 0, count - 1);
    };
    readings.push(read(text, table, choose, expandsConstants));
    const prefix = new Map<string, number>();
    for (const [key, [choice, count]] of made) {
      for (let other = 1; other < count && !fixed.has(key); other++) {
        const alternative = `${key}=${other}`;
        if (queue.length < MAX_READINGS || !tried.has(alternative)) queue.push(new Map([...prefix, [key, other]]));
        tried.add(alternative);
      }
      prefix.set(key, choice);
    }
  }
  return readings;
}
