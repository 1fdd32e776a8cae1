/**
 * Source text is held as one character for each byte, as a compiler reads it. That keeps every ASCII-based encoding
 * intact without knowing which it is. Only UTF-16 is transcoded, to UTF-8 and back.
 */
export type Encoding = 'bytes' | 'utf8-bom' | 'utf16le' | 'utf16be' | 'utf16le-bom' | 'utf16be-bom';

const UTF8_BOM = '\xef\xbb\xbf';

function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf8-bom';
  if (bytes.length % 2 || bytes.length < 2) return 'bytes';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf16le-bom';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf16be-bom';
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return 'utf16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return 'utf16be';
  return 'bytes';
}

export function decode(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const encoding = encodingOf(bytes);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encoding === 'bytes') return { text: buffer.toString('latin1'), encoding };
  if (encoding === 'utf8-bom') return { text: buffer.toString('latin1', UTF8_BOM.length), encoding };
  const littleEndian = encoding.startsWith('utf16be') ? Buffer.from(buffer).swap16() : buffer;
  const unicode = littleEndian.toString('utf16le', encoding.endsWith('bom') ? 2 : 0);
  return { text: Buffer.from(unicode, 'utf8').toString('latin1'), encoding };
}

export function encode(text: string, encoding: Encoding): Uint8Array {
  if (encoding === 'bytes') return Buffer.from(text, 'latin1');
  if (encoding === 'utf8-bom') return Buffer.from(UTF8_BOM + text, 'latin1');
  const unicode = Buffer.from(text, 'latin1').toString('utf8');
  const littleEndian = Buffer.from(encoding.endsWith('bom') ? `\ufeff${unicode}` : unicode, 'utf16le');
  return encoding.startsWith('utf16be') ? littleEndian.swap16() : littleEndian;
}

/** Source text for a message: read as UTF-8 where it is valid as such, else as Latin-1. */
export function forDisplay(text: string): string {
  const unicode = Buffer.from(text, 'latin1').toString('utf8');
  return unicode.includes('\ufffd') ? text : unicode;
}
