import {
  leadOf,
  piecesOf,
  printPieces,
  Token,
  type Page,
  type Piece,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';
import { restyle } from './spacing';

const WIDTH = 100;
const HANG = 4;

/** Lists, whose line breaks come from the margin and carry no meaning. */
const REFLOWED = new Set<StatementNode['kind']>([
  'declaration',
  'attributeStatement',
  'subroutine',
  'function',
  'entry',
  'use',
  'call',
  'namelist',
]);

export interface StatementLayout {
  indent: number;
  keepsCase: ((name: string) => boolean) | undefined;
  /** Words to put after an END. */
  suffix: string;
}

const lengthOf = (pieces: readonly Piece[]): number =>
  pieces.reduce((sum, { gap, text }) => sum + gap.length + text.length, 0);

/** Drops the author's line breaks where they only served the old margin. Returns whether any are left. */
function reflow(statement: Statement, pieces: Piece[], indent: number): boolean {
  const breaks = pieces.flatMap(({ lineBreak }) => lineBreak ?? []);
  if (breaks.length === 0) return false;
  if (
    breaks.some(
      ({ comment, lines, conditional }) =>
        comment !== '' || conditional || lines.some((line) => line !== '' && line !== '!'),
    )
  )
    return true;
  const { node } = statement;
  const { kind } = node.kind === 'if' ? node.action : node;
  const hasValues =
    node.kind === 'declaration' &&
    node.entities.some(({ initializer }) => initializer?.kind === 'constructor' || initializer?.kind === 'apply');
  const isTable = kind === 'data' || hasValues;
  const fits = indent + lengthOf(pieces) <= WIDTH && (breaks.length === 1 || (kind !== 'assignment' && !isTable));
  if (!fits && (!REFLOWED.has(kind) || isTable)) return true;
  for (const piece of pieces) piece.lineBreak = undefined;
  return false;
}

const lowerAll = (): boolean => false;

/** The finished lines of a statement. */
export function layOutStatement(
  statement: Statement,
  { indent, keepsCase, suffix }: StatementLayout,
  page: Page,
): string {
  const placement = { indent, hang: indent + HANG, labelLeft: true };
  const { syntax } = statement;
  const isSimple = !keepsCase && !statement.text.includes('\n');
  let pieces: Piece[] | undefined;
  const styled = (): Piece[] => {
    if (pieces) return pieces;
    pieces = piecesOf(statement);
    restyle(pieces, {
      keepsCase: keepsCase ?? lowerAll,
      isTable: statement.node.kind === 'data' && statement.text.includes('\n'),
    });
    return pieces;
  };
  if (isSimple) {
    // Equal statements share their syntax, so most are styled already.
    syntax.styled ??= styled().reduce((line, { gap, text }) => line + gap + text, '');
    const line = leadOf(statement, 'free', placement) + syntax.styled + suffix;
    if (line.length + syntax.growth <= WIDTH && syntax.styled)
      return (statement.comment ? `${line} ${statement.comment}` : line) + page.eol;
  }
  if (suffix) styled().push({ text: suffix.trimStart(), kind: Token.Name, gap: ' ', lineBreak: undefined });
  // Lines that the author chose may grow a little before they are broken again.
  const width = reflow(statement, styled(), indent) ? page.margin : WIDTH;
  return printPieces(statement, styled(), { ...page, width }, placement);
}
