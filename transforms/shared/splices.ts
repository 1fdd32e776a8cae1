import { insertText, splice, type Edit } from '@fortlift/engine';
import type { Span, Statement } from '@fortlift/syntax';

/** The text under a span as these edits would leave it, with its line breaks and comments. */
export function splicedText(statement: Statement, span: Span, edits: readonly Edit[]): string {
  const splices = edits.flatMap((edit) =>
    edit.kind === 'splice' && edit.statement === statement && edit.start >= span.start && edit.end <= span.end
      ? [edit]
      : [],
  );
  let text = '';
  let at = span.start;
  for (const edit of splices.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at) continue;
    text += statement.text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return text + statement.text.slice(at, span.end);
}

export const wholeOf = (statement: Statement): Span => ({ start: 0, end: statement.text.length });

/** Edits to the expressions of one statement. They nest properly if outer expressions are given first. */
export class ExpressionEdits {
  private readonly openings: Edit[] = [];
  private readonly closings: Edit[] = [];

  /** Whether an operand that was wrapped starts or ends in a macro, of which it may be only a part. */
  wrapsMacro = false;

  constructor(readonly statement: Statement) {}

  get edits(): Edit[] {
    return [...this.openings, ...this.closings.toReversed()];
  }

  replace(span: Span, text: string): void {
    this.openings.push(splice(this.statement, span, text));
  }

  wrap({ start, end }: Span, before: string, after: string): void {
    const { syntax, macros, text } = this.statement;
    this.wrapsMacro ||= syntax.macros.some(
      (macro) =>
        (macro.start === start || macro.end === end) && !macros?.constantBase(text.slice(macro.start, macro.end)),
    );
    if (before) this.openings.push(insertText(this.statement, start, before));
    if (after) this.closings.push(insertText(this.statement, end, after));
  }
}
