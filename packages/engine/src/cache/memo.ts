import { createHash } from 'node:crypto';
import type { ModuleInterface } from '@fortlift/semantics';
import { errorCode } from '../errors';
import type { Lookup } from '../read/loader';
import type { Workspace } from '../pipeline/workspace';
import { canonical, CacheFile, digest } from './store';

interface Task {
  path: string;
  modules?: ReadonlyMap<string, ModuleInterface>;
}

interface Result {
  /** The includes that the work looked for. */
  lookups: Lookup[];
}

interface Entry {
  /** The content that each lookup found. */
  found: string[];
  result: Result;
}

/** Doing this share of the tasks again costs less than writing all the entries. */
const TOLERATED_MISSES = 0.005;

/** Remembers the result of each task, under everything that went into it. Entries that a run does not use are dropped. */
export class Memo {
  private readonly file: CacheFile<Map<string, Entry>>;
  private readonly known: Map<string, Entry>;
  private readonly used = new Map<string, Entry>();
  private readonly contentIds = new Map<string, string>();
  private readonly digests = new WeakMap<object, string>();
  private misses = 0;

  constructor(
    private readonly workspace: Workspace,
    signature: string,
    /** Commands that run different checks keep apart, so that neither evicts the other. */
    name: string,
  ) {
    this.file = new CacheFile(workspace.files.project.root, name, signature);
    this.known = this.file.read() ?? new Map<string, Entry>();
  }

  /** Calls `perform` for the tasks that have no valid entry. */
  async map<T extends Task, R extends Result>(
    step: string,
    tasks: T[],
    perform: (tasks: T[]) => Promise<R[]>,
  ): Promise<R[]> {
    const keys = tasks.map((task) => this.keyOf(step, task));
    const entries = keys.map((key, index) => {
      const entry = this.used.get(key) ?? this.known.get(key);
      return entry && String(this.foundBy(tasks[index].path, entry.result.lookups)) === String(entry.found)
        ? entry
        : undefined;
    });
    const missed = tasks.filter((_, index) => !entries[index]);
    const fresh = (missed.length > 0 ? await perform(missed) : []).values();
    this.misses += missed.length;
    return entries.map((known, index) => {
      const result = known?.result ?? (fresh.next().value as R);
      this.used.set(keys[index], known ?? { result, found: this.foundBy(tasks[index].path, result.lookups) });
      return result as R;
    });
  }

  save(): void {
    if (this.misses > this.used.size * TOLERATED_MISSES) this.file.write(this.used);
  }

  private keyOf(step: string, { modules, ...task }: Task): string {
    const interfaces = modules ? [...modules.values()].map((module) => this.digestOf(module)) : ['not given'];
    return digest(
      `${step} ${this.workspace.overlay.neighbours !== undefined}`,
      canonical(task),
      this.digestOf(this.workspace.flagsOf(task.path)),
      this.contentOf(task.path),
      ...interfaces,
    );
  }

  /** Looks again, since a new file can hide the one that was found, or supply a missing one. */
  private foundBy(source: string, lookups: readonly Lookup[]): string[] {
    const { files, overlay } = this.workspace;
    return lookups.map(([name, from]) => {
      const path = files.findInclude(
        name,
        from,
        overlay.companions.get(source) ?? source,
        this.workspace.flagsOf(source),
      );
      if (path === undefined) return '';
      const foreign = overlay.neighbours?.headers.get(path);
      return `${path} ${this.contentOf(path)} ${foreign ? this.digestOf(foreign) : ''}`;
    });
  }

  private digestOf(data: object): string {
    let known = this.digests.get(data);
    if (known === undefined) this.digests.set(data, (known = digest(canonical(data))));
    return known;
  }

  /** For a file on disk, its git blob id, so that runs on the work tree and on the index share entries. */
  private contentOf(path: string): string {
    const { files, overlay } = this.workspace;
    const edited = overlay.documents.get(path);
    if (edited) return this.digestOf(edited);
    let id = files.get(path)?.contentId ?? this.contentIds.get(path);
    if (id !== undefined) return id;
    try {
      const bytes = files.read(path);
      id = createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
    } catch (error) {
      if (!errorCode(error)) throw error;
      id = 'unreadable';
    }
    this.contentIds.set(path, id);
    return id;
  }
}
