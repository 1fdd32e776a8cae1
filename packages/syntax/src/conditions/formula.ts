/** A condition as a tree. An atom is a test that has no logical structure, such as `defined(MPI)` or `NDIM > 2`. */
export type Formula =
  { kind: 'atom'; text: string } | { kind: 'not'; operand: Formula } | { kind: 'and' | 'or'; operands: Formula[] };

export const TRUE: Formula = { kind: 'and', operands: [] };
export const FALSE: Formula = { kind: 'or', operands: [] };

const MAX_NESTING = 50;
const OPERATORS = { and: '&&', or: '||' };

export function negation(operand: Formula): Formula {
  if (operand.kind === 'not') return operand.operand;
  if (operand.kind === 'atom' || operand.operands.length > 0) return { kind: 'not', operand };
  return operand.kind === 'and' ? FALSE : TRUE;
}

export function operandsOf(kind: 'and' | 'or', formula: Formula): Formula[] {
  return formula.kind === kind ? formula.operands : [formula];
}

export function junction(kind: 'and' | 'or', parts: readonly Formula[]): Formula {
  const operands = parts.flatMap((part) => operandsOf(kind, part));
  const decisive = operands.find((operand) => 'operands' in operand && operand.operands.length === 0);
  return decisive ?? (operands.length === 1 ? operands[0] : { kind, operands });
}

export function atomsOf(formula: Formula): string[] {
  if (formula.kind === 'atom') return [formula.text];
  return formula.kind === 'not' ? atomsOf(formula.operand) : formula.operands.flatMap(atomsOf);
}

/** The pieces of a text between the occurrences of an operator that no parenthesis encloses. */
function split(text: string, operator: string): string[] {
  const pieces: string[] = [];
  let depth = 0;
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    depth += text[at] === '(' ? 1 : text[at] === ')' ? -1 : 0;
    if (depth !== 0 || at < start || !text.startsWith(operator, at)) continue;
    pieces.push(text.slice(start, at));
    start = at + operator.length;
  }
  return [...pieces, text.slice(start)];
}

/** Whether a text is one operand: a word, a call or a parenthesis, perhaps negated. */
function isOperand(text: string): boolean {
  const rest = text.replace(/^[! ]*\w* ?/, '');
  return rest === '' || (rest.startsWith('(') && split(rest, ')').length === 2 && split(rest, ')')[1] === '');
}

/** Reads the expression of an `#if`. */
export function parseFormula(written: string, depth = 0): Formula {
  const text = written.trim();
  if (/^\d+$/.test(text)) return Number(text) === 0 ? FALSE : TRUE;
  if (depth > MAX_NESTING || split(text, '?').length > 1) return { kind: 'atom', text };
  for (const kind of ['or', 'and'] as const) {
    const pieces = split(text, OPERATORS[kind]);
    if (pieces.length === 1) continue;
    const operands = pieces.map((piece) => parseFormula(piece, depth + 1));
    return junction(kind, operands);
  }
  if (text.startsWith('!') && isOperand(text)) return negation(parseFormula(text.slice(1), depth + 1));
  if (text.startsWith('(') && isOperand(text)) return parseFormula(text.slice(1, -1), depth + 1);
  return { kind: 'atom', text };
}

/** How a preprocessor writes the operators and the atoms. */
export interface Notation {
  and: string;
  or: string;
  not: string;
  atom: (text: string) => string;
}

export const C_NOTATION: Notation = { ...OPERATORS, not: '!', atom: (text) => text };

export function spell(formula: Formula, notation = C_NOTATION): string {
  const operand = (inner: Formula): string => {
    // Even a lone macro is enclosed, since it may stand for an expression.
    const isTight = inner.kind === 'not' || (inner.kind === 'atom' && /^defined\(\w+\)$/.test(inner.text));
    return isTight ? spell(inner, notation) : `(${spell(inner, notation)})`;
  };
  if (formula.kind === 'atom') return notation.atom(formula.text);
  if (formula.kind === 'not') return notation.not + operand(formula.operand);
  if (formula.operands.length === 0) return formula.kind === 'and' ? '1' : '0';
  return formula.operands.map(operand).join(` ${notation[formula.kind]} `);
}
