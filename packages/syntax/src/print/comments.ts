import type { Comments } from '../items';

/** The lines of a text, without their line ends. */
export function linesOf(text: string): string[] {
  const lines = text.split(text.includes('\r') ? /\r?\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** A comment or blank line of `comments`, as free form writes it. */
export function commentInFreeForm(written: string, comments: Pick<Comments, 'form' | 'numbered'>): string {
  if (comments.form === 'free') return trimLineEnd(written);
  const isNumbered = comments.numbered && written.length > 72 && /^[\w .$/-]{0,7}\d *$/.test(written.slice(72));
  const cut = trimLineEnd(isNumbered ? written.slice(0, 72) : written);
  const line = cut[0] === '\f' ? cut.replace(/^\f+/, '') : cut;
  const first = line.charCodeAt(0);
  if (line === '') return '';
  if (first > 32) {
    if (line[0] === 'd' || line[0] === 'D') return `!${line}`;
    return line[1] === '$' && /^.\$(?:omp|acc)?(?:[ \t&]|$)/i.test(line) ? `! ${line.slice(1)}` : `!${line.slice(1)}`;
  }
  // eslint-disable-next-line no-control-regex -- DOS's end-of-file mark and padding
  const text = line.replace(/[\x1a\0]/g, '');
  // Away from column 1 a sentinel was a plain comment, and has to stay one.
  if (/^\s*(?:!|$)/.test(text)) return text.replace(/^(\s*)!\$/, '$1! $');
  // Text on a line whose columns 1 to 72 are blank.
  return `! ${text.trim()}`;
}

/** Unlike `trimEnd`, leaves the byte 0xA0 alone: it may be the end of a UTF-8 character. */
export function trimLineEnd(line: string): string {
  let end = line.length;
  while (end > 0 && (line.charCodeAt(end - 1) === 32 || line.charCodeAt(end - 1) === 9)) end--;
  return end === line.length ? line : line.slice(0, end);
}

/** A comment line in free form, as fixed form can read it: column 6 would make it a continuation. */
export function commentInFixedForm(line: string): string {
  return line.startsWith('     !') ? ` ${line}` : line;
}
