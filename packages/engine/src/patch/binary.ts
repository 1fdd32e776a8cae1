import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';

const digits = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const bytesPerLine = 52;

/** A zero byte, as in UTF-16, cannot travel in a text patch. */
export function isBinary(bytes: Uint8Array | undefined): boolean {
  return !!bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes(0);
}

/** git's binary patch, with the reverse half, so that `git apply -R` works too. An absent side is no file. */
export function binaryPatch(before: Uint8Array | undefined, after: Uint8Array | undefined): string {
  return `index ${blobId(before)}..${blobId(after)}\nGIT binary patch\n${literal(after)}${literal(before)}`;
}

function blobId(bytes: Uint8Array | undefined): string {
  return bytes ? createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex') : '0'.repeat(40);
}

function literal(bytes: Uint8Array = new Uint8Array()): string {
  const packed = deflateSync(bytes);
  let text = `literal ${bytes.length}\n`;
  for (let start = 0; start < packed.length; start += bytesPerLine) {
    const line = packed.subarray(start, start + bytesPerLine);
    // The first character gives the line's length: A to Z, then a to z.
    text += `${digits[9 + line.length]}${base85(line)}\n`;
  }
  return `${text}\n`;
}

function base85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let text = '';
  for (let start = 0; start < padded.length; start += 4) {
    const word = padded.readUInt32BE(start);
    for (let place = 4; place >= 0; place--) text += digits[Math.floor(word / 85 ** place) % 85];
  }
  return text;
}
