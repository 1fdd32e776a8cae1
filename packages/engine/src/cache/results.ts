import { addTo } from '@fortlift/semantics';
import type { Lookup } from '../read/loader';
import type { CacheFile } from './store';

export interface Result {
  /** The includes that the work looked for. */
  lookups: Lookup[];
  outputs?: { path: string }[];
}

interface Entry {
  /** What the result rests on that shows only in the result: the content that each lookup found, and the repairs. */
  found: string;
  result: Result;
}

export type Entries = Map<string, Entry[]>;

/** Doing this share of the tasks again costs less than writing all the entries. */
const TOLERATED_MISSES = 0.005;

/** The results of tasks, from this run and from the last. Entries that a run does not use are dropped. */
export class Results {
  /** Of the flags, modules and documents in the keys, which plans share as well. */
  readonly digests = new WeakMap<object, string>();
  private known: Entries | undefined;
  private readonly used: Entries = new Map();
  private readonly transient: Entries = new Map();
  private misses = 0;

  constructor(
    private readonly file: CacheFile<Entries> | undefined,
    /** Whether several plans will draw on them. */
    readonly isShared: boolean,
  ) {}

  find(key: string, foundBy: (result: Result) => string): Result | undefined {
    const among = (entries: Entries): Entry | undefined =>
      entries.get(key)?.find(({ found, result }) => found === foundBy(result));
    const current = among(this.used) ?? among(this.transient);
    if (current) return current.result;
    const old = among((this.known ??= this.file?.read() ?? new Map<string, Entry[]>()));
    if (old) addTo(this.used, key, old);
    return old?.result;
  }

  add(key: string, entry: Entry, isTransient: boolean): void {
    addTo(isTransient ? this.transient : this.used, key, entry);
    if (!isTransient) this.misses++;
  }

  save(): void {
    if (this.misses > this.used.size * TOLERATED_MISSES) this.file?.write(this.used);
  }
}
