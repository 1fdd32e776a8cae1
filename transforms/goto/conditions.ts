import { intrinsicFunctions, meaningOf, typeOf, writingFunctions, type Unit } from '@fortlift/semantics';
import { sliceOf, walk, type Binary, type Expression, type Statement } from '@fortlift/syntax';
import { overlapsMacro } from '../shared/text';

/** How tightly the outermost operator of an expression binds. */
const Rank = { Any: 0, Or: 1, And: 2, Not: 3, Relation: 4, Operand: 5 } as const;

export interface Phrase {
  text: string;
  rank: number;
  /** How hard its negations make it to read. */
  negationCost: number;
}

/** The cost of `.not. (x < y)`, and of `.not. found`. */
export const NEGATED_TEST = 3;
const NEGATED_NAME = 1;

const OPPOSITES: Partial<Record<string, [modern: string, dotted: string]>> = {
  '==': ['/=', '.ne.'],
  '/=': ['==', '.eq.'],
  '<': ['>=', '.ge.'],
  '<=': ['>', '.gt.'],
  '>': ['<=', '.le.'],
  '>=': ['<', '.lt.'],
};

const asOperand = ({ text, rank }: Phrase, least: number): string => (rank < least ? `(${text})` : text);

function wrappedInNot(phrase: Phrase): Phrase {
  const negationCost = phrase.rank === Rank.Operand && !phrase.text.startsWith('(') ? NEGATED_NAME : NEGATED_TEST;
  return {
    text: `.not. ${asOperand(phrase, Rank.Operand)}`,
    rank: Rank.Not,
    negationCost: phrase.negationCost + negationCost,
  };
}

function joined(left: Phrase, operator: string, right: Phrase, rank: number): Phrase {
  // An `.and.` within an `.or.` needs no brackets, but reads better with them.
  const part = (phrase: Phrase): string => (phrase.rank === rank ? phrase.text : asOperand(phrase, Rank.Not));
  return { text: part(left) + operator + part(right), rank, negationCost: left.negationCost + right.negationCost };
}

function negationCostOf(expression: Expression): number {
  let negationCost = 0;
  walk(expression, (node) => {
    if (node.kind === 'unary' && node.operator === '.not.')
      negationCost += node.operand.kind === 'parenthesised' ? NEGATED_TEST : NEGATED_NAME;
  });
  return negationCost;
}

function rankOf(statement: Statement, expression: Expression): number {
  if (overlapsMacro(statement, expression)) return Rank.Any;
  if (expression.kind === 'unary') return expression.operator === '.not.' ? Rank.Not : Rank.Relation;
  if (expression.kind !== 'binary') return Rank.Operand;
  const { operator } = expression;
  if (!operator.startsWith('.')) return Rank.Relation;
  return operator === '.and.' ? Rank.And : operator === '.or.' ? Rank.Or : Rank.Any;
}

function phraseOf(statement: Statement, expression: Expression): Phrase {
  return {
    text: sliceOf(statement, expression),
    rank: rankOf(statement, expression),
    negationCost: negationCostOf(expression),
  };
}

/** A NaN is neither below nor above a number, so an ordering of reals has no opposite. */
function hasOpposite({ operator, left, right }: Binary, unit: Unit): boolean {
  return [left, right].every((side) => {
    const base = typeOf(side, unit)?.base;
    if (operator === '==' || operator === '/=') return base !== undefined && base !== 'derived';
    return base === 'integer' || base === 'character';
  });
}

function negationOf(statement: Statement, expression: Expression, unit: Unit): Phrase {
  const isWritten = (start: number): boolean => !overlapsMacro(statement, { start, end: start + 1 });
  if (expression.kind === 'parenthesised' && isWritten(expression.start))
    return negationOf(statement, expression.inner, unit);
  if (expression.kind === 'unary' && expression.operator === '.not.' && isWritten(expression.start)) {
    const { operand } = expression;
    return phraseOf(statement, operand.kind === 'parenthesised' && isWritten(operand.start) ? operand.inner : operand);
  }
  const wrapped = wrappedInNot(phraseOf(statement, expression));
  if (expression.kind !== 'binary' || !isWritten(expression.operatorStart)) return wrapped;
  const { operator, operatorStart, operatorEnd, left, right } = expression;
  const { text } = statement;
  const between = (other: string): string =>
    text.slice(left.end, operatorStart) + other + text.slice(operatorEnd, right.start);
  const opposite = OPPOSITES[operator]?.[Number(text[operatorStart] === '.')];
  if (opposite && hasOpposite(expression, unit))
    return {
      text: sliceOf(statement, left) + between(opposite) + sliceOf(statement, right),
      rank: Rank.Relation,
      negationCost: 0,
    };
  if (operator !== '.and.' && operator !== '.or.') return wrapped;
  const [other, rank] = operator === '.or.' ? ['.and.', Rank.And] : ['.or.', Rank.Or];
  const distributed = joined(
    negationOf(statement, left, unit),
    between(other),
    negationOf(statement, right, unit),
    rank,
  );
  return distributed.negationCost <= wrapped.negationCost ? distributed : wrapped;
}

