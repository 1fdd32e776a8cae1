import type { Part } from '../model';
import type { Scope } from '../scope';

/** Puts the statements in a subroutine of their own, with default implicit rules, and returns its calls. */
export function driver({ project }: Scope, parts: Part[], calls = 1): Part[] {
  const name = project.globalName('RUN');
  project.addUnit([name], `SUBROUTINE ${name}`, ...parts, 'END');
  return Array.from({ length: calls }, () => `CALL ${name}`);
}
