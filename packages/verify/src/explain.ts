import { describeRewrite, type MadeRepair } from '@fortlift/engine';
import type { Checker } from './checks/checker';
import { symptomOf } from './narrow/reasons';
import type { Cause, Search, SearchOptions } from './narrow/search';
import type { Bench } from './trials/trial';

const meanings: Record<MadeRepair['cause'], string> = {
  overrun: 'The code relies on the order of the members in the block.',
  optimiser: 'Without optimisation the results are the same, so they hang on the optimiser or on the layout of memory.',
  unset: 'A variable there may be read before it is set; see the findings.',
  build: 'The build does not follow this rewrite, which is a fault of fortlift: please report it.',
  fortlift: 'This is a fault of fortlift: please report it.',
  unknown:
    'Unless a variable is read before it is set, or an array is overrun, this is a fault of fortlift: please report it.',
};

/** Looks for why a rewrite makes a difference, by making it in the unoptimised code that runs under the checks. */
async function diagnose(cause: Cause, search: Search, bench: Bench, checker?: Checker): Promise<MadeRepair['cause']> {
  const { failure, rewrite } = cause;
  if (failure.kind === 'overrun') return 'overrun';
  if (failure.kind === 'build') return /\bError: /.test(failure.difference.after) ? 'fortlift' : 'build';
  const plan = await search.plan();
  const trial = bench.trials.find(({ subject }) => subject === failure.subject);
  const baseline = await trial?.baseline?.();
  if (checker && trial && typeof baseline === 'object') {
    const before = (await checker.run(plan))?.runs.get(trial);
    const checked = before && (await checker.aside(await search.planWithout(cause)));
    const after = checked?.runs.get(trial);
    if (checked?.overrun) return 'overrun';
    if (before && after && !baseline.differenceBetween(before, after)) return 'optimiser';
  }
  const isUnset = plan.diagnostics.some(
    ({ kind, id, anchor }) => kind === 'finding' && id.includes('unset') && anchor.startsWith(`${rewrite.procedure}:`),
  );
  return isUnset ? 'unset' : 'unknown';
}

/** The repair for a cause, with a reason that says whose fault it is. */
export async function explain(
  cause: Cause,
  search: Search,
  bench: Bench,
  checker: Checker | undefined,
  { onStep }: SearchOptions,
): Promise<MadeRepair> {
  if (cause.failure.kind === 'run') onStep?.(`Looking for why ${describeRewrite(cause.rewrite)} makes a difference`);
  const kind = await diagnose(cause, search, bench, checker);
  return { ...cause.rewrite, cause: kind, reason: `${symptomOf(cause.failure)}. ${meanings[kind]}` };
}
