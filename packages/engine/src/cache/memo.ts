import { createHash } from 'node:crypto';
import type { ModuleInterface } from '@fortlift/semantics';
import { errorCode } from '../errors';
import type { Workspace } from '../pipeline/workspace';
import { Repairs } from '../repairs';
import type { Result, Results } from './results';
import { canonical, digest } from './store';

interface Task {
  path: string;
  modules?: ReadonlyMap<string, ModuleInterface>;
}

/** Finds the result of a task under everything that went into it. It serves one plan, and `results` may serve several. */
export class Memo {
  private readonly contentIds = new Map<string, string>();
  private readonly repairs: Repairs;

  constructor(
    private readonly workspace: Workspace,
    readonly results: Results,
  ) {
    this.repairs = new Repairs(workspace.files.project.settings.repairs ?? []);
  }

  /** Calls `perform` for the tasks that have no valid entry. Results that are `transient` are not kept on disk. */
  async map<T extends Task, R extends Result>(
    step: string,
    tasks: T[],
    perform: (tasks: T[]) => Promise<R[]>,
    transient = false,
  ): Promise<R[]> {
    if (transient && !this.results.isShared) return perform(tasks);
    const keys = tasks.map((task) => this.keyOf(step, task));
    const known = keys.map((key, index) => this.results.find(key, (result) => this.foundBy(tasks[index].path, result)));
    const missed = tasks.filter((_, index) => !known[index]);
    const fresh = (missed.length > 0 ? await perform(missed) : []).values();
    return known.map((found, index) => {
      if (found) return found as R;
      const result = fresh.next().value as R;
      this.results.add(keys[index], { result, found: this.foundBy(tasks[index].path, result) }, transient);
      return result;
    });
  }

  private keyOf(step: string, { modules, ...task }: Task): string {
    const interfaces = modules ? [...modules.values()].map((module) => this.digestOf(module)) : ['not given'];
    return digest(
      `${step} ${this.workspace.overlay.neighbours !== undefined}`,
      canonical(task),
      this.digestOf(this.workspace.flagsOf(task.path)),
      this.contentOf(task.path),
      this.workspace.overlay.companions.get(task.path) ?? '',
      ...interfaces,
    );
  }

  /** Looks again, since a new file can hide the one that was found, or supply a missing one. */
  private foundBy(source: string, { lookups, outputs = [] }: Result): string {
    const { files, overlay } = this.workspace;
    const includes = lookups.map(([name, from]) => {
      const path = files.findInclude(
        name,
        from,
        overlay.companions.get(source) ?? source,
        this.workspace.flagsOf(source),
      );
      if (path === undefined) return '';
      const foreign = overlay.neighbours?.headers.get(path);
      return `${path} ${this.contentOf(path)} ${foreign ? this.digestOf(foreign) : ''} ${this.repairsOf(path)}`;
    });
    return String([...includes, ...[source, ...outputs.map(({ path }) => path)].map((path) => this.repairsOf(path))]);
  }

  private repairsOf(path: string): string {
    return this.repairs.isEmpty ? '' : String(this.repairs.ofFile(path).map((repair) => JSON.stringify(repair)));
  }

  private digestOf(data: object): string {
    const { digests } = this.results;
    let known = digests.get(data);
    if (known === undefined) digests.set(data, (known = digest(canonical(data))));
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
