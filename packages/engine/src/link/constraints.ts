import type { Constraint, Project, ProjectFile } from '../project';

const keyOf = (forbids: string, subject: string, user = ''): string => `${forbids}\0${subject}\0${user}`;

/** Looks up what the project's build could not follow. */
export class Constraints {
  private readonly reasons = new Map<string, string>();

  constructor(constraints: readonly Constraint[] = []) {
    for (const constraint of constraints) this.add(constraint);
  }

  /** Gives whether it is a new one. */
  add({ forbids, subject, user, reason }: Constraint): boolean {
    const isNew = this.why(forbids, subject, user) === undefined;
    if (isNew) this.reasons.set(keyOf(forbids, subject, user), reason);
    return isNew;
  }

  why(action: Constraint['forbids'], subject: string, user?: string): string | undefined {
    return this.reasons.get(keyOf(action, subject, user));
  }
}

export function withConstraints<P extends Project>(project: P, constraints: Constraint[]): P {
  const known = new Constraints(constraints);
  const files = project.files.map((file): ProjectFile => {
    if (known.why('read', file.path)) return { ...file, language: 'other', editable: false };
    return known.why('edit', file.path) ? { ...file, editable: false } : file;
  });
  return { ...project, files, constraints };
}
