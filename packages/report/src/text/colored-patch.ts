import { isUtf8 } from 'node:buffer';
import { type Colors, printable } from './style';

/** One file's piece of a patch, for reading on a terminal. */
export function coloredPatch(piece: Buffer, { bold, cyan, dim, green, red }: Colors): string {
  const bySign: Record<string, (line: string) => string> = { '@': cyan, '+': green, '-': red, '\\': dim };
  const text = piece.toString(isUtf8(piece) ? 'utf8' : 'latin1');
  let inHeader = true;
  let colored = '';
  for (const line of text.split(/\r?\n/).slice(0, -1)) {
    if (line === 'GIT binary patch') return `${colored}${dim('(a binary patch, not shown)')}\n`;
    inHeader &&= !line.startsWith('@@');
    const paint = inHeader ? bold : (bySign[line[0]] ?? String);
    colored += `${paint(printable(line))}\n`;
  }
  return colored;
}
