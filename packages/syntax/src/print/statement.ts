import type { Form, Statement } from '../items';
import { Token } from '../tokens';
import { commentInFixedForm, trimLineEnd } from './comments';
import { isDirectiveLine, type LineBreak, type Piece } from './pieces';

export interface Page {
  form: Form;
  /** The last column that the compiler reads. */
  margin: number;
  /** The column past which a line is broken where that can be done between tokens. */
  width: number;
  eol: string;
}

export interface Placement {
  /** Blanks before the first token. */
  indent: number;
  /** Blanks before the tokens of a continuation line; undefined keeps what the pieces have. */
  hang?: number;
  /** Whether a label starts in column 1, and not flush with column 5. */
  labelLeft?: boolean;
}

/** What stands before the first token: sentinel, label and indentation. */
export function leadOf(statement: Statement, form: Form, { indent, labelLeft }: Placement): string {
  const { sentinel } = statement;
  const label = statement.label > 0 ? String(statement.label) : '';
  if (form === 'fixed')
    return (sentinel ? `!${sentinel}${label.padStart(4 - sentinel.length)} ` : `${label.padStart(5)} `).padEnd(indent);
  if (sentinel) return `${labelLeft ? ' '.repeat(indent) : ''}!${sentinel} ${label ? `${label} ` : ''}`.padEnd(indent);
  if (!label) return ' '.repeat(indent);
  return `${labelLeft || indent < 6 ? label : label.padStart(5)} `.padEnd(indent);
}

/** How many columns a line may lose so that it breaks one bracket further out. */
const COST_OF_DEPTH = 36;

/** How good a place for a line break it is before a piece. */
function breakRank(before: Piece, piece: Piece): number {
  if (
    piece.isGlued ||
    piece.kind === Token.Comma ||
    piece.kind === Token.InnerComma ||
    piece.kind === Token.Close ||
    piece.kind === Token.Open
  )
    return 0;
  if (before.kind === Token.Comma) return 6;
  if (piece.kind === Token.Spaced && piece.text.startsWith('.')) return 6;
  if (before.kind === Token.Close && (piece.kind === Token.Keyword || piece.kind === Token.Name)) return 6;
  if (piece.kind === Token.Additive) return 5;
  if (before.kind === Token.InnerComma || piece.kind === Token.Multiplicative || before.kind === Token.Spaced) return 3;
  return before.kind === Token.Tight || piece.kind === Token.Tight || before.kind === Token.Prefix ? 0 : 1;
}

/** Not within a UTF-8 character, nor between the two halves of a doubled quote. */
function isSplittable(text: string, at: number): boolean {
  return (text.charCodeAt(at) & 0xc0) !== 0x80 && !(text[at] === text[0] && text[at - 1] === text[0]);
}

class Lines {
  readonly done: string[] = [];
  line: string;
  /** Whether the line holds no token yet. */
  private fresh = true;
  /** Whether only an OpenMP build reads the line. */
  conditional = false;
  private readonly spare: number;

  constructor(
    private readonly statement: Statement,
    private readonly page: Page,
    private readonly placement: Placement,
  ) {
    this.line = leadOf(statement, page.form, placement);
    this.spare = (page.form === 'free' ? 2 : 0) + statement.syntax.growth;
  }

  /** Lays out pieces that the author put on one line. */
  addRun(pieces: readonly Piece[]): void {
    for (let from = 0; from < pieces.length;) {
      const to = this.fitting(pieces, from);
      const before = this.done.length;
      for (let at = from; at < to; at++) this.add(pieces[at]);
      const next = pieces.at(to);
      const goesOn =
        this.done.length > before &&
        next &&
        this.line.length + next.gap.length + next.text.length < this.page.margin - 2;
      if (next && !goesOn) this.breakLine({ comment: '', lines: [], conditional: this.conditional }, undefined);
      from = to;
    }
  }

  breakLine({ comment, lines, conditional }: LineBreak, gap: string | undefined): void {
    const { statement, page, placement } = this;
    const wasEmpty = this.fresh && this.done.length === 0;
    if (!wasEmpty) this.done.push(this.line + (page.form === 'free' ? ' &' : '') + (comment ? ` ${comment}` : ''));
    const hang =
      placement.hang ?? (gap === undefined ? placement.indent + 4 : gap.length + (statement.form === 'fixed' ? 6 : 0));
    for (const line of lines) this.done.push(this.placed(line, hang));
    if (wasEmpty) return;
    this.conditional = conditional;
    const sentinel = statement.sentinel || (conditional ? '$' : '');
    if (page.form === 'fixed') this.line = `${sentinel ? `!${sentinel}` : ''}`.padEnd(5) + '&';
    else if (!sentinel) this.line = '';
    else
      this.line = `${' '.repeat(placement.labelLeft ? placement.indent : 0)}!${sentinel}${sentinel === '$' ? ' &' : ' '}`;
    this.line = this.line.padEnd(Math.min(hang, page.width >> 1));
    this.fresh = true;
  }

