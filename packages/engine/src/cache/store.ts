import { createHash } from 'node:crypto';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { errorCode, UserError } from '../errors';
import { stateFolder, stateName } from '../write/state';

const FORMAT = 'fortlift cache 1';
const DIGEST_LENGTH = 28;

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha1');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('base64');
}

/** The same text for equal plain data, maps and sets included. */
export function canonical(data: unknown): string {
  return JSON.stringify(data, (_key, value: unknown) =>
    value instanceof Map || value instanceof Set ? [...value] : value === Infinity ? 'Infinity' : value,
  );
}

/**
 * One file of the cache. Its checksum covers the format and `signature` too, so a file that is damaged, or was made by
 * another version or with other settings, reads as absent.
 */
export class CacheFile<Content> {
  constructor(
    private readonly root: string,
    private readonly name: string,
    private readonly signature: string,
  ) {}

  read(): Content | undefined {
    try {
      const bytes = readFileSync(path.join(this.root, stateName, 'cache', this.name));
      const body = bytes.subarray(DIGEST_LENGTH);
      const isIntact = bytes.toString('latin1', 0, DIGEST_LENGTH) === digest(FORMAT, this.signature, body);
      return isIntact ? (deserialize(body) as Content) : undefined;
    } catch {
      return undefined;
    }
  }

  /** A cache that cannot be written, as in a read-only tree, only costs time. */
  write(content: Content): void {
    let temporary: string | undefined;
    try {
      const target = path.join(stateFolder(this.root, 'cache'), this.name);
      const body = serialize(content);
      temporary = `${target}.${process.pid}`;
      writeFileSync(temporary, Buffer.concat([Buffer.from(digest(FORMAT, this.signature, body)), body]), {
        flag: 'wx',
      });
      renameSync(temporary, target);
    } catch (error) {
      if (!errorCode(error) && !(error instanceof UserError)) throw error;
      if (temporary) rmSync(temporary, { force: true });
    }
  }
}
