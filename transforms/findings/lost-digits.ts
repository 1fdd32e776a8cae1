import { codeUnits } from '@fortlift/engine';
import {
  dataTargets,
  positionAt,
  rootName,
  typeOf,
  typeOfSymbol,
  type FortranSymbol,
  type Unit,
} from '@fortlift/semantics';
import { positionOf, walk, type Expression, type RealLiteral, type Statement } from '@fortlift/syntax';
import { flatText } from '../shared/text';
import { defineFileCheck, type Found } from './check';

interface Loss {
  statement: Statement;
  literal: RealLiteral;
  /** What makes it a double. */
  symbol: FortranSymbol | undefined;
}

/** Shorter literals are mostly tolerances and rough factors, whose eighth digit nobody meant. */
const FEWEST_DIGITS_IN_ARITHMETIC = 6;

const digitsOf = ({ mantissa }: RealLiteral): number => mantissa.replace('.', '').replace(/^0+|0+$/g, '').length;
const valueOf = ({ mantissa, exponent }: RealLiteral): number => Number(`${mantissa}e${exponent || 0}`);

/** The literal, signed or not, if single precision cannot hold it. Powers of ten with an exponent are tolerances. */
function inexact(expression: Expression): RealLiteral | undefined {
  const node = expression.kind === 'unary' ? expression.operand : expression;
  if (node.kind !== 'real' || node.kindParameter || node.letter === 'd' || node.letter === 'q') return undefined;
  return Math.fround(valueOf(node)) !== valueOf(node) && (digitsOf(node) > 1 || !node.letter) ? node : undefined;
}

const isDouble = (type: ReturnType<typeof typeOf>): boolean =>
  (type?.base === 'real' || type?.base === 'complex') && (type.kind ?? 0) > 4;

function lossesIn(statement: Statement, unit: Unit): Loss[] {
  const losses: Loss[] = [];
  const symbolOf = (expression: Expression): FortranSymbol | undefined => unit.lookup(rootName(expression)?.name ?? '');
  const stored = (value: Expression, targets: (FortranSymbol | undefined)[]): void => {
    const literal = inexact(value);
    if (literal && targets.every((target) => target && isDouble(typeOfSymbol(target))))
      losses.push({ statement, literal, symbol: targets[0] });
  };
  walk(statement.node, (node) => {
    if (node.kind === 'assignment') stored(node.value, [symbolOf(node.target)]);
    else if (node.kind === 'entity' && node.initializer) stored(node.initializer, [symbolOf(node.name)]);
    else if (node.kind === 'dataSet') {
      const targets = dataTargets(node.objects).map(symbolOf);
      for (const { value } of node.values) stored(value, targets);
    } else if (node.kind === 'binary' && /^[-+*/]+$/.test(node.operator)) {
      for (const [one, other] of [
        [node.left, node.right],
        [node.right, node.left],
      ]) {
        const literal = inexact(one);
        if (literal && digitsOf(literal) >= FEWEST_DIGITS_IN_ARITHMETIC && isDouble(typeOf(other, unit)))
          losses.push({ statement, literal, symbol: symbolOf(other) });
      }
    }
  });
  return losses;
}

/** One finding for a unit, at the literal with the most digits. */
function findingOf(unit: Unit): Found<'lost'>[] {
  const losses = unit.statements.flatMap((statement) =>
    statement.text.includes('.') ? lossesIn(statement, unit) : [],
  );
  if (losses.length === 0) return [];
  const { statement, literal, symbol } = losses.reduce((best, one) =>
    digitsOf(one.literal) > digitsOf(best.literal) ? one : best,
  );
  const data = {
    literal: flatText(statement, literal),
    value: Math.fround(valueOf(literal)).toPrecision(12),
    others: losses.length > 1 ? `; ${unit.name || 'the program'} has ${losses.length - 1} more` : '',
  };
  const typed = symbol?.typeSpec && [
    { at: positionAt(symbol.typeSpec.statement), message: `the type of ${symbol.spelling}` },
  ];
  return [
    {
      messageId: 'lost',
      at: { file: statement.file, ...positionOf(statement, literal.start) },
      data,
      related: typed ?? [],
    },
  ];
}

export const lostDigits = defineFileCheck({
  id: 'lost-digits',
  summary: 'A single-precision literal that is used as a double.',
  messages: {
    lost: {
      text: '{literal} is single precision, so as a double it is {value}{others}',
      hint: 'give it a D exponent, which changes the results',
    },
  },
  find: ({ model, flags }) => (flags.realBytes === 4 ? codeUnits(model).flatMap(findingOf) : []),
});
