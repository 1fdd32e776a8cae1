import type { Constraint, Project } from '../project';
import { CacheFile } from './store';

const fileOf = ({ root }: Project): CacheFile<Constraint[]> => new CacheFile(root, 'constraints', 'version 1');

/** Constraints come from a plan of the whole project, which the hook has no time for. It takes the last ones found. */
export function lastConstraints(project: Project): Constraint[] {
  return fileOf(project).read() ?? [];
}

export function rememberConstraints(project: Project, constraints: Constraint[]): void {
  if (project.settings.cache && constraints.length + lastConstraints(project).length > 0)
    fileOf(project).write(constraints);
}
