import { addTo, Link } from '@fortlift/semantics';
import type { Memo } from '../cache/memo';
import type { FileDecisions } from '../cache/shortcut';
import { lastStage, outdatesIncluders, stages, type Stage } from '../codemod/codemod';
import { withFittingHint } from '../codemod/hints';
import type { Diagnostic, PlanOptions } from '../plan';
import { Linked } from '../link/decide';
import { findNeighbours } from '../neighbours/neighbours';
import type { Run } from '../read/open-source';
import type { RewriteResult, RewriteTask } from '../rewrite/rewrite-task';
import { StageRun } from './stage';
import { Summaries } from '../summarise/summary-table';
import type { Summarised, SummaryResult, SummaryTask } from '../summarise/summary-task';
import type { Threads } from '../threads/threads';
import type { Workspace } from './workspace';

/** Takes a project through the stages: summarise, link and rewrite, for each that has work to do. */
export class Pipeline {
  readonly summaries = new Summaries((tasks) => this.summarise(tasks));
  /** The sources as they were before any stage. */
  original: Summarised[] = [];
  private readonly linkDiagnostics: Diagnostic[] = [];
  private readonly fileDiagnostics: Diagnostic[][] = [];
  private stage: Stage = stages[0];
  private last: StageRun | undefined;

  constructor(
    private readonly run: Run,
    private readonly workspace: Workspace,
    private readonly threads: Threads,
    private readonly memo: Memo | undefined,
    private readonly options: PlanOptions,
  ) {}

  get diagnostics(): Diagnostic[] {
    const link = new Link(this.original.map(({ summary }) => summary));
    return [this.linkDiagnostics, ...this.fileDiagnostics].flat().map((one) => withFittingHint(one, link));
  }

  async complete(): Promise<void> {
    const { summaries, workspace, run } = this;
    await summaries.update(workspace.sources, new Set());
    await this.meetNeighbours();
    this.original = summaries.done;
    const broken = summaries.broken.map(([, result]) => result);
    for (const { diagnostics } of [...this.original, ...broken]) this.fileDiagnostics.push(diagnostics);
    let linked = new Linked(summaries, workspace, run);
    let changed = new Set<string>();
    for (const stage of stages) {
      this.stage = stage;
      await this.threads.enter(stage, workspace.overlay);
      if (changed.size > 0) {
        await summaries.update([...linked.sources.keys(), ...workspace.overlay.companions.keys()], changed);
        linked = new Linked(summaries, workspace, run);
      }
      this.last = new StageRun(stage, run.codemods, linked, summaries, workspace, this.options);
      this.last.decide(this.linkDiagnostics);
      changed = new Set();
      for (const [path, { diagnostics, outputs }] of await this.last.rewrite((tasks) => this.rewrite(tasks))) {
        this.fileDiagnostics.push(diagnostics);
        for (const output of outputs) workspace.accept(output, path);
        for (const output of outputs) changed.add(output.path);
      }
      if (outdatesIncluders(stage))
        for (const [path, { isPartial }] of linked.sources) if (isPartial) changed.add(path);
    }
  }

  /** What was decided for each source that only the last stage reads and rewrites. */
  decisions(): FileDecisions[] {
    const { last, workspace } = this;
    const reported = new Map<string, Diagnostic[]>();
    for (const diagnostic of this.linkDiagnostics) addTo(reported, diagnostic.place.file, diagnostic);
    return this.original.flatMap((summary) => {
      const { path, includes } = summary.summary;
      const isEdited = [path, ...includes].some((file) => workspace.overlay.documents.has(file));
      const isReread = this.summaries.get(path) !== summary;
      return last && !isEdited && !isReread
        ? [{ summary, task: last.taskFor(path), diagnostics: reported.get(path) ?? [] }]
        : [];
    });
  }

  /** Whose a header is shows only when all sources have been read. Those that it bears on are then read again. */
  private async meetNeighbours(): Promise<void> {
    const { summaries, workspace } = this;
    const neighbours = findNeighbours(workspace.files, summaries.sorted());
    workspace.overlay.neighbours = workspace.files.neighbours = neighbours;
    const affected = new Set([...neighbours.headers.keys(), ...neighbours.readByF2py.keys()]);
    if (affected.size === 0) return;
    await this.threads.enter(this.stage, workspace.overlay);
    await summaries.update(
      summaries.sorted().map(([path]) => path),
      affected,
    );
  }

  private summarise(tasks: SummaryTask[]): Promise<SummaryResult[]> {
    const perform = (list: SummaryTask[]): Promise<SummaryResult[]> =>
      this.threads.map(list, (runner, batch) => runner.summarise(batch), this.progress('reading', list.length));
    return this.memo?.map(`summarise ${this.stage}`, tasks, perform) ?? perform(tasks);
  }

  /** The last stage's output is as large as the project, and is not kept on disk. */
  private rewrite(tasks: RewriteTask[]): Promise<RewriteResult[]> {
    const perform = (list: RewriteTask[]): Promise<RewriteResult[]> =>
      this.threads.map(list, (runner, batch) => runner.rewrite(batch), this.progress('rewriting', list.length));
    return this.memo?.map(`rewrite ${this.stage}`, tasks, perform, this.stage === lastStage) ?? perform(tasks);
  }

  private progress(step: string, total: number): (done: number) => void {
    return (done) => this.options.onProgress?.(step, done, total);
  }
}
