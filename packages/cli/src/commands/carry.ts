import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { readBuildFiles, withScratch, writeChanges } from '@fortlift/builds';
import { buildGraph, type LoadedProject, loadProject } from '@fortlift/engine';
import { carryBranch, type Conflict, type Convert } from '@fortlift/git';
import { count, printable } from '@fortlift/report';
import { quote } from 'shlex';
import type { Argv, CommandModule } from 'yargs';
import { choicesIn } from '../committing';
import { type LandingArguments, landingPlan, withAskedBuild } from '../landing';
import { assertKnownCodemods, warn } from '../planning';
import { projectFlags, single } from '../project-flags';
import { tell } from '../terminal';

interface CarryArguments extends LandingArguments {
  branch: string;
  to: string;
}

export const carryCommand: CommandModule<object, CarryArguments> = {
  command: 'carry <branch>',
  describe: 'Replay a branch of the old code onto the converted one',
  builder: (parser) =>
    parser
      .positional('branch', { describe: 'The branch in the old style, which stays as it is', type: 'string' })
      .options({ to: single('The branch to make, or to extend', { demandOption: true }), ...projectFlags })
      .group(['to'], 'Options:')
      .group(Object.keys(projectFlags), 'Project options:') as unknown as Argv<CarryArguments>,
  async handler(options) {
    const { branch, to } = options;
    assertKnownCodemods([...(options.only ?? []), ...(options.skip ?? [])]);
    const cwd = realpathSync.native(process.cwd());
    const { carried, conflict } = await withScratch((scratch) =>
      carryBranch({
        branch,
        target: to,
        cwd,
        options: choicesIn(options, cwd),
        convert: converterWith(options),
        scratch,
        onCarried: (original, id) =>
          tell(`${original.id.slice(0, 7)} -> ${id.slice(0, 7)} ${printable(original.subject)}\n`),
      }),
    );
    if (carried > 0) tell(`Carried ${count(carried, 'commit')} to ${to}.\n`);
    else if (!conflict) tell(`${to} has all commits of ${branch}.\n`);
    if (conflict) reportConflict(conflict, to);
  },
};

function converterWith({ jobs, cache }: CarryArguments): Convert {
  const reported = new Set<string>();
  const keptNames: string[] = [];
  return async (cwd, choices: LandingArguments, isBase) => {
    // An early commit may lack a path that the conversion named.
    const paths = choices.paths?.filter((each) => existsSync(path.resolve(cwd, each)));
    if (paths?.length === 0) return { root: cwd, changes: [] };
    const load = (named?: string[]): Promise<LoadedProject> =>
      loadProject({ ...choices, paths: named, cwd, jobs, cache }, undefined, readBuildFiles);
    const found = await load(paths);
    const project = { ...found, settings: { ...found.settings, keptNames } };
    const plan = withAskedBuild(project, await landingPlan(project, { listChanges: false, reparse: true }), choices);
    for (const { kind, place, message } of plan.diagnostics) {
      if (kind !== 'error' || reported.has(place.file)) continue;
      reported.add(place.file);
      warn(`${place.file} stays in the old style for as long as it has an error: line ${place.line}: ${message}`);
    }
    writeChanges(plan.root, plan.changes);
    if (isBase) {
      const { variables } = await buildGraph(await load([plan.root]));
      for (const { owner, name } of variables) keptNames.push(`${owner} ${name}`);
    }
    return plan;
  };
}

function reportConflict({ commit, files, pick }: Conflict, to: string): void {
  process.exitCode = 1;
  tell(
    `${commit.id.slice(0, 7)} conflicts in ${printable(files.join(', '))}: ${printable(commit.subject)}\n` +
      `To get the conflict, in modern text:\n  git switch ${quote(to)} && git cherry-pick ${pick.slice(0, 12)}\n` +
      'Resolve it, `git add` the files, `git commit --allow-empty`, and run this command again.\n',
  );
}
