import type { Comments, Item } from './items';

const BLANK = /^[cC*!]?\s*!?\s*$/;
/** Compiler directives and our own marks belong to the statement after them. */
const BINDS = /^\s*[cC*!]\w*\$|fortlift:/m;
const MAX_HEADING_LINES = 2;

/** Some lines of a run of comments, which start `skipped` lines into it. */
export function partOfComments(comments: Comments, lines: string[], skipped: number): Comments {
  const text = lines.join('');
  return { ...comments, text, raw: comments.raw === undefined ? undefined : text, line: comments.line + skipped };
}

/**
 * The comments right after a unit's header describe the unit, but their last lines may head the first statement. This
 * parts the two, so that code can be added between them. The part that describes the unit is marked.
 */
export function splitPrologue(comments: Comments, next: Item | undefined): Comments[] {
  const isBeforePreamble = next?.kind === 'statement' && /^(?:use|implicit|import)\b/i.test(next.text);
  if (next?.kind === 'comments' || isBeforePreamble) return [{ ...comments, isPrologue: !BINDS.test(comments.text) }];
  const lines = comments.text.split(/(?<=\n)/);
  let start = lines.findLastIndex((line) => !BLANK.test(line)) + 1;
  const end = start;
  while (start > 0 && !BLANK.test(lines[start - 1])) start--;
  const isHeading = (start > 0 && end - start <= MAX_HEADING_LINES) || BINDS.test(lines.slice(start).join(''));
  if (end === 0) return [comments];
  if (!isHeading) return [{ ...comments, isPrologue: true }];
  while (start > 0 && BLANK.test(lines[start - 1])) start--;
  if (start === 0) return [comments];
  return [
    { ...partOfComments(comments, lines.slice(0, start), 0), isPrologue: true },
    partOfComments(comments, lines.slice(start), start),
  ];
}
