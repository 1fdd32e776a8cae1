import { observeBuild, recogniseBuilds, testsAfter, withConfiguration } from '@fortlift/builds';
import { type Configuration, type LoadedProject, UserError } from '@fortlift/engine';
import { quote } from 'shlex';
import { openProject } from '../planning';
import type { Steps } from '../steps';
import type { Running, TrialArguments } from '../trial-flags';

export interface Learnt {
  /** With the record of its build, if it has one. */
  project: LoadedProject;
  running: Running & { isBuilt?: boolean };
}

/** Builds the original in `scratch` and watches, as `init` does, and settles what is to be run. */
export async function learnBuild(
  opened: LoadedProject,
  options: TrialArguments,
  asked: Running,
  scratch: string,
  { onStep }: Steps,
): Promise<Learnt> {
  const given = asked.build ?? opened.record?.configurations.at(0)?.command;
  const commands = given === undefined ? recogniseBuilds(opened.root).map(({ build }) => build) : [given];
  let firstError: UserError | undefined;
  for (const build of commands) {
    onStep(`Building the original in a scratch copy: ${build}`);
    let configuration: Configuration;
    try {
      configuration = await observeBuild(opened, build, { scratch });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      firstError ??= error;
      continue;
    }
    const project = await openProject({ ...options, record: withConfiguration(opened.record, configuration) });
    const runs = asked.runs.length > 0 ? asked.runs : ownRuns(opened, configuration, asked);
    for (const run of asked.runs.length > 0 ? [] : runs) onStep(`Its own tests are: ${run}`);
    return { project, running: { ...asked, build, runs, isBuilt: true } };
  }
  if (firstError) throw firstError;
  if (asked.runs.length === 0) onStep('Found no build, so each main program is compiled and run');
  return { project: await openProject(options), running: asked };
}

/** The project's tests, or where an input is given, its programs. */
function ownRuns({ root }: LoadedProject, { command, targets }: Configuration, { stdin }: Running): string[] {
  if (stdin)
    return targets.flatMap(({ kind, output }) =>
      kind === 'program' && !output.includes('#') ? quote(`./${output}`) : [],
    );
  return [testsAfter(root, command) ?? []].flat();
}
