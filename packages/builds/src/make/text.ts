/** `target: prerequisites`, on lines of a readable length. */
export function wrapped(head: string, words: string[]): string {
  const lines = [head];
  for (const word of words) {
    if (lines.at(-1)!.length + word.length >= 100) lines.push(' ');
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join(' \\\n');
}
