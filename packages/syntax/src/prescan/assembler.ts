import { compilerDirectiveAt } from '../preprocess/compiler-directives';
import { commentInFreeForm, linesOf, trimLineEnd } from '../print/comments';
import {
  CONDITIONAL_MARK,
  LINE_MARK,
  TRAILING_MARK,
  newComments,
  newDirective,
  newStatement,
  type Comments,
  type Directive,
  type Form,
  type Item,
  type Statement,
} from '../items';
import { abridged, hollerithLength } from './hollerith';
import { proseAt } from './logical-line';

const NEEDS_SCAN = /['"!;]|\d[ \t]*[hH]|^[ \t]*[hH]/;

/** How a directive changes the depth of preprocessor conditionals. */
export function nesting(directive: Directive): number {
  return directive.name.startsWith('if') ? 1 : directive.name === 'endif' ? -1 : 0;
}

/** Joins the lines of either source form into items. The form decides what a line is; this follows strings. */
export class Assembler {
  readonly items: Item[] = [];
  /** The statement that a continuation line would continue. */
  current: Statement | undefined;
  /** Conditionals that were opened within the current statement and are not closed yet. */
  openConditionals = 0;
  /** Comments and directives since the last line of code. They go into the statement if it turns out to continue. */
  private pending: (Comments | Directive)[] = [];
  private commentsStart = -1;
  private commentsLine = 0;
  /** The first statement of the current line, which holds the raw text for all that share it. */
  private leader: Statement | undefined;
  private rawStart = 0;
  private rawEnd = 0;
  /** The lines of the current statement before its last. They are kept apart, so that no line costs more for them. */
  private earlier = '';
  private code = '';
  private quote = '';
  private hollerithLeft = 0;
  /** The length that the code had when the last Hollerith constant ended. Blanks before that are data. */
  private hollerithEnd = -1;

  constructor(
    private readonly source: string,
    private readonly file: string,
    private readonly form: Form,
    private readonly backslash: boolean,
  ) {}

  get inText(): boolean {
    return this.quote !== '' || this.hollerithLeft > 0;
  }

  commentLine(start: number, line: number): void {
    if (this.commentsStart >= 0) return;
    this.commentsStart = start;
    this.commentsLine = line;
  }

  /** Takes the directive or C comment that starts at `start`, and returns the offset after its last line. */
  directive(start: number, line: number): number {
    const whole = /(?:\/\*[^]*?\*\/|\\[ \t]*\r?\n|[^\n])*\n?/y;
    whole.lastIndex = start;
    const prose = this.form === 'fixed' ? proseAt(this.source, start) : undefined;
    const raw = prose ?? whole.exec(this.source)?.[0] ?? '';
    return this.addDirective(start, line, raw, raw.replace(/\r?\n$/, ''));
  }

  /** As `directive`, for a line such as `!DIR$ IVDEP`. Nothing past `margin` is part of it. */
  compilerDirective(start: number, line: number, margin: number): number {
    const { raw, text } = compilerDirectiveAt(this.source, start, this.form, margin);
    return this.addDirective(start, line, raw, text);
  }

  private addDirective(start: number, line: number, raw: string, text: string): number {
    this.closeComments(start);
    const directive = newDirective(text, this.form, this.file, line);
    directive.raw = raw;
    this.pending.push(directive);
    if (this.openConditionals > 0 && this.openConditionals + this.pendingDepth() === 0) {
      this.absorbPending();
      this.rawEnd = start + raw.length;
    }
    return start + raw.length;
  }

  begin(start: number, line: number, column: number, label: number, sentinel: string): void {
    this.finish(start);
    this.leader = this.open(line, column, sentinel);
    this.leader.label = label;
    this.rawStart = start;
  }

  /** Starts a continuation line. */
  resume(start: number, conditional: boolean): void {
    this.closeComments(start);
    this.absorbPending();
    this.breakLine();
    if (conditional && this.current) this.current.text += CONDITIONAL_MARK;
  }

  /**
   * Adds the code of a line, and returns the offset in it of a comment, or -1. `column` is where the code starts.
   * A semicolon starts another statement.
   */
  append(segment: string, line: number, column: number): number {
    const stop = this.inText || NEEDS_SCAN.test(segment) ? this.scan(segment) : -1;
    const statement = this.current;
    if (!statement) return -1;
    const code = stop < 0 ? segment : segment.slice(0, stop);
    this.code += code;
    if (statement.text === '' && this.earlier === '') {
      statement.text = code.trimStart();
      // A statement after a semicolon is indented like the first one, should it get a line of its own.
      statement.column =
        statement.sharing < 0 ? (this.leader?.column ?? column) : column + code.length - statement.text.length;
    } else statement.text += code;
    if (stop < 0 || segment[stop] === '!') return stop;
    const rest = segment.slice(stop + 1);
    const next = /^[ \t;]*(?:(\d+)[ \t]+)?/.exec(rest) ?? [''];
    const skipped = stop + 1 + next[0].length;
    if (skipped === segment.length) return -1;
    if (segment[skipped] === '!') return skipped;
    if (statement.text + this.earlier !== '' && this.leader) {
      this.joinLines();
      statement.text = statement.text.trimEnd();
      this.leader.sharing = Math.max(this.leader.sharing, 1) + 1;
      Object.assign(this.open(line, column + skipped, statement.sentinel), {
        sharing: -1,
        raw: '',
        label: Number(next[1] ?? 0),
      });
    }
    const comment = this.append(segment.slice(skipped), line, column + skipped);
    return comment < 0 ? -1 : skipped + comment;
  }

  /** Takes a trailing `&` off the current statement. */
  dropAmpersand(): void {
    if (!this.current) return;
    this.current.text = this.current.text.replace(/&[ \t]*$/, '');
    this.code = this.code.replace(/&[ \t]*$/, '');
  }

  /** Ends a line of code. */
  endLine(end: number, comment: string): void {
    this.rawEnd = end;
    if (!this.current) return;
    this.current.comment = comment;
    if (!this.inText && !this.endsInHollerith) this.current.text = trimLineEnd(this.current.text);
  }

  /** Adds to the comment of the line that was just ended. */
  addComment(comment: string): void {
    const { current } = this;
    if (current && comment) current.comment = current.comment ? `${comment} ${current.comment}` : comment;
  }

  /** Ends the current statement, and lets go of the comments after it. */
  finish(end: number): void {
    this.joinLines();
    this.closeComments(end);
    if (this.leader) this.leader.raw = this.source.slice(this.rawStart, this.rawEnd);
    for (const item of this.pending) this.items.push(item);
    this.pending.length = 0;
    this.leader = this.current = undefined;
    this.openConditionals = 0;
  }

  private get endsInHollerith(): boolean {
    return this.hollerithEnd >= 0 && trimLineEnd(this.code).length < this.hollerithEnd;
  }

  private open(line: number, column: number, sentinel: string): Statement {
    const statement = newStatement('', this.form, this.file, line, column);
    statement.sentinel = sentinel;
    this.items.push(statement);
    this.code = this.quote = '';
    this.hollerithLeft = 0;
    this.hollerithEnd = -1;
    return (this.current = statement);
  }

  private scan(segment: string): number {
    for (let at = 0; at < segment.length; at++) {
      const char = segment[at];
      if (this.hollerithLeft > 0) {
        if (--this.hollerithLeft === 0) this.hollerithEnd = this.code.length + at + 1;
      } else if (this.quote) {
        if (char === this.quote) this.quote = '';
        else if (char === '\\' && this.backslash) at++;
      } else if (char === '!' || char === ';') return at;
      else if (char === "'" || char === '"') this.quote = this.isRecordMark(segment, at) ? '' : char;
      else if ((char === 'h' || char === 'H') && !/[a-z]/i.test(segment[at - 1] ?? '')) {
        this.hollerithLeft = hollerithLength(this.code + segment.slice(0, at));
      }
    }
    return -1;
  }

  private isRecordMark(segment: string, at: number): boolean {
    return segment[at] === "'" && /\w/.test(segment[at - 1] ?? '') && isRecordMark(this.code + segment.slice(0, at));
  }

  private closeComments(end: number): void {
    if (this.commentsStart < 0) return;
    const comments = newComments(this.source.slice(this.commentsStart, end), this.form, this.file, this.commentsLine);
    comments.raw = comments.text;
    this.pending.push(comments);
    this.commentsStart = -1;
  }

  private pendingDepth(): number {
    return this.pending.reduce((depth, item) => depth + (item.kind === 'directive' ? nesting(item) : 0), 0);
  }

  private breakLine(): void {
    const statement = this.current;
    if (!statement) return;
    this.earlier += statement.text + (statement.comment ? `${TRAILING_MARK}${statement.comment}\n` : '\n');
    statement.text = statement.comment = '';
    const { length } = this.code;
    this.code = abridged(length, (from, to) => this.code.slice(from, to));
    this.hollerithEnd -= length - this.code.length;
  }

  private joinLines(): void {
    if (this.current && this.earlier) this.current.text = this.earlier + this.current.text;
    this.earlier = '';
  }

  private absorbPending(): void {
    if (!this.current || this.pending.length === 0) return;
    this.openConditionals = Math.max(0, this.openConditionals + this.pendingDepth());
    for (const item of this.pending) {
      for (const line of embeddedLines(item)) {
        this.breakLine();
        this.current.text += LINE_MARK + line;
      }
    }
    this.pending.length = 0;
  }
}

/** The lines of an item as they are kept inside the text of a statement. */
export function embeddedLines(item: Comments | Directive): string[] {
  const lines = linesOf(item.text);
  return item.kind === 'directive' ? lines : lines.map((line) => commentInFreeForm(line, item));
}

/** Whether an apostrophe after this code is IBM's record mark, as in `READ (9'K)`. */
export function isRecordMark(code: string): boolean {
  return /(?:^|\))\s*(?:read|write|find)\s*\(\s*\w+$/i.test(code);
}
