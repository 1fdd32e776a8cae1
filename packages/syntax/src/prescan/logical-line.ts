/** A line as the compiler gets it from the C preprocessor. */
export interface LogicalLine {
  text: string;
  /** What its C comments said, as one Fortran comment. */
  comment: string;
  /** The offset after its last physical line. */
  next: number;
}

const SPLICE = /\\[ \t]*\r?\n/g;
const PIECE = /\\[ \t]*\r?\n|\/\*|\r?\n|[^]/y;

/** Whether the preprocessor may take something out of a line, or join the next one to it. */
export function needsPreprocessing(line: string): boolean {
  return line.includes('/*') || (line.includes('\\') && line.trimEnd().endsWith('\\'));
}

/** Joins the lines that end in a backslash, and takes the C comments out. */
export function logicalLineAt(source: string, start: number): LogicalLine {
  const comments: string[] = [];
  let text = '';
  let last = '';
  let quote = '';
  let at = start;
  while (at < source.length) {
    PIECE.lastIndex = at;
    const piece = PIECE.exec(source)?.[0] ?? '';
    const close = piece === '/*' && !quote ? source.indexOf('*/', at + 2) : -1;
    at += piece.length;
    if (piece.endsWith('\n') && piece[0] !== '\\') break;
    // An empty comment between two words pastes them, and may hide a macro. It stays, for the parser to refuse.
    if (close >= 0 && !(/\w/.test(last) && /\w/.test(source[close + 2] ?? ''))) {
      comments.push(source.slice(at, close).replace(SPLICE, ' '));
      at = close + 2;
    } else if (!piece.endsWith('\n')) {
      // What follows an exclamation mark is a comment already.
      if (quote === '' && (piece === "'" || piece === '"' || (piece === '!' && at !== start + 6))) quote = piece;
      else if (piece === quote && quote !== '!') quote = '';
      text += last = piece;
    }
  }
  const said = comments.join(' ').replace(/[ \t\r\n]+/g, ' ');
  return { text, comment: /\S/.test(said) ? `! ${said.replace(/^ | $/g, '')}` : '', next: at };
}

const IF_ZERO = /[ \t]*#[ \t]*if[ \t]+0\b[^\n|]*\n((?:(?![ \t]*#)[^\n]*\n)*)[ \t]*#[ \t]*endif\b[^\n]*\n?/y;
/** A line that fixed form cannot read as code or as a comment, or that starts like a sentence. */
const PROSE = /^(?:[^cC*!dD\s\d]|[ \d]{1,4}[^\s\d!]|(?:[cCdD]| {5}[A-Za-z])[a-z]+,? [a-z]+,? [a-z])/m;

/** The whole of an `#if 0` … `#endif` that is used as a comment, if one starts here. */
export function proseAt(source: string, start: number): string | undefined {
  IF_ZERO.lastIndex = start;
  const found = IF_ZERO.exec(source);
  return found && PROSE.test(found[1]) ? found[0] : undefined;
}
