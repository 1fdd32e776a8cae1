import type { Failure } from './search';

const longest = 160;
const clipped = (text: string): string => (text.length > longest ? `${text.slice(0, longest)}…` : text);
const squeezed = (text: string): string =>
  clipped(
    text
      .replace(/\\r|\\n(?="$)/g, '')
      .replace(/\s+/g, ' ')
      .trim(),
  );

/** The line of a failed build that says most. */
export function gistOf(complaint: string): string {
  const lines = complaint.split('\n');
  return squeezed(
    lines.find((line) => /\berror\b|undefined|multiple definition|\*\*\*/i.test(line)) ?? lines.at(-1) ?? '',
  );
}

/** What goes wrong with a rewrite, in a sentence without its full stop. */
export function symptomOf({ kind, subject, difference }: Failure): string {
  if (kind === 'build') return `With it, the code does not build: ${gistOf(difference.after)}`;
  const { where, before, after } = difference;
  if (kind === 'overrun') return `${subject} runs past the member ${before}, in ${where}`;
  return `With it, ${subject} differs in ${where}: ${squeezed(before)} becomes ${squeezed(after)}`;
}
