import type { BuildFlags } from '../flags';
import type { Item } from '../items';
import { isCompilerDirective } from '../preprocess/compiler-directives';
import { trimLineEnd } from '../print/comments';
import { Assembler } from './assembler';
import { logicalLineAt, needsPreprocessing } from './logical-line';

const CARD_NUMBER = /^[\w .$/-]{0,7}\d *$/;
const PARALLEL_SENTINEL = /^[cC*!](\$(?:omp|acc))/i;
const CONDITIONAL_LINE = /^[cC*!]\$(?:[ \d]{3}[ 0\t]| {3}[^ 0]| {0,3}\t)\s*\S/;

/** Whether most lines end in a number in columns 73 to 80. A few such lines are change marks, and are worth keeping. */
function hasCardNumbers(source: string, margin: number): boolean {
  if (margin !== 72) return false;
  const lines = source.slice(0, 20_000).split('\n');
  const code = lines.filter((line) => /^[ \d]{5}.*\S/.test(line));
  return 2 * code.filter((line) => CARD_NUMBER.test(line.slice(72).trimEnd())).length > code.length;
}

/** Splits fixed-form source into items. */
export function prescanFixed(source: string, file: string, flags: BuildFlags, preprocessed: boolean): Item[] {
  const assembler = new Assembler(source, file, 'fixed', flags.backslash);
  const margin = flags.fixedLineLength;
  const numbered = /^[^\n]{72}[\w .$/-]{0,7}\d *\r?$/m.test(source.slice(0, 2000)) && hasCardNumbers(source, margin);
  /** Reads the line that starts at `start` and ends before `next`, with any that belong to it. Returns their end. */
  const read = (start: number, next: number, line: number): number => {
    const first = source[start];
    const isMarked = first === 'C' || first === '*' || first === 'c' || first === '!';
    if ((!isMarked || source[start + 1] !== ' ') && isCompilerDirective(source, start, 'fixed'))
      return assembler.compilerDirective(start, line, numbered ? margin : Infinity);
    const isComment = isMarked && source[start + 1] !== '$';
    if (isComment && !preprocessed) {
      assembler.commentLine(start, line);
      return next;
    }
    const end = source[next - 1] !== '\n' ? next : source[next - 2] === '\r' ? next - 2 : next - 1;
    const written = source.slice(start, end);
    if (written[0] === '#' || (preprocessed && /^(?! {5}\S)[ \t]*#/.test(written)))
      return assembler.directive(start, line);
    // The mark makes all of the line a comment, whatever C would make of it.
    const isLogical = preprocessed && needsPreprocessing(written) && (!isComment || written.trimEnd().endsWith('\\'));
    const logical = isLogical ? logicalLineAt(source, start) : { text: written, comment: '', next };
    if (isLogical && !/\S/.test(logical.text)) return assembler.directive(start, line);
    if (!isComment && readLine(assembler, logical.text, start, logical.next, line, flags, numbered))
      assembler.addComment(logical.comment);
    else assembler.commentLine(start, line);
    return logical.next;
  };
  for (let start = 0, line = 1; start < source.length; line++) {
    const next = source.indexOf('\n', start) + 1 || source.length;
    start = read(start, next, line);
    for (let at = next; at < start; at = source.indexOf('\n', at) + 1 || start) line++;
  }
  assembler.finish(source.length);
  if (numbered) for (const item of assembler.items) if (item.kind === 'comments') item.numbered = true;
  return assembler.items;
}

/** Feeds a line to the assembler, or returns false if it holds no code. */
function readLine(
  assembler: Assembler,
  written: string,
  start: number,
  next: number,
  line: number,
  flags: BuildFlags,
  numbered: boolean,
): boolean {
  // A form feed takes up no column.
  let text = written[0] === '\f' ? written.replace(/^\f+/, '') : written;
  let sentinel = '';
  let labelField = '';
  if (!text.startsWith('     ')) {
    if (/^[cC*!]/.test(text)) {
      sentinel = PARALLEL_SENTINEL.exec(text)?.[1].toLowerCase() ?? (CONDITIONAL_LINE.test(text) ? '$' : '');
      if (!sentinel) return false;
      text = ' '.repeat(sentinel.length + 1) + text.slice(sentinel.length + 1);
    } else if (/^[dD]/.test(text)) {
      if (!flags.debugLines) return false;
      text = ` ${text.slice(1)}`;
    }
    text = withColumns(text);
    labelField = text.slice(0, 5);
    if (/^[ \d]*!/.test(labelField) && !/\d/.test(labelField.split('!')[0])) return false;
  }
  const margin = flags.fixedLineLength;
  const mark = text[5] ?? ' ';
  const continues = mark !== ' ' && mark !== '0' && mark !== '\t';
  if (mark === '\t' && /[1-9]/.test(text[6] ?? ''))
    return readLine(assembler, text.slice(5), start, next, line, flags, numbered);
  let body = text.length > margin ? text.slice(6, margin) : text.slice(6);
  if (!continues && !/\S/.test(labelField) && /^\s*(?:!|$)/.test(body)) return false;

  const current = assembler.current;
  const sameKind = current && (current.sentinel === sentinel || (sentinel === '$' && current.sentinel === ''));
  if (current && sameKind && (continues || assembler.openConditionals > 0)) {
    assembler.resume(start, sentinel === '$' && current.sentinel === '');
  } else {
    const digits = labelField.replaceAll(' ', '');
    assembler.begin(start, line, 7, /^\d+$/.test(digits) ? Number(digits) : 0, sentinel);
    // What is neither a label nor a statement's first line is handed to the parser, which reports it.
    if (/\D/.test(digits) || continues) {
      assembler.append(`?${written.slice(0, margin)}`, line, 0);
      assembler.endLine(next, '');
      return true;
    }
  }
  const comment = assembler.append(body, line, 7);
  if (assembler.inText && Number.isFinite(margin) && !flags.unpadded) {
    body = ' '.repeat(margin - 6 - body.length);
    assembler.append(body, line, 7);
  }
  let note = comment < 0 ? '' : trimLineEnd(text.slice(6 + comment, numbered ? margin : undefined));
  const overflow = comment < 0 && text.length > margin ? trimLineEnd(text.slice(margin)).replace(/^[ \t]+/, '') : '';
  if (overflow && overflow !== '&' && !(numbered && overflow.length <= 8)) {
    note = overflow.startsWith('!') ? overflow : `! ${overflow}`;
    if (assembler.current && !overflow.startsWith('!')) assembler.current.overflow ||= text.slice(margin).trimEnd();
  }
  assembler.endLine(next, note);
  return true;
}

/** Rewrites DEC's tab form, and the other ways to start a line, as plain columns. */
function withColumns(line: string): string {
  // eslint-disable-next-line no-control-regex -- form feeds and DOS's end-of-file mark count as blanks
  const text = line.replace(/^[\f\x1a\0]+/, '');
  if (text[0] === '&') return `     &${text.slice(1)}`;
  const tabbed = /^([ \d]{0,5})\t([1-9]?)/.exec(text);
  return tabbed ? tabbed[1].padEnd(5) + (tabbed[2] || ' ') + text.slice(tabbed[0].length) : text;
}
