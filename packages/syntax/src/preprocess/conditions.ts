import type { BuildFlags } from '../flags';

/** The condition of an #if, #ifdef, #ifndef or #elif, spelled so that it can follow `#if`. */
export function conditionOf(name: string, argument: string): string {
  const macro = /^\w*/.exec(argument)?.[0] ?? '';
  if (name === 'ifdef') return `defined(${macro})`;
  if (name === 'ifndef') return `!defined(${macro})`;
  return argument.replace(/defined\s*\(?\s*(\w+)(?:(?<=\(\s*\w+)\s*\))?/g, 'defined($1)').replace(/\s+/g, ' ');
}

export function negated(condition: string): string {
  if (/^!defined\(\w+\)$/.test(condition)) return condition.slice(1);
  return /^defined\(\w+\)$/.test(condition) ? `!${condition}` : `!(${condition})`;
}

/** Whether code under `guard` is compiled only when code under `outer` is too. */
export function guardImplies(guard: string, outer: string): boolean {
  if (outer === '' || guard === outer) return true;
  const terms = guard.split('\n');
  return outer.split('\n').every((term) => terms.includes(term));
}

/** Whether no configuration compiles code under both guards. */
export function guardsExclude(first: string, second: string): boolean {
  if (first === '' || second === '') return false;
  const terms = second.split('\n');
  return first
    .split('\n')
    .some((term) => terms.includes(negated(term)) || terms.some((other) => negated(other) === term));
}

type Value = number | undefined;

const LEVELS = [['||'], ['&&'], ['==', '!='], ['<', '>', '<=', '>='], ['+', '-'], ['*', '/']];

function combine(operator: string, left: Value, right: Value): Value {
  if (operator === '||' && (left || right)) return 1;
  if (operator === '&&' && (left === 0 || right === 0)) return 0;
  if (left === undefined || right === undefined) return undefined;
  const results: Record<string, number | boolean> = {
    '||': 0,
    '&&': 1,
    '==': left === right,
    '!=': left !== right,
    '<': left < right,
    '>': left > right,
    '<=': left <= right,
    '>=': left >= right,
    '+': left + right,
    '-': left - right,
    '*': left * right,
    '/': Math.trunc(left / right),
  };
  return Number(results[operator]);
}

/**
 * Whether a condition holds in every configuration, in none, or (undefined) in some. Only -D and -U settle a macro:
 * a #define in a header is one of the things that users change between builds.
 */
export function decide(condition: string, flags: BuildFlags): boolean | undefined {
  const words = condition.match(/defined\(\w+\)|\w+|[|&=]{2}|[<>!]=|\S/g) ?? [];
  let at = 0;
  const operand = (): Value => {
    const word = words[at++] ?? '';
    if (word === '!') return combine('==', operand(), 0);
    if (word === '-') return combine('-', 0, operand());
    if (word === '(') {
      const inner = level(0);
      at++;
      return inner;
    }
    const macro = word.replace(/^defined\(|\)$/g, '');
    if (flags.undefines.includes(macro)) return 0;
    if (macro !== word) return Object.hasOwn(flags.defines, macro) ? 1 : undefined;
    const value = Object.hasOwn(flags.defines, word) ? flags.defines[word] : word;
    return /^\d+$/.test(value) ? Number(value) : undefined;
  };
  const level = (depth: number): Value => {
    if (depth === LEVELS.length) return operand();
    let value = level(depth + 1);
    while (LEVELS[depth].includes(words[at])) value = combine(words[at++], value, level(depth + 1));
    return value;
  };
  const value = words.length > 1000 ? undefined : level(0);
  return value === undefined || at !== words.length ? undefined : value !== 0;
}
