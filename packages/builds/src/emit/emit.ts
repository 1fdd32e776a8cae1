import { existsSync, readFileSync } from 'node:fs';
import { UserError, type Plan, type Project } from '@fortlift/engine';
import { buildId } from '../build-file';
import { withExtras } from '../update';
import { emitCMake } from './cmake';
import { emitFpm } from './fpm';
import { emitMake } from './make';
import { outlineBuild } from './outline';

const systems = {
  make: { emit: emitMake, names: ['Makefile', 'fortlift.mk'] },
  cmake: { emit: emitCMake, names: ['CMakeLists.txt'] },
  fpm: { emit: emitFpm, names: ['fpm.toml'] },
};

export type BuildSystem = keyof typeof systems;

/** The plan, with a fresh build of the converted project. `fflags` are the flags that it is built with today. */
export function withFreshBuild(project: Project, plan: Plan, system: BuildSystem, fflags: string[] = []): Plan {
  const { emit, names } = systems[system];
  const bytes = Buffer.from(emit(outlineBuild(project, plan, fflags)));
  const exists = (name: string): boolean => existsSync(`${project.root}/${name}`);
  if (names.some((name) => exists(name) && readFileSync(`${project.root}/${name}`).equals(bytes))) return plan;
  // make would prefer these two to a new Makefile.
  const path = names.find(
    (name) => !exists(name) && !(name === 'Makefile' && ['makefile', 'GNUmakefile'].some(exists)),
  );
  if (!path) throw new UserError(`${names.at(-1)} already exists`, 'move it out of the way, or leave out --emit-build');
  return withExtras(plan, [{ after: { path, bytes }, codemods: [buildId] }], []);
}