/** Whether evaluating an expression changes nothing. */
export function isPure(expression: Expression, unit: Unit): boolean {
  let pure = true;
  walk(expression, (node) => {
    if (node.kind === 'binary' && /^\.(?!and\.|or\.|n?eqv\.)/.test(node.operator)) pure = false;
    if (node.kind !== 'apply') return;
    const meaning = meaningOf(node, unit);
    const name = node.target.kind === 'name' ? node.target.name : '';
    if (meaning === 'intrinsic')
      pure &&= intrinsicFunctions.get(name)?.behaviour !== 'other' && !writingFunctions.has(name);
    else pure &&= meaning === 'element' || meaning === 'substring';
  });
  return pure;
}

/** Fortran may evaluate both sides of `.and.`, so a test may join another only if it cannot fail or trap. */
function cannotFail(expression: Expression, unit: Unit): boolean {
  let safe = true;
  walk(expression, (node) => {
    if (node.kind === 'name') {
      const symbol = unit.lookup(node.name);
      const base = typeOf(node, unit)?.base;
      safe &&= base === 'integer' || base === 'logical' || base === 'character';
      safe &&= !['optional', 'pointer', 'allocatable', 'crayPointee', 'volatile'].some((word) => symbol?.has(word));
      safe &&= !symbol?.imported?.attributes.some((word) => word === 'pointer' || word === 'allocatable');
    } else if (node.kind === 'binary') safe &&= node.operator !== '/' && node.operator !== '**';
    else safe &&= ['integer', 'logical', 'string', 'unary', 'parenthesised'].includes(node.kind);
  });
  return safe && isPure(expression, unit);
}

/** Counts what no restyling changes, so that a second run decides alike. */
function operandsIn(expression: Expression): number {
  let count = 0;
  walk(
    expression,
    (node) => void (count += Number(node.kind !== 'binary' && node.kind !== 'unary' && node.kind !== 'parenthesised')),
  );
  return count;
}

/** The most operands in a test that is joined from several. */
const MAX_OPERANDS = 8;

interface Traits {
  operands(): number;
  isPure(): boolean;
  cannotFail(): boolean;
}

/** A logical expression and its opposite, which are worked out when they are first needed. */
export class Condition {
  private known: Phrase | undefined;
  private other: Condition | undefined;

  private constructor(
    private readonly yes: () => Phrase,
    private readonly no: () => Phrase,
    readonly traits: Traits,
    /** The statement that has it just as it is. */
    readonly statement?: Statement,
  ) {}

  static of(statement: Statement, expression: Expression, unit: Unit): Condition {
    return new Condition(
      () => phraseOf(statement, expression),
      () => negationOf(statement, expression, unit),
      {
        operands: () => operandsIn(expression),
        isPure: () => isPure(expression, unit),
        cannotFail: () => cannotFail(expression, unit),
      },
      statement,
    );
  }

  /** `left operator right`, of sides that need no brackets. */
  static relation(left: string, operator: string, right: string, isInteger: boolean, traits: Traits): Condition {
    const phrase = (word: string): Phrase => ({
      text: `${left} ${word} ${right}`,
      rank: Rank.Relation,
      negationCost: 0,
    });
    const opposite = isInteger || operator === '==' || operator === '/=' ? OPPOSITES[operator]?.[0] : undefined;
    return new Condition(
      () => phrase(operator),
      () => (opposite ? phrase(opposite) : wrappedInNot(phrase(operator))),
      traits,
    );
  }

  /** A variable or expression that is not in the source. */
  static operand(text: string, traits: Traits): Condition {
    const phrase = { text, rank: Rank.Operand, negationCost: 0 };
    return new Condition(
      () => phrase,
      () => wrappedInNot(phrase),
      traits,
    );
  }

  get phrase(): Phrase {
    return (this.known ??= this.yes());
  }

  get opposite(): Condition {
    if (!this.other) {
      this.other = new Condition(this.no, this.yes, this.traits);
      this.other.other = this;
    }
    return this.other;
  }

  and(second: Condition): Condition {
    const yes = joined(this.phrase, ' .and. ', second.phrase, Rank.And);
    const no = joined(this.opposite.phrase, ' .or. ', second.opposite.phrase, Rank.Or);
    const operands = this.traits.operands() + second.traits.operands();
    const pure = this.traits.isPure() && second.traits.isPure();
    const safe = this.traits.cannotFail() && second.traits.cannotFail();
    return new Condition(
      () => yes,
      () => no,
      { operands: () => operands, isPure: () => pure, cannotFail: () => safe },
    );
  }

  /** Whether `this.and(second)` means the same as one test within the other, and is short enough to read. */
  canJoin(second: Condition): boolean {
    return (
      this.traits.operands() + second.traits.operands() <= MAX_OPERANDS &&
      this.traits.isPure() &&
      second.traits.cannotFail()
    );
  }
}

/** For a test of a variable that a rewrite introduces. */
export const OF_LOCAL: Traits = { operands: () => 2, isPure: () => true, cannotFail: () => false };
