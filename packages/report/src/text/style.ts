import path from 'node:path';
import { contains, type Place, relativePath } from '@fortlift/engine';
import picocolors from 'picocolors';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** How text for a person is dressed. */
export interface TextStyle {
  colors: Colors;
  /** A project path as the reader would type it. */
  path(file: string): string;
}

export function textStyle(root: string, cwd: string, color: boolean): TextStyle {
  const near = contains(cwd, root) || contains(root, cwd);
  const shown = new Map<string, string>();
  return {
    colors: picocolors.createColors(color),
    path(file) {
      if (!shown.has(file)) {
        const absolute = path.resolve(root, file);
        shown.set(file, printable(near ? relativePath(cwd, absolute) : absolute));
      }
      return shown.get(file) ?? file;
    },
  };
}

/** Keeps the control characters of a file's name or text from acting on the terminal. One character for each. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, '?');
}

export function placeText({ file, line, column }: Place, style: TextStyle): string {
  return `${style.path(file)}:${line}:${column}`;
}

export function count(number: number, singular: string, plural = `${singular}s`): string {
  return `${number} ${number === 1 ? singular : plural}`;
}
