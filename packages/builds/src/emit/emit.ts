import { existsSync, readFileSync } from 'node:fs';
import { UserError, type Plan, type Project } from '@fortlift/engine';
import { buildId } from '../build-file';
import { withExtras } from '../update';
import { emitCMake } from './cmake';
import { emitFpm } from './fpm';
import { emitMake } from './make';
import { outlineBuild } from './outline';
import { withProgramStatements } from './program-names';

/** `unspeakable` is what the tool would read as syntax, or hand to the shell, however a name is quoted. */
const systems = {
  make: { emit: emitMake, names: ['Makefile', 'fortlift.mk'], unspeakable: /[\n\r]/ },
  cmake: { emit: emitCMake, names: ['CMakeLists.txt'], unspeakable: /[\n\r;\\`]|\$[<(]/ },
  fpm: { emit: emitFpm, names: ['fpm.toml'], unspeakable: /[\n\r;&|<>`$]/ },
};

export type BuildSystem = keyof typeof systems;

/** The plan, with a fresh build of the converted project. */
export function withFreshBuild(project: Project, plan: Plan, system: BuildSystem): Plan {
  const { emit, names, unspeakable } = systems[system];
  const outline = outlineBuild(project, plan);
  const paths = [...plan.sources.after.map((source) => source.path), ...outline.cSources, ...outline.includeDirs];
  const odd = paths.find((path) => unspeakable.test(path));
  if (odd !== undefined) throw new UserError(`${system} would not take ${odd} as a name`, 'rename it');
  const bytes = Buffer.from(emit(outline));
  const exists = (name: string): boolean => existsSync(`${project.root}/${name}`);
  if (names.some((name) => exists(name) && readFileSync(`${project.root}/${name}`).equals(bytes))) return plan;
  // make would prefer these two to a new Makefile.
  const path = names.find(
    (name) => !exists(name) && !(name === 'Makefile' && ['makefile', 'GNUmakefile'].some(exists)),
  );
  if (!path) throw new UserError(`${names.at(-1)} already exists`, 'move it out of the way, or leave out --emit-build');
  const message = `${path} is for gfortran, which has no match for ${outline.foreign.join(' ')}`;
  const hint = 'add them where you build with the other compiler';
  const place = { file: path, line: 1, column: 1 };
  return withExtras(
    system === 'fpm' ? withProgramStatements(project, plan) : plan,
    [{ after: { path, bytes }, codemods: [buildId] }],
    outline.foreign.length > 0
      ? [{ kind: 'withheld', id: buildId, messageId: 'foreign-flags', message, hint, place, anchor: message }]
      : [],
  );
}
