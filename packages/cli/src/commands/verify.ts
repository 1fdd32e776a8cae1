import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Config, errorMessage, type Plan, UserError } from '@fortlift/engine';
import { errorsText } from '@fortlift/report';
import type { VerifyOptions } from '@fortlift/verify';
import type { CommandModule } from 'yargs';
import { codemodsIn, compilerFlags, landingPlan, withOnly } from '../landing';
import { hasErrors, openProject } from '../planning';
import { withProgress } from '../progress';
import { type ProjectArguments, repeated, single, withProjectFlags } from '../project-flags';
import { print, styleFor, tell } from '../terminal';

type VerifyArguments = ProjectArguments & Config['verify'];

const defaultTimeout = 600;

function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new UserError(`--ignore takes a regular expression: ${errorMessage(error)}`);
  }
}

function runOptions(
  options: VerifyArguments,
  config: Config,
): Pick<VerifyOptions, 'build' | 'run' | 'stdin' | 'ignore' | 'timeoutSeconds'> {
  const { verify: configured, folder } = config;
  const timeoutSeconds = options.timeout ?? configured.timeout ?? defaultTimeout;
  if (!(timeoutSeconds > 0)) throw new UserError('the timeout must be a number of seconds above 0');
  const input = options.stdin ?? (configured.stdin && path.resolve(folder, configured.stdin));
  return {
    build: options.build ?? configured.build,
    run: [options.run ?? configured.run ?? []].flat().join(' && ') || undefined,
    stdin: input ? readFileSync(input === '-' ? 0 : input) : undefined,
    ignore: [...(configured.ignore ?? []), ...(options.ignore ?? [])].map(pattern),
    timeoutSeconds,
  };
}

export const verifyCommand: CommandModule<object, VerifyArguments> = {
  command: 'verify [paths..]',
  describe: 'Build and run the code before and after, in scratch folders, and compare',
  builder: (parser) =>
    withProjectFlags(parser, {
      stdin: single('Give this file to each program as its input'),
      ignore: repeated('Leave out lines of output that match this regular expression'),
      timeout: single(`Seconds that one run may take (${defaultTimeout})`, { type: 'number' }),
      build: single('Build with this shell command, in a copy of the project'),
      run: single('Run this shell command, in a copy of the project, and compare what it does'),
    }),
  async handler(options) {
    const project = await openProject(options);
    const running = runOptions(options, project.config);
    const plan = await landingPlan(project, { listChanges: false, reparse: true });
    tell(errorsText(plan, styleFor(process.stderr, plan.root), options.verbose ?? false));
    if (hasErrors(plan)) process.exitCode = 2;
    if (plan.changes.length === 0)
      return tell('Nothing would change, so there is nothing to verify. Run verify before apply.\n');

    const { renderResults, renderVerdict, tally, verifyPlan } = await import('@fortlift/verify');
    const replan = (only: string[]): Promise<Plan> =>
      landingPlan(withOnly(project, only), { listChanges: false, onProgress: undefined });
    const fflags = compilerFlags(project, options);
    const verification = await withProgress((onProgress) =>
      verifyPlan(project, plan, {
        ...running,
        fflags,
        codemods: codemodsIn(plan).map(({ id }) => id),
        replan,
        onProgress,
      }),
    );
    await print(renderResults(verification));
    tell(renderVerdict(verification));
    const { different, unchecked } = tally(verification);
    if (different > 0) process.exitCode = 1;
    else if (unchecked > 0) process.exitCode = 2;
  },
};
