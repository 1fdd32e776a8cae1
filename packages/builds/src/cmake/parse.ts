import type { BuildFile, Span } from '../build-file';

export interface Argument extends Span {
  /** The span leaves the quotes out. */
  quoted: boolean;
}

export interface Invocation extends Span {
  /** In lower case. */
  name: string;
  args: Argument[];
}

const token = /#\[(=*)\[[^]*?\]\1\]|#.*|\[(=*)\[[^]*?\]\2\]|"(?:\\[^]|[^"\\])*"|[()]|(?:\\.|[^\s()#"\\])+/g;

export function parseCMake(file: BuildFile): Invocation[] {
  const invocations: Invocation[] = [];
  let depth = 0;
  for (const { index: start, 0: text } of file.text.matchAll(token)) {
    const end = start + text.length;
    const current = invocations.at(-1);
    if (text.startsWith('#')) continue;
    if (text === '(') depth++;
    else if (text === ')') depth = Math.max(0, depth - 1);
    else if (depth === 0) invocations.push({ file, start, end, name: text.toLowerCase(), args: [] });
    else if (text.startsWith('"')) current?.args.push({ file, start: start + 1, end: end - 1, quoted: true });
    else current?.args.push({ file, start, end, quoted: false });
    if (text === ')' && current) current.end = end;
  }
  return invocations;
}
