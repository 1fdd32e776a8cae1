import type { Syntax } from '../items';

const GENERATION = 60_000;
/** A power of two. It sets how long a text that was seen once is remembered. */
const SIGHTINGS = 1 << 15;

/** Old code repeats itself, so most statements need no parsing. Two generations bound the memory. */
export class SyntaxCache {
  private recent = new Map<string, Syntax>();
  private older = new Map<string, Syntax>();
  /** The hashes of texts that were lately parsed. It is there once a project has outgrown the cache. */
  private sightings: Int32Array | undefined;

  get(text: string): Syntax | undefined {
    const known = this.recent.get(text);
    if (known) return known;
    const aged = this.older.get(text);
    if (aged) this.keep(text, aged);
    return aged;
  }

  /** A tree that is kept and never asked for again costs the collector more than parsing it did. */
  offer(text: string, syntax: Syntax): void {
    if (this.sightings) {
      let hash = text.length;
      for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 16777619);
      const slot = (hash ^ (hash >>> 15)) & (SIGHTINGS - 1);
      const isRepeat = this.sightings[slot] === hash;
      this.sightings[slot] = hash;
      if (!isRepeat) return;
    }
    this.keep(text, syntax);
  }

  private keep(text: string, syntax: Syntax): void {
    if (this.recent.size >= GENERATION) {
      if (this.older.size > 0) this.sightings ??= new Int32Array(SIGHTINGS);
      [this.older, this.recent] = [this.recent, new Map<string, Syntax>()];
    }
    this.recent.set(text, syntax);
  }
}
