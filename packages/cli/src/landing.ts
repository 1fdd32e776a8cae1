import { type BuildSystem, withFreshBuild } from '@fortlift/builds';
import { type Codemod, type LoadedProject, type Plan, withSettingsMoved } from '@fortlift/engine';
import { withAttributes } from '@fortlift/git';
import { codemods } from '@fortlift/transforms';
import type { Options } from 'yargs';
import { makePlan, type PlanningOptions } from './planning';
import { type ProjectArguments, single } from './project-flags';

export interface LandingArguments extends ProjectArguments {
  emitBuild?: BuildSystem;
}

export const landingFlags: Record<string, Options> = {
  'emit-build': single('Also write a fresh build of the converted code', { choices: ['make', 'cmake', 'fpm'] }),
};

const cosmetic = ['free-form', 'layout'];

/** Skips the others, since to name a tidy-up would send it through every file. */
export function withOnly(project: LoadedProject, only: string[]): LoadedProject {
  const skip = codemods.map(({ id }) => id).filter((id) => !only.includes(id));
  return { ...project, settings: { ...project.settings, skip } };
}

/** The codemods that have a part in a plan, in an order in which they can be added one by one: form comes first. */
export function codemodsIn(plan: Plan): Codemod[] {
  const ids = new Set(plan.changes.flatMap((change) => change.codemods));
  const rank = ({ id }: Codemod): number => (cosmetic.includes(id) ? cosmetic.indexOf(id) : cosmetic.length);
  return codemods.filter(({ id }) => ids.has(id)).sort((a, b) => rank(a) - rank(b));
}

/** The rewrites, with the edits that keep the project's own build working. */
export async function landingPlan(project: LoadedProject, options: PlanningOptions): Promise<Plan> {
  const plan = await makePlan(project, options);
  return withAttributes(project, withSettingsMoved(plan, project));
}

export function withAskedBuild(project: LoadedProject, plan: Plan, options: LandingArguments): Plan {
  return options.emitBuild ? withFreshBuild(project, plan, options.emitBuild) : plan;
}
