import { addTo } from '@fortlift/semantics';
import { lastStage, runsIn, type Codemod, type Stage } from '../codemod/codemod';
import type { Diagnostic, PlanOptions } from '../plan';
import type { Linked } from '../link/decide';
import type { RewriteResult, RewriteTask, IncludeEdits } from '../rewrite/rewrite-task';
import type { Summaries } from '../summarise/summary-table';
import type { Workspace } from './workspace';

interface IncluderVersion {
  includer: string;
  steps: IncludeEdits['steps'];
}

/** Decides and rewrites for one stage. */
export class StageRun {
  private readonly codemods: readonly Codemod[];
  private readonly decisions = new Map<Codemod, ReadonlyMap<string, unknown>>();
  private readonly frozen = new Map<string, string[]>();
  /** For each include, the source that hands back its new text. */
  private readonly owners = new Map<string, string>();

  constructor(
    private readonly stage: Stage,
    all: readonly Codemod[],
    private readonly linked: Linked,
    private readonly summaries: Summaries,
    private readonly workspace: Workspace,
    private readonly options: PlanOptions,
  ) {
    this.codemods = all.filter((codemod) => runsIn(codemod, stage));
    for (const include of linked.includes.keys()) if (!linked.isIncludeOpen(include)) this.frozen.set(include, ['*']);
  }

  decide(diagnostics: Diagnostic[]): void {
    for (const codemod of this.codemods)
      this.decisions.set(codemod, this.linked.decide(codemod, this.stage, diagnostics));
  }

  taskFor(path: string): RewriteTask {
    const includes = this.linked.link.files.get(path)?.includes ?? [];
    const frozen = new Map<string, string[]>();
    for (const include of includes) {
      const ids = this.frozen.get(include);
      if (ids) frozen.set(include, ids);
    }
    const decisions: RewriteTask['decisions'] = {};
    for (const [{ id }, byPath] of this.decisions) if (byPath.has(path)) decisions[id] = byPath.get(path);
    return {
      path,
      decisions,
      modules: this.summaries.modulesFor(path),
      frozen,
      owns: includes.filter((include) => !frozen.get(include)?.includes('*') && this.owners.get(include) === path),
      listChanges: this.options.listChanges ?? false,
    };
  }

  /**
   * Each includer rewrites its includes for itself, and an include is written only if all come to the same text. If they
   * do not, it is closed to the first codemod over which they differ, and they are rewritten again.
   */
  async rewrite(perform: (tasks: RewriteTask[]) => Promise<RewriteResult[]>): Promise<Map<string, RewriteResult>> {
    let pending = this.visited();
    for (const path of pending.toReversed())
      for (const include of this.linked.link.files.get(path)?.includes ?? []) this.owners.set(include, path);
    const results = new Map<string, RewriteResult>();
    while (pending.length > 0) {
      const done = await perform(pending.map((path) => this.taskFor(path)));
      pending.forEach((path, index) => results.set(path, done[index]));
      const proposed = new Map<string, IncluderVersion[]>();
      for (const [includer, { includeEdits }] of results)
        for (const { path, steps } of includeEdits) addTo(proposed, path, { includer, steps });
      pending = [
        ...new Set([...proposed].flatMap(([include, versions]) => this.reconcile(include, versions, results))),
      ].sort();
    }
    return results;
  }

  private get focus(): string[] | undefined {
    return this.stage === lastStage ? this.options.focus : undefined;
  }

  private visited(): string[] {
    const { link, sources } = this.linked;
    // An include is judged by way of one of its includers.
    const focus =
      this.focus &&
      new Set(
        this.focus.flatMap((path) => [
          path,
          ...link
            .includersOf(path)
            .slice(0, 1)
            .map((file) => file.path),
        ]),
      );
    const isWanted = (path: string): boolean =>
      this.stage === lastStage
        ? (focus?.has(path) ?? true)
        : [...this.decisions].some(([codemod, byPath]) => codemod.rewrite && byPath.has(path));
    return [...sources.keys()].filter((path) => this.workspace.isEditable(path) && isWanted(path));
  }

  /** Returns the sources that have to be rewritten again on account of one include. */
  private reconcile(
    include: string,
    proposed: IncluderVersion[],
    results: ReadonlyMap<string, RewriteResult>,
  ): string[] {
    const includers = this.linked.link.includersOf(include).map(({ path }) => path);
    // An includer that the stage does not visit needs the include as it is.
    const hasAbsent = !this.focus && includers.some((path) => !results.has(path));
    const versions = [...proposed.map(({ steps }) => steps), ...(hasAbsent ? [[]] : [])];
    const hashesAfter = (id: string): Set<string | undefined> =>
      new Set(versions.map((steps) => steps.find(([step]) => step === id)?.[1]));
    const disputed = this.codemods.find(({ id }) => hashesAfter(id).size > 1);
    if (disputed) this.frozen.set(include, [...(this.frozen.get(include) ?? []), disputed.id]);
    const isOrphaned = !proposed.some(({ includer }) => includer === this.owners.get(include));
    const previous = this.owners.get(include);
    if (isOrphaned) this.owners.set(include, proposed[0].includer);
    const again = disputed ? includers : isOrphaned ? [proposed[0].includer, previous ?? ''] : [];
    return again.filter((path) => results.has(path));
  }
}
