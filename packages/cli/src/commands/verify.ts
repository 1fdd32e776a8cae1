import { errorsText } from '@fortlift/report';
import type { CommandModule } from 'yargs';
import { landingPlan } from '../landing';
import { hasErrors, openProject } from '../planning';
import { withProjectFlags } from '../project-flags';
import { withSteps } from '../steps';
import { print, styleFor, tell } from '../terminal';
import { runningOf, searching, type TrialArguments, trialFlags } from '../trial-flags';

const defaultTimeout = 600;

export const verifyCommand: CommandModule<object, TrialArguments> = {
  command: 'verify [paths..]',
  describe: 'Build and run the code before and after, in scratch folders, and compare',
  builder: (parser) => withProjectFlags(parser, trialFlags(defaultTimeout)),
  async handler(options) {
    const project = await openProject(options);
    const running = runningOf(project, options, defaultTimeout);
    const plan = await landingPlan(project, { listChanges: true, reparse: true });
    tell(errorsText(plan, styleFor(process.stderr, plan.root), options.verbose ?? false));
    if (hasErrors(plan)) process.exitCode = 2;
    if (plan.changes.length === 0)
      return tell('Nothing would change, so there is nothing to verify. Run verify before apply.\n');

    const { renderAdvice, renderResults, renderVerdict, tally, verifyPlan } = await import('@fortlift/verify');
    const verification = await withSteps((steps) =>
      verifyPlan(project, plan, { ...running, ...searching(project), ...steps }),
    );
    await print(renderResults(verification) + renderAdvice(verification));
    tell(renderVerdict(verification));
    const { different, unchecked } = tally(verification);
    if (different > 0) process.exitCode = 1;
    else if (unchecked > 0) process.exitCode = 2;
  },
};
