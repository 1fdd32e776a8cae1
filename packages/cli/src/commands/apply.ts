import path from 'node:path';
import {
  applyPlan,
  contains,
  type LoadedProject,
  locateProject,
  type Plan,
  relativePath,
  withLock,
  writeOutDir,
} from '@fortlift/engine';
import { quote } from 'shlex';
import type { CommandModule, Options } from 'yargs';
import { commitPlan } from '../committing';
import { type LandingArguments, landingFlags, landingPlan, withAskedBuild } from '../landing';
import { conclude, openProject } from '../planning';
import { single, withProjectFlags } from '../project-flags';
import { tell } from '../terminal';

interface ApplyArguments extends LandingArguments {
  commit?: boolean;
  outDir?: string;
}

export const commitFlag: Options = {
  describe: 'Make a series of git commits that blame can follow, with one for each codemod',
  type: 'boolean',
};

const planOptions = { listChanges: false, reparse: true, allFindings: true };

export const applyCommand: CommandModule<object, ApplyArguments> = {
  command: 'apply [paths..]',
  describe: 'Rewrite the files, keeping a backup for undo',
  builder: (parser) =>
    withProjectFlags(parser, {
      'out-dir': single('Write the converted project into this folder, and leave the original alone'),
      commit: { ...commitFlag, conflicts: 'out-dir' },
      ...landingFlags,
    }),
  async handler(options) {
    const { root } = locateProject(options);
    if (options.outDir !== undefined) await applyElsewhere(options, root, path.resolve(options.outDir));
    // The lock is taken before any file is read, so that a plan never rests on another run's half-written tree.
    else await withLock(root, () => applyInPlace(options));
  },
};

async function applyInPlace(options: ApplyArguments): Promise<void> {
  const project = await openProject(options);
  const rewrites = await landingPlan(project, planOptions);
  await land(project, rewrites, withAskedBuild(project, rewrites, options), options);
}

/** Writes `plan`, which is `rewrites` with some files more, and says what was done. */
export async function land(project: LoadedProject, rewrites: Plan, plan: Plan, options: ApplyArguments): Promise<void> {
  await (options.commit ? commitPlan(project, rewrites, plan, options) : applyPlan(plan));
  conclude(plan, true, options.verbose);
  if (plan.changes.length === 0 || options.commit) return;
  const folder = relativePath(process.cwd(), plan.root);
  tell(`To restore the old files: fortlift undo${folder && ` ${quote(folder)}`}\n`);
}

async function applyElsewhere(options: ApplyArguments, root: string, outDir: string): Promise<void> {
  const inside = outDir !== root && contains(root, outDir);
  const asPattern = `/${relativePath(root, outDir).replace(/[\\*?[\]]/g, '\\$&')}/`;
  const project = await openProject({ ...options, omit: [...(options.omit ?? []), ...(inside ? [asPattern] : [])] });
  const plan = withAskedBuild(project, await landingPlan(project, planOptions), options);
  writeOutDir(plan, project, outDir);
  conclude(plan, true, options.verbose);
  tell(`The converted project is in ${options.outDir}.\n`);
}
