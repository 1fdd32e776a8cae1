import { needBlank, Token, type Piece, type TokenKind } from '@fortlift/syntax';

const RELATIONS = new Map([
  ['.eq.', '=='],
  ['.ne.', '/='],
  ['<>', '/='],
  ['.lt.', '<'],
  ['.le.', '<='],
  ['.gt.', '>'],
  ['.ge.', '>='],
]);

export interface Habits {
  /** Whether a name has to keep its spelling. */
  keepsCase: (name: string) => boolean;
  /** Whether blanks after commas line values up in columns. */
  isTable: boolean;
}

function respell({ text, kind }: Piece, habits: Habits): string {
  if (kind === Token.Text || kind === Token.Opaque || (kind === Token.Name && habits.keepsCase(text))) return text;
  const lower = text.toLowerCase();
  return kind === Token.Spaced ? (RELATIONS.get(lower) ?? lower) : lower;
}

const isApart = (piece: Piece | undefined): boolean =>
  piece !== undefined && (piece.gap !== '' || piece.lineBreak !== undefined);

/** Authors space arithmetic to show what binds first, so within subscripts and around products their choice stands. */
function isSpacedOperator(pieces: readonly Piece[], index: number, bracket: TokenKind | undefined): boolean {
  const [before, after] = [isApart(pieces[index]), isApart(pieces.at(index + 1))];
  return pieces[index].kind === Token.Multiplicative ? before && after : bracket !== Token.Open || before || after;
}

function gapBetween(before: Piece, piece: Piece, habits: Habits): string {
  const [left, right] = [before.kind, piece.kind];
  if (right === Token.Comma || right === Token.InnerComma || right === Token.Close || right === Token.Colon) return '';
  if (left === Token.Comma) return habits.isTable && piece.gap && !piece.lineBreak ? piece.gap : ' ';
  if (left === Token.InnerComma) return isApart(piece) ? ' ' : '';
  if (left === Token.Open || left === Token.SpacedOpen) return '';
  if (left === Token.Spaced || right === Token.Spaced) return ' ';
  if (left === Token.Prefix || left === Token.Tight || right === Token.Tight || right === Token.Open) return '';
  const isAsWritten =
    left === Token.Descriptor || right === Token.Descriptor || left === Token.Opaque || right === Token.Opaque;
  return isAsWritten && !isApart(piece) && !needBlank(before, piece) && left !== Token.Keyword ? '' : ' ';
}

/** Respells and respaces the tokens of a statement in place. */
export function restyle(pieces: Piece[], habits: Habits): void {
  const brackets: TokenKind[] = [];
  let operatorGap: string | undefined;
  pieces.forEach((piece, index) => {
    const { kind } = piece;
    const isOperator = kind === Token.Additive || kind === Token.Multiplicative;
    const ownGap = isOperator ? (isSpacedOperator(pieces, index, brackets.at(-1)) ? ' ' : '') : undefined;
    piece.gap = index === 0 ? '' : (ownGap ?? operatorGap ?? gapBetween(pieces[index - 1], piece, habits));
    piece.text = respell(piece, habits);
    operatorGap = ownGap;
    if (kind === Token.Open || kind === Token.SpacedOpen) brackets.push(kind);
    else if (kind === Token.Close) brackets.pop();
  });
}
