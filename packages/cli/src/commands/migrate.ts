import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { withScratch } from '@fortlift/builds';
import {
  buildGraph,
  errorCode,
  type Evidence,
  type LoadedProject,
  loadProject,
  locateProject,
  type MadeRepair,
  type Plan,
  stateFolder,
  UserError,
  withLock,
} from '@fortlift/engine';
import { assertCanCommit } from '@fortlift/git';
import { evidenceText, renderHtml, renderJson, textStyle } from '@fortlift/report';
import { codemods } from '@fortlift/transforms';
import type { CommandModule } from 'yargs';
import { landingPlan } from '../landing';
import { learnBuild } from '../migrating/learn-build';
import { configPath, withSettings } from '../migrating/settings';
import { assertKnownCodemods, conclude, workerFile } from '../planning';
import { single, withProjectFlags } from '../project-flags';
import { type Steps, withSteps } from '../steps';
import { print, tell, usesColor } from '../terminal';
import { runningOf, searching, type TrialArguments, trialFlags, withRepairs } from '../trial-flags';
import { commitFlag, land } from './apply';

interface MigrateArguments extends TrialArguments {
  commit?: boolean;
  format: 'text' | 'json' | 'html';
  output?: string;
}

const defaultTimeout = 3600;
const planOptions = { listChanges: true, reparse: true, allFindings: true };

export const migrateCommand: CommandModule<object, MigrateArguments> = {
  command: 'migrate [paths..]',
  describe: 'Convert, build, run and compare; take back what differs, then apply',
  builder: (parser) =>
    withProjectFlags(parser, {
      ...trialFlags(defaultTimeout),
      commit: commitFlag,
      format: single('How to print the evidence', { choices: ['text', 'json', 'html'], default: 'text' }),
      output: single('Write it to this file in place of stdout', { alias: 'o' }),
    }),
  handler: (options) => withLock(locateProject(options).root, () => migrate(options)),
};

/** Plans the conversion. Where that fails by a fault of ours, it takes back what it must to get past it. */
async function firstPlan(project: LoadedProject, steps: Steps): Promise<{ plan: Plan; repairs: MadeRepair[] }> {
  const planWith = (repairs: MadeRepair[]): Promise<Plan> =>
    landingPlan(withRepairs(project, repairs), { ...planOptions, onProgress: steps.onProgress });
  steps.onStep('Converting');
  try {
    return { plan: await planWith([]), repairs: [] };
  } catch (error) {
    if (error instanceof UserError || errorCode(error) !== undefined) throw error;
    const { repairsForCrash } = await import('@fortlift/verify');
    const files = project.files.flatMap(({ path, language, editable }) =>
      editable && language === 'fortran' ? path : [],
    );
    const repairs = await repairsForCrash(
      error,
      codemods.map(({ id }) => id),
      files,
      { ...searching(project), ...steps },
    );
    if (repairs.length === 0) throw error;
    return { plan: await planWith(repairs), repairs };
  }
}

async function migrate(options: MigrateArguments): Promise<void> {
  const { migratePlan, renderResults, tally } = await import('@fortlift/verify');
  // What the build files seem to say is not worth telling, since the build itself is about to be watched.
  const opened = await loadProject(options);
  assertKnownCodemods([...opened.settings.only, ...opened.settings.skip]);
  const config = configPath(options);
  const asked = runningOf(opened, options, defaultTimeout);
  const { learnt, first, migration } = await withSteps((steps) =>
    withScratch(async (scratch) => {
      const learnt = await learnBuild(opened, options, asked, scratch, steps);
      const first = await firstPlan(learnt.project, steps);
      if (options.commit) await assertCanCommit(first.plan);
      if (first.plan.changes.length === 0) return { learnt, first, migration: undefined };
      const project = withRepairs(learnt.project, first.repairs);
      const trial = { ...learnt.running, ...searching(project), ...steps, scratch, program: readFileSync(workerFile) };
      return { learnt, first, migration: await migratePlan(project, first.plan, trial) };
    }),
  );
  if (!migration) return conclude(first.plan, true, options.verbose);
  if ('reason' in migration) {
    await print(renderResults(migration));
    tell(`Nothing was written, because ${migration.reason}.\n`);
    process.exitCode = tally(migration).different > 0 ? 1 : 2;
    return;
  }

  const evidence = { ...migration.evidence, repairs: [...first.repairs, ...migration.evidence.repairs] };
  const project = withRepairs(learnt.project, evidence.repairs);
  // The same rewrites as were tried, with the reasons among their diagnostics.
  const rewrites = migration.evidence.repairs.length > 0 ? await landingPlan(project, planOptions) : first.plan;
  const plan = withSettings(rewrites, config, learnt, evidence.repairs, options);
  const reports = await reportsOf(project, plan, evidence);
  await land(project, rewrites, plan, options);

  const style = textStyle(project.root, process.cwd(), options.output === undefined && usesColor(process.stdout));
  const folder = stateFolder(project.root, 'migrate');
  for (const [suffix, text] of Object.entries(reports)) writeFileSync(path.join(folder, `report.${suffix}`), text);
  tell('\n');
  await print(options.format === 'text' ? evidenceText(evidence, style) : reports[options.format], options.output);
  tell(`The full report is ${style.path(path.join(folder, 'report.html'))}, and report.json beside it.\n`);
}

/** They show the old files, so they are made before those go. */
async function reportsOf(
  project: LoadedProject,
  plan: Plan,
  evidence: Evidence,
): Promise<Record<'json' | 'html', string>> {
  return { json: renderJson(plan, evidence), html: renderHtml(project, plan, await buildGraph(project), evidence) };
}
