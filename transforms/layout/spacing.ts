import { needBlank, Token, type Piece } from '@fortlift/syntax';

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
  hasUpperCaseKeywords: boolean;
  /** Whether the bracket at an index opens a list, and not a subscript. */
  opensList: (index: number) => boolean;
}

function respell({ text, kind }: Piece, habits: Habits): string {
  if (kind === Token.Text || kind === Token.Opaque || (kind === Token.Name && habits.keepsCase(text))) return text;
  const lower = text.toLowerCase();
  const word = kind === Token.Spaced ? (RELATIONS.get(lower) ?? lower) : lower;
  if (!habits.hasUpperCaseKeywords) return word;
  const isKeyword = kind === Token.Keyword || kind === Token.KeywordTail || /^\.[a-z]+\.$/.test(word);
  return isKeyword ? word.toUpperCase() : word;
}

const isApart = (piece: Piece): boolean => piece.gap !== '' || piece.lineBreak !== undefined;

/** Beside a macro, a blank may be all that keeps the preprocessor from seeing a comment or another name. */
function gapAtProduct(before: Piece, piece: Piece): string {
  return (before.kind === Token.Opaque || piece.kind === Token.Opaque) && isApart(piece) ? ' ' : '';
}

function gapBetween(before: Piece, piece: Piece, isInSubscript: boolean, habits: Habits): string {
  const [left, right] = [before.kind, piece.kind];
  if (left === Token.Additive || right === Token.Additive) return isInSubscript ? '' : ' ';
  if (left === Token.Multiplicative || right === Token.Multiplicative) return gapAtProduct(before, piece);
  if (right === Token.Comma || right === Token.InnerComma || right === Token.Close || right === Token.Colon) return '';
  if (left === Token.Comma) return habits.isTable && piece.gap && !piece.lineBreak ? piece.gap : ' ';
  if (left === Token.InnerComma) return isInSubscript ? '' : ' ';
  if (left === Token.Open || left === Token.SpacedOpen) return '';
  if (left === Token.Spaced || right === Token.Spaced) return ' ';
  if (left === Token.Prefix || left === Token.Tight || right === Token.Tight || right === Token.Open) return '';
  const isAsWritten =
    left === Token.Descriptor || right === Token.Descriptor || left === Token.Opaque || right === Token.Opaque;
  return isAsWritten && !isApart(piece) && !needBlank(before, piece) && left !== Token.Keyword ? '' : ' ';
}

/**
 * Respells and respaces the tokens of a statement in place, whatever blanks they had. Sums and lists get blanks, and
 * products none; nor does anything within a subscript, which is also kept on one line.
 */
export function restyle(pieces: Piece[], habits: Habits): void {
  /** For each open bracket, whether it is or stands in a subscript. */
  const brackets: boolean[] = [];
  pieces.forEach((piece, index) => {
    const isInSubscript = brackets.at(-1) ?? false;
    piece.gap = index === 0 ? '' : gapBetween(pieces[index - 1], piece, isInSubscript, habits);
    piece.text = respell(piece, habits);
    piece.isGlued = isInSubscript;
    if (piece.kind === Token.Open) brackets.push(isInSubscript || !habits.opensList(index));
    else if (piece.kind === Token.SpacedOpen) brackets.push(isInSubscript);
    else if (piece.kind === Token.Close) brackets.pop();
  });
}
