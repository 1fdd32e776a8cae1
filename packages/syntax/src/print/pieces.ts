import { CONDITIONAL_MARK, LINE_MARK, TRAILING_MARK, withoutBreaks, type Statement } from '../items';
import { isCompilerDirective } from '../preprocess/compiler-directives';
import { Token, type TokenKind } from '../tokens';

/** The end of a line within a statement. */
export interface LineBreak {
  /** The comment at the end of the line before. */
  comment: string;
  /** The comment, blank and preprocessor lines between the two. */
  lines: string[];
  /** Whether only an OpenMP build reads the next line. */
  conditional: boolean;
}

/** A token, with what stands before it. */
export interface Piece {
  text: string;
  kind: TokenKind;
  /** Blanks. After a line break, the indentation of the line. */
  gap: string;
  lineBreak: LineBreak | undefined;
  /** The offsets at which the author broke a string. */
  splits?: number[];
  /** Whether a line should not be broken before it, as within a subscript. */
  isGlued?: boolean;
}

function lineBreakOf(between: string): LineBreak {
  const lineBreak: LineBreak = { comment: '', lines: [], conditional: false };
  between.split('\n').forEach((line, index) => {
    const comment = line.indexOf(TRAILING_MARK);
    const whole = line.indexOf(LINE_MARK);
    if (whole >= 0) lineBreak.lines.push(line.slice(whole + 1));
    else if (comment >= 0 && index === 0) lineBreak.comment = line.slice(comment + 1);
    else if (comment >= 0) lineBreak.lines.push(line.slice(comment + 1));
    lineBreak.conditional = line.includes(CONDITIONAL_MARK);
  });
  return lineBreak;
}

const WORD_END = /[\w$]$/;
const WORD_START = /^[\w$]/;
const HOLLERITH_COUNT = /^[\d \t]+(?=[hH])/;

/** Whether two tokens would run into one in free form. */
export function needBlank(before: Piece, after: Piece): boolean {
  if (after.kind === Token.KeywordTail || before.kind === Token.Descriptor || after.kind === Token.Descriptor)
    return false;
  return before.kind !== Token.Text && WORD_END.test(before.text) && WORD_START.test(after.text);
}

function spelled(written: string, kind: TokenKind): string {
  if (written.length === 1 || kind === Token.Opaque) return written;
  if (kind === Token.Text) return written.replace(HOLLERITH_COUNT, (count) => count.replace(/\s/g, ''));
  return written.includes(' ') || written.includes('\t') ? written.replace(/[ \t]/g, '') : written;
}

function splitsOf(written: string, whole: string): number[] {
  return [...written.matchAll(/\n/g)].map((found) => whole.length - withoutBreaks(written.slice(found.index)).length);
}

/**
 * The tokens of a statement as free form can read them: whole, and apart where they must be. A break inside a token
 * moves behind it. Directives after the last token hang on a final piece with no text.
 */
export function piecesOf(statement: Statement): Piece[] {
  const { text } = statement;
  const { tokens } = statement.syntax;
  const hasBreaks = text.includes('\n');
  const pieces: Piece[] = [];
  let carried = '';
  let at = 0;
  for (let index = 0; index < tokens.length; index += 3) {
    const kind = tokens[index + 2] as TokenKind;
    const between = carried + text.slice(at, tokens[index]);
    at = tokens[index + 1];
    const written = text.slice(tokens[index], at);
    const breaks = hasBreaks && between.includes('\n');
    // Punctuation stays with the token that a break was moved behind.
    const defers =
      carried !== '' &&
      (kind === Token.Comma || kind === Token.InnerComma || kind === Token.Close) &&
      !between.includes('#');
    const piece: Piece = {
      text: spelled(hasBreaks ? withoutBreaks(written) : written, kind),
      kind,
      gap: defers ? '' : breaks ? between.slice(between.lastIndexOf('\n') + 1).replace(CONDITIONAL_MARK, '') : between,
      lineBreak: breaks && !defers ? lineBreakOf(between) : undefined,
    };
    carried = defers ? between : '';
    if (hasBreaks && written.includes('\n')) {
      if (kind === Token.Text) piece.splits = splitsOf(written, piece.text);
      if (kind !== Token.Text || /[\u0100\u0101]/.test(written))
        carried += written.match(/[\u0100\u0101][^\n]*|\n/g)?.join('') ?? '';
    }
    if (piece.gap === '' && !piece.lineBreak && index > 0 && needBlank(pieces[pieces.length - 1], piece))
      piece.gap = ' ';
    pieces.push(piece);
  }
  const rest = carried + text.slice(at);
  if (hasBreaks && /[\u0100\u0101]/.test(rest)) {
    pieces.push({ text: '', kind: Token.Opaque, gap: '', lineBreak: lineBreakOf(rest) });
  }
  return pieces;
}

export function isDirectiveLine(line: string): boolean {
  return /^[ \t]*(?:#|\/\*)/.test(line) || isCompilerDirective(line);
}
