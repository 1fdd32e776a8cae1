import { deserialize, serialize } from 'node:v8';
import { lastStage, stages } from '../codemod/codemod';
import { isNeighbour, type Neighbours } from '../neighbours/neighbours';
import type { Diagnostic } from '../plan';
import type { Project } from '../project';
import type { RewriteTask } from '../rewrite/rewrite-task';
import type { TaskRunner } from '../threads/task-runner';
import type { Summarised } from '../summarise/summary-task';
import { canonical, CacheFile, digest } from './store';

/** What the link step made of one source. */
export interface FileDecisions {
  summary: Summarised;
  task: RewriteTask;
  /** What the link step reported about it. */
  diagnostics: Diagnostic[];
}

interface Stored {
  contentIds: string[];
  includes: string[];
  neighbours: Neighbours | undefined;
  /** By path: the shape of the summary, the task and the diagnostics. Only the few that are needed get decoded. */
  decisions: Map<string, Uint8Array>;
}

type StoredDecisions = [shape: string, task: RewriteTask, diagnostics: Diagnostic[]];

const MAX_CHANGED_FILES = 50;

/** All that the link step can see of a source. Its line numbers count only where something was reported at one. */
function shapeOf(source: Summarised, withLines: boolean): string {
  const { summary, facts, locks, protectedFiles, neutralIncludes, hasF2pyDirective } = source;
  const text = canonical([summary, facts, locks, protectedFiles, neutralIncludes, hasF2pyDirective]);
  return digest(withLines ? text : text.replace(/"(?:line|column)":\d+/g, ''));
}

/**
 * Most commits change no interface and no call. Then the link step would decide as it did last time, and the hook needs
 * to read and rewrite only the staged files.
 */
export class Shortcut {
  private readonly file: CacheFile<Stored>;
  private readonly stored: Stored | undefined;

  constructor(
    private readonly project: Project,
    signature: string,
  ) {
    const flags = new Map([...new Set(project.files.map((file) => file.flags))].map((each, index) => [each, index]));
    const listing = project.files.map(
      (file) => `${file.path} ${file.language} ${file.editable} ${flags.get(file.flags)}`,
    );
    this.file = new CacheFile(
      project.root,
      'hook',
      digest(signature, listing.join('\n'), canonical([...flags.keys()]), canonical(project.constraints ?? [])),
    );
    this.stored = this.file.read();
  }

  /** `decisions` leave out the sources that an earlier stage rewrites. */
  save(decisions: readonly FileDecisions[], neighbours: Neighbours | undefined, includes: string[]): void {
    const unchanged = new Set(
      this.project.files.flatMap(({ path, contentId }, index) =>
        contentId === this.stored?.contentIds[index] ? path : [],
      ),
    );
    const encoded = decisions.map(({ summary, task, diagnostics }): [string, Uint8Array] => {
      const withLines = diagnostics.length > 0;
      const isSame = unchanged.has(task.path) && summary.summary.includes.length + summary.summary.uses.length === 0;
      const [shape, , reported] = (isSame ? this.decisionsFor(task.path) : undefined) ?? [];
      const isValid = shape !== undefined && Boolean(reported?.length) === withLines;
      const decided: StoredDecisions = [isValid ? shape : shapeOf(summary, withLines), task, diagnostics];
      return [task.path, serialize(decided)];
    });
    this.file.write({
      contentIds: this.project.files.map((file) => file.contentId ?? ''),
      includes,
      neighbours,
      decisions: new Map(encoded),
    });
  }

  /** The diagnostics for the files in focus, or undefined if the project has to be linked again. */
  take(focus: readonly string[], runner: TaskRunner, listChanges: boolean): Diagnostic[] | undefined {
    const { stored } = this;
    // An include outside the index can change without our seeing it.
    const paths = new Set(this.project.files.map(({ path }) => path));
    if (!stored || stored.includes.some((path) => !paths.has(path))) return undefined;
    const { neighbours } = stored;
    const versions = new Set([...(neighbours?.headers.values() ?? [])].flatMap((header) => header.versions));
    const isRead = ({ path, language }: Project['files'][number]): boolean =>
      language !== 'other' || isNeighbour(path) || stored.includes.includes(path) || versions.has(path);
    const needed = this.project.files.filter(
      (file, index) => (file.contentId !== stored.contentIds[index] || focus.includes(file.path)) && isRead(file),
    );
    if (needed.length > MAX_CHANGED_FILES) return undefined;
    const overlay = { documents: new Map(), companions: new Map(), neighbours };
    runner.enter(stages[0], overlay);
    const found: Diagnostic[] = [];
    const tasks: RewriteTask[] = [];
    for (const { path } of needed) {
      const decided = this.decisionsFor(path);
      if (!decided) return undefined;
      const [shape, task, diagnostics] = decided;
      const [summary] = runner.summarise([{ path, modules: task.modules }]);
      if (summary.state !== 'done' || shapeOf(summary, diagnostics.length > 0) !== shape) return undefined;
      if (!focus.includes(path)) continue;
      found.push(...summary.diagnostics, ...diagnostics);
      tasks.push({ ...task, listChanges });
    }
    runner.enter(lastStage, overlay);
    return [...found, ...runner.rewrite(tasks).flatMap((result) => result.diagnostics)];
  }

  private decisionsFor(path: string): StoredDecisions | undefined {
    const encoded = this.stored?.decisions.get(path);
    return encoded && (deserialize(encoded) as StoredDecisions);
  }
}
