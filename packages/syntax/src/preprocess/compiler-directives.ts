/**
 * A line such as `!DEC$ ATTRIBUTES` or `CDIR$ IVDEP`: a comment to most compilers, and an order to one. Those of OpenMP
 * and OpenACC are statements.
 */
const PREFIX = String.raw`(?:(?:DEC|DIR|GCC|MS|PGI|HPF)\$|IBM\*(?=[ \t]+[a-z]))`;
const IN_FIXED_FORM = new RegExp(String.raw`(?:[c*!]|(?! {5}!)[ \t]*!)${PREFIX}`, 'iy');
const IN_FREE_FORM = new RegExp(String.raw`[ \t]*!${PREFIX}`, 'iy');
const CONDITIONAL = /^(?:if(?=\s*\(|\s+defined|\s+\.not\.)|else\s*if|else\b|end\s*if)/i;

/** Whether the line that starts at `start` is a compiler directive. */
export function isCompilerDirective(source: string, start = 0, form: 'fixed' | 'free' = 'free'): boolean {
  const pattern = form === 'fixed' ? IN_FIXED_FORM : IN_FREE_FORM;
  pattern.lastIndex = start;
  return pattern.test(source);
}

/** The directive at `start` with its continuation lines, and its text as one line that both source forms read. */
export function compilerDirectiveAt(
  source: string,
  start: number,
  form: 'fixed' | 'free',
  margin: number,
): { raw: string; text: string } {
  let end = start;
  let text = '';
  do {
    const next = source.indexOf('\n', end) + 1 || source.length;
    const line = source.slice(end, next).slice(0, margin).trim();
    const continues = form === 'fixed' ? /^.{4}\$[^\s0a-z]/i.test(line) : text.endsWith('&');
    if (text !== '' && !continues) break;
    text = text === '' ? `!${line.slice(1)}` : text.replace(/&$/, '') + line.replace(/^[^$]*\$(?:\s*&|[^\sa-z])?/i, '');
    end = next;
  } while (isCompilerDirective(source, end, form));
  return { raw: source.slice(start, end), text };
}

/** Intel's conditionals get the names of the preprocessor's. Every other directive is a `pragma`. */
export function readCompilerDirective(text: string): { name: string; argument: string } {
  const body = text.replace(/^[^$*]*[$*]|!.*/g, '').trim();
  const keyword = CONDITIONAL.exec(body)?.[0];
  if (!keyword) return { name: 'pragma', argument: body };
  const name = keyword.replace(/\s/g, '').toLowerCase().replace('elseif', 'elif');
  return { name, argument: body.slice(keyword.length).trim() };
}

/** The names, and the `/blocks/`, to which a directive gives attributes or an alignment. In lower case. */
export function namesInPragma(argument: string): string[] {
  const list = /^(?:attributes\b.*::|(?:psect|alias|ignore_tkr|align|cache_align)\b)(.*)/i.exec(argument)?.[1] ?? '';
  const words = list.toLowerCase().match(/\/\s*[\w$]*\s*\/|[a-z][\w$]*/g) ?? [];
  return words.map((word) => word.replace(/\s/g, ''));
}
