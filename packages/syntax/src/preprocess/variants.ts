import { conditionOf, formulaOf, not } from '../conditions/condition';
import { LINE_MARK, newDirective, withoutBreaks } from '../items';
import type { Substitution } from '../parse/squash';
import { decide } from './evaluate';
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

/** The lines within a statement that its own directives leave out. */
function linesLeftOut(text: string, table: MacroTable, choose: Choose): Substitution[] {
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
      const { name, argument } = newDirective(line.slice(1), 'free', '', 0);
      if (name.startsWith('if')) open.push({ active: false, taken: false });
      const branch = open.at(-1);
      if (name === 'endif') open.pop();
      else if (branch && (name.startsWith('if') || name.startsWith('el'))) {
        branch.active = !branch.taken && (name === 'else' || holds(name, argument));
        branch.taken ||= branch.active;
      }
    } else if (open.some((branch) => !branch.active)) leftOut.push({ start, end: start + line.length, expansion: '' });
    start += line.length + 1;
  }
  return leftOut;
}

function read(text: string, table: MacroTable, choose: Choose): Reading {
  const leftOut = text.includes(LINE_MARK) ? linesLeftOut(text, table, choose) : [];
  const macros: Substitution[] = [];
  const words = new RegExp(WORDS);
  for (let word = words.exec(text); word; word = words.exec(text)) {
    const [name] = word;
    const start = word.index;
    const isDouble = Boolean(word[1]);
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
    const base = table.constantBase(name);
    if (base) {
      const constant = { name, base: base === 'mixed' ? undefined : base };
      macros.push({ start, end: words.lastIndex, expansion: table.get(name)?.[0].body ?? '', constant });
      continue;
    }
    const expanded = table.expandAt(name, text, words.lastIndex, choose);
    if (!expanded) continue;
    macros.push({ start, end: expanded.end, expansion: withoutBreaks(expanded.expansion) });
    words.lastIndex = expanded.end;
  }
  return { substitutions: [...leftOut, ...macros].sort((a, b) => a.start - b.start), macros };
}

/**
 * The readings of a statement, the likeliest first. Where there are too many to try all combinations, every single
 * alternative is still tried.
 */
export function readingsOf(text: string, table: MacroTable): Reading[] {
  const readings: Reading[] = [];
  const queue = [new Map<string, number>()];
  const tried = new Set<string>();
  for (const fixed of queue) {
    const made = new Map<string, [choice: number, count: number]>();
    const choose: Choose = (key, count) => {
      if (count > 1 && !made.has(key)) made.set(key, [fixed.get(key) ?? 0, count]);
      return Math.min(fixed.get(key) ?? 0, count - 1);
    };
    readings.push(read(text, table, choose));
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
