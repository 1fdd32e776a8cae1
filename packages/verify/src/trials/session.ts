import { commandAfter, complaint } from '@fortlift/builds';
import type { Plan, Project } from '@fortlift/engine';
import { builds } from './build-products';
import type { Observation, RunOptions } from './observe';
import type { ProjectCopy } from './project-copy';
import type { Site } from './site';

/** Shell commands, run at the root of a copy of the project. */
export interface Commands {
  build?: string;
  /** In order: each finds what those before it wrote. */
  runs: string[];
  /** Whether `build` has already been run on the original, in the folder `project` of the scratch folder. */
  isBuilt?: boolean;
}

/** One copy of the project, and how far its runs have come. */
export class Session {
  /** How often it has been built. */
  builds = 0;
  plan: Plan | undefined;
  /** The commands that have built something as they ran, and how many seconds that took. */
  readonly building = new Map<number, number>();
  private failure: string | undefined;
  private runs: Observation[] = [];

  constructor(
    private readonly project: Project,
    readonly copy: ProjectCopy,
    private readonly site: Site,
    private readonly options: Commands & RunOptions,
  ) {}

  /** Gives the complaint, if it does not build. */
  async build(plan: Plan): Promise<string | undefined> {
    if (plan === this.plan) return this.failure;
    const { build } = this.options;
    const failure = await this.copy.build(plan, build && commandAfter(this.project, plan, build));
    this.builds++;
    [this.plan, this.runs, this.failure] = [plan, [], failure && complaint(failure)];
    return this.failure;
  }

  /** The next run begins with the first command again. */
  async rewind(): Promise<void> {
    const { plan } = this;
    this.runs = [];
    if (!plan || !this.site.mustStartClean) return this.copy.tidy();
    this.plan = undefined;
    await this.build(plan);
  }

  /** Makes the runs up to this one, unless they have been made. */
  async run(index: number, optionsOf: (index: number) => Promise<RunOptions>): Promise<Observation> {
    while (this.runs.length <= index) {
      const n = this.runs.length;
      const command = commandAfter(this.project, this.plan!, this.options.runs[n]);
      this.runs.push(await this.copy.run(command, { ...this.options, ...(await optionsOf(n)) }));
    }
    return this.runs[index];
  }

  /** A command that builds as it runs, as `make check` does, is judged by a second run, which has less to build. */
  async settledRun(index: number, optionsOf: (index: number) => Promise<RunOptions>): Promise<Observation> {
    const isNew = this.runs.length <= index;
    const first = await this.run(index, optionsOf);
    if (!isNew || !builds(first)) return first;
    this.building.set(index, first.seconds);
    if (first.cutShort || this.site.mustStartClean) return first;
    const earlier = this.runs;
    await this.rewind();
    const second = await this.run(index, optionsOf);
    if (second.status === first.status) return second;
    this.site.mustStartClean = true;
    this.runs = earlier;
    return first;
  }
}
