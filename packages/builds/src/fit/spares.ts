import type { Constraint, Diagnostic, Plan, Project } from '@fortlift/engine';
import { BuildFiles } from '../build-file';
import { escapeRegExp, stemOf } from '../file-index';

/**
 * Old trees hold drafts and fragments under the suffix of a source. A file that does not parse is no error if the
 * recorded builds do not compile it, and none of their files names it.
 */
export function spareFiles(project: Project, plan: Plan): Constraint[] {
  const configurations = project.record?.configurations ?? [];
  const broken = new Set(plan.diagnostics.flatMap(({ kind, place }) => (kind === 'error' ? place.file : [])));
  if (configurations.length === 0 || broken.size === 0) return [];
  const compiled = new Set(configurations.flatMap(({ compiles }) => compiles.map(({ source }) => source)));
  const files = new BuildFiles(project);
  const texts = configurations.flatMap(({ command, buildFiles }) => [
    command,
    ...Object.keys(buildFiles).map((path) => files.open(path)?.code ?? ''),
  ]);
  const isNamed = (path: string): boolean =>
    texts.some((text) => new RegExp(`(?<![\\w-])${escapeRegExp(stemOf(path))}(?![\\w-])`).test(text));
  return project.files.flatMap(({ path, language }) =>
    language === 'fortran' && broken.has(path) && !compiled.has(path) && !isNamed(path)
      ? { forbids: 'read', subject: path, reason: 'it does not parse, and the recorded build does not compile it' }
      : [],
  );
}

export function notesOnSpares(constraints: Constraint[]): Diagnostic[] {
  return constraints
    .filter(({ forbids }) => forbids === 'read')
    .map(({ subject, reason }) => ({
      kind: 'withheld',
      id: 'free-form',
      messageId: 'spare',
      message: `the file stays as it is, because ${reason}`,
      hint: 'if another build compiles it, record that one too, before you convert what it shares with the rest',
      place: { file: subject, line: 1, column: 1 },
      anchor: '',
    }));
}
