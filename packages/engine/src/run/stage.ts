import { addTo } from '@fortlift/semantics';
import type { Codemod, Stage } from '../codemod/codemod';
import type { Diagnostic, PlanOptions } from '../plan';
import type { Linked } from './decide';
import type { RewriteResult, RewriteTask, Vote } from './rewrite';
import type { Summaries } from './summaries';
import { firstDispute } from './votes';
import type { Workspace } from './workspace';

export interface StageInput {
  stage: Stage;
  codemods: readonly Codemod[];
  linked: Linked;
  summaries: Summaries;
  workspace: Workspace;
  options: PlanOptions;
  rewrite: (tasks: RewriteTask[]) => Promise<RewriteResult[]>;
  diagnostics: Diagnostic[];
}

/** Decides and rewrites for one stage. Returns the paths that changed. */
export async function runStage(input: StageInput): Promise<Set<string>> {
  const { stage, codemods, linked, summaries, workspace, options, diagnostics } = input;
  const decided = codemods.map((codemod) => ({ codemod, decisions: linked.decide(codemod, diagnostics) }));
  const isLast = stage === 'procedures';
  const isWanted = (path: string): boolean =>
    decided.some(({ codemod, decisions }) => codemod.rewrite && decisions.has(path));
  const focus = isLast && options.focus ? focusOf(options.focus, input) : undefined;
  const paths = [...linked.sources.keys()].filter(
    (path) => workspace.isEditable(path) && (isLast ? (focus?.has(path) ?? true) : isWanted(path)),
  );

  const frozen = new Map<string, string[]>();
  for (const include of linked.includes.keys()) if (!linked.isIncludeOpen(include)) frozen.set(include, ['*']);
  const taskFor = (path: string): RewriteTask => {
    const includes = linked.link.files.get(path)?.includes ?? [];
    return {
      path,
      decisions: Object.fromEntries(decided.map(({ codemod, decisions }) => [codemod.id, decisions.get(path)])),
      modules: summaries.modulesFor(path),
      frozen: new Map(
        includes.flatMap((include) => (frozen.has(include) ? [[include, frozen.get(include) ?? []]] : [])),
      ),
      owns: includes.filter((include) => !frozen.get(include)?.includes('*') && owners.get(include) === path),
      listChanges: options.listChanges ?? false,
    };
  };
  const owners = new Map<string, string>();
  for (const path of paths.toReversed())
    for (const include of linked.link.files.get(path)?.includes ?? []) owners.set(include, path);

  const results = new Map<string, RewriteResult>();
  for (let pending = paths; pending.length > 0;) {
    (await input.rewrite(pending.map(taskFor))).forEach((result, index) => results.set(pending[index], result));
    const again = new Set<string>();
    for (const [include, ballots] of ballotsOf(results)) {
      const includers = linked.link.includersOf(include).map(({ path }) => path);
      // An includer that the stage does not visit needs the include as it is.
      const absent = !focus && includers.some((path) => !results.has(path));
      const disputed = firstDispute(absent ? [[], ...ballots.steps] : ballots.steps, codemods);
      if (disputed) frozen.set(include, [...(frozen.get(include) ?? []), disputed]);
      const isOrphaned = !ballots.voters.includes(owners.get(include) ?? '');
      if (isOrphaned) owners.set(include, ballots.voters[0]);
      for (const path of disputed ? includers : isOrphaned ? [ballots.voters[0]] : [])
        if (results.has(path)) again.add(path);
    }
    pending = [...again].sort();
  }

  const changed = new Set<string>();
  for (const [path, result] of results) {
    for (const diagnostic of result.diagnostics) diagnostics.push(diagnostic);
    for (const output of result.outputs) {
      workspace.accept(output, path);
      changed.add(output.path);
    }
  }
  return changed;
}

/** The sources that the files in focus are, or are part of. */
function focusOf(files: readonly string[], { linked }: StageInput): Set<string> {
  return new Set(
    files.flatMap((path) => [
      path,
      ...linked.link
        .includersOf(path)
        .slice(0, 1)
        .map((file) => file.path),
    ]),
  );
}

function ballotsOf(
  results: ReadonlyMap<string, RewriteResult>,
): Map<string, { voters: string[]; steps: Vote['steps'][] }> {
  const votes = new Map<string, [string, Vote['steps']][]>();
  for (const [voter, result] of results) for (const { path, steps } of result.votes) addTo(votes, path, [voter, steps]);
  return new Map(
    [...votes].map(([path, cast]) => [
      path,
      { voters: cast.map(([voter]) => voter), steps: cast.map(([, steps]) => steps) },
    ]),
  );
}
