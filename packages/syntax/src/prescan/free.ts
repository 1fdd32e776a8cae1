import type { BuildFlags } from '../flags';
import type { Item } from '../items';
import { isCompilerDirective } from '../preprocess/compiler-directives';
import { trimLineEnd } from '../print/comments';
import { Assembler } from './assembler';
import { logicalLineAt, needsPreprocessing } from './logical-line';

/** Splits free-form source into items. */
export function prescanFree(source: string, file: string, flags: BuildFlags, preprocessed: boolean): Item[] {
  const assembler = new Assembler(source, file, 'free', flags.backslash);
  let continued = false;
  /** Reads the line that starts at `start` and ends before `end`, with any that belong to it. Returns their end. */
  const read = (start: number, end: number, line: number): number => {
    const written = source.slice(start, end).replace(/\r?\n$/, '');
    const isLogical = preprocessed && needsPreprocessing(written) && !/^\s*#/.test(written);
    const {
      text: whole,
      comment,
      next,
    } = isLogical ? logicalLineAt(source, start) : { text: written, comment: '', next: end };
    let at = 0;
    while (at < whole.length && whole.charCodeAt(at) <= 32) at++;
    const first = whole.at(at) ?? '!';
    if (first === '#' || (isLogical && at === whole.length)) return assembler.directive(start, line);
    if (first === '!' && isCompilerDirective(whole)) return assembler.compilerDirective(start, line, Infinity);
    const sentinel = first === '!' && whole[at + 1] === '$' ? sentinelOf(whole.slice(at)) : '';
    const current = assembler.current;
    const resumes = current !== undefined && (continued || assembler.openConditionals > 0);
    const interrupts = resumes && sentinel.length > 1 && current.sentinel !== sentinel;
    if ((first === '!' && !sentinel) || interrupts) assembler.commentLine(start, line);
    else {
      if (sentinel) at += sentinel.length + 1;
      const text = whole.slice(at);
      const isInText = resumes && (assembler.inText || splitsQuote(current.text, text));
      if (resumes) assembler.resume(start, sentinel === '$' && current.sentinel === '');
      const label = resumes ? undefined : /^[ \t]*(\d+)(?=[ \t]|$)/.exec(text);
      if (!resumes) assembler.begin(start, line, at + 1, Number(label?.[1] ?? 0), sentinel);
      const skipped = label?.[0].length ?? 0;
      const body = resumes ? continuation(text, at, isInText) : text.slice(skipped);
      continued = readCode(assembler, body, line, resumes ? 1 : at + skipped + 1, next);
      assembler.addComment(comment);
    }
    return next;
  };
  for (let start = 0, line = 1; start < source.length; line++) {
    const next = source.indexOf('\n', start) + 1 || source.length;
    start = read(start, next, line);
    for (let at = next; at < start; at = source.indexOf('\n', at) + 1 || start) line++;
  }
  assembler.finish(source.length);
  return assembler.items;
}

function sentinelOf(line: string): string {
  return /^!(\$(?:omp|acc)?)(?:[ \t]+[^\s!]|&)/i.exec(line)?.[1].toLowerCase() ?? '';
}

/** Whether a line ends between the two halves of a doubled quote. */
function splitsQuote(before: string, line: string): boolean {
  const quote = /^[ \t]*&(['"])/.exec(line)?.[1];
  return quote !== undefined && before.endsWith(quote);
}

/** The code of a continuation line. Outside a string it keeps its columns. */
function continuation(text: string, indent: number, inText: boolean): string {
  if (inText) return text.replace(/^[ \t]*&/, '');
  return ' '.repeat(indent) + text.replace(/^([ \t]*)&/, '$1 ');
}

/** Feeds a line's code to the assembler, and returns whether the statement goes on. */
function readCode(assembler: Assembler, body: string, line: number, column: number, next: number): boolean {
  // A final ampersand is held back, so that it does not count as a character of a Hollerith constant.
  const bare = body.trimEnd().endsWith('&') ? body.trimEnd().slice(0, -1) : body;
  const comment = assembler.append(bare, line, column);
  const continued = comment < 0 ? bare !== body : bare.slice(0, comment).trimEnd().endsWith('&');
  if (continued && comment >= 0) assembler.dropAmpersand();
  assembler.endLine(next, comment < 0 ? '' : trimLineEnd(body.slice(comment)));
  return continued;
}
