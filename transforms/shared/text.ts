import { hasIntelConditional, withoutBreaks, type Span, type Statement } from '@fortlift/syntax';

/** The code under a span, on one line and without comments. */
export function flatText(statement: Statement, { start, end }: Span): string {
  const { text } = statement;
  const slice = text.slice(start, end);
  if (!slice.includes('\n')) return slice;
  const { tokens } = statement.syntax;
  let flat = '';
  let at = start;
  for (let index = 0; index < tokens.length && tokens[index] < end; index += 3) {
    if (tokens[index + 1] <= start) continue;
    const from = Math.max(start, tokens[index]);
    const gap = text.slice(at, from);
    at = Math.min(end, tokens[index + 1]);
    flat += (gap.includes('\n') ? ' ' : gap) + withoutBreaks(text.slice(from, at));
  }
  return flat;
}

export function overlapsMacro(statement: Statement, { start, end }: Span): boolean {
  return statement.syntax.macros.some((macro) => macro.start < end && start < macro.end);
}

/** Whether preprocessor lines stand between the lines of a statement. */
export function hasInnerDirectives(statement: Statement): boolean {
  return (statement.macros !== undefined && /\u0101[ \t]*#/.test(statement.text)) || hasIntelConditional(statement);
}

/** Names for a message: `a`, `a and b`, `a, b, c and 4 more`. */
export function listed(names: readonly string[]): string {
  if (names.length > 4) return `${names.slice(0, 3).join(', ')} and ${names.length - 3} more`;
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names.join('');
}
