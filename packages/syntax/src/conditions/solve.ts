import { atomsOf, FALSE, junction, negation, TRUE, type Formula } from './formula';

const MAX_STEPS = 5000;

/** An atom that says something about one macro. `holds` takes its value, which is undefined if the macro is. */
interface Test {
  macro: string;
  pivot: number;
  holds: (value: number | undefined) => boolean;
}

function testOf(atom: string): Test | undefined {
  const defined = /^defined\((\w+)\)$/.exec(atom);
  if (defined) return { macro: defined[1], pivot: 0, holds: (value) => value !== undefined };
  const parts = /^([A-Za-z_]\w*)(?: ?([=!]=|[<>]=?) ?(0|[1-9]\d{0,8}))?$/.exec(atom);
  if (!parts) return undefined;
  const [, macro, operator = '!=', number = '0'] = parts;
  const pivot = Number(number);
  const holds = (value = 0): boolean =>
    value === pivot ? /^[=<>]=$/.test(operator) : operator === '!=' || operator[0] === (value < pivot ? '<' : '>');
  return { macro, pivot, holds };
}

type Assumption = Test & { outcome: boolean };

/** Whether some value of the macro gives all its tests their outcomes. */
function isConsistent(assumed: readonly Assumption[], macro: string): boolean {
  const tests = assumed.filter((test) => test.macro === macro);
  const values = [undefined, ...tests.flatMap(({ pivot }) => [pivot - 1, pivot, pivot + 1])];
  return values.some((value) => tests.every(({ holds, outcome }) => holds(value) === outcome));
}

function assuming(formula: Formula, atom: string, outcome: boolean): Formula {
  if (formula.kind === 'atom') return formula.text !== atom ? formula : outcome ? TRUE : FALSE;
  if (formula.kind === 'not') return negation(assuming(formula.operand, atom, outcome));
  const operands = formula.operands.map((operand) => assuming(operand, atom, outcome));
  return junction(formula.kind, operands);
}

/** Whether some configuration makes a formula true. One that takes too long to refute counts as satisfiable. */
export function solve(whole: Formula): boolean {
  let steps = 0;
  const search = (formula: Formula, assumed: readonly Assumption[]): boolean => {
    const atom = atomsOf(formula).at(0);
    if (atom === undefined) return formula.kind === 'and';
    if (++steps > MAX_STEPS || assumed.length > 200) return true;
    const test = testOf(atom);
    return [true, false].some((outcome) => {
      const more = test ? [...assumed, { ...test, outcome }] : assumed;
      return (!test || isConsistent(more, test.macro)) && search(assuming(formula, atom, outcome), more);
    });
  };
  return search(whole, []);
}
