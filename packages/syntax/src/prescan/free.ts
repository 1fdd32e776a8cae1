import type { BuildFlags } from '../flags';
import type { Item } from '../items';
import { trimLineEnd } from '../print/comments';
import { Assembler } from './assembler';

/** Splits free-form source into items. */
export function prescanFree(source: string, file: string, flags: BuildFlags, preprocessed: boolean): Item[] {
  const assembler = new Assembler(source, file, 'free', flags.backslash);
  let continued = false;
  let start = 0;
  for (let line = 1; start < source.length; line++) {
    const newline = source.indexOf('\n', start);
    const next = newline < 0 ? source.length : newline + 1;
    let at = start;
    while (at < next && source.charCodeAt(at) <= 32) at++;
    const first = at < next ? source[at] : '!';
    if (first === '#' || (preprocessed && !continued && source.startsWith('/*', at))) {
      const after = assembler.directive(start, line);
      for (let scan = next; scan < after; scan = source.indexOf('\n', scan) + 1 || after) line++;
      start = after;
      continue;
    }
    const sentinel = first === '!' && source[at + 1] === '$' ? sentinelOf(source.slice(at, next)) : '';
    const current = assembler.current;
    const resumes = current !== undefined && (continued || assembler.openConditionals > 0);
    const interrupts = resumes && sentinel.length > 1 && current.sentinel !== sentinel;
    if ((first === '!' && !sentinel) || interrupts) assembler.commentLine(start, line);
    else {
      if (sentinel) at += sentinel.length + 1;
      const text = source.slice(at, next).replace(/\r?\n$/, '');
      if (resumes) assembler.resume(start, sentinel === '$' && current.sentinel === '');
      const label = resumes ? undefined : /^[ \t]*(\d+)(?=[ \t]|$)/.exec(text);
      if (!resumes) assembler.begin(start, line, at - start + 1, Number(label?.[1] ?? 0), sentinel);
      const skipped = label?.[0].length ?? 0;
      const body = resumes
        ? continuation(text, at - start, assembler.inText || splitsQuote(current.text, text))
        : text.slice(skipped);
      continued = readCode(assembler, body, line, resumes ? 1 : at - start + skipped + 1, next);
    }
    start = next;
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
  return quote !== undefined && before.endsWith(`${quote}\n`);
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
