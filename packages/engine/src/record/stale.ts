import { createHash } from 'node:crypto';

/** The same wherever git has changed the line ends. */
export function digestOfBuildFile(text: string): string {
  return createHash('sha256').update(text.replaceAll('\r\n', '\n')).digest('hex').slice(0, 12);
}
