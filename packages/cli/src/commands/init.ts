import { applyPlan, type Configuration, loadProject, UserError } from '@fortlift/engine';
import type { Argv, CommandModule } from 'yargs';
import { single } from '../project-flags';
import { warn } from '../planning';
import { tell } from '../terminal';

interface InitArguments {
  folder?: string;
  build?: string;
  timeout?: number;
  reset?: boolean;
}

export const initCommand: CommandModule<object, InitArguments> = {
  command: 'init [folder]',
  describe: 'Run the build once in a scratch copy, and record what it does',
  builder: (parser) =>
    parser.positional('folder', { describe: "The project's root", type: 'string', defaultDescription: '.' }).options({
      build: single('The shell command that builds the project; give another to add a configuration'),
      timeout: single('Seconds that the build may take (no limit)', { type: 'number' }),
      reset: { describe: 'Forget the configurations that were recorded before', type: 'boolean' },
    }) as Argv<InitArguments>,
  async handler({ folder = '.', build, timeout, reset }) {
    if (timeout !== undefined && !(timeout > 0)) throw new UserError('the timeout must be a number of seconds above 0');
    const { describeConfiguration, initChanges, observeBuild, recogniseBuilds, withConfiguration } =
      await import('@fortlift/builds');
    const project = await loadProject({ paths: [folder], record: reset ? { configurations: [] } : undefined });
    const known = recogniseBuilds(project.root);
    const recorded = project.record?.configurations.map(({ command }) => command) ?? [];
    const configured = project.config.verify.build;
    const asked = build !== undefined ? [build] : recorded.length > 0 ? recorded : configured ? [configured] : [];
    const commands = asked.length > 0 ? asked : known.map((each) => each.build);
    if (commands.length === 0) {
      throw new UserError(
        'found no Make, CMake, Meson, Autotools, fpm, R or Python build here',
        'give the command that builds the project: fortlift init --build "./compile.sh"',
      );
    }

    let { record } = project;
    let last: Configuration | undefined;
    for (const command of commands) {
      tell(`Running in a scratch copy: ${command}\n`);
      if (last) record = withConfiguration(record, last);
      try {
        last = await observeBuild(project, command, { timeoutSeconds: timeout });
      } catch (error) {
        // Of the builds that were only recognised, the first that works will do.
        if (asked.length > 0 || command === commands.at(-1) || !(error instanceof UserError)) throw error;
        warn(error.message);
        continue;
      }
      tell(describeConfiguration(last, project));
      if (asked.length === 0) break;
    }
    const test = known.find((each) => each.build === last?.command)?.test;
    const changes = initChanges({ ...project, record }, last!, test);
    await applyPlan({ root: project.root, changes });
    const written = changes.map(({ after }) => after?.path).join(' and ');
    tell(
      written
        ? `Wrote ${written}, to be committed. Next: fortlift diff --format stat\n`
        : 'The record is up to date.\n',
    );
    for (const other of known.filter((each) => ![...recorded, last?.command].includes(each.build)))
      if (build === undefined)
        tell(`To record the ${other.system} build too: fortlift init --build '${other.build}'\n`);
  },
};
