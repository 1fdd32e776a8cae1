import { formulaOf, type Condition } from '../conditions/condition';
import { spell } from '../conditions/formula';
import type { BuildFlags } from '../flags';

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
export function decide(condition: Condition, flags: BuildFlags): boolean | undefined {
  const words = spell(formulaOf(condition)).match(/defined\(\w+\)|\w+|[|&=]{2}|[<>!]=|\S/g) ?? [];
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
    if (flags.undefines.includes(macro) || macro === '__cplusplus') return 0;
    if (macro !== word) return Object.hasOwn(flags.defines, macro) ? 1 : undefined;
    const value = Object.hasOwn(flags.defines, word) ? flags.defines[word] : word;
    return /^-?(?:0|[1-9]\d*)$/.test(value) ? Number(value) : undefined;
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
