import type { Plan, Project } from '@fortlift/engine';

export function commandAfter(_project: Project, _plan: Plan, command: string): string {
  return command;
}