  private placed(line: string, hang: number): string {
    if (this.page.form === 'fixed') return commentInFixedForm(line);
    const moves = this.placement.hang !== undefined && line !== '' && !isDirectiveLine(line) && /^\s*!/.test(line);
    return moves ? ' '.repeat(hang) + line.trimStart().replace(/^![ \t]+/, '! ') : line;
  }

  /** The index of the first piece that goes on the next line. */
  private fitting(pieces: readonly Piece[], from: number): number {
    const limit = this.page.width - this.spare;
    let length = this.line.length - (this.fresh ? pieces[from].gap.length : 0);
    let depth = 0;
    let best = -1;
    let bestScore = -Infinity;
    for (let at = from; at < pieces.length; at++) {
      const piece = pieces[at];
      const rank = at > from ? breakRank(pieces[at - 1], piece) : 0;
      const score = (rank > 0 ? 8 * rank - COST_OF_DEPTH * depth : -1000) + length;
      if (at > from && score >= bestScore) [best, bestScore] = [at, score];
      const splits = this.willSplit(piece, length + piece.gap.length);
      length += piece.gap.length + piece.text.length;
      if (length > limit && splits) return at + 1;
      if (length > limit && at > from && best > from) {
        const rest =
          pieces.length - at <= 2 &&
          pieces.slice(at).every((last) => last.kind === Token.Close || last.kind === Token.Comma);
        // A closing bracket may stick out, as long as the compiler still reads it.
        if (!rest || length + 1 > this.page.margin - this.spare) return best;
      }
      depth += piece.kind === Token.Open || piece.kind === Token.SpacedOpen ? 1 : piece.kind === Token.Close ? -1 : 0;
    }
    return pieces.length;
  }

  /** Whether a constant will be continued within itself, wherever it starts. */
  private willSplit(piece: Piece, column: number): boolean {
    if (piece.kind !== Token.Text) return false;
    const firstPart = this.page.form === 'free' ? piece.splits?.[0] : undefined;
    if (firstPart !== undefined) return column + firstPart < this.page.width - 1;
    return piece.text.length + this.placement.indent + 8 > this.page.margin && column + 10 < this.page.width;
  }

  private add(piece: Piece): void {
    const { text } = piece;
    if (!this.fresh) this.line += piece.gap;
    this.fresh = false;
    const isFree = this.page.form === 'free';
    const margin = this.page.margin - (isFree ? 2 : 0);
    const keepsSplits = isFree && this.line.length + text.length > this.page.width - 2;
    let from = 0;
    for (;;) {
      // In fixed form a constant has to fill each line to the margin.
      const room = Math.max(1, margin - this.line.length);
      const authors = keepsSplits
        ? piece.splits?.find((at) => at > from + 1 && at <= from + room && at < text.length)
        : undefined;
      if (authors === undefined && text.length - from <= room) break;
      let to = authors ?? from + room;
      while (isFree && to > from + 1 && !isSplittable(text, to)) to--;
      this.done.push(this.line + text.slice(from, to) + (isFree ? '&' : ''));
      from = to;
      const sentinel = this.statement.sentinel ? `!${this.statement.sentinel} ` : '';
      this.line = `${isFree ? sentinel.padEnd(Math.min(this.placement.indent + 4, 40)) : sentinel.padEnd(5).slice(0, 5)}&`;
    }
    this.line += from === 0 ? text : text.slice(from);
  }

  /** Ends the statement. `tail` is what stands after its last token. */
  finish(tail: LineBreak | undefined): string[] {
    const { comment } = this.statement;
    const open = this.page.form === 'free' && (this.conditional || tail?.lines.some(isDirectiveLine));
    if (open) {
      // The last line may be left out of a build, so something that is always there has to end the statement.
      this.breakLine({ comment: '', lines: [], ...tail, conditional: false }, undefined);
      this.line += ';';
    }
    const notes = [open ? '' : tail?.comment, comment].filter(Boolean).join(' ');
    this.done.push(notes ? `${this.line}${this.placement.labelLeft ? ' ' : '  '}${notes}` : this.line);
    if (!open) for (const line of tail?.lines ?? []) this.done.push(this.placed(line, this.placement.indent));
    return this.done;
  }
}

/** The lines of a statement, with their line ends. The author's breaks stay, and more are made where needed. */
export function printPieces(statement: Statement, pieces: readonly Piece[], page: Page, placement: Placement): string {
  const lines = new Lines(statement, page, placement);
  const tail = pieces.at(-1)?.text === '' ? pieces.at(-1)?.lineBreak : undefined;
  const count = pieces.length - (tail ? 1 : 0);
  for (let from = 0, to = 1; from < count; from = to++) {
    while (to < count && !pieces[to].lineBreak) to++;
    const { lineBreak, gap } = pieces[from];
    if (lineBreak) lines.breakLine(lineBreak, gap);
    lines.addRun(pieces.slice(from, to));
  }
  if (count === 0) lines.line = trimLineEnd(statement.label > 0 ? `${lines.line}continue` : lines.line);
  return lines.finish(tail).join(page.eol) + page.eol;
}
