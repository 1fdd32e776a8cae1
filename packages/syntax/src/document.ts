import { decode, type Encoding } from './encoding';
import type { BuildFlags } from './flags';
import type { Form, Item } from './items';
import type { MacroTable } from './preprocess/macros';
import { prescan } from './prescan';

/** One file as a list of items. What its include lines bring in hangs below them. */
export interface Document {
  path: string;
  form: Form;
  preprocessed: boolean;
  encoding: Encoding;
  /** The line end that most of its lines have. Edited lines get this one. */
  eol: string;
  items: Item[];
  /** Set by `resolveDocument` if the file is preprocessed. */
  macros?: MacroTable;
}

export interface Dialect {
  form: Form;
  preprocessed: boolean;
}

/** How a compiler reads a file with this name and these flags. */
export function dialectOf(path: string, flags: BuildFlags): Dialect {
  const suffix = /\.([^./]+)$/.exec(path)?.[1] ?? '';
  const isFree = /^(?:f9[05]|f[012][038]|cuf)$/i.test(suffix);
  return {
    form: flags.form ?? (isFree ? 'free' : 'fixed'),
    preprocessed: flags.preprocess ?? (/^[A-Z]/.test(suffix) || suffix === 'fpp'),
  };
}

function commonLineEnd(text: string): string {
  if (!text.includes('\r\n')) return '\n';
  return 2 * (text.split('\r\n').length - 1) > text.split('\n').length - 1 ? '\r\n' : '\n';
}

/** Classic Mac OS ended lines with a bare carriage return. No compiler reads those now, so they are not kept. */
function withLineFeeds(text: string): string {
  const bare = text.includes('\r') ? (text.match(/\r(?!\r*\n)/g)?.length ?? 0) : 0;
  return bare > 0 && bare >= text.split('\n').length - 1 ? text.replace(/\r\n?/g, '\n') : text;
}

/** Splits a file into items, which `resolveDocument` then parses. */
export function readDocument(bytes: Uint8Array, path: string, dialect: Dialect, flags: BuildFlags): Document {
  const { text: written, encoding } = decode(bytes);
  const text = withLineFeeds(written);
  const { form } = dialect;
  // A file with directives goes through the preprocessor, whatever its name.
  const preprocessed = dialect.preprocessed || text.startsWith('#') || text.includes('\n#');
  return {
    path,
    form,
    preprocessed,
    encoding,
    eol: commonLineEnd(text),
    items: prescan(text, path, form, flags, preprocessed),
  };
}
