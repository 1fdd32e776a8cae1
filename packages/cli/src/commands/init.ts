import { applyPlan, type Configuration, loadProject, UserError } from '@fortlift/engine';
import type { Argv, CommandModule } from 'yargs';
import { single } from '../project-flags';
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
    const first = project.config.verify.build ?? known[0]?.build;
    const commands = build !== undefined ? [build] : recorded.length > 0 ? recorded : first ? [first] : [];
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
      last = await observeBuild(project, command, { timeoutSeconds: timeout });
      tell(describeConfiguration(last, project));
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
    for (const other of known.filter((each) => ![...recorded, ...commands].includes(each.build)))
      if (build === undefined)
        tell(`To record the ${other.system} build too: fortlift init --build '${other.build}'\n`);
  },
};
