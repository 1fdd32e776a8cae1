import { planCommonBlocks } from './common';
import { chooseFeatures } from './features';
import { chooseFlags } from './flags';
import type { Program } from './model';
import { Project } from './project';
import { Random } from './random';
import { addMain, addProcedure } from './units';

/** A valid, terminating program whose output depends on nothing but the seed. */
export function generateProgram(seed: number): Program {
  const random = new Random(seed, 0);
  const project = new Project(random, chooseFeatures(random));
  const blocks = planCommonBlocks(project);
  random.several(1, 3, () => addProcedure(project, blocks));
  addMain(project, blocks);
  const { features, macros, units, includes } = project;
  return { seed, features, flags: chooseFlags(random, features), macros, units: random.shuffled(units), includes };
}
