import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter';
import { stages, type Codemod, type Stage } from '../codemod/codemod';
import { blaming, failedSummary, type Attempt } from '../pipeline/failures';
import type { Project, Settings } from '../project';
import { ProjectFiles } from '../read/files';
import { Loader, type Overlay } from '../read/loader';
import type { Run } from '../read/open-source';
import { Repairs } from '../repairs';
import { reparse, type ReparseTask } from '../pipeline/reparse';
import { rewrite, type RewriteResult, type RewriteTask } from '../rewrite/rewrite-task';
import { summarise, type SummaryResult, type SummaryTask } from '../summarise/summary-task';

export function runOf(settings: Settings, all: readonly Codemod[], offered: readonly string[]): Run {
  const { only } = settings;
  const repairs = new Repairs(settings.repairs ?? []);
  const skip = [...settings.skip, ...repairs.everywhere];
  const isChosen = ({ id, reportsOnly }: Codemod): boolean =>
    reportsOnly ?? ((only.length === 0 || only.includes(id)) && !skip.includes(id));
  return {
    settings,
    codemods: all.filter((codemod) => offered.includes(codemod.id) && isChosen(codemod)),
    knownIds: all.map(({ id }) => id),
    repairs,
  };
}

/** The work of one thread. Everything that goes in or out is plain data. */
export class TaskRunner {
  private state: { run: Run; loader: Loader; stage: Stage } | undefined;

  constructor(private readonly codemods: readonly Codemod[]) {}

  /** `offered` are the ids of the codemods that the caller of the run passed. */
  open(project: Project, offered: string[]): void {
    const loader = new Loader(new ProjectFiles(project), { documents: new Map(), companions: new Map() });
    this.state = { run: runOf(project.settings, this.codemods, offered), loader, stage: stages[0] };
  }

  enter(stage: Stage, overlay: Overlay): void {
    const { run, loader } = this.opened();
    this.state = { run, loader: new Loader(loader.files, overlay), stage };
  }

  summarise(tasks: SummaryTask[]): SummaryResult[] {
    const { run, loader, stage } = this.opened();
    const { failures = {} }: Attempt = loader.files.project;
    return tasks.map((task) =>
      blaming(task.path, loader, () => {
        if (Object.hasOwn(failures, task.path)) return failedSummary(task.path, failures[task.path], loader);
        const result = summarise(task, loader, run, stage);
        // What is wrong with the user's files has shown by the end of the first stage.
        if (result.state === 'broken' && stage !== stages[0])
          throw new Error(`its rewrite cannot be read back: ${result.diagnostics[0].message}`);
        return result;
      }),
    );
  }

  rewrite(tasks: RewriteTask[]): RewriteResult[] {
    const { run, loader, stage } = this.opened();
    return tasks.map((task) => blaming(task.path, loader, () => rewrite(task, loader, run, stage)));
  }

  reparse(tasks: ReparseTask[]): (string | undefined)[] {
    return reparse(tasks, this.opened().loader);
  }

  private opened(): NonNullable<TaskRunner['state']> {
    if (!this.state) throw new Error('the runner has no project');
    return this.state;
  }
}

/** The entry of a worker thread. `codemods` must hold all that a run may be given. */
export function serveWorker(codemods: readonly Codemod[]): void {
  if (parentPort) expose(new TaskRunner(codemods), nodeEndpoint(parentPort));
}
