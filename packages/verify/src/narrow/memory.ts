import { createHash } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, stateFolder } from '@fortlift/engine';

const version = 1;

export const digestOf = (...parts: (string | Uint8Array)[]): string =>
  parts.reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256')).digest('hex');

/**
 * The verdict of each trial of a search, kept on disk. The search is deterministic, so after an interruption it finds
 * its way back to where it was without a build.
 */
export class Memory<Verdict> {
  private verdicts: Record<string, Verdict | null> = {};
  private readonly file: string | undefined;

  /** `inputs` stands for all that a verdict depends on. Without a root, nothing is written. */
  constructor(private readonly place?: { root: string; inputs: string }) {
    this.file = place && join(stateFolder(place.root, 'migrate'), 'trials.json');
    try {
      const stored = JSON.parse((this.file && readTextIfPresent(this.file)) || '{}') as Record<string, unknown>;
      if (stored.version === version && stored.inputs === place?.inputs)
        this.verdicts = { ...(stored.verdicts as Record<string, Verdict>) };
    } catch {
      // It only saves time.
    }
  }

  get size(): number {
    return Object.keys(this.verdicts).length;
  }

  async recall(question: unknown, find: () => Promise<Verdict | undefined>): Promise<Verdict | undefined> {
    const key = digestOf(JSON.stringify(question));
    if (!Object.hasOwn(this.verdicts, key)) {
      const verdict = await find();
      this.verdicts[key] = verdict ?? null;
      this.save();
    }
    return this.verdicts[key] ?? undefined;
  }

  clear(): void {
    this.verdicts = {};
    if (this.file) rmSync(this.file, { force: true });
  }

  private save(): void {
    if (!this.file) return;
    writeFileSync(`${this.file}.new`, JSON.stringify({ version, inputs: this.place?.inputs, verdicts: this.verdicts }));
    renameSync(`${this.file}.new`, this.file);
  }
}
