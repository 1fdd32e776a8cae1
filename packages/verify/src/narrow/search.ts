import { describeRewrite, errorMessage, type Plan, type Project, type Repair, type Rewrite } from '@fortlift/engine';
import type { Difference } from '../compare/compare';
import { ConvertedSources } from '../converted-sources';
import type { Outcome, Trial } from '../trials/trial';
import { type Clues, cluesIn, suspectsOf } from './clues';
import { isolate } from './isolate';
import { Memory } from './memory';
import { codemodOf, keyOf, Rewrites } from './rewrites';

/** Plain data, so that it can be stored. */
export interface Failure {
  kind: 'build' | 'run' | 'overrun';
  subject: string;
  difference: Difference;
  clues: Clues;
}

/** A rewrite to take back, and what goes wrong with it. */
export interface Cause {
  rewrite: Rewrite;
  failure: Failure;
}

export interface SearchOptions {
  /** Plans again, with these repairs beside the project's own. */
  replan: (repairs: Repair[], listChanges: boolean) => Promise<Plan>;
  /** Says what is under way. */
  onStep?: (step: string) => void;
}

/** Something that a plan can fail. */
export interface Test {
  /** Tells it from other tests, in the memory of a search. */
  name: string;
  /** Whether a rewrite can have a part in it. */
  concerns?: (rewrite: Rewrite) => boolean;
  run(plan: Plan): Promise<Failure | undefined>;
}

/** Once a codemod is to blame this often, and for most of what it does, it is taken back as a whole. */
export const manyCauses = 6;

/** Finds the smallest rewrites that make tests fail, and keeps what it has found. */
export class Search {
  causes: Cause[] = [];
  private latest: { key: string; plan: Plan };
  private steps = 0;

  /** `plan` is the whole conversion, with its changes listed. */
  constructor(
    private readonly project: Project,
    plan: Plan,
    private readonly options: SearchOptions,
    readonly memory = new Memory<Failure>(),
  ) {
    this.latest = { key: '', plan };
  }

  /** The conversion without the causes found so far. It is the same object for as long as they are the same. */
  async plan(): Promise<Plan> {
    const key = this.causes.map(({ rewrite }) => keyOf(rewrite)).join();
    if (key !== this.latest.key) this.latest = { key, plan: await this.options.replan(repairsFor(this.causes), true) };
    return this.latest.plan;
  }

  planWithout(cause: Cause): Promise<Plan> {
    return this.options.replan(repairsFor(this.causes.filter((other) => other !== cause)), false);
  }

  failureOf(trial: Trial, outcome: Outcome, plan: Plan): Failure | undefined {
    if (outcome.kind !== 'different') return undefined;
    const { difference, message, isBuildFailure } = outcome;
    const clues = cluesIn(message, new ConvertedSources(this.project, plan), trial.sources);
    return { kind: isBuildFailure ? 'build' : 'run', subject: trial.subject, difference, clues };
  }

  /** The test that some trials pass, or with `kind`, that they do not fail in that way. */
  testOf(trials: Trial[], kind?: Failure['kind']): Test {
    const run = async (plan: Plan): Promise<Failure | undefined> => {
      for (const trial of trials) {
        const failure = this.failureOf(trial, await trial.against(plan, kind === 'build'), plan);
        if (failure && (kind ?? failure.kind) === failure.kind) return failure;
      }
      return undefined;
    };
    return { name: [kind, ...trials.map(({ subject }) => subject)].join('\n'), run };
  }

  /**
   * Adds causes until the test, which `plan()` fails, passes. It is `blameless` if it also fails with every rewrite
   * taken back, and `fleeting` if the failure does not come again.
   */
  async narrow(test: Test, failure: Failure): Promise<'repaired' | 'blameless' | 'fleeting'> {
    const known = this.causes;
    const rewrites = new Rewrites(await this.plan(), [...(this.project.settings.repairs ?? []), ...repairsFor(known)]);
    const items = rewrites.all.filter(test.concerns ?? (() => true));
    const others = rewrites.all.filter((rewrite) => test.concerns?.(rewrite) === false);
    let found: Cause[] = [];
    const leaving = (made: ReadonlySet<Rewrite>): Repair[] => [
      ...repairsFor([...known, ...found.filter(({ rewrite }) => isWhole(rewrite))]),
      ...rewrites.repairsLeaving(new Set([...others, ...made])),
    ];

    const canPass = await isolate(items, failure, {
      test: (made) => this.attempt(test, leaving(made), `${made.size} of ${items.length} rewrites`),
      suspects: ({ clues }) => suspectsOf(clues),
      blame: (rewrite, failed, made) => {
        const codemod = codemodOf(rewrite);
        const isAlike = (other: Rewrite): boolean => codemodOf(other) === codemod;
        const count = found.filter((cause) => isAlike(cause.rewrite)).length + 1;
        const isWidespread = count >= manyCauses && count >= [...made].filter(isAlike).length;
        if (isWidespread) found = found.filter((cause) => !isAlike(cause.rewrite));
        found.push({ rewrite: isWidespread ? { codemod } : rewrites.named(rewrite), failure: failed });
        this.options.onStep?.(`Found a cause: ${describeRewrite(found.at(-1)!.rewrite)}`);
      },
    });

    if (!canPass) return 'blameless';

    // A cause may have been an accident of a half-converted project, or of a run that varies by itself.
    for (const cause of found.toReversed()) {
      const rest = found.filter((other) => other !== cause);
      const again = await this.attempt(
        test,
        repairsFor([...known, ...rest]),
        `all but the repair of ${describeRewrite(cause.rewrite)}`,
      );
      if (!again) found = rest;
      else cause.failure = again;
    }
    this.causes = [...known, ...found];
    return found.length > 0 ? 'repaired' : 'fleeting';
  }

  private attempt(test: Test, repairs: Repair[], what: string): Promise<Failure | undefined> {
    return this.memory.recall([test.name, repairs], async () => {
      this.options.onStep?.(`Narrowing down, trial ${++this.steps}: ${what}`);
      const plan = await this.options.replan(repairs, false).catch((error: unknown) => errorMessage(error));
      if (typeof plan !== 'string') return test.run(plan);
      const difference = { where: 'the conversion', before: 'works', after: `Error: ${plan}` };
      return { kind: 'build', subject: 'fortlift', difference, clues: { blocks: [], procedures: [], circles: [] } };
    });
  }
}

const isWhole = ({ common, file, procedure }: Rewrite): boolean => (common ?? file ?? procedure) === undefined;
const repairsFor = (causes: Cause[]): Repair[] => causes.map(({ rewrite }) => ({ ...rewrite, reason: '' }));
