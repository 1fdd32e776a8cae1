import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { wrap, type Remote } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter';
import type { Codemod, Stage } from '../codemod/codemod';
import type { Project } from '../project';
import type { Overlay } from '../read/loader';
import { TaskRunner } from './task-runner';

type Work<Task, Result> = (runner: TaskRunner | Remote<TaskRunner>, tasks: Task[]) => Result[] | Promise<Result[]>;

/** Below this many files, starting a thread costs more than it saves. */
const FILES_PER_THREAD = 40;
const BATCH = 12;
/** A worker gets several batches ahead, since this thread cannot feed it while busy with its own. */
const BATCHES_AHEAD = 3;

/** Shares work between this thread and workers, which start when there is first enough of it. */
export class Threads {
  private readonly local: TaskRunner;
  private readonly workers: { worker: Worker; runner: Remote<TaskRunner>; failed: Promise<never> }[] = [];
  private stage: [Stage, Overlay] | undefined;

  constructor(
    private readonly project: Project,
    private readonly codemods: readonly Codemod[],
    private readonly workerFile: string | undefined,
  ) {
    this.local = new TaskRunner(codemods);
    this.local.open(project, this.ids);
  }

  async enter(stage: Stage, overlay: Overlay): Promise<void> {
    this.stage = [stage, overlay];
    this.local.enter(stage, overlay);
    await Promise.all(this.workers.map(({ runner, failed }) => Promise.race([failed, runner.enter(stage, overlay)])));
  }

  /** The results are in the order of the tasks, whichever thread did them. */
  async map<Task, Result>(
    tasks: Task[],
    work: Work<Task, Result>,
    onProgress: (done: number) => void,
  ): Promise<Result[]> {
    this.grow(Math.min(this.project.settings.jobs, Math.floor(tasks.length / FILES_PER_THREAD) + 1) - 1);
    const results = new Array<Result>(tasks.length);
    const size = Math.max(1, Math.min(BATCH, Math.floor(tasks.length / (16 * (this.workers.length + 1)))));
    let next = 0;
    let done = 0;
    const drain = async (perform: (batch: Task[]) => Promise<Result[]>): Promise<void> => {
      while (next < tasks.length) {
        const from = next;
        const batch = tasks.slice(from, (next += size));
        (await perform(batch)).forEach((result, index) => (results[from + index] = result));
        onProgress((done += batch.length));
      }
    };
    const remote = tasks.length > BATCHES_AHEAD ? this.workers : [];
    await Promise.all([
      ...remote.flatMap(({ runner, failed }) =>
        Array.from({ length: BATCHES_AHEAD }, () => drain((batch) => Promise.race([failed, work(runner, batch)]))),
      ),
      drain(async (batch) => {
        await nextTurn();
        return work(this.local, batch);
      }),
    ]);
    return results;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map(({ worker }) => worker.terminate()));
  }

  private get ids(): string[] {
    return this.codemods.map(({ id }) => id);
  }

  private grow(count: number): void {
    while (this.workerFile && this.workers.length < count) {
      const worker = new Worker(this.workerFile, { resourceLimits: { stackSizeMb: 8, maxYoungGenerationSizeMb: 96 } });
      const runner = wrap<TaskRunner>(nodeEndpoint(worker));
      const failed = new Promise<never>((_, reject) => {
        worker.once('error', reject);
        // Messages are handled in order, so the first batch finds the runner ready.
        runner.open(this.project, this.ids).catch(reject);
        if (this.stage) runner.enter(...this.stage).catch(reject);
      });
      failed.catch(() => undefined);
      this.workers.push({ worker, runner, failed });
    }
  }
}
