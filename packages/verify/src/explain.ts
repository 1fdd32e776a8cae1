import { describeRewrite, type MadeRepair, type Plan, type Rewrite } from '@fortlift/engine';
import type { Checker } from './checks/checker';
import { meanings, symptomOf } from './narrow/reasons';
import type { Cause, Search, SearchOptions } from './narrow/search';
import type { Bench } from './trials/trial';

const isUnset = ({ diagnostics }: Plan, { procedure }: Rewrite): boolean =>
  diagnostics.some(
    ({ kind, id, anchor }) => kind === 'finding' && /^un(set|saved)/.test(id) && anchor.startsWith(`${procedure}:`),
  );

/**
 * The repair for each cause, with a reason that says whose fault it is. To tell, the rewrite is made once more in the
 * unoptimised code that runs under the checks.
 */
export async function explain(
  search: Search,
  bench: Bench,
  checker: Checker | undefined,
  { onStep }: SearchOptions,
): Promise<MadeRepair[]> {
  const plan = await search.plan();
  const repaired = await checker?.run(plan);

  const diagnose = async (cause: Cause): Promise<MadeRepair['cause']> => {
    const { failure, rewrite } = cause;
    if (failure.kind === 'overrun') return 'overrun';
    if (failure.kind === 'build') return /\bError: /.test(failure.difference.after) ? 'fortlift' : 'build';
    const trial = bench.trials.find(({ subject }) => subject === failure.subject);
    const [baseline, before] = [await trial?.baseline?.(), trial && repaired?.runs.get(trial)];
    if (checker && trial && before && typeof baseline === 'object') {
      onStep?.(`Looking for why ${describeRewrite(rewrite)} makes a difference`);
      const checked = await checker.run(await search.planWithout(cause));
      const after = checked?.runs.get(trial);
      if (checked?.overrun && !repaired?.overrun) return 'overrun';
      if (after && !baseline.differenceBetween(before, after)) return 'optimiser';
    }
    return isUnset(plan, rewrite) ? 'unset' : 'unknown';
  };

  const repairs: MadeRepair[] = [];
  for (const cause of search.causes) {
    const kind = await diagnose(cause);
    repairs.push({ ...cause.rewrite, cause: kind, reason: `${symptomOf(cause.failure)}. ${meanings[kind]}` });
  }
  return repairs;
}
